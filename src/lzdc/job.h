/* job.h - one input, from opening its output to handing that over */
#ifndef LZDC_JOB_H
#define LZDC_JOB_H

#include "lzdc/files/input.h"

void run_job(const struct options *options, const struct input *input);

#endif
