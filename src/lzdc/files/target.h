/* target.h - which output the options ask for */
#ifndef LZDC_TARGET_H
#define LZDC_TARGET_H

#include "common/output/output.h"
#include "input.h"

/*
 * Open it for this input, which is NULL with --train. *output is NULL if the options ask for none,
 * and after a failure, which has been reported.
 */
bool target_open(struct output **output, const struct options *options, const struct input *input);

/* Enter an input of this output in the ledger. False, and reported, if the two are one file. */
bool target_admits(const struct output *output, const struct input *input);

#endif
