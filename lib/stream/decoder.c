/*
 * decoder.c - the stream decoder: has the walker's chunks decoded, here or on a thread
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
 *
 * After the end of a range the walker goes on alone, to the checks that cover what was handed out.
 *
 * Under LZD_GO_ON a fault in the open block starts a search instead. A new frame may begin inside
 * what seemed to be a chunk, so the records that are not verified go back to the walker first.
 */
#include "frame/search.h"
#include "history/dictionary.h"
#include "protect/input.h"
#include "stream/job.h"
#include "stream/pool.h"
#include "stream/settings.h"
#include "stream/text_sum.h"

enum { WORTH_A_THREAD = 32 << 10 }; /* bytes of text */

enum way { NO_BLOCK, DIRECT, GATHERED, SKIPPED };

enum phase {
    READING,
    COPYING,   /* other data, as it is */
    HALTED,    /* by a fault, until the text before it is out */
    SEARCHING, /* past that fault */
    ENDED
};

struct lzd_decoder {
    struct lzd_decoder_options options;
    enum phase phase;
    enum way way;
    bool block_has_ended; /* The walker's record waits for the block before it. */
    bool is_past_range;   /* All chunks of the range have been taken. */
    bool needs_input;     /* The walker has used up that of this call. */
    uint64_t range_start, range_end;
    uint64_t output_size;
    unsigned job_limit; /* for the present frame */
    struct lzd_view ready;
    struct lzd_fault fault, waiting_fault;
    struct lzd_walker walker;
    struct lzd_blocks blocks;
    struct lzd_text_sum sum;
    struct lzd_job *jobs;
    struct lzd_block_decoder *workers;
    struct lzd_pool pool;
    struct lzd_input input;
};

static struct lzd_job *open_job(const struct lzd_decoder *decoder) {
    return &decoder->jobs[lzd_pool_next(&decoder->pool)];
}

/* Whether the walker's frame is to be decoded for the summary's sake. */
static bool must_supply_hash(const struct lzd_decoder *decoder) {
    const struct lzd_walker *walker = &decoder->walker;
    const struct lzd_dictionary *dictionary = decoder->options.dictionary;
    return decoder->options.flags & LZD_HASH_SHORT_FRAME && walker->frame.is_short &&
           walker->facts.start == 0 &&
           !lzd_dictionary_choose(&dictionary, walker->frame.descriptor);
}

/* Whether the frame is only walked, for the summary. */
static bool is_listing(const struct lzd_decoder *decoder) {
    return decoder->range_start == UINT64_MAX && !must_supply_hash(decoder);
}

/* ---- Faults ---- */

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
    return (struct lzd_fault){status, decoder->walker.at, 0, ""};
}

/* False, and nothing is done, unless the fault is one that a search may get past. */
static bool halt_with(struct lzd_decoder *decoder, struct lzd_fault fault) {
    bool is_in_frame = decoder->walker.state != LZD_WALK_BETWEEN_FRAMES || decoder->way != NO_BLOCK;
    if (!(decoder->options.flags & LZD_GO_ON) ||
        !(fault.status == LZD_ERR_DAMAGED ||
          (is_in_frame &&
           (fault.status == LZD_ERR_TRUNCATED || fault.status == LZD_ERR_UNSUPPORTED))))
        return false;
    decoder->phase = HALTED;
    decoder->waiting_fault = fault;
    return true;
}

/* ---- Decoding ---- */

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

static void work(void *owner, unsigned job, unsigned worker) {
    struct lzd_decoder *decoder = owner;
    lzd_job_work(&decoder->jobs[job], &decoder->workers[worker], &decoder->pool.stopping);
}

static void pass_on_text(struct lzd_decoder *decoder, const struct lzd_job *job,
                         struct lzd_view text, uint32_t done) {
    if (job->version && job->starts_frame && done == 0)
        lzd_text_sum_begin(&decoder->sum, job->version, job->start.text_offset);
    if (job->version)
        lzd_text_sum_add(&decoder->sum, job->start.text_offset + done, text);
    pass_on(decoder, text, job->start.text_offset + done);
}

static void check_whole_text(struct lzd_decoder *decoder, const struct lzd_job *job) {
    if (lzd_text_sum_refutes(&decoder->sum, &job->check))
        stop_with(decoder, lzd_text_sum_fault(&job->check));
}

static void pass_on_oldest(struct lzd_decoder *decoder) {
    const struct lzd_job *job = &decoder->jobs[lzd_pool_oldest(&decoder->pool)];
    lzd_pool_retire(&decoder->pool);
    if (job->fault.status != LZD_OK)
        stop_with(decoder, job->fault);
    pass_on_text(decoder, job, job->text, 0);
    check_whole_text(decoder, job);
}

/* After worker 0 has decoded a record of the open job on this thread. */
static void pass_on_direct(struct lzd_decoder *decoder, struct lzd_view text) {
    struct lzd_job *job = open_job(decoder);
    if (job->fault.status == LZD_OK) {
        pass_on_text(decoder, job, text, job->done);
        job->done += (uint32_t)text.size;
        lzd_blocks_keep(&decoder->blocks, text, job->done);
        if (must_supply_hash(decoder)) {
            decoder->walker.summary.text_hash = lzd_hash(text, 0);
            decoder->walker.summary.has_text_hash = true;
        }
        return;
    }
    bool is_whole = decoder->block_has_ended && !decoder->walker.frame.is_short;
    if (is_whole || !halt_with(decoder, job->fault))
        stop_with(decoder, job->fault);
    decoder->way = DIRECT;
    decoder->block_has_ended = false;
}

/* ---- Records ---- */

static void plan_threads(struct lzd_decoder *decoder) {
    const struct lzd_decoder_options *options = &decoder->options;
    struct lzd_descriptor descriptor = decoder->walker.frame.descriptor;
    uint64_t budget = LZD_MIN(options->memory_limit - 1, options->thread_memory - 1); /* 0: none */
    uint64_t each = lzd_frame_memory(descriptor) + 3 * (uint64_t)lzd_block_bound(descriptor);
    unsigned most = descriptor.needs.window ? 1 : options->threads;
    unsigned threads = (unsigned)LZD_MIN(most, LZD_MAX(budget / each, 1));
    decoder->job_limit = threads == options->threads ? decoder->pool.ring_size : threads;
    lzd_pool_limit_threads(&decoder->pool, threads);
}

/* A short frame's header is in doubt until its chunk has come, and is opened only then. */
static void begin_frame(struct lzd_decoder *decoder) {
    struct lzd_walker *walker = &decoder->walker;
    decoder->blocks.is_open = false;
    if (decoder->options.threads > 1)
        plan_threads(decoder);
    if (!is_listing(decoder) && !walker->frame.is_short &&
        lzd_blocks_open(&decoder->blocks, walker, walker->frame.descriptor,
                        walker->facts.text_before) != LZD_OK)
        end_with(decoder, walker->fault);
}

/* Later blocks copy from a window; and only its check shows that a short frame is whole. */
static bool must_be_direct(const struct lzd_decoder *decoder) {
    const struct lzd_frame *frame = &decoder->walker.frame;
    return (frame->descriptor.needs.window || frame->is_short) && !is_listing(decoder);
}

static enum way choose_way(const struct lzd_decoder *decoder, const struct lzd_block_start *start) {
    bool has_pending = lzd_pool_pending(&decoder->pool) > 0;
    if (must_be_direct(decoder))
        return has_pending ? GATHERED : DIRECT;
    if (start->text_offset >= decoder->range_start)
        return has_pending || decoder->job_limit > 1 ? GATHERED : DIRECT;
    return decoder->range_start - start->text_offset >= lzd_block_bound(start->descriptor)
               ? SKIPPED
               : GATHERED;
}

static void begin_block(struct lzd_decoder *decoder, uint64_t archive_offset) {
    const struct lzd_walker *walker = &decoder->walker;
    struct lzd_job *job = open_job(decoder);
    *job = (struct lzd_job){.start = decoder->blocks.start,
                            .archive_offset = archive_offset,
                            .starts_frame = walker->frame.blocks == 1,
                            .version = walker->frame.is_short ? 0 : walker->frame.version,
                            .records.buffer = job->records.buffer,
                            .store.buffer = job->store.buffer};
    job->start.descriptor = walker->frame.descriptor;
    job->start.text_offset = walker->block.block.text_offset;
    decoder->way = choose_way(decoder, &job->start);
    if (decoder->way == DIRECT)
        lzd_begin_block(&decoder->workers[0], &job->start);
    lzd_pool_expect_more(&decoder->pool);
}

static bool is_overfull(const struct lzd_job *job) {
    return job->records.size > lzd_block_bound(job->start.descriptor) + LZD_MAX_BODY;
}

/* A skipped block is kept only to be searched, and only its latest part. */
static bool gather(struct lzd_decoder *decoder) {
    const struct lzd_walker *walker = &decoder->walker;
    struct lzd_job *job = open_job(decoder);
    if (decoder->way == SKIPPED && !(decoder->options.flags & LZD_GO_ON))
        return true;
    if (decoder->way == SKIPPED && is_overfull(job)) {
        job->records.size = 0;
        job->done = (uint32_t)(lzd_walker_place(walker).text_offset - walker->record.text_size -
                               job->start.text_offset);
    }
    return lzd_bytes_append(&decoder->options.allocator, &job->records, walker->bytes,
                            lzd_block_bound(job->start.descriptor) / 2);
}

/* False if it is to stay with the walker, to be searched. */
static bool take_chunk(struct lzd_decoder *decoder) {
    struct lzd_walker *walker = &decoder->walker;
    uint64_t offset = walker->at - walker->record.size;
    bool has_threads = decoder->job_limit > 1 || lzd_pool_pending(&decoder->pool) > 0;
    if (!is_listing(decoder) &&
        lzd_blocks_admit(&decoder->blocks, walker, has_threads ? NULL : &decoder->workers[0]) !=
            LZD_OK) {
        end_with(decoder, walker->fault);
        return false;
    }
    if (decoder->way == NO_BLOCK)
        begin_block(decoder, offset);
    if (decoder->way == DIRECT) {
        struct lzd_job *job = open_job(decoder);
        struct lzd_view text = {0};
        job->fault.offset = offset;
        job->fault.status =
            lzd_block_decode(&decoder->workers[0], walker->bytes, &text, &job->fault.detail);
        pass_on_direct(decoder, text);
    } else if (!gather(decoder)) {
        end_with(decoder, plain_fault(decoder, LZD_ERR_MEMORY));
    }
    decoder->is_past_range = walker->summary.text_size >= decoder->range_end;
    return decoder->phase != HALTED;
}

/* Whether a record that is still to come may bear on the text that has been handed out. */
static bool awaits_check(const struct lzd_decoder *decoder) {
    const struct lzd_walker *walker = &decoder->walker;
    if (decoder->way == NO_BLOCK || decoder->block_has_ended ||
        decoder->range_start == decoder->range_end)
        return false;
    return lzd_walker_awaits_seal(walker) || (decoder->range_start <= walker->facts.text_before &&
                                              walker->summary.text_size <= decoder->range_end);
}

static void take_record(struct lzd_decoder *decoder) {
    struct lzd_walker *walker = &decoder->walker;
    enum lzd_record_kind kind = walker->record.kind;
    if (kind == LZD_RECORD_CHUNK && !decoder->is_past_range && !take_chunk(decoder))
        return;
    if (kind == LZD_RECORD_FRAME)
        begin_frame(decoder);
    bool is_in_block = walker->state == LZD_WALK_IN_BLOCK || walker->state == LZD_WALK_SEALED;
    bool is_gathering = decoder->way == GATHERED || decoder->way == SKIPPED;
    if (kind != LZD_RECORD_CHUNK && is_in_block && is_gathering && !gather(decoder))
        end_with(decoder, plain_fault(decoder, LZD_ERR_MEMORY));
    lzd_source_drop(&walker->source, walker->at);
    decoder->block_has_ended = decoder->way != NO_BLOCK && !is_in_block;
    if (decoder->block_has_ended)
        open_job(decoder)->check = walker->facts.check;
    bool has_one_frame =
        walker->state == LZD_WALK_BETWEEN_FRAMES && decoder->options.flags & LZD_ONE_FRAME;
    if (decoder->phase == READING &&
        (has_one_frame || (decoder->is_past_range && !awaits_check(decoder))))
        end_with(decoder, plain_fault(decoder, LZD_OK));
}

/* ---- The open block ---- */

static bool block_reaches_range(const struct lzd_decoder *decoder) {
    return decoder->walker.summary.text_size > decoder->range_start;
}

/* Whether the gathered block should be decoded on this thread, now. */
static bool must_turn_direct(const struct lzd_decoder *decoder, bool is_paused) {
    if (decoder->way != GATHERED)
        return false;
    const struct lzd_job *job = open_job(decoder);
    if (job->replayed > 0 || is_overfull(job) || must_be_direct(decoder))
        return true;
    bool is_small = decoder->walker.summary.text_size - job->start.text_offset < WORTH_A_THREAD;
    return block_reaches_range(decoder) &&
           (decoder->job_limit == 1 ||
            (decoder->block_has_ended ? is_small && lzd_pool_pending(&decoder->pool) == 0
                                      : is_paused));
}

static void replay_directly(struct lzd_decoder *decoder) {
    struct lzd_job *job = open_job(decoder);
    struct lzd_view text;
    if (job->replayed == job->records.size) {
        decoder->way = DIRECT;
        return;
    }
    lzd_job_replay(job, &decoder->workers[0], &text);
    pass_on_direct(decoder, text);
}

static void end_block(struct lzd_decoder *decoder) {
    struct lzd_block_decoder *worker = &decoder->workers[0];
    if (decoder->way == DIRECT) {
        check_whole_text(decoder, open_job(decoder));
        if (worker->lister.on_factor && lzd_block_decoder_end(worker) != LZD_OK)
            stop_with(decoder, plain_fault(decoder, LZD_ERR_MEMORY));
    } else if (decoder->way == GATHERED && block_reaches_range(decoder)) {
        lzd_pool_submit(&decoder->pool);
    }
    decoder->way = NO_BLOCK;
    decoder->block_has_ended = false;
}

/* ---- Going on after a fault ---- */

static void begin_search(struct lzd_decoder *decoder) {
    struct lzd_walker *walker = &decoder->walker;
    const struct lzd_job *job = open_job(decoder);
    struct lzd_place sound = lzd_walker_place(walker);
    if (decoder->way != NO_BLOCK) {
        sound.text_offset = job->start.text_offset + job->done;
        if (lzd_job_unplayed(job).size > 0 &&
            !lzd_source_put_back(&walker->source, lzd_job_unplayed(job))) {
            end_with(decoder, plain_fault(decoder, LZD_ERR_MEMORY));
            return;
        }
    }
    sound.position = walker->source.dropped;
    lzd_search_begin(walker, sound);
    decoder->phase = SEARCHING;
}

/* The text of the chunks that were not decoded, as far as they end before the landmark. */
static uint64_t undecoded_text(const struct lzd_decoder *decoder) {
    if (decoder->way != GATHERED && decoder->way != SKIPPED)
        return 0;
    return lzd_job_text_within(open_job(decoder), decoder->walker.at - decoder->walker.lost_at);
}

static void resume(struct lzd_decoder *decoder, bool is_new_frame, uint64_t text_before,
                   bool is_unfinished) {
    struct lzd_walker *walker = &decoder->walker;
    struct lzd_fault fault = decoder->waiting_fault;
    decoder->phase = READING;
    decoder->waiting_fault = (struct lzd_fault){.detail = ""};
    if (decoder->way == DIRECT)
        end_block(decoder);
    decoder->way = NO_BLOCK;
    walker->summary.passed_faults++;
    walker->summary.unfinished_frames += is_unfinished;
    struct lzd_fault cut = {LZD_ERR_TRUNCATED, walker->at, 0,
                            "a frame was left unfinished, and another starts"};
    walker->summary.passed_fault = is_unfinished ? cut : fault;
    lzd_walker_enter(walker, is_new_frame, text_before);
    decoder->is_past_range = walker->summary.text_size >= decoder->range_end;
    if (decoder->is_past_range)
        end_with(decoder, plain_fault(decoder, LZD_OK));
    else if (is_new_frame && lzd_record_is_header(&walker->record))
        begin_frame(decoder);
}

/* Go on at a frame that follows an unfinished one, or anywhere before the range. */
static void search_on(struct lzd_decoder *decoder) {
    struct lzd_walker *walker = &decoder->walker;
    enum lzd_relation relation = LZD_SAME_FRAME;
    enum lzd_status status = lzd_search(walker, &relation);
    decoder->needs_input = lzd_walker_waits(walker, status);
    if (decoder->needs_input)
        return;
    const struct lzd_record *landmark = &walker->record;
    uint64_t text_before = lzd_search_text_before(walker, relation);
    bool is_found = status == LZD_OK && !(decoder->options.flags & LZD_ONE_FRAME);
    if (is_found && landmark->kind == LZD_RECORD_FRAME && relation != LZD_SAME_FRAME &&
        (walker->facts.is_open || walker->at < walker->facts.end))
        resume(decoder, true, text_before + undecoded_text(decoder), true);
    else if (is_found && relation != LZD_LATER_FRAME && decoder->output_size == 0 &&
             text_before < decoder->range_start &&
             landmark->place.text_offset <= decoder->range_start - text_before)
        resume(decoder, relation != LZD_SAME_FRAME, text_before, false);
    else
        stop_with(decoder, status > LZD_DONE ? walker->fault : decoder->waiting_fault);
}

/* ---- The stream ---- */

static bool is_other_data(const struct lzd_walker *walker, enum lzd_status status) {
    return status == LZD_ERR_FOREIGN || status == LZD_ERR_TRAILING ||
           (status == LZD_ERR_TRUNCATED && walker->state == LZD_WALK_BETWEEN_FRAMES &&
            walker->source.size - walker->at < LZD_MAGIC_SIZE);
}

/* After a range: whether the walker has stopped where no check of it can be expected. */
static bool has_all_checks(const struct lzd_decoder *decoder, enum lzd_status status,
                           enum lzd_action action) {
    const struct lzd_walker *walker = &decoder->walker;
    const struct lzd_source *source = &walker->source;
    if (!lzd_walker_waits(walker, status))
        return status == LZD_ERR_TRUNCATED ||
               (!lzd_is_system_error(status) && !lzd_walker_awaits_seal(walker));
    return action != LZD_RUN && source->held_at + source->held.size == walker->at &&
           lzd_input_is_drained(&decoder->input);
}

static void read_on(struct lzd_decoder *decoder, enum lzd_action action) {
    struct lzd_walker *walker = &decoder->walker;
    enum lzd_status status = lzd_walk_on(walker);
    if (status == LZD_OK)
        take_record(decoder);
    else if (status == LZD_DONE ||
             (decoder->is_past_range && has_all_checks(decoder, status, action)))
        end_with(decoder, plain_fault(decoder, LZD_OK));
    else if (lzd_walker_waits(walker, status))
        decoder->needs_input = !(action == LZD_FLUSH && lzd_search_holds_frame(walker) &&
                                 halt_with(decoder, plain_fault(decoder, LZD_ERR_TRUNCATED)));
    else if (decoder->options.pass_through && is_other_data(walker, status))
        decoder->phase = COPYING;
    else if (!halt_with(decoder, walker->fault))
        end_with(decoder, walker->fault);
}

/* Pass on what the walker took before it knew that no frame follows, and then the input. */
static bool copy_on(struct lzd_decoder *decoder, size_t room) {
    struct lzd_walker *walker = &decoder->walker;
    struct lzd_view text;
    lzd_source_view(&walker->source, walker->at, 0, &text);
    text.size = LZD_MIN(text.size, room);
    pass_on(decoder, text, walker->summary.text_size);
    walker->summary.archive_size = walker->at += text.size;
    walker->summary.text_size += text.size;
    lzd_source_drop(&walker->source, walker->at);
    return text.size > 0;
}

/* Whether the input had more for the walker. */
static bool feed(struct lzd_decoder *decoder) {
    enum lzd_status status =
        decoder->phase == ENDED ? LZD_DONE : lzd_input_feed(&decoder->input, &decoder->walker);
    if (status == LZD_ERR_MEMORY)
        end_with(decoder, plain_fault(decoder, status));
    decoder->needs_input &= status == LZD_DONE;
    return status != LZD_DONE;
}

/* Do the next thing there is to do, with no output waiting. Returns false if there is none. */
static bool step(struct lzd_decoder *decoder, enum lzd_action action, size_t room) {
    struct lzd_pool *pool = &decoder->pool;
    if (pool->stopping)
        return false;
    feed(decoder);
    if (decoder->phase == SEARCHING) {
        search_on(decoder);
        return !decoder->needs_input || feed(decoder);
    }
    bool can_read = decoder->phase == READING && !decoder->needs_input;
    bool is_paused =
        decoder->phase != READING || decoder->is_past_range || (!can_read && action != LZD_RUN);
    bool turns_direct = must_turn_direct(decoder, is_paused);
    bool must_wait = turns_direct || lzd_pool_pending(pool) >= decoder->job_limit ||
                     (!decoder->block_has_ended && is_paused);
    if (lzd_pool_collect(pool, must_wait))
        pass_on_oldest(decoder);
    else if (turns_direct)
        replay_directly(decoder);
    else if (decoder->block_has_ended)
        end_block(decoder);
    else if (can_read)
        read_on(decoder, action);
    else if (decoder->phase == HALTED)
        begin_search(decoder);
    else
        return decoder->phase == COPYING && copy_on(decoder, room);
    return true;
}

static void take_input(struct lzd_decoder *decoder, struct lzd_buffers *buffers,
                       enum lzd_action action) {
    decoder->needs_input = false;
    lzd_input_push(&decoder->input, &decoder->walker, buffers, action);
}

/* There is nothing more to do in this call. */
static enum lzd_status conclude(struct lzd_decoder *decoder, const struct lzd_buffers *buffers,
                                enum lzd_action action) {
    const struct lzd_source *source = &decoder->walker.source;
    bool has_more =
        buffers->in_size > 0 || source->pushed->in_size > 0 ||
        (decoder->phase == COPYING && source->held_at + source->held.size > source->dropped);
    if (decoder->phase != ENDED)
        return action == LZD_RUN || has_more ? LZD_OK : LZD_DONE;
    decoder->fault = decoder->waiting_fault;
    return decoder->fault.status == LZD_OK ? LZD_DONE : decoder->fault.status;
}

enum lzd_status lzd_decode(struct lzd_decoder *decoder, struct lzd_buffers *buffers,
                           enum lzd_action action) {
    if (!decoder || !lzd_call_is_valid(buffers, action))
        return LZD_ERR_USAGE;
    take_input(decoder, buffers, action);
    do {
        if (!lzd_give_output(buffers, &decoder->ready))
            return LZD_OK;
    } while (step(decoder, action, buffers->out_size));
    return conclude(decoder, buffers, action);
}

enum lzd_status lzd_decode_view(struct lzd_decoder *decoder, struct lzd_buffers *buffers,
                                enum lzd_action action, const uint8_t **text, size_t *size) {
    if (!decoder || !text || !size || !lzd_call_is_valid(buffers, action))
        return LZD_ERR_USAGE;
    take_input(decoder, buffers, action);
    while (decoder->ready.size == 0 && step(decoder, action, SIZE_MAX))
        continue;
    *text = decoder->ready.data;
    *size = decoder->ready.size;
    decoder->ready.size = 0;
    return *size > 0 ? LZD_OK : conclude(decoder, buffers, action);
}

enum lzd_status lzd_decoder_set_range(struct lzd_decoder *decoder, uint64_t start,
                                      uint64_t length) {
    if (!decoder || decoder->walker.summary.archive_size > 0 || decoder->phase != READING)
        return LZD_ERR_USAGE;
    decoder->range_start = decoder->walker.trusts_to = start;
    decoder->range_end = start + LZD_MIN(length, UINT64_MAX - start);
    return LZD_OK;
}

const struct lzd_fault *lzd_decoder_fault(const struct lzd_decoder *decoder) {
    return &decoder->fault;
}

const struct lzd_summary *lzd_decoder_summary(const struct lzd_decoder *decoder) {
    return &decoder->walker.summary;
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
    const struct lzd_allocator *allocator = made->walker.source.allocator =
        &made->options.allocator;
    made->walker.checks_asides = true;
    made->walker.refuses_bad_notes = settled.flags & LZD_CHECK_NOTES;
    made->walker.refuses_padding = settled.pass_through;
    lzd_walker_reset(&made->walker);
    lzd_input_init(&made->input, &made->options);
    made->blocks = lzd_blocks_for(&made->options);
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
    decoder->phase = READING;
    decoder->way = NO_BLOCK;
    decoder->block_has_ended = decoder->is_past_range = decoder->sum.is_open = false;
    decoder->range_start = decoder->walker.trusts_to = 0;
    decoder->output_size = decoder->ready.size = 0;
    decoder->range_end = UINT64_MAX;
    decoder->fault = decoder->waiting_fault = (struct lzd_fault){.detail = ""};
    lzd_walker_reset(&decoder->walker);
    lzd_input_reset(&decoder->input);
    return LZD_OK;
}

void lzd_decoder_free(struct lzd_decoder *decoder) {
    if (!decoder)
        return;
    struct lzd_allocator allocator = decoder->options.allocator;
    lzd_pool_release(&decoder->pool, &allocator);
    for (unsigned i = 0; i < decoder->pool.ring_size; i++) {
        lzd_bytes_release(&allocator, &decoder->jobs[i].records);
        lzd_bytes_release(&allocator, &decoder->jobs[i].store);
    }
    for (unsigned i = 0; decoder->workers && i < decoder->options.threads; i++)
        lzd_block_decoder_release(&decoder->workers[i]);
    lzd_walker_release(&decoder->walker);
    lzd_input_release(&decoder->input);
    lzd_history_buffer_release(&decoder->blocks.history);
    lzd_release(&allocator, decoder->jobs);
    lzd_release(&allocator, decoder->workers);
    lzd_release(&allocator, decoder);
}
