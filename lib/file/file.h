/* file.h - the state of an open file, which either reads or writes */
#ifndef LZD_FILE_FILE_H
#define LZD_FILE_FILE_H

#include "base/memory.h"

#include <lzd/file.h>
#include <unistd.h>

enum { LZD_FILE_BUFFER_SIZE = 64 << 10 }; /* what a pipe holds */

struct lzd_file_input {
    struct lzd_decoder_options options;
    struct lzd_decoder *decoder;
    struct lzd_reader *reader; /* made at the first seek that needs it */
    bool uses_reader, has_fetched;
    bool is_at_end;
    enum lzd_action action;
    bool needs_input;
    uint64_t streamed;    /* The decoder has handed out so much text. */
    uint64_t healed;      /* before the decoder was last rewound */
    uint64_t archive_at;  /* where the io stands, from the start of the archive */
    const uint8_t *ready; /* the text from the file's position on */
    size_t ready_size;
    size_t passed_size; /* So many bytes before `ready` are text too. */
};

struct lzd_file {
    struct lzd_allocator allocator;
    struct lzd_file_io io;
    int descriptor; /* or -1 */
    pid_t process;  /* that has its threads, or 0 if there are to be none */
    uint64_t position;
    struct lzd_fault fault;
    int io_errno;
    struct lzd_encoder *encoder; /* NULL if reading */
    struct lzd_file_input input;
    struct lzd_buffers buffers;
    struct lzd_buffer line;               /* that was read, or is being formatted */
    uint8_t buffer[LZD_FILE_BUFFER_SIZE]; /* of the archive; or of the text, for the reader */
};

static inline bool lzd_file_is_inherited(const struct lzd_file *file) {
    return file->process != 0 && file->process != getpid();
}

/* Keep an error and return it. `fault` may be NULL. */
enum lzd_status lzd_file_fail(struct lzd_file *file, enum lzd_status status,
                              const struct lzd_fault *fault);

/* The error that is kept, with errno as it was then. */
enum lzd_status lzd_file_status(const struct lzd_file *file);

/* Read just `size` bytes. *at grows by all that come, also if that fails. */
bool lzd_file_read_all(const struct lzd_file_io *io, void *buffer, size_t size, uint64_t *at);

enum lzd_status lzd_file_seek_input(struct lzd_file *file, uint64_t target);
enum lzd_status lzd_file_find_end(struct lzd_file *file, uint64_t *end);
enum lzd_status lzd_file_seek_output(struct lzd_file *file, uint64_t target);
enum lzd_status lzd_file_finish(struct lzd_file *file);

#endif
