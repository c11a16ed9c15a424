/* saved.c - indexes in files, for --save and --load */
#include "lzdfind/lzdfind.h"

#include "common/io.h"
#include "common/message.h"
#include "common/output/ledger.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char magic[] = "\x89lzdsst\n";

bool starts_like_index(const void *start, size_t size) {
    return size >= strlen(magic) && memcmp(start, magic, strlen(magic)) == 0;
}

/* ---- Saving ---- */

/* A file whose text goes into the index. */
struct ingredient {
    const char *name;
    struct stat status;
    struct rights rights;
};

static bool examine(struct ingredient *ingredient, const char *path) {
    struct stat *status = &ingredient->status;
    ingredient->name = input_name(path);
    bool is_known =
        is_standard_input(path)
            ? fstat(STDIN_FILENO, status) == 0 &&
                  rights_of_file(&ingredient->rights, STDIN_FILENO, status)
            : stat(path, status) == 0 && rights_of_path(&ingredient->rights, path, status);
    return is_known ? ledger_add(status, USE_INPUT) : report_errno(ingredient->name, NULL);
}

static struct output *open_for(const struct ingredient *ingredients, size_t count,
                               const char *path) {
    const struct output_rules rules = {.signature = magic, .what = "an index", .is_nameless = true};
    struct output *output = output_at(&rules, path);
    bool is_fit = output && (!isatty(output->fd) ||
                             report_error("--save", "an index is not written to a terminal"));
    for (size_t i = 0; i < count && is_fit; i++) {
        is_fit = output_spares(output, &ingredients[i].status, ingredients[i].name);
        output_holds_text_of(output, &ingredients[i].rights);
    }
    if (is_fit)
        return output;
    output_discard(output);
    return NULL;
}

struct output *open_index(const struct options *options) {
    const struct words *old = &options->dictionary.paths;
    const char *paths[] = {options->path, options->code_path};
    size_t count = 0, own = sizeof paths / sizeof *paths;
    struct ingredient *ingredients = calloc(own + old->count, sizeof *ingredients);
    bool are_known = ingredients || report_status(NULL, LZD_ERR_MEMORY);
    for (size_t i = 0; ingredients && i < own + old->count && are_known; i++) {
        const char *path = i < own ? paths[i] : old->items[i - own];
        are_known = !path || examine(&ingredients[count++], path);
    }
    struct output *output = are_known ? open_for(ingredients, count, options->save_path) : NULL;
    for (size_t i = 0; i < count; i++)
        rights_free(&ingredients[i].rights);
    free(ingredients);
    return output;
}

static bool write_to(void *fd, const void *bytes, size_t size) {
    return write_all(*(int *)fd, bytes, size);
}

bool save_index(const struct lzd_sst *tree, struct output *output) {
    if (lzd_sst_save(tree, write_to, &output->fd) == LZD_OK)
        return output_finish(output);
    message_errno(output->name, "cannot save the index");
    output_discard(output);
    return false;
}

/* ---- Loading ---- */

struct loading {
    struct source *source;
    const uint8_t *next;
    size_t left;
};

static bool read_from(void *context, void *bytes, size_t *size) {
    struct loading *loading = context;
    struct source *source = loading->source;
    if (loading->left == 0)
        loading->left = source_view(source, &loading->next);
    *size = *size < loading->left ? *size : loading->left;
    if (*size > 0) {
        memcpy(bytes, loading->next, *size);
        loading->next += *size;
        loading->left -= *size;
    }
    progress_update((struct progress_counts){.input = source->consumed, .text = source->consumed});
    return !source->has_failed;
}

static bool explain(const char *name, enum lzd_status status) {
    const char *fault = status == LZD_ERR_UNSUPPORTED ? "the index was saved by a newer version"
                        : status == LZD_ERR_TRUNCATED ? "the index is cut short"
                        : status == LZD_ERR_DAMAGED   ? "the index is damaged"
                        : status == LZD_ERR_TRAILING  ? "other data follows the index"
                                                      : NULL;
    if (fault)
        return report_error(name, "%s; make it anew with --save", fault);
    if (status == LZD_ERR_FOREIGN)
        return report_error(name, "is not an index from lzdfind --save");
    return status != LZD_ERR_IO && report_status(name, status); /* The source has reported that. */
}

bool load_index(struct source *source, struct lzd_sst **tree) {
    struct loading loading = {.source = source};
    enum lzd_status status = lzd_sst_load(NULL, read_from, &loading, tree);
    size_t more = 1;
    if (status == LZD_OK && !read_from(&loading, &(uint8_t){0}, &more))
        status = LZD_ERR_IO;
    else if (status == LZD_OK && more)
        status = LZD_ERR_TRAILING;
    if (status != LZD_OK)
        return explain(source->name, status);
    struct lzd_sst_options settings;
    lzd_sst_get_options(*tree, &settings);
    return settings.letter_bits == 8 ||
           report_error(source->name, "is an index of %u-bit letters, not of bytes",
                        settings.letter_bits);
}
