/* suffix_tree.c - a sampling, a text and patterns chosen by the input, against a plain scan */
#include "fuzz/words.h"
#include "support/allocator.h"

#include <lzd/sst.h>
#include <string.h>

enum { SAMPLINGS = 4, MAX_EVERY = 70, MAX_CODE_WORDS = 8, MAX_FAILURE_DELAY = 8 };

/* How a text starts: with a code word of this many letters, or else with one of these. */
enum { STRAY = 1, UNFINISHED = MAX_WORD + 1 };

struct state {
    struct tape tape;
    struct lzd_sst_options options;
    struct ledger ledger;
    struct word text, delimiters, code[MAX_CODE_WORDS];
    bool sampled[MAX_WORD], expected[MAX_WORD];
    struct order order;
    struct lzd_sst *tree;
};

/* ---- The model ---- */

/* By table 3-7 of the Unicode standard. */
static size_t first_character(const uint8_t *text, size_t length) {
    uint8_t lead = text[0];
    size_t size = lead < 0xC2 || lead > 0xF4 ? STRAY : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    for (size_t i = 1; i < size; i++) {
        unsigned low = i == 1 && lead == 0xE0 ? 0xA0 : i == 1 && lead == 0xF0 ? 0x90 : 0x80;
        unsigned high = i == 1 && lead == 0xED ? 0x9F : i == 1 && lead == 0xF4 ? 0x8F : 0xBF;
        if (i == length)
            return UNFINISHED;
        if (text[i] < low || text[i] > high)
            return STRAY;
    }
    return size;
}

static size_t first_code_word(const struct state *state, const uint8_t *text, size_t length) {
    for (const struct word *word = state->code; word < state->code + state->options.code_words;
         word++)
        if (memcmp(text, word->letters, smaller(length, word->length)) == 0)
            return word->length <= length ? word->length : UNFINISHED;
    return STRAY;
}

static size_t distance_to_next_sample(const struct state *state, const uint8_t *text,
                                      size_t length) {
    if (state->options.sampling == LZD_SAMPLE_EVERY)
        return state->options.every;
    if (state->options.sampling == LZD_SAMPLE_UTF8)
        return first_character(text, length);
    if (state->options.sampling == LZD_SAMPLE_CODE)
        return first_code_word(state, text, length);
    size_t at = 0;
    while (at < length && !memchr(state->delimiters.letters, text[at], state->delimiters.length))
        at++;
    return at + 1;
}

static size_t find_samples(struct state *state, bool finished) {
    size_t count = 0;
    memset(state->sampled, false, sizeof state->sampled);
    for (size_t at = 0; at < state->text.length; count++) {
        state->sampled[at] = true;
        size_t step =
            distance_to_next_sample(state, state->text.letters + at, state->text.length - at);
        at += finished && step == UNFINISHED ? STRAY : step;
    }
    return count;
}

/* ---- The tree against it ---- */

static bool cross_off(void *context, size_t position) {
    struct state *state = context;
    REQUIRE(position < MAX_WORD && state->expected[position]);
    state->expected[position] = false;
    return true;
}

static void query(struct state *state) {
    const struct word *text = &state->text;
    size_t start = take_below(&state->tape, text->length + 1), count = 0;
    struct word pattern =
        word_part(text, start, take_below(&state->tape, text->length - start + 1));
    if (take_below(&state->tape, 2))
        word_extend(&pattern, &state->tape, state->options.letter_bits);
    for (size_t at = 0; at < text->length; at++) {
        state->expected[at] = state->sampled[at] && pattern.length <= text->length - at &&
                              memcmp(text->letters + at, pattern.letters, pattern.length) == 0;
        count += state->expected[at];
    }
    struct lzd_letters letters = pack(&pattern, state->options.letter_bits, &state->tape);
    REQUIRE(lzd_sst_contains(state->tree, &letters) == (count > 0));
    REQUIRE(lzd_sst_count(state->tree, &letters) == count);
    REQUIRE(lzd_sst_locate(state->tree, &letters, cross_off, state));
    REQUIRE(!memchr(state->expected, true, sizeof state->expected));
    release(letters);
}

static void append(struct state *state) {
    size_t before = state->text.length;
    word_extend(&state->text, &state->tape, state->options.letter_bits);
    struct word piece = word_part(&state->text, before, state->text.length - before);
    struct lzd_letters letters = pack(&piece, state->options.letter_bits, &state->tape);
    size_t delay = take_below(&state->tape, MAX_FAILURE_DELAY);
    state->ledger.fail_at = state->ledger.calls + delay;
    enum lzd_status status = lzd_sst_append(state->tree, &letters);
    REQUIRE(status == LZD_OK || (delay > 0 && status == LZD_ERR_MEMORY));
    state->ledger.fail_at = 0;
    release(letters);
    struct word held = unpack(lzd_sst_text(state->tree), state->options.letter_bits);
    if (status != LZD_OK && held.length == before)
        state->text.length = before;
    REQUIRE(words_equal(&held, &state->text));
    find_samples(state, false);
}

static bool visit_leaf(void *context, const struct lzd_key *key, size_t shared) {
    struct state *state = context;
    REQUIRE(key->value < state->text.length && state->sampled[key->value]);
    size_t position = (size_t)key->value;
    struct word suffix = word_part(&state->text, position, state->text.length - position);
    struct word spelled = unpack(key->letters, state->options.letter_bits);
    REQUIRE(words_equal(&spelled, &suffix));
    require_next_in_order(&state->order, &suffix, shared);
    return true;
}

static void finish(struct state *state) {
    REQUIRE(lzd_sst_finish(state->tree) == LZD_OK);
    size_t samples = find_samples(state, true);
    lzd_sst_walk(state->tree, visit_leaf, state);
    REQUIRE(state->order.count == samples);
    query(state);
}

/* ---- Choosing the options ---- */

static struct word take_nonempty_word(struct state *state) {
    struct word word = {.length = 1};
    word.letters[0] = (uint8_t)take_below(&state->tape, (size_t)1 << state->options.letter_bits);
    word_extend(&word, &state->tape, state->options.letter_bits);
    return word;
}

static bool code_has_clash(const struct state *state) {
    for (size_t i = 0; i < state->options.code_words; i++)
        for (size_t j = 0; j < state->options.code_words; j++)
            if (i != j && starts_with(&state->code[i], &state->code[j]))
                return true;
    return false;
}

static bool make_tree(struct state *state) {
    struct tape *tape = &state->tape;
    struct lzd_sst_options *options = &state->options;
    options->sampling = (enum lzd_sampling)take_below(tape, SAMPLINGS);
    options->letter_bits = options->sampling == LZD_SAMPLE_UTF8 ? 8 : take_letter_bits(tape);
    options->variant = (enum lzd_trie_variant)take_below(tape, TRIE_VARIANTS);
    options->dictionary = (enum lzd_trie_dictionary)take_below(tape, TRIE_DICTIONARIES);
    options->expected_length = take_below(tape, UINT8_MAX);
    options->allocator = ledger_allocator(&state->ledger);
    struct lzd_letters delimiters = {0}, code[MAX_CODE_WORDS] = {0};
    if (options->sampling == LZD_SAMPLE_EVERY)
        options->every = 1 + take_below(tape, MAX_EVERY);
    if (options->sampling == LZD_SAMPLE_WORDS) {
        state->delimiters = take_nonempty_word(state);
        delimiters = pack(&state->delimiters, options->letter_bits, tape);
        options->delimiters = &delimiters;
    }
    if (options->sampling == LZD_SAMPLE_CODE) {
        options->code = code;
        options->code_words = 1 + take_below(tape, MAX_CODE_WORDS);
        for (size_t i = 0; i < options->code_words; i++) {
            state->code[i] = take_nonempty_word(state);
            code[i] = pack(&state->code[i], options->letter_bits, tape);
        }
    }
    struct lzd_code_clash clash = {0};
    enum lzd_status status = lzd_sst_new(options, &state->tree, &clash);
    REQUIRE(status == (code_has_clash(state) ? LZD_ERR_PREFIX_CLASH : LZD_OK));
    REQUIRE(status == LZD_OK ||
            (clash.word != clash.prefix &&
             starts_with(&state->code[clash.word], &state->code[clash.prefix])));
    options->code = options->delimiters = NULL;
    release(delimiters);
    for (size_t i = 0; i < MAX_CODE_WORDS; i++)
        release(code[i]);
    return status == LZD_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    struct state state = {.tape = {data, size}};
    if (make_tree(&state)) {
        while (state.tape.size > 0 && state.text.length < MAX_WORD) {
            append(&state);
            query(&state);
        }
        finish(&state);
        lzd_sst_free(state.tree);
    }
    REQUIRE(state.ledger.live_bytes == 0);
    return 0;
}
