/*
 * encoder.c - the stream encoder: gathers blocks, has them encoded, and frames them in order
 *
 *     input -> the open job -> the pool -> frame or block header, chunks, seal -> output
 *
 * Where a block ends and how it is coded follow from the text and the flushes alone, so the bytes
 * are the same for any buffers and any number of threads. A flush waits for the pool and encodes
 * what the open job holds on this thread, where that block then stays.
 */
#include "base/hash.h"
#include "frame/buffers.h"
#include "frame/frame.h"
#include "history/far.h"
#include "index/writer.h"
#include "protect/protector.h"
#include "stream/cut.h"
#include "stream/pool.h"
#include "stream/settings.h"
#include "stream/worker.h"

#include <lzd/protect.h>

struct job {
    struct lzd_bytes text, records, far;
    struct lzd_block block; /* block.text is NULL until its encoding begins */
    uint32_t framed;        /* bytes of text whose chunks have been passed on */
    uint64_t coded_size;    /* of those */
    struct lzd_block_notes notes;
    enum lzd_status status;
};

enum phase { TAKING_TEXT, FINISHING, HASHED, AWAITING_PARITY, FINISHED };

struct lzd_encoder {
    struct lzd_allocator allocator;
    struct lzd_settings settings;
    enum phase phase;
    enum lzd_status error;
    uint64_t text_offset;   /* of the open job */
    struct lzd_bytes carry; /* text that a cut by content left for the next block */
    struct lzd_frame_decision decision;
    struct lzd_frame frame;   /* begun with the first job's encoding */
    struct lzd_hasher hasher; /* of all text that has been taken */
    struct lzd_bytes header;  /* the records that are not chunks */
    struct lzd_protector protector;
    struct lzd_index_writer index;
    struct lzd_sketch *sketches; /* one for each worker, if there is to be an index */
    struct lzd_view ready[2];
    struct lzd_far_finder finder; /* Only this thread uses it, so it needs no lock. */
    struct job *jobs;
    struct lzd_worker *workers;
    struct lzd_pool pool;
};

/* ---- Starting on a block ---- */

static void begin_frame(struct lzd_encoder *encoder, size_t size, enum lzd_piece_end end) {
    encoder->decision = lzd_decide_frame(&encoder->settings.policy, size, end);
    struct lzd_descriptor descriptor = encoder->decision.descriptor;
    descriptor.is_protected = encoder->protector.protection > 0;
    lzd_frame_begin(&encoder->frame, descriptor);
}

/* Find what the job's new text repeats of its history. */
static bool find_far_matches(struct lzd_encoder *encoder, struct job *job) {
    const struct lzd_policy *policy = &encoder->settings.policy;
    struct lzd_far_finder *finder = &encoder->finder;
    struct lzd_block *block = &job->block;
    if (block->done == 0) {
        job->far.size = 0;
        if ((block->text_offset == 0 && !lzd_far_begin(finder, encoder->frame.descriptor.needs,
                                                       policy->dictionary, policy->block_size)) ||
            !lzd_far_open_block(finder))
            return false;
    }
    bool has_memory = lzd_far_find(finder, block->text, (uint32_t)job->text.size, &job->far);
    block->far =
        (struct lzd_far_matches){job->far.buffer.data, job->far.size / sizeof *block->far.list};
    return has_memory;
}

/* Encoding changes the text, so this holds only until then. */
static struct lzd_view new_text(const struct job *job) {
    return (struct lzd_view){job->block.text + job->block.done, job->text.size - job->block.done};
}

/* Every piece of the text comes here, in order, before it is encoded. */
static bool prepare_piece(struct lzd_encoder *encoder, struct job *job, enum lzd_piece_end end) {
    if (!job->block.text) {
        if (encoder->text_offset == 0)
            begin_frame(encoder, job->text.size, end);
        job->block = (struct lzd_block){lzd_bytes_data(&job->text), encoder->text_offset,
                                        .records = &job->records};
    }
    if (encoder->sketches && !lzd_index_writer_scan(&encoder->index, &job->notes, new_text(job)))
        return false;
    return !encoder->decision.wants_far_matches || find_far_matches(encoder, job);
}

static enum lzd_status encode_piece(struct lzd_encoder *encoder, struct job *job, unsigned worker,
                                    bool is_last) {
    const struct lzd_allocator *allocator = &encoder->allocator;
    struct lzd_sketch *sketch = encoder->sketches ? &encoder->sketches[worker] : NULL;
    if (sketch && job->block.done == 0 &&
        !lzd_block_notes_begin(sketch, allocator, encoder->decision.descriptor))
        return LZD_ERR_MEMORY;
    if (sketch)
        lzd_sketch_add(sketch, new_text(job));
    enum lzd_status status = lzd_worker_encode(&encoder->workers[worker], &encoder->decision,
                                               &job->block, (uint32_t)job->text.size, is_last);
    if (status == LZD_OK && sketch && is_last &&
        !lzd_block_notes_finish(&job->notes, sketch, allocator,
                                job->coded_size + job->records.size))
        return LZD_ERR_MEMORY;
    return status;
}

static void work(void *owner, unsigned job_number, unsigned worker) {
    struct lzd_encoder *encoder = owner;
    struct job *job = &encoder->jobs[job_number];
    job->status = encode_piece(encoder, job, worker, true);
}

/* ---- Framing ---- */

/* The header bytes go out, and then these chunks. */
static void make_ready(struct lzd_encoder *encoder, struct lzd_view chunks) {
    struct lzd_view header = lzd_bytes_view(&encoder->header);
    if (encoder->protector.protection > 0) {
        lzd_protector_add(&encoder->protector, header, chunks);
    } else {
        encoder->ready[0] = header;
        encoder->ready[1] = chunks;
    }
}

/* Start the header bytes anew, with the frame header if nothing has been written yet. */
static uint8_t *begin_header(struct lzd_encoder *encoder, struct lzd_view chunks, bool are_all,
                             size_t room) {
    encoder->header.size = 0;
    uint8_t *out = lzd_bytes_room(&encoder->allocator, &encoder->header, LZD_MAX_HEAD + room, 0);
    if (out && encoder->frame.blocks == 0)
        encoder->header.size = lzd_frame_add_header(&encoder->frame, chunks, are_all, out);
    return out ? out + encoder->header.size : NULL;
}

/* Account for a job's new chunks, and write the header that goes before them, if any does. */
static bool introduce_chunks(struct lzd_encoder *encoder, struct job *job) {
    struct lzd_frame *frame = &encoder->frame;
    struct lzd_view records = lzd_bytes_view(&job->records);
    bool may_be_short = encoder->decision.is_one_block && !encoder->sketches;
    uint8_t *out = begin_header(encoder, records, may_be_short, LZD_OPENING_ROOM);
    if (!out)
        return false;
    if (encoder->sketches && frame->blocks == 0)
        encoder->header.size += lzd_index_writer_open(frame, out);
    if (job->framed == 0 && frame->blocks > 0 &&
        !(encoder->header.size = lzd_frame_add_block(frame, &encoder->allocator, records, out)))
        return false;
    lzd_frame_add_chunks(frame, records.size, job->block.done - job->framed);
    if (!frame->is_short)
        lzd_frame_digest(frame, records);
    job->framed = job->block.done;
    job->coded_size += records.size;
    return true;
}

/* Make a job's new records ready. Its buffer is not written again until they are out. */
static enum lzd_status frame_chunks(struct lzd_encoder *encoder, struct job *job, bool are_last) {
    if (job->records.size == 0 && !are_last)
        return LZD_OK;
    if (!introduce_chunks(encoder, job))
        return LZD_ERR_MEMORY;
    if (are_last && encoder->sketches) {
        encoder->index.waiting = &job->notes;
    } else if (are_last && !encoder->frame.is_short) {
        uint8_t *out = lzd_bytes_room(&encoder->allocator, &job->records, LZD_SEAL_SIZE, 0);
        if (!out)
            return LZD_ERR_MEMORY;
        job->records.size += lzd_frame_add_seal(&encoder->frame, out);
    }
    make_ready(encoder, lzd_bytes_view(&job->records));
    job->records.size = 0;
    return LZD_OK;
}

static enum lzd_status frame_block(struct lzd_encoder *encoder, struct job *job) {
    enum lzd_status status = job->status == LZD_OK ? frame_chunks(encoder, job, true) : job->status;
    if (status == LZD_OK && encoder->settings.on_block) {
        struct lzd_block_report report = lzd_report_on(&job->block, job->coded_size);
        encoder->settings.on_block(encoder->settings.lister.context, &report);
    }
    job->coded_size = job->text.size = job->framed = 0;
    job->block = (struct lzd_block){0};
    return status;
}

static enum lzd_status frame_notes(struct lzd_encoder *encoder) {
    encoder->header.size = 0;
    if (!lzd_index_writer_next(&encoder->index, &encoder->frame, &encoder->header))
        return LZD_ERR_MEMORY;
    make_ready(encoder, (struct lzd_view){0});
    return LZD_OK;
}

/* It goes out alone: parity may fall due after it, and the index must know its own position. */
static enum lzd_status frame_hash(struct lzd_encoder *encoder) {
    struct lzd_frame *frame = &encoder->frame;
    if (frame->blocks == 0)
        begin_frame(encoder, 0, LZD_END_OF_TEXT);
    uint8_t *out = begin_header(encoder, (struct lzd_view){0}, false, LZD_SEAL_SIZE);
    if (!out)
        return LZD_ERR_MEMORY;
    if (frame->blocks > 0 && !frame->is_short)
        encoder->header.size += lzd_frame_add_hash(frame, lzd_hasher_value(&encoder->hasher), out);
    encoder->phase = HASHED;
    make_ready(encoder, (struct lzd_view){0});
    return LZD_OK;
}

static enum lzd_status frame_end(struct lzd_encoder *encoder) {
    struct lzd_frame *frame = &encoder->frame;
    struct lzd_bytes *records = &encoder->header;
    records->size = 0;
    uint8_t *out = lzd_bytes_room(&encoder->allocator, records, lzd_frame_index_bound(frame), 0);
    if (out && lzd_frame_needs_index(frame))
        records->size = lzd_frame_add_index(frame, out);
    if (!out ||
        (encoder->sketches && frame->blocks > 0 &&
         !lzd_index_writer_add_catalog(&encoder->index, frame, true, records)) ||
        !(out = lzd_bytes_room(&encoder->allocator, records, LZD_MAX_HEAD, 0)))
        return LZD_ERR_MEMORY;
    encoder->phase = frame->descriptor.is_protected ? AWAITING_PARITY : FINISHED;
    if (encoder->phase == FINISHED)
        records->size += lzd_frame_add_end(frame, out);
    make_ready(encoder, (struct lzd_view){0});
    return LZD_OK;
}

static enum lzd_status protect_on(struct lzd_encoder *encoder) {
    struct lzd_protector *protector = &encoder->protector;
    bool is_busy = lzd_protector_is_busy(protector);
    if (!is_busy)
        encoder->phase = FINISHED;
    bool has_memory = is_busy ? lzd_protector_next(protector, &encoder->frame, encoder->ready)
                              : lzd_protector_finish(protector, &encoder->frame, encoder->ready);
    return has_memory ? LZD_OK : LZD_ERR_MEMORY;
}

/* ---- The open job ---- */

static enum lzd_status close_job(struct lzd_encoder *encoder, struct job *job,
                                 enum lzd_piece_end cause) {
    if (cause == LZD_BLOCK_IS_FULL && (encoder->settings.rsyncable || encoder->sketches)) {
        const uint8_t *text = lzd_bytes_data(&job->text);
        size_t size = job->text.size, earliest = LZD_MAX(size / 2, job->block.done);
        if (encoder->settings.rsyncable)
            job->text.size = lzd_choose_cut(text, earliest, size);
        if (encoder->sketches)
            job->text.size = lzd_cut_at_line(text, earliest, job->text.size);
        struct lzd_view rest = {text + job->text.size, size - job->text.size};
        if (!lzd_bytes_append(&encoder->allocator, &encoder->carry, rest, 0))
            return LZD_ERR_MEMORY;
    }
    /* What lies past the text decides nothing, but a memory checker cannot know that. */
    memset(lzd_bytes_data(&job->text) + job->text.size, 0, LZD_TEXT_SLACK);
    bool was_flushed = job->block.text != NULL;
    if (!prepare_piece(encoder, job, cause))
        return LZD_ERR_MEMORY;
    encoder->text_offset += job->text.size;
    if (!was_flushed) {
        lzd_pool_submit(&encoder->pool);
        return LZD_OK;
    }
    work(encoder, lzd_pool_next(&encoder->pool), 0);
    return frame_block(encoder, job);
}

static enum lzd_status flush_job(struct lzd_encoder *encoder, struct job *job) {
    size_t block_size = encoder->settings.policy.block_size;
    /* From the first flush on, the text cannot move. */
    if (!lzd_bytes_room(&encoder->allocator, &job->text, block_size - job->text.size, block_size) ||
        !prepare_piece(encoder, job, LZD_FLUSHED))
        return LZD_ERR_MEMORY;
    enum lzd_status status = encode_piece(encoder, job, 0, false);
    return status == LZD_OK ? frame_chunks(encoder, job, false) : status;
}

static enum lzd_status fill_job(struct lzd_encoder *encoder, struct job *job,
                                struct lzd_buffers *buffers) {
    size_t block_size = encoder->settings.policy.block_size;
    struct lzd_view text = encoder->carry.size > 0
                               ? lzd_bytes_view(&encoder->carry)
                               : lzd_take_input(buffers, block_size - job->text.size);
    if (encoder->carry.size == 0)
        lzd_hasher_add(&encoder->hasher, text);
    encoder->carry.size = 0;
    lzd_pool_expect_more(&encoder->pool);
    if (job->text.buffer.data && text.data == lzd_bytes_data(&job->text) + job->text.size)
        job->text.size += text.size; /* The caller has put it in the room that was lent. */
    else if (!lzd_bytes_append(&encoder->allocator, &job->text, text, block_size))
        return LZD_ERR_MEMORY;
    return job->text.size == block_size ? close_job(encoder, job, LZD_BLOCK_IS_FULL) : LZD_OK;
}

/* ---- The stream ---- */

/* Do the next thing there is to do, with no output waiting. LZD_DONE if there is none. */
static enum lzd_status step(struct lzd_encoder *encoder, struct lzd_buffers *buffers,
                            enum lzd_action action) {
    if (lzd_protector_is_busy(&encoder->protector) || encoder->phase == AWAITING_PARITY)
        return protect_on(encoder);
    if (encoder->index.waiting)
        return frame_notes(encoder);
    struct lzd_pool *pool = &encoder->pool;
    struct job *open = &encoder->jobs[lzd_pool_next(pool)];
    bool is_full = lzd_pool_pending(pool) == pool->ring_size;
    bool has_text = buffers->in_size > 0 || encoder->carry.size > 0;
    bool must_close = action == LZD_FINISH && !is_full && open->text.size > 0;
    if (lzd_pool_collect(pool, is_full || (!has_text && !must_close && action != LZD_RUN))) {
        struct job *oldest = &encoder->jobs[lzd_pool_oldest(pool)];
        lzd_pool_retire(pool);
        return frame_block(encoder, oldest);
    }
    if (has_text)
        return fill_job(encoder, open, buffers);
    if (must_close)
        return close_job(encoder, open, LZD_END_OF_TEXT);
    if (action == LZD_FLUSH && open->text.size > open->block.done)
        return flush_job(encoder, open);
    if (action == LZD_FINISH && encoder->phase != FINISHED)
        return encoder->phase == HASHED ? frame_end(encoder) : frame_hash(encoder);
    return LZD_DONE;
}

enum lzd_status lzd_encode(struct lzd_encoder *encoder, struct lzd_buffers *buffers,
                           enum lzd_action action) {
    if (!encoder || !lzd_call_is_valid(buffers, action))
        return LZD_ERR_USAGE;
    if (encoder->phase != TAKING_TEXT && (action != LZD_FINISH || buffers->in_size > 0))
        return LZD_ERR_USAGE;
    while (encoder->error == LZD_OK) {
        if (action == LZD_FINISH && buffers->in_size == 0 && encoder->phase == TAKING_TEXT)
            encoder->phase = FINISHING;
        if (!lzd_give_output(buffers, &encoder->ready[0]) ||
            !lzd_give_output(buffers, &encoder->ready[1]))
            return LZD_OK;
        enum lzd_status status = step(encoder, buffers, action);
        if (status == LZD_DONE)
            return action == LZD_RUN ? LZD_OK : LZD_DONE;
        encoder->error = status;
    }
    return encoder->error;
}

enum lzd_status lzd_encoder_room(struct lzd_encoder *encoder, uint8_t **room, size_t *size) {
    if (!encoder || !room || !size || *size == 0 || encoder->phase != TAKING_TEXT)
        return LZD_ERR_USAGE;
    struct job *job = &encoder->jobs[lzd_pool_next(&encoder->pool)];
    size_t block_size = encoder->settings.policy.block_size;
    if (encoder->error == LZD_OK && encoder->carry.size > 0)
        encoder->error = fill_job(encoder, job, &(struct lzd_buffers){0});
    if (encoder->error != LZD_OK)
        return encoder->error;
    *size = LZD_MIN(*size, block_size - job->text.size);
    *room = lzd_bytes_room(&encoder->allocator, &job->text, *size, block_size);
    return *room ? LZD_OK : LZD_ERR_MEMORY;
}

static void init_workers(struct lzd_encoder *encoder) {
    const struct lzd_settings *settings = &encoder->settings;
    for (unsigned i = 0; encoder->workers && i < settings->threads; i++)
        lzd_worker_init(&encoder->workers[i], &encoder->allocator, settings->policy.block_size,
                        settings->lister, &encoder->pool.stopping);
}

static void release_workers(struct lzd_encoder *encoder) {
    for (unsigned i = 0; encoder->workers && i < encoder->settings.threads; i++)
        lzd_worker_release(&encoder->workers[i]);
}

enum lzd_status lzd_encoder_new(const struct lzd_encoder_options *options,
                                struct lzd_encoder **encoder) {
    struct lzd_encoder_options given = options ? *options : (struct lzd_encoder_options){0};
    struct lzd_allocator allocator = lzd_allocator_or_default(&given.allocator);
    struct lzd_settings settings;
    if (encoder)
        *encoder = NULL;
    if (!encoder || !lzd_settings_from(&given, &settings))
        return LZD_ERR_USAGE;
    struct lzd_encoder *made = lzd_allocate_zeroed(&allocator, 1, sizeof *made);
    if (!made)
        return LZD_ERR_MEMORY;
    made->allocator = allocator;
    made->settings = settings;
    lzd_hasher_begin(&made->hasher);
    made->protector.allocator = made->index.allocator = made->finder.buffer.allocator =
        &made->allocator;
    made->protector.protection = given.protection;
    made->jobs =
        lzd_allocate_zeroed(&allocator, lzd_pool_ring_size(settings.threads), sizeof *made->jobs);
    made->workers = lzd_allocate(&allocator, settings.threads, sizeof *made->workers);
    init_workers(made);
    if (settings.index)
        made->sketches = lzd_allocate_zeroed(&allocator, settings.threads, sizeof *made->sketches);
    if (!made->jobs || !made->workers || (settings.index && !made->sketches) ||
        !lzd_pool_init(&made->pool, &allocator, settings.threads, work, made)) {
        lzd_encoder_free(made);
        return LZD_ERR_MEMORY;
    }
    *encoder = made;
    return LZD_OK;
}

enum lzd_status lzd_encoder_reset(struct lzd_encoder *encoder) {
    if (!encoder)
        return LZD_ERR_USAGE;
    lzd_pool_cancel(&encoder->pool);
    if (encoder->phase != FINISHED && encoder->frame.version != 0) {
        release_workers(encoder); /* A block that was cut short may have left one in any state. */
        init_workers(encoder);
    }
    for (struct job *job = encoder->jobs; job < encoder->jobs + encoder->pool.ring_size; job++)
        *job = (struct job){.text.buffer = job->text.buffer,
                            .records.buffer = job->records.buffer,
                            .far.buffer = job->far.buffer,
                            .notes.summary.buffer = job->notes.summary.buffer,
                            .notes.lists.buffer = job->notes.lists.buffer};
    lzd_index_writer_reset(&encoder->index);
    encoder->frame = (struct lzd_frame){.index = encoder->frame.index};
    lzd_protector_reset(&encoder->protector);
    lzd_hasher_begin(&encoder->hasher);
    encoder->phase = TAKING_TEXT;
    encoder->error = LZD_OK;
    encoder->text_offset = encoder->carry.size = 0;
    encoder->ready[0] = encoder->ready[1] = (struct lzd_view){0};
    return LZD_OK;
}

void lzd_encoder_free(struct lzd_encoder *encoder) {
    if (!encoder)
        return;
    struct lzd_allocator allocator = encoder->allocator;
    lzd_pool_release(&encoder->pool, &allocator);
    for (unsigned i = 0; i < encoder->pool.ring_size; i++) {
        lzd_bytes_release(&allocator, &encoder->jobs[i].text);
        lzd_bytes_release(&allocator, &encoder->jobs[i].records);
        lzd_bytes_release(&allocator, &encoder->jobs[i].far);
        lzd_bytes_release(&allocator, &encoder->jobs[i].notes.summary);
        lzd_bytes_release(&allocator, &encoder->jobs[i].notes.lists);
    }
    for (unsigned i = 0; encoder->sketches && i < encoder->settings.threads; i++)
        lzd_buffer_release(&allocator, &encoder->sketches[i].grid);
    lzd_release(&allocator, encoder->sketches);
    lzd_index_writer_release(&encoder->index);
    release_workers(encoder);
    lzd_far_release(&encoder->finder);
    lzd_frame_release(&encoder->frame, &allocator);
    lzd_protector_release(&encoder->protector);
    lzd_bytes_release(&allocator, &encoder->carry);
    lzd_bytes_release(&allocator, &encoder->header);
    lzd_release(&allocator, encoder->jobs);
    lzd_release(&allocator, encoder->workers);
    lzd_release(&allocator, encoder);
}

uint64_t lzd_encoder_memory(const struct lzd_encoder_options *options) {
    struct lzd_settings settings;
    if (!lzd_settings_from(options ? options : &(struct lzd_encoder_options){0}, &settings))
        return 0;
    uint64_t block_size = settings.policy.block_size;
    struct lzd_parse_options lister = {.engine = settings.lister.engine};
    /* A job is a block's text and its records, and there is a spare one for every two threads. */
    return sizeof(struct lzd_worker) + lzd_policy_memory(&settings.policy) + 3 * block_size +
           lzd_far_memory(settings.policy.window, (uint32_t)block_size) +
           (settings.index ? 2 * block_size + (1 << 20) : 0) +
           lzd_protector_memory(options ? options->protection : 0) +
           (settings.lister.on_factor
                ? 3 * block_size + lzd_parser_memory(&lister, (uint32_t)block_size)
                : 0);
}
