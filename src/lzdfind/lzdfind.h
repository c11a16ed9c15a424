/*
 * lzdfind.h - the steps of lzdfind, each of which reports its own failure
 *
 *     options    the command line, and its lists of patterns and code words
 *     indexing   a tree from a text, or
 *     saved      from a file of --save
 *     answer     the search, and what is printed
 */
#ifndef LZDFIND_LZDFIND_H
#define LZDFIND_LZDFIND_H

#include "common/dictionary.h"
#include "common/flags.h"
#include "common/output/output.h"
#include "common/progress.h"
#include "common/report.h"
#include "lzdfind/input.h"

#include <lzd/sst.h>

/* Zero it first, and release both lists and the dictionary whatever comes of parsing. */
struct options {
    enum lzd_sampling sampling;
    uint64_t every;
    uint8_t delimiters[UINT8_MAX + 1];
    size_t delimiter_count;
    const char *code_path;
    struct list code, patterns;
    bool count, all;
    enum progress_mode progress;
    const char *path; /* of the text, or with `load` of its index */
    bool load;
    struct dictionary_file dictionary; /* for the archives among the files */
    const char *save_path;
    bool has_patterns; /* -e or -f is given, if only of an empty file */
};

extern const char help[];

/* Also reads the files of patterns and of the code. */
enum request parse_options(int argc, char **argv, struct options *options);

/* Whether --all, if it is given, can find the patterns with this sampling. If not, it says why. */
bool suits_all(const struct options *options, enum lzd_sampling sampling, uint64_t every);

/* Both may leave a tree to be freed even when they fail. */
bool index_text(struct source *source, const struct options *options, struct lzd_sst **tree);
bool load_index(struct source *source, struct lzd_sst **tree);

bool starts_like_index(const void *start, size_t size);

/* Before the work: the output of --save, or NULL. It replaces only an index, or an empty file. */
struct output *open_index(const struct options *options);

/* The tree is finished. Whatever the result, the output is freed. */
bool save_index(const struct lzd_sst *tree, struct output *output);

/* The exit statuses, which are grep's. */
enum outcome { FOUND = 0, NOT_FOUND = 1, TROUBLE = 2 };

/* It stops early if `out` fails, and leaves that for the caller to report. */
enum outcome answer_patterns(struct lzd_sst *tree, const struct options *options,
                             struct printer *out);

#endif
