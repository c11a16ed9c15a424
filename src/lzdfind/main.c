/* main.c - lzdfind: index a text with a sparse suffix tree, and find many patterns in it */
#include "lzdfind/lzdfind.h"

#include "common/io.h"
#include "common/message.h"

#include <unistd.h>

/* Name what would make the answers differ from those that a user expects. */
static void remark_on_text(struct lzd_letters text, const struct lzd_sst_options *settings,
                           const struct options *options) {
    const char *name = input_name(options->path);
    bool shifts_samples = settings->every > 1 && !options->all;
    if (starts_like_index(text.bytes, text.length))
        message(name, "looks like a saved index, which is searched as it is; try --load");
    else if (mark_size(text.bytes, text.length) && (shifts_samples || !options->count))
        message(name, "starts with a byte-order mark, whose 3 bytes count in offsets");
}

static bool check_tree(const struct lzd_sst *tree, const struct options *options) {
    struct lzd_sst_options settings;
    lzd_sst_get_options(tree, &settings);
    struct lzd_letters text = lzd_sst_text(tree);
    if (!suits_all(options, settings.sampling, settings.every) ||
        !suits_bytes(input_name(options->path), text.bytes, text.length))
        return false;
    remark_on_text(text, &settings, options);
    return true;
}

static bool read_tree(const struct options *options, struct lzd_sst **tree) {
    struct source source;
    if (!input_open(&source, options->path, options->dictionary.prepared))
        return false;
    progress_start(options->progress);
    progress_begin(source.name, source.size);
    bool is_read = options->load ? load_index(&source, tree) : index_text(&source, options, tree);
    progress_stop();
    input_close(&source);
    return is_read;
}

static enum outcome search(const struct options *options, struct printer *out) {
    struct output *index = NULL;
    if (options->save_path && !(index = open_index(options)))
        return TROUBLE;
    struct lzd_sst *tree = NULL;
    enum outcome outcome = TROUBLE;
    if (!read_tree(options, &tree) || !check_tree(tree, options))
        output_discard(index);
    else if (!index || save_index(tree, index))
        outcome = options->has_patterns ? answer_patterns(tree, options, out) : FOUND;
    lzd_sst_free(tree);
    return outcome;
}

int main(int argc, char **argv) {
    static struct printer out; /* for its size */
    message_set_program("lzdfind");
    if (!reserve_standard_descriptors()) {
        message_errno("standard descriptors", NULL);
        return TROUBLE;
    }
    printer_init(&out, STDOUT_FILENO);
    struct options options = {0};
    enum request request = parse_options(argc, argv, &options);
    enum outcome outcome = request == REQUEST_INVALID ? TROUBLE : FOUND;
    if (request == REQUEST_WORK)
        outcome = search(&options, &out);
    else if (request == REQUEST_HELP)
        print_text(&out, help);
    else if (request == REQUEST_VERSION)
        print_format(&out, "lzdfind %s\n", lzd_version());
    list_release(&options.patterns);
    list_release(&options.code);
    if (!dictionary_unload(&options.dictionary))
        outcome = TROUBLE;
    if (printer_flush(&out))
        return (int)outcome;
    message_errno("standard output", NULL);
    return TROUBLE;
}
