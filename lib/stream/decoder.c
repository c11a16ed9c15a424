/*
 * decoder.c - the stream decoder: has the scanner's chunks decoded, here or on a thread
 *
 * A block's chunks take one of three ways:
 *
 *     direct      decoded on this thread as they come
 *     gathered    kept in the open job, to go to the pool when the block ends
 *     skipped     dropped, as the block cannot reach the range that was asked for
 *
 * A gathered block turns direct when its text is wanted at once: the pool is emptied first, and
 * then the chunks kept so far are replayed. It is dropped if it ends before the range. A fault ends
 * the reading, but is returned only when all text before it is out, or an earlier fault is found.
 */
#include "block/decoder.h"
#include "base/crc.h"
#include "stream/pool.h"
#include "stream/scanner.h"
#include "stream/settings.h"

enum { WORTH_A_THREAD = 32 << 10 }; /* bytes of text */

struct job {
    struct lzd_descriptor descriptor;
    uint64_t archive_offset, text_offset; /* of the first chunk */
    bool starts_frame;
    struct lzd_bytes records, text;
    size_t replayed; /* bytes of `records` */
    uint32_t crc;
    struct lzd_fault fault;
};

enum way { NO_BLOCK, DIRECT, GATHERED, SKIPPED };
enum phase { READING, COPYING, ENDED };

struct lzd_decoder {
    struct lzd_decoder_options options;
    enum phase phase;
    enum way way;
    bool block_has_ended; /* The record in the scanner's hand waits for the block before it. */
    bool must_check_crc;  /* The index in its hand waits for all blocks of the frame. */
    bool has_skipped;     /* a block of this frame */
    uint64_t range_start, range_end;
    uint64_t output_size;
    uint32_t text_crc;  /* of the frame's blocks that have been passed on */
    unsigned job_limit; /* for the present frame */
    struct lzd_view ready;
    struct lzd_fault fault, waiting_fault;
    struct lzd_scanner scanner;
    struct job *jobs;
    struct lzd_block_decoder *workers;
    struct lzd_pool pool;
};

static struct job *open_job(const struct lzd_decoder *decoder) {
    return &decoder->jobs[lzd_pool_next(&decoder->pool)];
}

static void end_with(struct lzd_decoder *decoder, struct lzd_fault fault) {
    decoder->phase = ENDED;
    decoder->waiting_fault = fault;
}

/* A fault in text that precedes whatever is pending or gathered. */
static void stop_with(struct lzd_decoder *decoder, struct lzd_fault fault) {
    end_with(decoder, fault);
    decoder->pool.stopping = true;
}

static struct lzd_fault plain_fault(const struct lzd_decoder *decoder, enum lzd_status status) {
    return (struct lzd_fault){status, decoder->scanner.summary.archive_size, 0, ""};
}

/* Make ready the part of this text that is in the range and under the limit. */
static void pass_on(struct lzd_decoder *decoder, struct lzd_view text, uint64_t offset) {
    uint64_t from = LZD_MAX(offset, decoder->range_start);
    uint64_t to = LZD_MIN(offset + text.size, decoder->range_end);
    if (from >= to)
        return;
    uint64_t limit = decoder->options.output_limit;
    if (limit && to - from > limit - decoder->output_size) {
        to = from + (limit - decoder->output_size);
        stop_with(decoder, plain_fault(decoder, LZD_ERR_OUTPUT_LIMIT));
    }
    decoder->ready = (struct lzd_view){text.data + (from - offset), (size_t)(to - from)};
    decoder->output_size += to - from;
}

/* ---- Decoding ---- */

/* Decode the next of a job's records. Returns false, with the job's fault set, if it fails. */
static bool replay_chunk(struct job *job, struct lzd_block_decoder *worker, struct lzd_view *text) {
    const uint8_t *bytes = lzd_bytes_data(&job->records) + job->replayed;
    struct lzd_record chunk;
    lzd_record_read(bytes, job->records.size - job->replayed, &chunk, &job->fault.detail);
    if (job->replayed == 0)
        lzd_block_decoder_begin(worker, job->descriptor, job->text_offset);
    job->fault.offset = job->archive_offset + job->replayed;
    job->fault.status =
        lzd_block_decode(worker, (struct lzd_view){bytes, chunk.size}, text, &job->fault.detail);
    job->replayed += chunk.size;
    return job->fault.status == LZD_OK;
}

static void work(void *owner, unsigned job_number, unsigned worker_number) {
    struct lzd_decoder *decoder = owner;
    struct job *job = &decoder->jobs[job_number];
    struct lzd_block_decoder *worker = &decoder->workers[worker_number];
    struct lzd_view text;
    while (job->replayed < job->records.size && job->fault.status == LZD_OK &&
           !decoder->pool.stopping && replay_chunk(job, worker, &text))
        if (!lzd_bytes_append(worker->allocator, &job->text, text,
                              lzd_block_bound(job->descriptor)))
            job->fault.status = LZD_ERR_MEMORY;
    job->crc = worker->crc;
}

static void add_block_crc(struct lzd_decoder *decoder, const struct job *job, uint32_t crc,
                          size_t size) {
    decoder->text_crc =
        job->starts_frame ? crc : lzd_crc_join(decoder->text_crc, crc, (uint32_t)size);
}

static void pass_on_oldest(struct lzd_decoder *decoder) {
    const struct job *job = &decoder->jobs[lzd_pool_oldest(&decoder->pool)];
    lzd_pool_retire(&decoder->pool);
    if (job->fault.status != LZD_OK)
        stop_with(decoder, job->fault);
    add_block_crc(decoder, job, job->crc, job->text.size);
    pass_on(decoder, lzd_bytes_view(&job->text), job->text_offset);
}

/* After worker 0 has decoded a chunk of the open job on this thread. */
static void pass_on_direct(struct lzd_decoder *decoder, struct lzd_view text) {
    const struct job *job = open_job(decoder);
    if (job->fault.status != LZD_OK)
        stop_with(decoder, job->fault);
    else
        pass_on(decoder, text, job->text_offset + decoder->workers[0].done - text.size);
}

/* ---- Records ---- */

static void begin_frame(struct lzd_decoder *decoder, uint64_t offset) {
    const struct lzd_decoder_options *options = &decoder->options;
    struct lzd_descriptor descriptor = decoder->scanner.frame.descriptor;
    struct lzd_fault fault;
    if (decoder->range_start != UINT64_MAX &&
        !lzd_block_decoder_fits(descriptor, options->memory_limit, offset, &fault))
        end_with(decoder, fault);
    uint64_t budget = LZD_MIN(options->memory_limit - 1, options->thread_memory - 1); /* 0: none */
    uint64_t each =
        lzd_block_decoder_memory(descriptor) + 3 * (uint64_t)lzd_block_bound(descriptor);
    unsigned threads = (unsigned)LZD_MIN(options->threads, LZD_MAX(budget / each, 1));
    decoder->job_limit = threads == options->threads ? decoder->pool.ring_size : threads;
    lzd_pool_limit_threads(&decoder->pool, threads);
    decoder->has_skipped = false;
}

static void begin_block(struct lzd_decoder *decoder, uint64_t archive_offset) {
    const struct lzd_scanner *scanner = &decoder->scanner;
    struct job *job = open_job(decoder);
    *job = (struct job){.descriptor = scanner->frame.descriptor,
                        .archive_offset = archive_offset,
                        .text_offset = scanner->summary.text_size - scanner->record.text_size,
                        .starts_frame = scanner->frame.blocks == 1,
                        .records.buffer = job->records.buffer,
                        .text.buffer = job->text.buffer};
    bool is_early = job->text_offset < decoder->range_start;
    if (is_early && decoder->range_start - job->text_offset >= lzd_block_bound(job->descriptor))
        decoder->way = SKIPPED;
    else if (is_early || decoder->job_limit > 1 || lzd_pool_pending(&decoder->pool) > 0)
        decoder->way = GATHERED;
    else
        decoder->way = DIRECT;
    if (decoder->way == DIRECT)
        lzd_block_decoder_begin(&decoder->workers[0], job->descriptor, job->text_offset);
    lzd_pool_expect_more(&decoder->pool);
}

static void take_chunk(struct lzd_decoder *decoder, const uint8_t *bytes, uint64_t offset) {
    const struct lzd_record *chunk = &decoder->scanner.record;
    if (decoder->way == NO_BLOCK)
        begin_block(decoder, offset);
    struct job *job = open_job(decoder);
    struct lzd_view text = {bytes, chunk->size};
    if (decoder->way == DIRECT) {
        job->fault.offset = offset;
        job->fault.status = lzd_block_decode(&decoder->workers[0], text, &text, &job->fault.detail);
        pass_on_direct(decoder, text);
    } else if (decoder->way == GATHERED &&
               !lzd_bytes_append(&decoder->options.allocator, &job->records, text,
                                 lzd_block_bound(job->descriptor) / 2)) {
        end_with(decoder, plain_fault(decoder, LZD_ERR_MEMORY));
    }
    if (decoder->phase == READING && decoder->scanner.summary.text_size >= decoder->range_end)
        end_with(decoder, plain_fault(decoder, LZD_OK));
}

static void take_record(struct lzd_decoder *decoder, const uint8_t *bytes) {
    const struct lzd_record *record = &decoder->scanner.record;
    uint64_t offset = decoder->scanner.summary.archive_size - record->size;
    if (record->kind == LZD_RECORD_FRAME)
        begin_frame(decoder, offset);
    else if (record->kind == LZD_RECORD_CHUNK)
        take_chunk(decoder, bytes, offset);
    else
        decoder->block_has_ended = decoder->way != NO_BLOCK;
    decoder->must_check_crc = record->kind == LZD_RECORD_INDEX;
    if (record->kind == LZD_RECORD_END && decoder->options.flags & LZD_ONE_FRAME)
        end_with(decoder, plain_fault(decoder, LZD_OK));
}

static void check_text_crc(struct lzd_decoder *decoder) {
    const struct lzd_scanner *scanner = &decoder->scanner;
    decoder->must_check_crc = false;
    if (!decoder->has_skipped && !lzd_checks_agree(scanner->frame.text_crc, decoder->text_crc))
        end_with(decoder, (struct lzd_fault){LZD_ERR_DAMAGED,
                                             scanner->summary.archive_size - scanner->record.size,
                                             0, "the whole text fails its check"});
}

/* ---- The open block ---- */

static bool block_reaches_range(const struct lzd_decoder *decoder) {
    return decoder->scanner.summary.text_size > decoder->range_start;
}

/* Whether the gathered block should be decoded on this thread, now. */
static bool must_turn_direct(const struct lzd_decoder *decoder, bool is_paused) {
    const struct job *job = open_job(decoder);
    if (decoder->way != GATHERED)
        return false;
    if (job->replayed > 0 || job->records.size > lzd_block_bound(job->descriptor) + LZD_MAX_BODY)
        return true;
    bool is_small = decoder->scanner.summary.text_size - job->text_offset < WORTH_A_THREAD;
    return block_reaches_range(decoder) &&
           (decoder->job_limit == 1 ||
            (decoder->block_has_ended ? is_small && lzd_pool_pending(&decoder->pool) == 0
                                      : is_paused));
}

static void replay_directly(struct lzd_decoder *decoder) {
    struct job *job = open_job(decoder);
    struct lzd_view text = {0};
    if (job->replayed == job->records.size) {
        decoder->way = DIRECT;
        return;
    }
    replay_chunk(job, &decoder->workers[0], &text);
    pass_on_direct(decoder, text);
}

static void end_block(struct lzd_decoder *decoder) {
    struct lzd_block_decoder *worker = &decoder->workers[0];
    if (decoder->way == DIRECT) {
        add_block_crc(decoder, open_job(decoder), worker->crc, worker->done);
        lzd_lister_end_block(&worker->lister);
    } else if (decoder->way == GATHERED && block_reaches_range(decoder)) {
        lzd_pool_submit(&decoder->pool);
    } else {
        decoder->has_skipped = true;
    }
    decoder->way = NO_BLOCK;
    decoder->block_has_ended = false;
}

/* ---- The stream ---- */

static void read_on(struct lzd_decoder *decoder, struct lzd_buffers *buffers) {
    struct lzd_scanner *scanner = &decoder->scanner;
    bool copies = decoder->options.pass_through;
    struct lzd_fault fault = plain_fault(decoder, LZD_OK);
    const uint8_t *bytes = NULL;
    bool has_ended = buffers->in_size == 0;
    enum lzd_status status = has_ended ? lzd_scan_end(scanner, &fault)
                                       : lzd_scan(scanner, buffers, !copies, &bytes, &fault);
    bool is_other_data = status == LZD_ERR_FOREIGN || status == LZD_ERR_TRAILING ||
                         (has_ended && lzd_scanner_is_outside(scanner));
    if (copies && is_other_data)
        decoder->phase = COPYING;
    else if (status != LZD_OK || has_ended)
        end_with(decoder, fault);
    else if (bytes)
        take_record(decoder, bytes);
}

/* Pass on what the scanner took before it knew that no frame follows, and then the input. */
static bool copy_on(struct lzd_decoder *decoder, struct lzd_buffers *buffers) {
    struct lzd_scanner *scanner = &decoder->scanner;
    struct lzd_view text = scanner->held.size > 0 ? lzd_bytes_view(&scanner->held)
                                                  : lzd_take_input(buffers, buffers->out_size);
    scanner->held.size = 0;
    pass_on(decoder, text, scanner->summary.text_size);
    scanner->summary.archive_size += text.size;
    scanner->summary.text_size += text.size;
    return text.size > 0;
}

/* Do the next thing there is to do, with no output waiting. Returns false if there is none. */
static bool step(struct lzd_decoder *decoder, struct lzd_buffers *buffers, enum lzd_action action) {
    struct lzd_pool *pool = &decoder->pool;
    if (pool->stopping)
        return false;
    bool can_read = decoder->phase == READING && (buffers->in_size > 0 || action == LZD_FINISH);
    bool is_paused = decoder->phase != READING || (!can_read && action != LZD_RUN);
    bool turns_direct = must_turn_direct(decoder, is_paused);
    bool must_wait = turns_direct || lzd_pool_pending(pool) >= decoder->job_limit ||
                     (!decoder->block_has_ended && (is_paused || decoder->must_check_crc));
    if (lzd_pool_collect(pool, must_wait))
        pass_on_oldest(decoder);
    else if (turns_direct)
        replay_directly(decoder);
    else if (decoder->block_has_ended)
        end_block(decoder);
    else if (decoder->must_check_crc)
        check_text_crc(decoder);
    else if (can_read)
        read_on(decoder, buffers);
    else
        return decoder->phase == COPYING && copy_on(decoder, buffers);
    return true;
}

enum lzd_status lzd_decode(struct lzd_decoder *decoder, struct lzd_buffers *buffers,
                           enum lzd_action action) {
    if (!decoder || !lzd_call_is_valid(buffers, action))
        return LZD_ERR_USAGE;
    do {
        if (!lzd_give_output(buffers, &decoder->ready))
            return LZD_OK;
    } while (step(decoder, buffers, action));
    if (decoder->phase != ENDED)
        return action == LZD_RUN || buffers->in_size > 0 ? LZD_OK : LZD_DONE;
    decoder->fault = decoder->waiting_fault;
    return decoder->fault.status == LZD_OK ? LZD_DONE : decoder->fault.status;
}

enum lzd_status lzd_decoder_set_range(struct lzd_decoder *decoder, uint64_t start,
                                      uint64_t length) {
    if (!decoder || decoder->scanner.summary.archive_size > 0 || decoder->phase != READING)
        return LZD_ERR_USAGE;
    decoder->range_start = start;
    decoder->range_end = start + LZD_MIN(length, UINT64_MAX - start);
    return LZD_OK;
}

const struct lzd_fault *lzd_decoder_fault(const struct lzd_decoder *decoder) {
    return &decoder->fault;
}

const struct lzd_summary *lzd_decoder_summary(const struct lzd_decoder *decoder) {
    return &decoder->scanner.summary;
}

enum lzd_status lzd_decoder_new(const struct lzd_decoder_options *options,
                                struct lzd_decoder **decoder) {
    struct lzd_decoder_options settled;
    if (decoder)
        *decoder = NULL;
    if (!decoder || !lzd_settle_decoder_options(options, &settled))
        return LZD_ERR_USAGE;
    struct lzd_decoder *made = lzd_allocate_zeroed(&settled.allocator, 1, sizeof *made);
    if (!made)
        return LZD_ERR_MEMORY;
    made->options = settled;
    const struct lzd_allocator *allocator = made->scanner.allocator = &made->options.allocator;
    made->range_end = UINT64_MAX;
    made->job_limit = 1;
    made->fault.detail = "";
    made->jobs =
        lzd_allocate_zeroed(allocator, lzd_pool_ring_size(settled.threads), sizeof *made->jobs);
    made->workers = lzd_allocate(allocator, settled.threads, sizeof *made->workers);
    struct lzd_lister lister = {.on_factor = settled.on_factor, .context = settled.context};
    for (unsigned i = 0; made->workers && i < settled.threads; i++)
        made->workers[i] = (struct lzd_block_decoder){.allocator = allocator, .lister = lister};
    if (!made->jobs || !made->workers ||
        !lzd_pool_init(&made->pool, allocator, settled.threads, work, made)) {
        lzd_decoder_free(made);
        return LZD_ERR_MEMORY;
    }
    *decoder = made;
    return LZD_OK;
}

enum lzd_status lzd_decoder_reset(struct lzd_decoder *decoder) {
    if (!decoder)
        return LZD_ERR_USAGE;
    lzd_pool_cancel(&decoder->pool);
    for (unsigned i = 0;
         decoder->waiting_fault.status == LZD_ERR_MEMORY && i < decoder->options.threads; i++)
        lzd_block_decoder_release(&decoder->workers[i]);
    decoder->workers[0].lister.open.length = 0;
    decoder->phase = READING;
    decoder->way = NO_BLOCK;
    decoder->block_has_ended = decoder->must_check_crc = false;
    decoder->range_start = decoder->output_size = decoder->ready.size = 0;
    decoder->range_end = UINT64_MAX;
    decoder->fault = decoder->waiting_fault = (struct lzd_fault){.detail = ""};
    struct lzd_scanner *scanner = &decoder->scanner;
    *scanner = (struct lzd_scanner){.allocator = scanner->allocator,
                                    .frame.index = scanner->frame.index,
                                    .held.buffer = scanner->held.buffer,
                                    .expected = scanner->expected};
    return LZD_OK;
}

void lzd_decoder_free(struct lzd_decoder *decoder) {
    if (!decoder)
        return;
    struct lzd_allocator allocator = decoder->options.allocator;
    lzd_pool_release(&decoder->pool, &allocator);
    for (unsigned i = 0; i < decoder->pool.ring_size; i++) {
        lzd_bytes_release(&allocator, &decoder->jobs[i].records);
        lzd_bytes_release(&allocator, &decoder->jobs[i].text);
    }
    for (unsigned i = 0; decoder->workers && i < decoder->options.threads; i++)
        lzd_block_decoder_release(&decoder->workers[i]);
    lzd_scanner_release(&decoder->scanner);
    lzd_release(&allocator, decoder->jobs);
    lzd_release(&allocator, decoder->workers);
    lzd_release(&allocator, decoder);
}
