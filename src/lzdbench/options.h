/* options.h - the command line of lzdbench */
#ifndef LZDBENCH_OPTIONS_H
#define LZDBENCH_OPTIONS_H

#include "common/flags.h"
#include "lzdbench/report.h"

struct options {
    struct lineup lineup;
    struct method method;   /* Its `seconds` are for all files together. */
    struct reading reading; /* Its `sample` too. */
    bool is_quick;          /* The files and the samples are chosen to fit the time. */
    enum style style;
    bool summary_only;
    const char *plot; /* may be NULL */
    char *const *files;
    size_t file_count;
};

extern const char usage[];

/* The options start zeroed. REQUEST_INVALID comes after a message. */
enum request parse_options(int argc, char **argv, struct options *options);

#endif
