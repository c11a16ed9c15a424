/* formats.h - the compressed formats, and how to tell them by their first bytes or by a name */
#ifndef COMMON_READER_FORMATS_H
#define COMMON_READER_FORMATS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* No test here looks further into a file. */
enum { MAGIC_SIZE = 16 };

struct format {
    const char *name;
    const struct codec *codec; /* NULL for lzd's own, and for one that is not read */
    const char *opener;        /* Only if it is not read: the command that does. */
};

/* For printf, with the name and the opener. */
#define UNREAD_FORMAT "is %s data, which is not read here; %s opens it"

extern const struct format lzd_format, gzip_format, xz_format;

/* The format that starts with these bytes, or NULL. */
const struct format *format_of_head(const uint8_t *head, size_t size);

/* Whether these bytes may be the start of a magic number: of this format's, or of any for NULL. */
bool is_part_of_magic(const struct format *format, const uint8_t *head, size_t size);

/* Restoring puts `restored` in place of the last `size` bytes of a name. */
struct ending {
    size_t size; /* 0, with no format, for a name that is no archive's */
    const char *restored;
    const struct format *format;
};

struct ending ending_of(const char *name);

/* The format that a file ought to have for its name, which may be NULL. */
const struct format *format_of_name(const char *name, const uint8_t *head, size_t size);

/* Whether a file that starts so can be in the format of its name, without a magic number. */
bool may_lack_magic(const struct format *format, const uint8_t *head, size_t size);

#endif
