/* Index the words of a text as it arrives, and search it between the pieces. */
#include <lzd/sst.h>
#include <stdio.h>
#include <string.h>

static bool keep_last(void *context, size_t position) {
    size_t *last = context;
    if (position > *last)
        *last = position;
    return true;
}

static enum lzd_status search_as_it_grows(struct lzd_sst *tree) {
    const char *pieces[] = {"the other th", "eme is the", " theory"};
    const struct lzd_letters pattern = {"the", 0, 3};
    for (size_t i = 0; i < sizeof pieces / sizeof *pieces; i++) {
        struct lzd_letters piece = {pieces[i], 0, strlen(pieces[i])};
        enum lzd_status status = lzd_sst_append(tree, &piece);
        if (status != LZD_OK)
            return status;
        size_t last = 0;
        lzd_sst_locate(tree, &pattern, keep_last, &last);
        printf("count %zu, last at %zu\n", lzd_sst_count(tree, &pattern), last);
    }
    return LZD_OK;
}

int main(void) {
    struct lzd_sst_options options = {0};
    options.sampling = LZD_SAMPLE_WORDS;
    struct lzd_sst *tree;
    enum lzd_status status = lzd_sst_new(&options, &tree, NULL);
    if (status == LZD_OK) {
        status = search_as_it_grows(tree);
        lzd_sst_free(tree);
    }
    if (status != LZD_OK)
        fprintf(stderr, "suffix-tree: %s\n", lzd_status_message(status));
    return status != LZD_OK;
}
