/*
 * encoder.c - chooses a block's coding, and follows the plan's verdicts through it
 *
 *     text       | parse | parse | plain | x86, parse | parse |
 *     chunks     |   .   .   .   |   .   |     .      |  .  . |
 *     parsed     | parse   parse   x86, parse   parse |
 *
 * A half can copy only from the text of chunks with halves. That text is filtered and moved down in
 * place, over plain segments that have been written already. Unfiltered neighbours are parsed as
 * one run, so the parse of an ordinary block is that of its whole text.
 */
#include "block/encoder.h"

#include "policy/trial.h"

enum {
    PAIRS_SHARE = 64
}; /* Far halves that cover one part in so many are worth more than pairs. */
_Static_assert((int)LZD_SEGMENT <= (int)LZD_MAX_PLAIN_TEXT, "a segment fits a chunk with a filter");

void lzd_block_encoder_init(struct lzd_block_encoder *encoder,
                            const struct lzd_allocator *allocator,
                            const struct lzd_block_settings *settings,
                            const atomic_bool *stopping) {
    *encoder = (struct lzd_block_encoder){
        .allocator = allocator,
        .stopping = stopping,
        .settings = *settings,
        .records = {.allocator = allocator, .expected_size = (size_t)settings->block_size / 4 * 5}};
    lzd_pair_coder_init(&encoder->exact, allocator, &encoder->settings);
    lzd_match_coder_init(&encoder->free, allocator, settings->parse.cpu);
}

void lzd_block_encoder_release(struct lzd_block_encoder *encoder) {
    lzd_bytes_release(encoder->allocator, &encoder->unlisted);
    lzd_plan_free(encoder->plan);
    encoder->plan = NULL;
    lzd_choice_release(&encoder->choice, encoder->allocator);
    lzd_records_release(&encoder->records);
    lzd_pair_coder_release(&encoder->exact);
    lzd_match_coder_release(&encoder->free);
}

uint64_t lzd_block_encoder_memory(const struct lzd_block_settings *settings) {
    struct lzd_match_setup setup = {.recipe = settings->recipe,
                                   .most_size = settings->block_size,
                                   .modelled = settings->always_modelled};
    uint64_t memory = lzd_plan_memory(settings->block_size) + LZD_CHOICE_MEMORY;
    if (settings->lister.on_factor)
        memory += 3 * (uint64_t)settings->block_size +
                  lzd_parser_memory(&(struct lzd_parse_options){.engine = settings->lister.engine},
                                    settings->block_size);
    if (settings->choice != LZD_PARSE_FREE)
        memory += lzd_pair_coder_memory(settings);
    if (settings->choice != LZD_PARSE_GREEDY)
        memory += lzd_match_coder_memory(&setup);
    if (settings->always_modelled) /* A short block may do without the model. */
        memory += lzd_match_encoder_memory(LZD_SEGMENT, true);
    if (settings->live && !settings->always_modelled)
        memory += lzd_match_model_memory(settings->block_size, true);
    return memory;
}

/* The paper's algorithm by itself: no plan, and pairs for all of a block unless they lose to
 * storing. */
static bool is_greedy(const struct lzd_block_encoder *encoder) {
    return encoder->settings.choice == LZD_PARSE_GREEDY;
}

/* ---- Chunks ---- */

static struct lzd_chunk_text next_chunk(const struct lzd_block *block, const uint8_t *text,
                                        uint32_t size) {
    return (struct lzd_chunk_text){.text = text,
                                   .size = size,
                                   .offset = block->done,
                                   .crc_before = block->crc,
                                   .crc = lzd_crc(block->crc, text, size)};
}

static enum lzd_status pass_chunk(const struct lzd_block_encoder *encoder, struct lzd_block *block,
                                  const struct lzd_chunk_text *chunk) {
    block->done += chunk->size;
    block->crc = chunk->crc;
    return *encoder->stopping ? LZD_ERR_USAGE : LZD_OK; /* Nobody is left to see the error. */
}

static enum lzd_status write_plain(struct lzd_block_encoder *encoder, struct lzd_block *block,
                                   const struct lzd_chunk_text *chunk, bool may_code) {
    if (!lzd_records_add_plain(&encoder->records, chunk, may_code))
        return LZD_ERR_MEMORY;
    return pass_chunk(encoder, block, chunk);
}

/*
 * Parse on, to position `end` at most, and set the *size of the chunk that this makes. A chunk that
 * must be `whole` is filtered, and so cannot copy from the history.
 */
static enum lzd_status parse_chunk(struct lzd_block_encoder *encoder, const struct lzd_block *block,
                                   uint32_t end, bool whole, uint32_t *size) {
    if (lzd_has_pairs(block->coding))
        return lzd_pair_coder_parse(&encoder->exact, end, whole, size);
    struct lzd_far_matches far = whole ? (struct lzd_far_matches){0} : block->inheritance.far;
    *size = lzd_match_coder_parse(&encoder->free, end, whole, far, block->done - block->parsed);
    return LZD_OK;
}

/* Write the chunk that has just been parsed. */
static enum lzd_status write_halves(struct lzd_block_encoder *encoder, struct lzd_block *block,
                                    const struct lzd_chunk_text *chunk) {
    bool is_exact = lzd_has_pairs(block->coding);
    size_t size = 0, bound = is_exact ? lzd_pair_coder_bound(&encoder->exact)
                                      : lzd_match_coder_bound(&encoder->free);
    uint8_t *payload = lzd_records_room(&encoder->records, chunk, bound);
    if (!payload)
        return LZD_ERR_MEMORY;
    enum lzd_status status = is_exact ? lzd_pair_coder_write(&encoder->exact, payload, &size)
                                      : lzd_match_coder_write(&encoder->free, payload, &size);
    if (status == LZD_ERR_OUTPUT_LIMIT) {
        block->has_given_up = true;
        return write_plain(encoder, block, chunk, true);
    }
    if (status != LZD_OK)
        return status;
    if (!lzd_records_add(&encoder->records, chunk, block->coding, payload, size))
        return LZD_ERR_MEMORY;
    /* So many pairs are too short to pay, and would take memory out of all proportion. */
    block->has_given_up =
        is_exact && !is_greedy(encoder) &&
        encoder->exact.parser.pairs.halves >= lzd_enough_halves(encoder->settings.block_size);
    block->parsed += chunk->size;
    return pass_chunk(encoder, block, chunk);
}

/* ---- Segments and runs ---- */

/* Move the next `size` bytes to the end of the parsed text, and return where they then stand. */
static uint8_t *join_parsed(const struct lzd_block *block, uint32_t size) {
    if (block->parsed != block->done)
        memmove(block->text + block->parsed, block->text + block->done, size);
    return block->text + block->parsed;
}

/* A segment that has a filter, or no halves, is one chunk. */
static enum lzd_status encode_segment(struct lzd_block_encoder *encoder, struct lzd_block *block,
                                      struct lzd_verdict verdict, uint32_t size) {
    bool is_parsed = verdict.treatment == LZD_PARSE_IT && !block->has_given_up;
    uint8_t *text = is_parsed ? join_parsed(block, size) : block->text + block->done;
    struct lzd_chunk_text chunk = next_chunk(block, text, size);
    struct lzd_buffer *scratch = &encoder->records.scratch;
    if (!lzd_buffer_reserve(encoder->allocator, scratch, size, 0, 0))
        return LZD_ERR_MEMORY;
    lzd_filter_apply(chunk.filter = verdict.filter, text, size, block->done, scratch->data);
    if (!is_parsed)
        return write_plain(encoder, block, &chunk, verdict.treatment != LZD_STORE_IT);
    enum lzd_status status = parse_chunk(encoder, block, block->parsed + size, true, &size);
    return status == LZD_OK ? write_halves(encoder, block, &chunk) : status;
}

/* Unfiltered segments with halves are cut into chunks by the coder. */
static enum lzd_status encode_run(struct lzd_block_encoder *encoder, struct lzd_block *block,
                                  uint32_t size) {
    const uint8_t *text =
        block->has_given_up ? block->text + block->done : join_parsed(block, size);
    uint32_t end = block->parsed + size;
    enum lzd_status status = LZD_OK;
    for (uint32_t at = 0, part; at < size && status == LZD_OK; at += part) {
        bool is_parsed = !block->has_given_up;
        part = size - at;
        if (is_parsed && (status = parse_chunk(encoder, block, end, false, &part)) != LZD_OK)
            break;
        struct lzd_chunk_text chunk = next_chunk(block, text + at, part);
        status = is_parsed ? write_halves(encoder, block, &chunk)
                           : write_plain(encoder, block, &chunk, true);
    }
    return status;
}

static bool is_part_of_run(struct lzd_verdict verdict) {
    return verdict.treatment == LZD_PARSE_IT && verdict.filter.kind == LZD_FILTER_NONE;
}

/* The end of the run of segments that starts with number `first`. */
static size_t end_of_run(const struct lzd_verdict *verdicts, size_t first, uint32_t size) {
    while (first < lzd_segments(size) && (!verdicts || is_part_of_run(verdicts[first])))
        first++;
    return first;
}

/* Here and below, `verdicts` is NULL where all of the piece is to be parsed as it is. */
static enum lzd_status follow_verdicts(struct lzd_block_encoder *encoder, struct lzd_block *block,
                                       const struct lzd_verdict *verdicts, uint32_t size) {
    enum lzd_status status = LZD_OK;
    for (size_t i = 0, end; i < lzd_segments(size) && status == LZD_OK; i = end) {
        size_t run_end = end_of_run(verdicts, i, size);
        end = LZD_MAX(run_end, i + 1);
        uint32_t length = (uint32_t)(LZD_MIN(size, end * LZD_SEGMENT) - i * LZD_SEGMENT);
        status = verdicts && run_end == i ? encode_segment(encoder, block, verdicts[i], length)
                                          : encode_run(encoder, block, length);
    }
    return status;
}

/* ---- Choosing ---- */

/* The bytes of a segment that far halves must cover, to gain more than its filter does. */
static uint32_t worth_of(struct lzd_filter filter, uint32_t length) {
    switch (filter.kind) {
    case LZD_FILTER_NONE:
        return 0;
    case LZD_FILTER_X86:
    case LZD_FILTER_ARM64:
    case LZD_FILTER_ARM64_PAGES:
    case LZD_FILTER_RISCV:
        return length / 8;
    default:
        return length / 4 * 3;
    }
}

static struct lzd_match_setup free_setup(const struct lzd_block_encoder *encoder,
                                        const struct lzd_block *block, uint32_t most_size) {
    const struct lzd_block_settings *settings = &encoder->settings;
    const struct lzd_inheritance *inheritance = &block->inheritance;
    struct lzd_match_setup setup = {.recipe = lzd_block_recipe(settings, most_size),
                                   .most_size = most_size,
                                   .modelled = block->modelled,
                                   .strength = settings->strength,
                                   .codes = inheritance->codes};
    if (inheritance->recipe.method) {
        setup.recipe = inheritance->recipe;
        setup.state = inheritance->state;
    }
    return setup;
}

static enum lzd_status make_plan(struct lzd_block_encoder *encoder, const struct lzd_block *block,
                                 uint32_t size, bool is_last, const struct lzd_verdict **result) {
    struct lzd_far_matches far = block->inheritance.far;
    struct lzd_piece piece = {block->text + block->done, size, encoder->settings.plan_effort,
                              .has_neighbours = block->done > 0 || !is_last};
    struct lzd_referee referee = {&encoder->free, free_setup(encoder, block, size)};
    if (!piece.has_neighbours)
        piece.referee = &referee;
    if (!encoder->plan)
        encoder->plan = lzd_plan_new(encoder->allocator, encoder->settings.parse.cpu);
    struct lzd_verdict *verdicts = encoder->plan ? lzd_plan_make(encoder->plan, piece) : NULL;
    if (!verdicts)
        return LZD_ERR_MEMORY;
    for (size_t i = 0; far.count > 0 && i < lzd_segments(size); i++) {
        uint32_t start = block->done + (uint32_t)i * LZD_SEGMENT;
        uint32_t length = LZD_MIN(block->done + size - start, LZD_SEGMENT);
        if (lzd_far_cover(far, start, start + length) > worth_of(verdicts[i].filter, length))
            verdicts[i] = (struct lzd_verdict){0};
    }
    *result = verdicts;
    return LZD_OK;
}

/* Pairs are tried only on a whole block; with a model, only on one that is all parsed as it is. */
static enum lzd_status choose_parse(struct lzd_block_encoder *encoder,
                                    const struct lzd_block *block, struct lzd_planned_text text,
                                    bool is_whole, bool *wants_pairs) {
    *wants_pairs = is_greedy(encoder);
    if (encoder->settings.choice != LZD_PARSE_AUTO || !is_whole || !text.verdicts ||
        lzd_far_cover(block->inheritance.far, 0, text.size) > text.size / PAIRS_SHARE ||
        (encoder->settings.always_modelled &&
         end_of_run(text.verdicts, 0, text.size) < lzd_segments(text.size)))
        return LZD_OK;
    return lzd_choose_parse(&encoder->choice, &encoder->exact, &encoder->free, text, wants_pairs);
}

/* `only` is the verdict of a block that is all one segment, or NULL. */
static enum lzd_status begin_free(struct lzd_block_encoder *encoder, struct lzd_block *block,
                                  uint32_t most_size, const struct lzd_verdict *only) {
    struct lzd_match_setup setup = free_setup(encoder, block, most_size);
    if (setup.modelled && only && block->inheritance.far.count == 0) {
        enum lzd_status status =
            lzd_choose_coding(&encoder->choice, &encoder->free,
                              (struct lzd_view){block->text, most_size}, only->filter, &setup);
        if (status != LZD_OK)
            return status;
    }
    block->coding = setup.modelled ? LZD_CODING_FREE_MODEL : LZD_CODING_FREE;
    return lzd_match_coder_begin(&encoder->free, block->text, &setup);
}

/* Settle the block's coding, at the first piece that has anything to parse. */
static enum lzd_status begin_halves(struct lzd_block_encoder *encoder, struct lzd_block *block,
                                    const struct lzd_verdict *verdicts, uint32_t size,
                                    bool is_last) {
    uint32_t expected = 0;
    for (uint32_t at = 0; at < size; at += LZD_SEGMENT)
        if (!verdicts || verdicts[at / LZD_SEGMENT].treatment == LZD_PARSE_IT)
            expected += LZD_MIN(size - at, LZD_SEGMENT);
    if (block->coding || expected == 0)
        return LZD_OK;
    bool wants_pairs, is_whole = is_last && block->done == 0;
    struct lzd_planned_text text = {block->text, size, expected, verdicts};
    enum lzd_status status = choose_parse(encoder, block, text, is_whole, &wants_pairs);
    if (status != LZD_OK)
        return status;
    if (!wants_pairs)
        return begin_free(encoder, block, is_last ? expected : encoder->settings.block_size,
                          is_whole && size <= LZD_SEGMENT ? verdicts : NULL);
    block->coding = block->modelled ? LZD_CODING_MODEL : LZD_CODING_SLOTS;
    return lzd_pair_coder_begin(&encoder->exact, block->text, expected, block->modelled);
}

/* A caller who listens gets a block's factors at its end, from a parse of their own. */
static enum lzd_status list_factors(struct lzd_block_encoder *encoder,
                                    const struct lzd_block *block, uint32_t size, bool is_last) {
    encoder->unlisted.size = block->done;
    if (!lzd_bytes_append(encoder->allocator, &encoder->unlisted,
                          (struct lzd_view){block->text + block->done, size}, 0))
        return LZD_ERR_MEMORY;
    return is_last ? lzd_list_factors(encoder->settings.lister, encoder->allocator,
                                      block->text_offset, lzd_bytes_view(&encoder->unlisted))
                   : LZD_OK;
}

enum lzd_status lzd_block_encode(struct lzd_block_encoder *encoder, struct lzd_block *block,
                                 uint32_t size, bool is_last) {
    uint32_t piece = size - block->done;
    const struct lzd_verdict *verdicts = NULL;
    enum lzd_status status = LZD_OK;
    encoder->records.bytes = block->records;
    lzd_records_forget(&encoder->records);
    if (encoder->settings.lister.on_factor)
        status = list_factors(encoder, block, piece, is_last);
    if (status == LZD_OK && piece > 0 && !is_greedy(encoder) && !block->inheritance.recipe.method)
        status = make_plan(encoder, block, piece, is_last, &verdicts);
    if (status == LZD_OK)
        status = begin_halves(encoder, block, verdicts, piece, is_last);
    if (status == LZD_OK)
        status = follow_verdicts(encoder, block, verdicts, piece);
    if (status != LZD_OK || !is_last)
        return status;
    return lzd_records_take_back(&encoder->records, is_greedy(encoder)) ? LZD_OK : LZD_ERR_MEMORY;
}
