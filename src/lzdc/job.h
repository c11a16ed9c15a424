/* job.h - one input, from opening its output to deleting it */
#ifndef LZDC_JOB_H
#define LZDC_JOB_H

#include "lzdc/files/input.h"

void run_job(const struct options *options, struct input *input);

#endif
