/* options.h - lzdfind's command line */
#ifndef LZDFIND_OPTIONS_H
#define LZDFIND_OPTIONS_H

#include "common/printer.h"
#include "common/progress.h"
#include "lzdfind/list.h"

#include <lzd/sst.h>

/* Zero it first, and release both lists whatever comes of parsing. */
struct options {
    enum lzd_sampling sampling;
    size_t every;
    const char *delimiters; /* NULL for the default */
    const char *code_path;
    struct list code, patterns;
    bool count, all;
    enum progress_mode progress;
    const char *path;
};

enum request { REQUEST_SEARCH, REQUEST_ANSWERED, REQUEST_REFUSED };

/* Also reads the files of patterns and of the code. Help goes to `out`, refusals are reported. */
enum request parse_options(int argc, char **argv, struct options *options, struct printer *out);

#endif
