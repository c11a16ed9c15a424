/* media.h - made-up machine code and samples, of the kind that each filter is for */
#ifndef TESTS_SUPPORT_MEDIA_H
#define TESTS_SUPPORT_MEDIA_H

#include "filter/filter.h"
#include "support/texts.h"

struct bytes make_media(enum lzd_filter_kind filter, size_t size, struct random *random);

#endif
