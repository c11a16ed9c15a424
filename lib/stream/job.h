/* job.h - one block in the stream decoder's hands: its records, and then its text */
#ifndef LZD_STREAM_JOB_H
#define LZD_STREAM_JOB_H

#include "stream/blocks.h"

#include <stdatomic.h>

struct lzd_job {
    struct lzd_block_start start;
    uint64_t archive_offset; /* of `records` */
    bool starts_frame;
    unsigned version; /* of its frame, or 0 if that is short and has no check of its own */
    struct lzd_text_check check; /* of its frame, if it is the last block */
    struct lzd_bytes records;
    struct lzd_bytes store; /* It holds `text`, once a thread has done the job. */
    struct lzd_view text;
    size_t replayed; /* bytes of `records` */
    uint32_t done;   /* bytes of text before those that wait in `records`, if it is the open job */
    struct lzd_fault fault;
};

/* The records that have not been decoded. The walker has found their heads sound. */
struct lzd_view lzd_job_unplayed(const struct lzd_job *job);

/* The text of those of them that end within their first `size` bytes. */
uint64_t lzd_job_text_within(const struct lzd_job *job, uint64_t size);

/* Decode the next of them. Returns false, with the job's fault set, if it fails. */
bool lzd_job_replay(struct lzd_job *job, struct lzd_block_decoder *worker, struct lzd_view *text);

/* Decode all of them, up to a fault, and set `text`. */
void lzd_job_work(struct lzd_job *job, struct lzd_block_decoder *worker,
                  const atomic_bool *stopping);

#endif
