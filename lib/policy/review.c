/*
 * review.c - the third step: undoing what did not pay
 *
 * No later chunk needs a block's last parsed chunks, so at its end any number of them can be
 * written unparsed instead. This bounds the size of an archive, whatever the plan thought. Where
 * the paper's parse was asked for, a block keeps all of its pairs unless storing it is smaller.
 */
#include "policy/policy.h"

#include "policy/look.h"
#include "policy/tuning.h"

/* So many pairs are too short to pay, and would take memory out of all proportion. */
void lzd_review_chunk(const struct lzd_policy *policy, const struct lzd_block_encoder *encoder,
                      struct lzd_block *block) {
    block->has_given_up |=
        policy->parse != LZD_PARSE_GREEDY && !block->decision.setup.recipe->method &&
        block->parsed > 0 &&
        encoder->coder.parser.pairs.halves >= lzd_enough_halves(policy->block_size);
}

/* The size of a chunk's records unparsed: no more than if stored, else as its start suggests. */
static size_t likely_plain_size(const struct lzd_chunk_text *chunk, bool may_code) {
    uint32_t size = chunk->size, sample = LZD_MIN(size, HUFFMAN_SAMPLE);
    uint64_t coded =
        may_code ? (uint64_t)lzd_plain_estimate(chunk->text, sample) * size / sample : size;
    coded = LZD_MIN(size, LZD_MAX(coded + coded / HUFFMAN_LOSS_SHARE, size / HUFFMAN_LEAST_SHARE));
    uint8_t head[LZD_MAX_CHUNK_HEAD];
    uint32_t part = LZD_MIN(size, LZD_MAX_PLAIN_TEXT);
    struct lzd_chunk stored = {LZD_CODING_STORED, .text_size = part, .payload_size = part};
    return size / part * (lzd_chunk_write_head(&stored, head) + LZD_CHECK_SIZE) + (size_t)coded;
}

static bool is_worth_estimating(const struct lzd_written *written) {
    uint32_t size = written->chunk.size;
    return size >= SHORTEST_HUFFMAN && (size > SHORT_CHUNK || written->size > size / GOOD_RATIO);
}

/* The first of the chunks that would gain most unparsed, or `count` if none would. */
static size_t first_loser(const struct lzd_written *written, size_t count, bool all_or_none) {
    size_t first = count;
    int64_t saving = 0, best = 0;
    for (size_t i = count; i-- > 0;) {
        if (!lzd_is_parsed(written[i].coding))
            continue;
        bool may_code =
            !all_or_none && is_worth_estimating(&written[i]) &&
            -saving <= (int64_t)((written[i].at - written->at) / HUFFMAN_MOST_GAIN_SHARE);
        saving +=
            (int64_t)written[i].size - (int64_t)likely_plain_size(&written[i].chunk, may_code);
        if (saving > best)
            best = saving, first = i;
    }
    if (all_or_none)
        return saving > 0 ? 0 : count;
    return first;
}

/*
 * A model starts knowing nothing, so on one segment a lighter one, or none, may be smaller. On a
 * short chunk an optimal parse has no true prices yet, and may lose to the default's.
 */
static bool try_simpler_codings(const struct lzd_policy *policy, struct lzd_block_encoder *encoder,
                                struct lzd_block *block) {
    struct lzd_setup other = block->decision.setup;
    const struct lzd_recipe *own = other.recipe;
    if (!other.modelled || !other.recipe->method || block->decision.start > 0 ||
        block->done > LZD_SEGMENT || block->parsed < block->done || block->far.count > 0)
        return true;
    if (other.strength == LZD_MODEL_FULL) {
        other.strength = LZD_MODEL_LIGHT;
        if (lzd_block_try_again(encoder, block, &other) != LZD_OK)
            return false;
    }
    if (other.recipe != &lzd_escape_recipe && block->done <= SHORT_CHUNK && !other.dictionary) {
        other.recipe = &lzd_escape_recipe;
        if (lzd_block_try_again(encoder, block, &other) != LZD_OK)
            return false;
        other.recipe = own;
    }
    other.modelled = false;
    return (!policy->level->has_model && block->records->size < block->done / POOR_SHARE) ||
           lzd_block_try_again(encoder, block, &other) == LZD_OK;
}

enum lzd_status lzd_review_block(const struct lzd_policy *policy, struct lzd_block_encoder *encoder,
                                 struct lzd_block *block) {
    if (!try_simpler_codings(policy, encoder, block))
        return LZD_ERR_MEMORY;
    size_t count;
    const struct lzd_written *written = lzd_records_written(&encoder->records, &count);
    size_t first = first_loser(written, count, policy->parse == LZD_PARSE_GREEDY);
    return first == count || lzd_records_take_back(&encoder->records, first, &block->taken_back)
               ? LZD_OK
               : LZD_ERR_MEMORY;
}
