/*
 * source.h - the text of a file, where "-" is standard input
 *
 * Archives of lzdc and gzip are restored on the way. Failures are reported here.
 */
#ifndef LZDFIND_SOURCE_H
#define LZDFIND_SOURCE_H

#include "common/foreign.h"
#include "common/gzip.h"

#include <sys/types.h>

enum { SOURCE_BUFFER_SIZE = 128 << 10 };

struct source {
    const char *name; /* for messages */
    int fd;
    uint64_t size;     /* of the file from where it was opened, or 0 if that is not known */
    uint64_t consumed; /* of those bytes */
    const struct foreign_format *foreign; /* what it looks like, if that cannot be restored */
    struct lzd_decoder *lzd;              /* Both are NULL for plain text. */
    struct gzip_decoder *gzip;
    uint8_t *buffer;
    struct lzd_buffers pending; /* Its input is what is left in the buffer. */
    bool at_end, restored;      /* of the file, and of an archive's text */
};

bool is_standard_input(const char *path);
const char *source_name(const char *path);

/* After a failure there is nothing to close. `dictionary` may be NULL. */
bool source_open(struct source *source, const char *path, const struct lzd_dictionary *dictionary);
void source_close(struct source *source);

/* Read from 1 to `size` bytes of text. Returns 0 at the end, and -1 on failure. */
ssize_t source_read(struct source *source, uint8_t *text, size_t size);

#endif
