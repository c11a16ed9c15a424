/* text.h - from an open file of any format to a descriptor that gives its text */
#ifndef LZDGREP_TEXT_H
#define LZDGREP_TEXT_H

#include "child.h"
#include "common/dictionary.h"
#include "common/foreign.h"

struct text {
    /* The caller sets these, and zeroes the rest. */
    int file;
    const char *name;
    bool is_regular, hides_messages;
    const struct dictionary_file *dictionary;

    uint8_t head[MAGIC_SIZE];
    size_t head_size;
    bool head_is_taken; /* from a stream, which cannot go back */
    struct child feeder, decoder;
};

/* Look at the first bytes. False, with errno, if they cannot be read. */
bool text_examine(struct text *text);

/* Whether the file itself can be given to grep. */
bool text_is_plain_file(const struct text *text);

/* The descriptor to search; or -1 if not one byte could be restored, which text_close explains. */
int text_open(struct text *text);

/* Call it after text_open, whatever that returned. False if the file was found at fault. */
bool text_close(struct text *text);

#endif
