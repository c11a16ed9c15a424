/* archives.h - making, opening and taking apart archives. The caller frees what is returned. */
#ifndef TESTS_STREAM_ARCHIVES_H
#define TESTS_STREAM_ARCHIVES_H

#include "frame/record.h"
#include "support/texts.h"

enum { SMALL_BLOCK = LZD_MIN_BLOCK_SIZE, FRAME_HEADER_SIZE = 10 };
extern const struct lzd_encoder_options small_blocks;

/* Stretches of every kind of text and media. */
struct bytes make_mixture(size_t size, struct random *random);

/* A copy of `bytes` in which `removed` bytes from `at` have given way to `inserted`. */
struct bytes replace(struct bytes bytes, size_t at, size_t removed, struct bytes inserted);
struct bytes join(struct bytes first, struct bytes second);
void expect_equal(struct bytes actual, struct bytes expected);

struct bytes archive_of(const struct lzd_encoder_options *options, struct bytes text);

/* The same chunks in a frame of format version 1 or 2, which is not short and has no needs. */
struct bytes archive_in_version(unsigned version, const struct lzd_encoder_options *options,
                                struct bytes text);

/* Through buffers of random sizes up to `most`, with a drain now and then. */
struct bytes archive_in_steps(const struct lzd_encoder_options *options, struct bytes text,
                              uint32_t most, struct random *random);

struct outcome {
    enum lzd_status status; /* LZD_DONE, or the error */
    struct bytes text;
    struct lzd_fault fault;
    struct lzd_summary summary;
};

/* Likewise, into room for `room` bytes. Frees the decoder. */
struct outcome run_decoder(struct lzd_decoder *decoder, struct bytes archive, size_t room,
                           uint32_t most, struct random *random);
struct lzd_decoder *new_decoder(const struct lzd_decoder_options *options);

/* In one step, the archive gives just this text. Returns the summary. */
struct lzd_summary expect_restored(struct bytes archive, struct bytes text);

/* Where the record of this kind with this number, from 0, starts in a sound archive. */
size_t find_record(struct bytes archive, enum lzd_record_kind kind, size_t number,
                   struct lzd_record *record);

/* A lzd_read_at_fn, and a lzd_recovery_io, over memory. */
struct disk {
    struct bytes bytes;
    size_t read; /* bytes so far */
    struct bytes written;
    size_t room, loss_count;
    struct lzd_loss losses[8]; /* the first few */
};

bool read_disk(void *disk, uint64_t offset, void *buffer, size_t size);
struct lzd_recovery_io recovery_io(struct disk *disk);

#endif
