/* attributes.h - the last steps in giving a draft its attributes; output.h has the first ones */
#ifndef COMMON_OUTPUT_ATTRIBUTES_H
#define COMMON_OUTPUT_ATTRIBUTES_H

#include "output.h"

/* What cannot be set is a warning. */
void set_rights(struct output *output);

/* It comes last, as the file is then no longer ours to change or to link. */
void set_owner(const struct output *output);

#endif
