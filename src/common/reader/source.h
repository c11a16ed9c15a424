/* source.h - the text of an open file, behind all of its layers. Failures are reported here. */
#ifndef COMMON_READER_SOURCE_H
#define COMMON_READER_SOURCE_H

#include "reader.h"

#include <sys/types.h>

struct source {
    /* The caller sets these, and zeroes the rest. */
    int fd;
    const char *name;
    const struct lzd_dictionary *dictionary; /* or NULL */
    bool is_one_of_many; /* Other threads read too, so only a long archive gets more. */

    bool (*admits_message)(void *context); /* NULL admits all. */
    bool (*wait)(void *context, int fd);   /* for a stream that pauses; false means source_stop */
    void *context;

    uint64_t size;     /* of the file from where it was opened, or 0 if that is not known */
    uint64_t consumed; /* of those bytes */
    bool is_plain;     /* It is a regular file that is its own text, and none of it is consumed. */
    bool has_failed;   /* The text is not whole, even if more of it comes. */
    bool is_regular, is_stopped;
    struct reader *reader;
    enum lzd_action action;
    enum lzd_status status;
    uint8_t *buffer;
};

/* Whatever the result, call source_close. That leaves the descriptor open. */
bool source_open(struct source *source);
void source_close(struct source *source);

/* Lend out the next bytes of text until the next call. Returns how many; 0 when no more come. */
size_t source_view(struct source *source, const uint8_t **text);

/* Read on only as far as is needed to check the text that was handed out. */
void source_stop(struct source *source);

/* The flag by which a decoder finds any parity in these bytes of a file; `size` is 0 if unknown. */
enum lzd_decoder_flag healing_for(int fd, uint64_t start, uint64_t size);

#endif
