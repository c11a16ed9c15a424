/* training.h - --train: the one job that has many inputs and a single output */
#ifndef LZDC_TRAINING_H
#define LZDC_TRAINING_H

#include "lzdc/files/input.h"

/* Opens the output, so that a name that is taken is refused before any work. */
bool begin_training(const struct options *options);

/* These two follow only if that has succeeded. All three report their failures. */
void train_on(const struct options *options, const struct input *input);
void finish_training(const struct options *options);

#endif
