/*
 * encoder.c - follows the verdicts through a block
 *
 *     text       | parse | parse | plain | x86, parse | parse |
 *     chunks     |   .   .   .   |   .   |     .      |  .  . |
 *     parsed     | parse   parse   x86, parse   parse |
 *
 * Only parsed text can be copied from. It is filtered and moved down in place, over plain segments
 * that have been written already. Unfiltered neighbours are parsed as one run, which the coder cuts
 * into chunks, so the parse of an ordinary block is that of its whole text. Any other segment is
 * one chunk.
 */
#include "block/encoder.h"

_Static_assert((int)LZD_SEGMENT <= (int)LZD_MAX_PLAIN_TEXT, "a segment fits a chunk with a filter");

void lzd_block_encoder_init(struct lzd_block_encoder *encoder,
                            const struct lzd_allocator *allocator, uint32_t block_size) {
    lzd_chunk_coder_init(&encoder->coder, allocator);
    encoder->records =
        (struct lzd_records){.allocator = allocator, .expected_size = (size_t)block_size / 4 * 5};
}

void lzd_block_encoder_release(struct lzd_block_encoder *encoder) {
    lzd_records_release(&encoder->records);
    lzd_chunk_coder_release(&encoder->coder);
}

/* Take the next segment or run in hand. Text to be parsed joins the end of that before it. */
static void take_segments(struct lzd_block *block, bool is_parsed) {
    const struct lzd_decision *decision = &block->decision;
    uint32_t end = block->done;
    while (end < decision->end && lzd_is_parsed_as_it_is(lzd_verdict_at(decision, end)))
        end += LZD_SEGMENT;
    block->left = LZD_MIN(LZD_MAX(end, block->done + LZD_SEGMENT), decision->end) - block->done;
    block->next = block->text + (is_parsed ? block->parsed : block->done);
    if (block->next != block->text + block->done)
        memmove(block->next, block->text + block->done, block->left);
}

static struct lzd_chunk_text next_chunk(const struct lzd_block *block, uint32_t size) {
    return (struct lzd_chunk_text){.text = block->next,
                                   .size = size,
                                   .offset = block->done,
                                   .crc_before = block->crc,
                                   .crc = lzd_crc(block->crc, block->next, size)};
}

/* A chunk with a filter has been made already. It cannot copy from the history. */
static enum lzd_status write_parsed(struct lzd_block_encoder *encoder, struct lzd_block *block,
                                    struct lzd_chunk_text *chunk) {
    struct lzd_chunk_coder *coder = &encoder->coder;
    enum lzd_coding coding = lzd_coding_of(&block->decision.setup);
    struct lzd_chunk_limits limits = {block->parsed + block->left, .is_exact = chunk->size > 0};
    if (!limits.is_exact)
        limits.far = block->far, limits.moved = block->done - block->parsed;
    enum lzd_status status = LZD_OK;
    uint32_t text_size = 0;
    if (block->parsed == 0)
        status = lzd_chunk_coder_begin(coder, block->text, &block->decision.setup);
    if (status != LZD_OK ||
        (status = lzd_chunk_coder_parse(coder, coding, limits, &text_size)) != LZD_OK)
        return status;
    if (!limits.is_exact)
        *chunk = next_chunk(block, text_size);
    size_t size = 0, bound = lzd_chunk_coder_bound(coder, coding);
    uint8_t *payload = lzd_records_room(&encoder->records, chunk, bound);
    status = payload ? lzd_chunk_coder_write(coder, coding, payload, &size) : LZD_ERR_MEMORY;
    if (status != LZD_OK)
        return status;
    block->parsed += chunk->size;
    return lzd_records_add(&encoder->records, chunk, coding, payload, size) ? LZD_OK
                                                                            : LZD_ERR_MEMORY;
}

enum lzd_status lzd_block_encode_chunk(struct lzd_block_encoder *encoder, struct lzd_block *block) {
    struct lzd_records *records = &encoder->records;
    struct lzd_verdict verdict = lzd_verdict_at(&block->decision, block->done);
    bool is_parsed = verdict.treatment == LZD_PARSE_IT && !block->has_given_up;
    records->bytes = block->records;
    if (block->left == 0)
        take_segments(block, is_parsed);
    struct lzd_chunk_text chunk = {0};
    if (!is_parsed || verdict.filter.kind != LZD_FILTER_NONE)
        chunk = next_chunk(block, block->left);
    if (verdict.filter.kind != LZD_FILTER_NONE) {
        if (!lzd_buffer_reserve(records->allocator, &records->scratch, chunk.size, 0, 0))
            return LZD_ERR_MEMORY;
        lzd_filter_apply(chunk.filter = verdict.filter, block->next, chunk.size, block->done,
                         records->scratch.data);
        block->filtered += chunk.size;
    }
    enum lzd_status status = is_parsed ? write_parsed(encoder, block, &chunk) : LZD_OK;
    block->has_given_up |= status == LZD_ERR_OUTPUT_LIMIT; /* The model cannot go on. */
    if (!is_parsed || status == LZD_ERR_OUTPUT_LIMIT)
        status = lzd_records_add_plain(records, &chunk, verdict.treatment != LZD_STORE_IT)
                     ? LZD_OK
                     : LZD_ERR_MEMORY;
    block->next += chunk.size, block->left -= chunk.size, block->done += chunk.size;
    block->crc = chunk.crc;
    return status;
}

enum lzd_status lzd_block_try_again(struct lzd_block_encoder *encoder, struct lzd_block *block,
                                    const struct lzd_setup *setup) {
    struct lzd_block again = {block->text, .decision.setup = *setup, .left = block->done};
    struct lzd_chunk_text chunk = {lzd_verdict_at(&block->decision, 0).filter, block->text,
                                   block->done, .crc = block->crc};
    enum lzd_status status = write_parsed(encoder, &again, &chunk);
    if (status == LZD_OK && lzd_records_keep_smaller(&encoder->records))
        block->decision.setup = *setup;
    return status == LZD_ERR_OUTPUT_LIMIT ? LZD_OK : status;
}
