/* link.h - one dictionary or old file, as the text that it stands for. Failures are reported. */
#ifndef COMMON_LINK_H
#define COMMON_LINK_H

#include "output/original.h"

#include <lzd/lzd.h>

struct dictionary_use {
    bool to_compress;
    bool input_is_standard;              /* The dictionary must then come from elsewhere. */
    bool warns_of_healing;               /* Otherwise that is only a notice. */
    struct lzd_decoder_options decoding; /* the threads and the limits, for a compressed file */
};

struct link;

/* It takes over `fd`, even if the result is NULL. `file` must outlive it. */
struct link *link_open(int fd, const struct original *file, bool is_old_version);

/* If it is a patch, it is one for `before`, which is prepared or NULL. */
bool link_read(struct link *link, struct link *before, struct dictionary_use use);

/* The result is the link's own, or NULL. */
const struct lzd_dictionary *link_prepare(struct link *link, bool to_compress);

bool link_is_compressed(const struct link *link);
bool link_is_restored(const struct link *link);

/* False if it could not be restored, and no archive has asked for its bytes instead. */
bool link_close(struct link *link);

/* The same without a verdict. Both take NULL. */
void link_discard(struct link *link);

/* The words that begin a message about such a file. */
const char *link_failure(bool is_old_version);

#endif
