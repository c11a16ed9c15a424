/* target.c - which output the options ask for */
#include "target.h"

#include "common/output/ledger.h"
#include "common/report.h"
#include "names.h"
#include "standard_output.h"

#include <unistd.h>

static struct output *open_sibling(const struct output_rules *rules, const struct options *options,
                                   const struct input *input) {
    bool rewrites = options->operation == OPERATION_CONVERT && has_lzd_suffix(options, input->name);
    if (rewrites && options->keep) {
        report_error(input->name, "would be replaced; --rm allows that, and -o or -c keeps it");
        return NULL;
    }
    if (rewrites || repairs_in_place(options))
        return output_over(rules, input->place);
    struct place place;
    if (!place_of_output(&place, options, input->place))
        return NULL;
    struct stat old;
    bool walk_takes_it = options->recursive && !has_wrong_suffix(options, &place, ORIGIN_WALK) &&
                         place_look(&place, &old);
    struct output *output =
        !walk_takes_it || ledger_add(&old, USE_INPUT) ? output_beside(rules, &place) : NULL;
    place_free(&place);
    return output;
}

static struct output *open_standard(const struct output_rules *rules,
                                    const struct options *options) {
    struct output *output = output_standard(rules);
    if (!output) {
        give_up_standard_output();
    } else if (options->operation != OPERATION_DECOMPRESS && !options->force &&
               is_terminal(output->fd, &output->status)) {
        report_error(NULL, "compressed data is not written to a terminal (-f forces it)");
        output_discard(output);
        return NULL;
    }
    return output;
}

static bool enter_input(const struct input *input) { return ledger_add(&input->status, USE_INPUT); }

static bool spares_inputs(const struct output *output, const struct options *options,
                          const struct input *input) {
    const struct original *old = options->dictionary.files;
    bool spares = !input || output_spares(output, &input->status, input->name);
    for (size_t i = 0; spares && i < options->dictionary.paths.count; i++)
        spares = output_spares(output, &old[i].status, old[i].place.path);
    return spares;
}

bool target_open(struct output **output, const struct options *options, const struct input *input) {
    *output = NULL;
    if (options->destination == TO_NOWHERE)
        return true;
    if (input && writes_files(options) && !enter_input(input))
        return false;
    struct output_rules rules = {.force = options->force,
                                 .syncing = options->syncing,
                                 .is_exclusive = options->operation != OPERATION_DECOMPRESS,
                                 .is_nameless = input && has_many_inputs(options)};
    struct output *opened;
    if (options->destination == TO_NAMED_FILE)
        opened = output_at(&rules, options->output_path);
    else if (options->destination == TO_SIBLING && input && input->place)
        opened = open_sibling(&rules, options, input);
    else
        opened = open_standard(&rules, options);
    if (!opened || !spares_inputs(opened, options, input)) {
        output_discard(opened);
        return false;
    }
    if (opened->fd == STDOUT_FILENO)
        (void)standard_output();
    *output = opened;
    return true;
}

bool target_admits(const struct output *output, const struct input *input) {
    return enter_input(input) && output_spares(output, &input->status, input->name);
}
