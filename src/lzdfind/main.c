/* main.c - lzdfind: index a text with a sparse suffix tree, and find many patterns in it */
#include "common/io.h"
#include "common/message.h"
#include "lzdfind/answer.h"
#include "lzdfind/indexing.h"

#include <unistd.h>

static enum outcome search(const struct options *options, struct printer *out) {
    struct lzd_sst *tree = index_input(options);
    enum outcome outcome = tree ? answer_patterns(tree, options, out) : TROUBLE;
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
    if (printer_flush(&out))
        return (int)outcome;
    message_errno("standard output", NULL);
    return TROUBLE;
}
