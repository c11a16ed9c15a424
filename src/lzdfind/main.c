/* main.c - lzdfind: index a text with a sparse suffix tree, and find many patterns in it */
#include "common/io.h"
#include "common/message.h"
#include "lzdfind/answer.h"
#include "lzdfind/encoding.h"
#include "lzdfind/indexing.h"
#include "lzdfind/saved.h"
#include "lzdfind/source.h"

#include <unistd.h>

enum { TELLING_SIZE = 4096 }; /* of the start of a text */

/* Name what would make the answers differ from those that a user expects. */
static void remark_on_text(struct lzd_letters text, const struct lzd_sst_options *settings,
                           const struct options *options) {
    const char *name = source_name(options->path);
    const char *encoding =
        wide_encoding(text.bytes, text.length < TELLING_SIZE ? text.length : TELLING_SIZE);
    bool shifts_samples = settings->every > 1 && !options->all;
    if (encoding)
        message(name, WIDE_ADVICE, encoding, encoding);
    else if (starts_like_index(text.bytes, text.length))
        message(name, "looks like a saved index, which is searched as it is; try --load");
    else if (mark_size(text.bytes, text.length) && (shifts_samples || !options->count))
        message(name, "starts with a byte-order mark, whose 3 bytes count in offsets");
}

static bool check_tree(const struct lzd_sst *tree, const struct options *options) {
    struct lzd_sst_options settings;
    lzd_sst_get_options(tree, &settings);
    if (!suits_all(options, settings.sampling, settings.every))
        return false;
    remark_on_text(lzd_sst_text(tree), &settings, options);
    return true;
}

static enum outcome search(const struct options *options, struct printer *out) {
    struct output *index = NULL;
    if (options->save_path && !(index = open_index(options)))
        return TROUBLE;
    struct lzd_sst *tree = options->load ? load_index(options) : index_input(options);
    enum outcome outcome = TROUBLE;
    if (!tree || !check_tree(tree, options))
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
    enum request request = parse_options(argc, argv, &options, &out);
    enum outcome outcome = request == REQUEST_SEARCH     ? search(&options, &out)
                           : request == REQUEST_ANSWERED ? FOUND
                                                         : TROUBLE;
    list_release(&options.patterns);
    list_release(&options.code);
    dictionary_unload(&options.dictionary);
    if (printer_flush(&out))
        return (int)outcome;
    message_errno("standard output", NULL);
    return TROUBLE;
}
