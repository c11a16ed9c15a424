/* attributes.h - giving a finished output its owner, permissions and times */
#ifndef LZDC_ATTRIBUTES_H
#define LZDC_ATTRIBUTES_H

#include "input.h"

/*
 * Copy them from the input if that is a named regular file; otherwise follow the umask. Nobody
 * gains access that the input denied. What cannot be set is a warning about `name`.
 */
void copy_attributes(const struct input *input, int fd, const char *name);

#endif
