/* index.c - opening the search index, and -t, which holds it against the text */
#include "restore.h"

#include "coders.h"
#include "common/report.h"

struct lzd_index *open_index(struct transfer *transfer) {
    struct lzd_index *index = NULL;
    if (transfer->input_size && transfer_format_at(transfer, 0) == &lzd_format) {
        struct lzd_decoder_options settings = reading_options(transfer);
        if (lzd_index_new(&settings, transfer_read_at, transfer, transfer->input_size, &index) ==
            LZD_ERR_MEMORY)
            report_status(transfer->input->name, LZD_ERR_MEMORY);
    }
    return index;
}

void close_index(struct transfer *transfer, struct lzd_index *index) {
    transfer->has_bad_index |= index && lzd_index_is_damaged(index);
    lzd_index_free(index);
}

struct test {
    struct transfer *transfer;
    struct lzd_index *index;
};

/* A sink_fn. */
static bool test_text(void *context, const uint8_t *text, size_t size) {
    const struct test *test = context;
    enum lzd_status status = lzd_index_test(test->index, text, size);
    if (status == LZD_ERR_MEMORY)
        report_status(test->transfer->input->name, status);
    return status == LZD_OK && transfer_write_out(test->transfer, text, size);
}

enum result test_input(struct transfer *transfer) {
    struct test test = {transfer, transfer->options->all_layers ? NULL : open_index(transfer)};
    enum result result = restore_into(transfer, test.index ? test_text : NULL, &test);
    if (transfer->was_healed) /* That has been told, and the index was read as it is on disk. */
        lzd_index_free(test.index);
    else
        close_index(transfer, test.index);
    return result;
}

/* As with healing, a program such as tar has got all of its text, and is to see status 0. */
void report_bad_index(const struct transfer *transfer) {
    static const char words[] =
        "its search index is damaged or another archive's; the text needs none, "
        "and lzdc --convert --index makes a new one";
    const struct options *options = transfer->options;
    if (options->destination == TO_NOWHERE && options->operation != OPERATION_LIST)
        report_error(transfer->input->name, words);
    else if (writes_files(options))
        report_warning(transfer->input->name, words);
    else
        report_notice(transfer->input->name, words);
}
