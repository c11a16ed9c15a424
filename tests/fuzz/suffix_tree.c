/*
 * suffix_tree.c - a sampling, a text, patterns and failing allocations chosen by the input
 *
 * After every append the tree must agree with the suffix array of the text so far.
 */
#include "fuzz/fuzz.h"
#include "sst/oracle.h"
#include "support/allocator.h"
#include "trie/model.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_EVERY = 70, MAX_CODE_WORDS = 8, MAX_FAILURE_DELAY = 8 };
enum { MAX_NEW_LETTERS = 4, MAX_COPY = 140, MAX_SHIFT = 8, MAX_APPENDS = 24 };

struct state {
    struct tape tape;
    struct ledger ledger;
    struct lzd_sst_options options;
    struct spelling text, words[MAX_CODE_WORDS];
    struct lzd_letters packed_words[MAX_CODE_WORDS]; /* the code; the first is the delimiters */
    struct lzd_sst *tree;
};

static uint8_t take_letter(struct state *state) {
    return (uint8_t)take_below(&state->tape, (size_t)1 << state->options.letter_bits);
}

/* Add a few letters, or a copy of some of its own, as far as there is room. */
static void extend(struct state *state, struct spelling *string) {
    size_t count = take_below(&state->tape, MAX_NEW_LETTERS + 2), from = 0;
    bool copies = count > MAX_NEW_LETTERS && string->length > 0;
    if (copies) {
        from = take_below(&state->tape, string->length);
        count = take_below(&state->tape, MAX_COPY);
    }
    for (; count > 0 && string->length < MODEL_LONGEST; count--)
        string->letters[string->length++] = copies ? string->letters[from++] : take_letter(state);
}

static struct lzd_letters pack(struct state *state, const struct spelling *string, size_t start) {
    return pack_letters(string->letters + start, string->length - start,
                        take_below(&state->tape, MAX_SHIFT), state->options.letter_bits);
}

static bool begins(const struct state *state, size_t prefix, size_t word) {
    return prefix != word &&
           shared_length(&state->words[prefix], &state->words[word]) == state->words[prefix].length;
}

static void take_options(struct state *state) {
    struct tape *tape = &state->tape;
    struct lzd_sst_options *options = &state->options;
    options->sampling = (enum lzd_sampling)take_below(tape, LZD_SAMPLE_CODE + 1);
    options->letter_bits = options->sampling == LZD_SAMPLE_UTF8 ? 8 : 8U >> take_below(tape, 4);
    options->variant = take_below(tape, 2) ? LZD_TRIE_ORDERED : LZD_TRIE_HASHED;
    options->dictionary = take_below(tape, 2) ? LZD_TRIE_Y_FAST : LZD_TRIE_B_TREE;
    options->expected_length = take_below(tape, UINT8_MAX);
    options->every = 1 + take_below(tape, MAX_EVERY);
    options->code = options->delimiters = state->packed_words;
    options->code_words = 1 + take_below(tape, MAX_CODE_WORDS);
    options->allocator = ledger_allocator(&state->ledger);
    for (size_t i = 0; i < options->code_words; i++) {
        state->words[i] = (struct spelling){1, {take_letter(state)}};
        extend(state, &state->words[i]);
        state->packed_words[i] = pack(state, &state->words[i], 0);
    }
}

static bool make_tree(struct state *state) {
    bool clashes = false;
    for (size_t i = 0; i < state->options.code_words; i++)
        for (size_t j = 0; j < state->options.code_words; j++)
            clashes |= state->options.sampling == LZD_SAMPLE_CODE && begins(state, i, j);
    struct lzd_code_clash clash = {0};
    enum lzd_status status = lzd_sst_new(&state->options, &state->tree, &clash);
    REQUIRE(status == (clashes ? LZD_ERR_PREFIX_CLASH : LZD_OK));
    REQUIRE(!clashes || begins(state, clash.prefix, clash.word));
    return !clashes;
}

static void append(struct state *state) {
    size_t before = state->text.length;
    extend(state, &state->text);
    struct lzd_letters piece = pack(state, &state->text, before);
    size_t delay = take_below(&state->tape, MAX_FAILURE_DELAY);
    state->ledger.fail_at = state->ledger.calls + delay;
    enum lzd_status status = lzd_sst_append(state->tree, &piece);
    REQUIRE(status == LZD_OK || (delay > 0 && status == LZD_ERR_MEMORY));
    state->ledger.fail_at = 0;
    free((void *)piece.bytes);
    if (status != LZD_OK && lzd_sst_text(state->tree).length == before)
        state->text.length = before;
}

static void compare(struct state *state, bool finished) {
    const struct spelling *text = &state->text;
    size_t start = take_below(&state->tape, text->length + 1);
    struct spelling pattern = {.length = take_below(&state->tape, text->length - start + 1)};
    memcpy(pattern.letters, text->letters + start, pattern.length);
    if (take_below(&state->tape, 2))
        extend(state, &pattern);
    struct oracle oracle = oracle_new(&state->options, text->letters, text->length, finished);
    REQUIRE_NO_FAULT(leaves_fault(&oracle, state->tree));
    REQUIRE_NO_FAULT(query_fault(&oracle, state->tree, pattern.letters, pattern.length));
    oracle_free(&oracle);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    struct state state = {.tape = {data, size}};
    take_options(&state);
    if (make_tree(&state)) {
        for (int i = 0; i < MAX_APPENDS && state.tape.size > 0; i++) {
            append(&state);
            compare(&state, false);
        }
        REQUIRE(lzd_sst_finish(state.tree) == LZD_OK);
        compare(&state, true);
        lzd_sst_free(state.tree);
    }
    REQUIRE(state.ledger.live_bytes == 0);
    for (size_t i = 0; i < state.options.code_words; i++)
        free((void *)state.packed_words[i].bytes);
    return 0;
}
