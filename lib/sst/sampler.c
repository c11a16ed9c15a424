/*
 * sampler.c - cutting a text at even steps, after delimiters, or into the words of a prefix code
 *
 * A listed code is kept in a packed c-trie of its own. As no word begins another, a prefix search
 * ends exactly at the next code word if there is one. A search that reaches the end of the text is
 * taken up where it stopped, so a code word is read once, however it arrives. A stray letter costs
 * what the text matches of the code from there.
 */
#include "sst/sampler.h"

enum { LONGEST_UTF8 = 4, UNDECIDED = 0, STRAY = 1 };

static enum lzd_status set_delimiters(struct lzd_sampler *sampler,
                                      const struct lzd_letters *delimiters) {
    static const char blanks[] = " \t\r\n";
    if (!delimiters && sampler->shift != LZD_BYTE_SHIFT)
        return LZD_ERR_USAGE;
    const struct lzd_letters chosen =
        delimiters ? *delimiters : (struct lzd_letters){blanks, 0, sizeof blanks - 1};
    struct lzd_string letters = lzd_string_of(&chosen, 0, sampler->shift);
    for (uint32_t i = 0; i < letters.length; i++)
        sampler->is_delimiter[lzd_letter_at(letters, i, sampler->shift)] = true;
    return LZD_OK;
}

struct clash_search {
    struct lzd_key previous;
    struct lzd_code_clash clash;
    bool found;
};

/* In order, a word that begins any other begins the next. */
static bool look_for_clash(void *context, const struct lzd_key *word, size_t shared) {
    struct clash_search *search = context;
    search->found = search->previous.found && shared == search->previous.letters.length;
    search->clash = (struct lzd_code_clash){(size_t)search->previous.value, (size_t)word->value};
    search->previous = *word;
    return !search->found;
}

bool lzd_find_clash(const struct lzd_trie *code, struct lzd_code_clash *clash) {
    struct clash_search search = {0};
    if (lzd_trie_walk(code, NULL, look_for_clash, &search) == LZD_OK && search.found)
        *clash = search.clash;
    return search.found;
}

static enum lzd_status add_code_words(struct lzd_sampler *sampler,
                                      const struct lzd_sst_options *options,
                                      struct lzd_code_clash *clash) {
    for (size_t i = 0; i < options->code_words; i++) {
        const struct lzd_letters *word = &options->code[i];
        uint64_t twin;
        if (word->length == 0)
            return LZD_ERR_USAGE;
        if (lzd_trie_find(sampler->code, word, &twin)) {
            *clash = (struct lzd_code_clash){(size_t)twin, i};
            return LZD_ERR_PREFIX_CLASH;
        }
        enum lzd_status status = lzd_trie_insert(sampler->code, NULL, word, i, NULL);
        if (status != LZD_OK)
            return status;
    }
    return lzd_find_clash(sampler->code, clash) ? LZD_ERR_PREFIX_CLASH : LZD_OK;
}

static enum lzd_status set_code(struct lzd_sampler *sampler, const struct lzd_sst_options *options,
                                struct lzd_code_clash *clash) {
    if (!options->code || !options->code_words)
        return LZD_ERR_USAGE;
    struct lzd_trie_options for_code = lzd_options_for_trie(options);
    enum lzd_status status = lzd_trie_new(&for_code, &sampler->code);
    return status == LZD_OK ? add_code_words(sampler, options, clash) : status;
}

void lzd_sampler_start(struct lzd_sampler *sampler, enum lzd_sampling sampling, unsigned shift) {
    sampler->sampling = sampling;
    sampler->shift = shift;
    sampler->lookahead = sampling == LZD_SAMPLE_UTF8 ? LONGEST_UTF8 : 1;
}

enum lzd_status lzd_sampler_init(struct lzd_sampler *sampler, const struct lzd_sst_options *options,
                                 unsigned shift, struct lzd_code_clash *clash) {
    lzd_sampler_start(sampler, options->sampling, shift);
    switch (options->sampling) {
    case LZD_SAMPLE_WORDS:
        return set_delimiters(sampler, options->delimiters);
    case LZD_SAMPLE_EVERY:
        sampler->every = (uint32_t)LZD_MIN(options->every, LZD_SST_MAX_LENGTH);
        return sampler->every ? LZD_OK : LZD_ERR_USAGE;
    case LZD_SAMPLE_UTF8:
        return shift == LZD_BYTE_SHIFT ? LZD_OK : LZD_ERR_USAGE;
    case LZD_SAMPLE_CODE:
        return set_code(sampler, options, clash);
    }
    return LZD_ERR_USAGE;
}

void lzd_sampler_release(struct lzd_sampler *sampler, const struct lzd_allocator *allocator) {
    lzd_trie_free(sampler->code);
    lzd_buffer_release(allocator, &sampler->starts);
}

size_t lzd_sampler_bytes(const struct lzd_sampler *sampler) {
    return (sampler->code ? lzd_trie_bytes(sampler->code) : 0) + sampler->starts.capacity;
}

bool lzd_sampler_reserve(struct lzd_sampler *sampler, const struct lzd_allocator *allocator,
                         uint32_t length) {
    size_t had = sampler->starts.capacity, size = (length / LZD_WORD_BITS + 1) * sizeof(uint64_t);
    if (sampler->sampling == LZD_SAMPLE_EVERY || size <= had)
        return true;
    if (!lzd_buffer_reserve(allocator, &sampler->starts, size, size, had))
        return false;
    memset((uint8_t *)sampler->starts.data + had, 0, size - had);
    *(uint64_t *)sampler->starts.data |= 1;
    return true;
}

static void start_word(struct lzd_sampler *sampler, uint32_t position) {
    uint64_t *starts = sampler->starts.data;
    starts[position / LZD_WORD_BITS] |= (uint64_t)1 << position % LZD_WORD_BITS;
    sampler->last = position;
    sampler->words++;
}

/* The well-formed sequences of the Unicode standard, by their first two bytes. */
static const struct utf8_form {
    uint8_t greatest_first, length, least_second, greatest_second;
} utf8_forms[] = {{0xC1, 1, 0, 0},       {0xDF, 2, 0x80, 0xBF}, {0xE0, 3, 0xA0, 0xBF},
                  {0xEC, 3, 0x80, 0xBF}, {0xED, 3, 0x80, 0x9F}, {0xEF, 3, 0x80, 0xBF},
                  {0xF0, 4, 0x90, 0xBF}, {0xF3, 4, 0x80, 0xBF}, {0xF4, 4, 0x80, 0x8F},
                  {0xFF, 1, 0, 0}};

static uint32_t utf8_length(struct lzd_string rest) {
    const struct utf8_form *form = utf8_forms;
    while (rest.bytes[0] > form->greatest_first)
        form++;
    for (uint32_t i = 1; i < form->length; i++) {
        if (i == rest.length)
            return UNDECIDED;
        uint8_t least = i == 1 ? form->least_second : 0x80;
        uint8_t greatest = i == 1 ? form->greatest_second : 0xBF;
        if (rest.bytes[i] < least || rest.bytes[i] > greatest)
            return STRAY;
    }
    return form->length;
}

static struct lzd_string text_from(const struct lzd_sampler *sampler, struct lzd_string text,
                                   uint32_t position) {
    return lzd_substring(text.bytes, position, text.length - position, sampler->shift);
}

/* Search the code for `rest`, on from what is known. Returns whether a word begins it. */
static bool search_code(struct lzd_sampler *sampler, uint32_t micro, uint32_t known,
                        struct lzd_string rest, struct lzd_trie_place *end) {
    struct lzd_locus locus;
    uint32_t word;
    lzd_trie_follow(sampler->code, known ? micro : sampler->code->root, known, rest, end);
    sampler->steps += end->steps;
    lzd_locus_of(sampler->code, end, &locus);
    return lzd_key_at_place(sampler->code, &locus, &word) && word;
}

static uint32_t listed_length(struct lzd_sampler *sampler, struct lzd_string rest, bool finished) {
    struct lzd_trie_place end;
    bool is_word = search_code(sampler, sampler->pending_micro, sampler->pending_depth, rest, &end);
    sampler->pending_depth = 0;
    if (is_word)
        return end.depth;
    if (end.depth == rest.length && !finished) {
        sampler->pending_micro = end.micro;
        sampler->pending_depth = end.depth;
        return UNDECIDED;
    }
    sampler->lookahead = LZD_MAX(sampler->lookahead, end.depth + 1);
    return STRAY;
}

static void scan_code(struct lzd_sampler *sampler, struct lzd_string text, bool finished) {
    while (sampler->last < text.length) {
        struct lzd_string rest = text_from(sampler, text, sampler->last);
        uint32_t length =
            sampler->code ? listed_length(sampler, rest, finished) : utf8_length(rest);
        if (length == UNDECIDED && !finished)
            return;
        start_word(sampler, sampler->last + LZD_MAX(length, STRAY));
    }
}

uint32_t lzd_sampler_horizon(struct lzd_sampler *sampler, struct lzd_string text, uint32_t position,
                             uint32_t word_length) {
    if (word_length > 1)
        return word_length;
    if (!sampler->code || sampler->lookahead == 1)
        return sampler->lookahead;
    struct lzd_trie_place end;
    return search_code(sampler, 0, 0, text_from(sampler, text, position), &end) ? 1 : end.depth + 1;
}

void lzd_sampler_scan(struct lzd_sampler *sampler, struct lzd_string text, bool finished) {
    if (sampler->sampling == LZD_SAMPLE_EVERY) {
        sampler->words = text.length / sampler->every;
        sampler->last = sampler->words * sampler->every;
    } else if (sampler->sampling == LZD_SAMPLE_WORDS) {
        for (uint32_t at = sampler->length; at < text.length; at++)
            if (sampler->is_delimiter[lzd_letter_at(text, at, sampler->shift)])
                start_word(sampler, at + 1);
    } else {
        scan_code(sampler, text, finished);
    }
    sampler->length = text.length;
}

uint32_t lzd_sampler_next(const struct lzd_sampler *sampler, uint32_t from) {
    if (from >= sampler->last)
        return from == sampler->last ? from : sampler->length;
    if (sampler->sampling == LZD_SAMPLE_EVERY)
        return sampler->last - (sampler->last - from) / sampler->every * sampler->every;
    const uint64_t *starts = sampler->starts.data;
    uint32_t index = from / LZD_WORD_BITS;
    uint64_t bits = starts[index] & UINT64_MAX << from % LZD_WORD_BITS;
    while (!bits)
        bits = starts[++index];
    return index * LZD_WORD_BITS + lzd_low_bit(bits);
}
