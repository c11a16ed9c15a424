/* training.c - --train: the one job that has many inputs and a single output */
#include "training.h"

#include "common/report.h"
#include "lzdc/files/target.h"
#include "lzdc/work/train.h"

static const struct input no_input = {.name = "the samples", .fd = -1};

static struct samples samples;
static struct output *output;
static bool would_spoil_a_sample;

bool begin_training(const struct options *options) { return target_open(&output, options, NULL); }

/* A dictionary is made of pieces of its samples. */
static bool hide_from_strangers(const struct input *input) {
    struct rights rights;
    bool is_known = rights_of_file(&rights, input->fd, &input->status) ||
                    report_errno(input->name, "cannot read its permissions");
    if (is_known)
        output_holds_text_of(output, &rights);
    rights_free(&rights);
    return is_known;
}

void train_on(const struct options *options, const struct input *input) {
    would_spoil_a_sample |= !target_admits(output, input);
    if (would_spoil_a_sample || !hide_from_strangers(input))
        return;
    struct transfer transfer;
    transfer_init(&transfer, options, input, -1, NULL);
    if (samples_add(&samples, &transfer) && transfer_format(&transfer))
        report_warning(input->name, "is compressed, which makes it a poor sample");
}

void finish_training(const struct options *options) {
    struct transfer transfer;
    transfer_init(&transfer, options, &no_input, output->fd, output->name);
    if (!would_spoil_a_sample && samples_train(&samples, &transfer) == RESULT_COMPLETE)
        output_submit(output, (struct output_ending){.is_partial = report_error_count() > 0});
    else
        output_discard(output);
    commit_outputs();
    samples_free(&samples);
}
