/*
 * job.c - decodes the records that the stream decoder has gathered
 *
 * A worker goes on to its next job while the text of the last waits to be handed out, so the job
 * must own that text. Most blocks are whole in the worker's window, and then job and worker just
 * swap their buffers. From the first chunk that is filtered or not parsed on, the text is copied.
 */
#include "stream/job.h"

#include "frame/skim.h"

struct lzd_view lzd_job_unplayed(const struct lzd_job *job) {
    size_t size = job->records.size - job->replayed;
    return (struct lzd_view){size ? lzd_bytes_data(&job->records) + job->replayed : NULL, size};
}

bool lzd_job_replay(struct lzd_job *job, struct lzd_block_decoder *worker, struct lzd_view *text) {
    struct lzd_view bytes = lzd_job_unplayed(job), rest = bytes;
    struct lzd_record record;
    lzd_skim_record(&rest, &record);
    bytes.size = record.size;
    *text = (struct lzd_view){bytes.data, 0};
    if (job->replayed == 0)
        lzd_begin_block(worker, &job->start);
    job->fault.offset = job->archive_offset + job->replayed;
    if (record.kind == LZD_RECORD_CHUNK)
        job->fault.status = lzd_block_decode(worker, bytes, text, &job->fault.detail);
    if (job->fault.status == LZD_OK)
        job->replayed += record.size;
    return job->fault.status == LZD_OK;
}

/* Whether a chunk's text stands in the worker's window, right after `size` bytes of it. */
static bool continues_window(const struct lzd_block_decoder *worker, size_t size,
                             struct lzd_view text) {
    struct lzd_view window = lzd_block_decoder_window(worker);
    return text.size == 0 || (window.size == size + text.size && text.data == window.data + size);
}

/* Copy a chunk's text to the job's store, after the `in_window` bytes that are not there yet. */
static bool store(struct lzd_job *job, const struct lzd_block_decoder *worker, size_t in_window,
                  struct lzd_view text) {
    struct lzd_view before = {lzd_block_decoder_window(worker).data, in_window};
    size_t expected = lzd_block_bound(job->start.descriptor);
    return lzd_bytes_append(worker->allocator, &job->store, before, expected) &&
           lzd_bytes_append(worker->allocator, &job->store, text, expected);
}

void lzd_job_work(struct lzd_job *job, struct lzd_block_decoder *worker,
                  const atomic_bool *stopping) {
    struct lzd_view text;
    size_t in_window = 0;
    while (job->replayed < job->records.size && job->fault.status == LZD_OK && !*stopping &&
           lzd_job_replay(job, worker, &text)) {
        if (job->store.size == 0 && continues_window(worker, in_window, text)) {
            in_window += text.size;
        } else {
            job->fault.status = store(job, worker, in_window, text) ? LZD_OK : LZD_ERR_MEMORY;
            in_window = 0;
        }
    }
    job->text = lzd_bytes_view(&job->store);
    if (in_window > 0) {
        struct lzd_buffer spare = job->store.buffer;
        job->text = (struct lzd_view){lzd_block_decoder_window(worker).data, in_window};
        job->store.buffer = worker->window;
        worker->window = spare;
    }
}

uint64_t lzd_job_text_within(const struct lzd_job *job, uint64_t size) {
    struct lzd_view records = lzd_job_unplayed(job);
    uint64_t text_size = 0;
    records.size = (size_t)LZD_MIN(records.size, size);
    for (struct lzd_record record; lzd_skim_record(&records, &record);)
        text_size += record.text_size;
    return text_size;
}
