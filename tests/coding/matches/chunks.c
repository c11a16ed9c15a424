/* chunks.c - random matches of every shape come back as the text that a naive copier makes */
#include "coding/matches/decoder.h"
#include "coding/matches/encoder.h"
#include "coding/matches/tests.h"
#include "support/allocator.h"

#include <stdlib.h>

enum {
    HISTORY_PIECE = 1000,
    ENTRIES = LZD_MATCHES_BEFORE + LZD_MAX_MATCHES + LZD_MATCHES_AFTER,
    MOST_RUN = 3000,
    MOST_LENGTH = 5000
};

/* A block as it is being made up, with both ends of the coding. */
struct block {
    struct random random;
    struct bytes text, restored, past;
    struct lzd_history history;
    struct lzd_matches matches;
    uint32_t *starts, slots;
    uint32_t latest_length[LZD_REACH], latest_distance[LZD_REACH];
    uint32_t reach; /* Sources lie up to so far back, in bytes or slots. */
    bool is_table;  /* A first literal is one more than the byte that would have come. */
    struct ledger ledger;
    struct lzd_allocator allocator;
    struct lzd_match_encoder encoders[2];
    struct lzd_match_decoder *decoders[2];
    size_t payload_total;
};

static uint32_t *numbers(size_t count) {
    return (uint32_t *)zeroed_bytes(count * sizeof(uint32_t)).data;
}

static struct block *new_block(int number, uint32_t size, size_t history_size,
                               struct lzd_match_style style) {
    struct block *block = (struct block *)zeroed_bytes(sizeof *block).data;
    block->random = random_for_case(number);
    block->reach = size;
    block->text = zeroed_bytes(size + MOST_RUN + MOST_LENGTH);
    block->restored = zeroed_bytes(block->text.size);
    block->past = make_text(TEXT_NOISE, history_size, &block->random);
    size_t piece = history_size ? HISTORY_PIECE : 0;
    block->history =
        (struct lzd_history){{{block->past.data, piece},
                              {block->past.data + piece, piece},
                              {block->past.data + 2 * piece, history_size - 2 * piece}}};
    block->starts = numbers(block->text.size + 1);
    uint32_t *first = numbers(3 * (size_t)ENTRIES) + LZD_MATCHES_BEFORE;
    block->matches = (struct lzd_matches){.text = block->text.data,
                                          .run = first,
                                          .length = first + ENTRIES,
                                          .distance = first + 2 * ENTRIES};
    block->allocator = ledger_allocator(&block->ledger);
    for (int i = 0; i < 2; i++) {
        enum lzd_cpu cpu = i ? lzd_cpu_best() : LZD_CPU_PORTABLE;
        block->encoders[i] = (struct lzd_match_encoder){.allocator = &block->allocator, .cpu = cpu};
        lzd_match_encoder_begin(&block->encoders[i], style, size / 2);
        ck_assert_ptr_nonnull(block->decoders[i] = lzd_match_decoder_new(&block->allocator, cpu));
        lzd_match_decoder_begin(block->decoders[i], NULL, (uint32_t)block->text.size);
    }
    return block;
}

static void free_block(struct block *block) {
    for (int i = 0; i < 2; i++) {
        lzd_match_encoder_release(&block->encoders[i]);
        lzd_match_decoder_free(block->decoders[i]);
    }
    ck_assert_uint_eq(block->ledger.live_bytes, 0);
    free(block->text.data), free(block->restored.data), free(block->past.data);
    free(block->starts), free(block->matches.run - LZD_MATCHES_BEFORE), free(block);
}

/* ---- Making up matches ---- */

/* From 0 to `most`, with each number of bits about as likely. */
static uint32_t any_size(struct block *block, uint32_t most) {
    uint32_t bits = random_below(&block->random, lzd_top_bit(most | 1) + 2);
    return random_below(&block->random, LZD_MIN(most + 1, 1U << bits));
}

static uint32_t mostly_small(struct block *block, uint32_t most) {
    return any_size(block, random_below(&block->random, 64) ? 6 : most);
}

static void add_literals(struct block *block, uint32_t count) {
    uint8_t *text = block->text.data;
    for (uint32_t i = 0, *at = &block->matches.at; i < count; i++, ++*at) {
        block->starts[block->slots++] = *at;
        text[*at] = block->is_table && i == 0
                        ? (uint8_t)(lzd_guess_first(text, *at, block->latest_distance[0]) + 1)
                        : (uint8_t)random_word(&block->random);
    }
}

struct copy {
    uint32_t length, distance;
};

static struct copy any_copy(struct block *block) {
    uint32_t at = block->matches.at, slots = block->slots, kind = random_below(&block->random, 8);
    uint32_t length = LZD_MIN_LENGTH + mostly_small(block, MOST_LENGTH - LZD_MIN_LENGTH);
    uint32_t back = random_below(&block->random, LZD_REACH);
    uint32_t slot = slots - 1 - any_size(block, LZD_MIN(slots - 1, block->reach));
    block->starts[slots] = at;
    if (kind == 0 && block->past.size > 0)
        return (struct copy){length, at + (uint32_t)block->past.size -
                                         any_size(block, (uint32_t)block->past.size - length)};
    if (kind <= 2 && block->latest_distance[back] - 1 < at)
        return (struct copy){kind == 1 ? length : block->latest_length[back],
                             block->latest_distance[back]};
    if (kind == 3)
        return (struct copy){length, 1 + any_size(block, LZD_MIN(at - 1, block->reach))};
    uint32_t span = block->starts[LZD_MIN(slot + kind % 4, slots)] - block->starts[slot];
    return (struct copy){span >= LZD_MIN_LENGTH && span <= MOST_LENGTH ? span : length,
                         at - block->starts[slot]};
}

static void add_copy(struct block *block, struct copy copy) {
    uint32_t at = block->matches.at;
    const uint8_t *source = copy.distance <= at
                                ? block->text.data + (at - copy.distance)
                                : block->past.data + block->past.size - (copy.distance - at);
    for (uint32_t i = 0; i < copy.length; i++)
        block->text.data[at + i] = source[i];
    block->starts[block->slots++] = at;
    memmove(block->latest_length + 1, block->latest_length, (LZD_REACH - 1) * sizeof(uint32_t));
    memmove(block->latest_distance + 1, block->latest_distance, (LZD_REACH - 1) * sizeof(uint32_t));
    block->latest_length[0] = copy.length, block->latest_distance[0] = copy.distance;
    lzd_matches_add(&block->matches, at, copy.length, copy.distance);
}

/* ---- Both ways ---- */

/* Write the chunk on both kinds of processor, read it on both, and start the next. */
static void finish_chunk(struct block *block) {
    struct lzd_matches *matches = &block->matches;
    uint32_t size = matches->at - matches->start, literals = size;
    for (uint32_t i = 0; i < matches->count; i++)
        literals -= matches->length[i];
    size_t bound = lzd_match_bound(matches->count, literals);
    uint8_t *payload = malloc(bound), *twin = malloc(bound);
    size_t payload_size = lzd_match_encode(&block->encoders[0], matches, payload);
    ck_assert_uint_gt(payload_size, 0);
    ck_assert_uint_eq(lzd_match_encode(&block->encoders[1], matches, twin), payload_size);
    ck_assert(memcmp(payload, twin, payload_size) == 0);
    for (int i = 0; i < 2; i++) {
        uint8_t *chunk = memset(block->restored.data + matches->start, i, size);
        ck_assert_int_eq(lzd_match_decode(block->decoders[i],
                                          (struct lzd_view){payload, payload_size}, &block->history,
                                          block->restored.data, size),
                         LZD_OK);
        ck_assert(memcmp(chunk, block->text.data + matches->start, size) == 0);
    }
    free(payload), free(twin);
    block->payload_total += payload_size;
    matches->start = matches->anchor = matches->at;
    matches->count = 0;
}

static void fill_block(struct block *block, uint32_t size, uint32_t most_matches) {
    struct lzd_matches *matches = &block->matches;
    while (matches->at < size) {
        uint32_t count = most_matches - any_size(block, most_matches);
        uint32_t end = LZD_MIN(size, matches->at + LZD_MAX_LITERALS - 2 * MOST_RUN);
        while (matches->count < count && matches->at < end) {
            add_literals(block, mostly_small(block, MOST_RUN - 1) + (matches->at == 0));
            add_copy(block, any_copy(block));
        }
        if (matches->at < size)
            add_literals(block, mostly_small(block, MOST_RUN - 1) + (count == 0));
        finish_chunk(block);
    }
}

static struct lzd_match_style style_for(int number) {
    return (struct lzd_match_style){.has_slots = number % 2, .may_split = number / 2 % 2};
}

START_TEST(any_matches_come_back_in_chunks_of_any_size) {
    uint32_t most_matches = 4U << _i / 4 * 2, size = 30000 + 20 * most_matches;
    struct block *block = new_block(_i, size, _i % 3 ? 0 : 20000, style_for(_i));
    block->is_table = _i % 5 < 2;
    fill_block(block, size, most_matches);
    free_block(block);
}

START_TEST(the_ring_of_slots_goes_round) {
    enum { SIZE = 5 << 20 };
    struct block *block = new_block(_i, SIZE, 0, style_for(_i));
    fill_block(block, SIZE, LZD_MAX_MATCHES);
    ck_assert_uint_gt(block->slots, LZD_SLOT_RING + LZD_MAX_LITERALS);
    free_block(block);
}

START_TEST(gaps_and_distances_at_the_ends_of_their_ranges) {
    enum { FAR = (1 << LZD_FAR_BITS) - LZD_DISTANCE_BIAS, SIZE = LZD_SLOT_RING + 1000 };
    struct block *block = new_block(_i, SIZE, (size_t)FAR, style_for(_i));
    while (block->matches.at < LZD_SLOT_RING) {
        add_literals(block, LZD_MAX_LITERALS);
        finish_chunk(block);
    }
    for (uint32_t step = 0; step < 40; step++) {
        uint32_t slot = block->slots - (LZD_MAX_GAP - 20 + step);
        add_copy(block, (struct copy){2, block->matches.at - block->starts[slot]});
        add_copy(block, (struct copy){3, FAR - 20 + step});
    }
    finish_chunk(block);
    free_block(block);
}

/* The same matches, written in two styles. */
static size_t size_in_style(struct lzd_match_style style, bool is_table) {
    enum { SIZE = 100000 };
    struct block *block = new_block(0, SIZE, 0, style);
    block->is_table = is_table;
    fill_block(block, SIZE, LZD_MAX_MATCHES);
    size_t size = block->payload_total;
    free_block(block);
    return size;
}

START_TEST(slots_and_firsts_make_a_payload_smaller) {
    size_t plain = size_in_style((struct lzd_match_style){0}, true);
    ck_assert_uint_lt(size_in_style((struct lzd_match_style){.has_slots = true}, true), plain);
    ck_assert_uint_lt(size_in_style((struct lzd_match_style){.may_split = true}, true),
                      plain * 97 / 100);
}

static void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, any_matches_come_back_in_chunks_of_any_size, 0, 4 * 7);
    tcase_add_loop_test(tests, the_ring_of_slots_goes_round, 1, 2);
    tcase_add_loop_test(tests, gaps_and_distances_at_the_ends_of_their_ranges, 0, 2);
    tcase_add_test(tests, slots_and_firsts_make_a_payload_smaller);
    add_array_tests(tests);
    add_refusal_tests(tests);
}

int main(void) { return run_tests("coding 5", add_tests); }
