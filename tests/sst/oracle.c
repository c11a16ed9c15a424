#include "sst/oracle.h"

#include "trie/invariants.h"
#include "trie/model.h"

#include <stdlib.h>

/* The length of the word at the start of a text; or more than is left, if it may yet be one. */
typedef size_t word_length_fn(const struct lzd_sst_options *options, const uint8_t *text,
                              size_t left);

static size_t even_length(const struct lzd_sst_options *options, const uint8_t *text, size_t left) {
    (void)text;
    return LZD_MIN(options->every, left);
}

static size_t delimited_length(const struct lzd_sst_options *options, const uint8_t *text,
                               size_t left) {
    for (size_t length = 1; length < left; length++) {
        struct lzd_letters one = {options->delimiters->bytes, options->delimiters->start, 1};
        for (size_t i = 0; i < options->delimiters->length; i++, one.start++)
            if (spells(&one, text + length - 1, 1, options->letter_bits))
                return length;
    }
    return left;
}

/* By arithmetic: can these bytes begin the shortest form of a character? */
static size_t character_length(const struct lzd_sst_options *options, const uint8_t *text,
                               size_t left) {
    static const uint32_t least_of_length[] = {0, 0, 0x80, 0x800, 0x10000};
    (void)options;
    size_t length = 0;
    while (text[0] << length & 0x80)
        length++;
    if (length < 2 || length > 4)
        return 1;
    uint32_t least = text[0] & 0x7FU >> length, greatest = least;
    for (size_t i = 1; i < length; i++) {
        if (i < left && text[i] >> 6 != 2)
            return 1;
        least = least << 6 | (i < left ? text[i] & 0x3FU : 0);
        greatest = greatest << 6 | (i < left ? text[i] & 0x3FU : 0x3F);
    }
    bool surrogate = least >= 0xD800 && greatest <= 0xDFFF;
    return greatest < least_of_length[length] || least > 0x10FFFF || surrogate ? 1 : length;
}

static size_t listed_length(const struct lzd_sst_options *options, const uint8_t *text,
                            size_t left) {
    for (size_t i = 0; i < options->code_words; i++) {
        struct lzd_letters head = options->code[i];
        head.length = LZD_MIN(head.length, left);
        if (spells(&head, text, head.length, options->letter_bits))
            return options->code[i].length;
    }
    return 1;
}

struct oracle oracle_new(const struct lzd_sst_options *options, const uint8_t *text, size_t length,
                         bool finished) {
    static word_length_fn *const word_lengths[] = {[LZD_SAMPLE_WORDS] = delimited_length,
                                                   [LZD_SAMPLE_EVERY] = even_length,
                                                   [LZD_SAMPLE_UTF8] = character_length,
                                                   [LZD_SAMPLE_CODE] = listed_length};
    struct oracle oracle = {text,
                            length,
                            options->letter_bits,
                            finished,
                            must_allocate(length * sizeof(saidx_t)),
                            memset(must_allocate(length), false, length)};
    if (length && divsufsort(text, oracle.suffixes, (saidx_t)length) != 0)
        abort();
    for (size_t at = 0; at < length;) {
        oracle.sampled[at] = true;
        size_t word = word_lengths[options->sampling](options, text + at, length - at);
        at += finished && word > length - at ? 1 : word;
    }
    return oracle;
}

void oracle_free(struct oracle *oracle) {
    free(oracle->suffixes);
    free(oracle->sampled);
}

struct leaf_walk {
    const struct oracle *oracle;
    size_t tail; /* the first sampled position without a leaf */
    size_t rank, previous, leaves;
    const char *fault;
};

static const char *leaf_fault(struct leaf_walk *walk, const struct lzd_key *leaf, size_t shared) {
    const struct oracle *oracle = walk->oracle;
    size_t position, common = 0;
    do {
        REQUIRE(walk->rank < oracle->length);
        position = (size_t)oracle->suffixes[walk->rank++];
    } while (!oracle->sampled[position] || position >= walk->tail);
    while (LZD_MAX(position, walk->previous) + common < oracle->length &&
           oracle->text[position + common] == oracle->text[walk->previous + common])
        common++;
    REQUIRE(leaf->value == position && leaf->letters.length == oracle->length - position);
    REQUIRE(shared == common);
    walk->previous = position;
    walk->leaves++;
    return NULL;
}

static bool visit_leaf(void *context, const struct lzd_key *leaf, size_t shared) {
    struct leaf_walk *walk = context;
    walk->fault = leaf_fault(walk, leaf, shared);
    return !walk->fault;
}

const char *leaves_fault(const struct oracle *oracle, const struct lzd_sst *tree) {
    struct lzd_letters text = lzd_sst_text(tree);
    REQUIRE(spells(&text, oracle->text, oracle->length, oracle->letter_bits));
    struct lzd_sst_stats stats;
    lzd_sst_measure(tree, &stats);
    struct leaf_walk walk = {.oracle = oracle, .previous = oracle->length};
    size_t sampled = 0;
    for (size_t at = 0; at < oracle->length; at++) {
        sampled += oracle->sampled[at];
        walk.tail += sampled <= stats.leaves;
    }
    REQUIRE(stats.sampled == sampled && (!oracle->finished || stats.leaves == sampled));
    lzd_sst_walk(tree, visit_leaf, &walk);
    PASS_ON(walk.fault);
    REQUIRE(walk.leaves == stats.leaves);
    return NULL;
}

struct checklist {
    bool *expected; /* by position */
    size_t length, left;
};

static bool tick_off(void *context, size_t position) {
    struct checklist *list = context;
    if (position >= list->length || !list->expected[position])
        return false;
    list->expected[position] = false;
    list->left--;
    return true;
}

static bool stop(void *context, size_t position) {
    (void)position;
    ++*(size_t *)context;
    return false;
}

static const char *answers_fault(struct lzd_sst *tree, const struct lzd_letters *pattern,
                                 struct checklist *list) {
    size_t visits = 0;
    REQUIRE(lzd_sst_contains(tree, pattern) == (list->left > 0));
    REQUIRE(lzd_sst_count(tree, pattern) == list->left);
    REQUIRE(lzd_sst_locate(tree, pattern, stop, &visits) == !list->left);
    REQUIRE(visits == (list->left > 0));
    REQUIRE(lzd_sst_locate(tree, pattern, tick_off, list) && list->left == 0);
    return NULL;
}

const char *query_fault(const struct oracle *oracle, struct lzd_sst *tree, const uint8_t *pattern,
                        size_t length) {
    saidx_t first, size = (saidx_t)oracle->length;
    saidx_t count =
        sa_search(oracle->text, size, pattern, (saidx_t)length, oracle->suffixes, size, &first);
    REQUIRE(count >= 0);
    struct checklist list = {memset(must_allocate(oracle->length), false, oracle->length),
                             oracle->length, 0};
    for (saidx_t i = 0; i < count; i++) {
        saidx_t position = oracle->suffixes[first + i];
        list.expected[position] = oracle->sampled[position];
        list.left += oracle->sampled[position];
    }
    struct lzd_letters packed = pack_letters(pattern, length, length % 7, oracle->letter_bits);
    const char *fault = answers_fault(tree, &packed, &list);
    free((void *)packed.bytes);
    free(list.expected);
    return fault;
}
