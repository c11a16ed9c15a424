/* options.h - lzdfind's command line */
#ifndef LZDFIND_OPTIONS_H
#define LZDFIND_OPTIONS_H

#include "common/dictionary.h"
#include "common/printer.h"
#include "common/progress.h"
#include "lzdfind/list.h"

#include <lzd/sst.h>

/* Zero it first, and release both lists and the dictionary whatever comes of parsing. */
struct options {
    enum lzd_sampling sampling;
    size_t every;
    bool has_delimiters; /* If not, they are the default. */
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

enum request { REQUEST_SEARCH, REQUEST_ANSWERED, REQUEST_REFUSED };

/* Also reads the files of patterns and of the code. Help goes to `out`, refusals are reported. */
enum request parse_options(int argc, char **argv, struct options *options, struct printer *out);

/* Whether --all, if it is given, can find the patterns with this sampling. If not, it says why. */
bool suits_all(const struct options *options, enum lzd_sampling sampling, size_t every);

#endif
