/* names.h - which suffixes suit a job, and what its output is called */
#ifndef LZDC_NAMES_H
#define LZDC_NAMES_H

#include "common/reader/formats.h"
#include "input.h"

/* That of -S, or .lzd. */
bool has_lzd_suffix(const struct options *options, const char *path);

/* Whether a file of this name is one for the job, as far as its suffix tells. */
bool suffix_suits(const struct options *options, const char *path);

/* Whether the job passes over a file of this name. */
bool has_wrong_suffix(const struct options *options, const struct place *place, enum origin origin);

/* The file that takes the input's place. With -l, the one that restoring would make. */
bool place_of_output(struct place *output, const struct options *options,
                     const struct place *input);

#endif
