/* history.h - a frame's needs, and what a block may copy from before it: HISTORY.md */
#ifndef FORMAT_HISTORY_H
#define FORMAT_HISTORY_H

#include "arrays.h"

enum file_kind { NO_FILE, DICTIONARY, OLD_VERSION };

enum id_kind { FILE_CRC, FILE_SHORT_HASH, FILE_HASH };

struct needs {
    enum file_kind kind;
    enum id_kind id_kind;
    uint64_t id;
    uint64_t window;
};

struct needs read_needs(struct input *input, enum id_kind id_kind);

struct history {
    struct input content;      /* of the file */
    struct codes codes;        /* that each block starts with */
    const struct string *text; /* of the archive, of which the history has this part: */
    size_t text_start, text_end;
};

/* Set the content and the codes for a frame. `file.bytes` is NULL if the user gave none. */
void open_file(struct history *history, struct needs needs, struct input file);

/* Append a copy to the block's coded text. */
void add_copy(struct string *text, const struct history *history, uint64_t distance,
              uint64_t length);

#endif
