/* trie.c - operations chosen by the input, on a trie and on a plain list of its keys */
#include "fuzz/words.h"
#include "support/allocator.h"

enum { MAX_KEYS = 300, MAX_FAILURE_DELAY = 8 };
enum operation { INSERT, INSERT_RANGE, DELETE, MARK, FIND, WALK, FAIL_SOON, OPERATIONS };

struct entry {
    struct word word;
    uint64_t value;
    bool marked;
    struct lzd_letters lent; /* the text of a key that was inserted as a range */
};

struct state {
    struct tape tape;
    struct lzd_trie_options options;
    struct ledger ledger;
    struct lzd_trie *trie;
    uint64_t insertions;
    struct word word;       /* what the next operation works on; it changes a little each time */
    struct lzd_locus locus; /* of a prefix of `word`, and kept through insertions */
    struct order order;
    size_t count;
    struct entry *entries;
};

static struct entry *find_entry(const struct state *state, const struct word *word) {
    for (size_t i = 0; i < state->count; i++)
        if (words_equal(&state->entries[i].word, word))
            return &state->entries[i];
    return NULL;
}

static const struct entry *longest_entry(const struct state *state, const struct word *word,
                                         bool marked) {
    const struct entry *best = NULL;
    for (const struct entry *at = state->entries; at < state->entries + state->count; at++)
        if ((at->marked || !marked) && starts_with(word, &at->word) &&
            (!best || at->word.length > best->word.length))
            best = at;
    return best;
}

static void require_key(const struct state *state, const struct lzd_key *key,
                        const struct entry *entry) {
    REQUIRE(key->found == (entry != NULL));
    if (entry) {
        struct word word = unpack(key->letters, state->options.letter_bits);
        REQUIRE(words_equal(&word, &entry->word));
        REQUIRE(key->value == entry->value && key->marked == entry->marked);
    }
}

static struct lzd_letters pack_from(struct state *state, size_t start) {
    struct word rest = word_part(&state->word, start, state->word.length - start);
    return pack(&rest, state->options.letter_bits, &state->tape);
}

static struct word word_at_locus(const struct state *state) {
    return word_part(&state->word, 0, state->locus.depth);
}

static void search(struct state *state) {
    size_t depth = 0;
    for (size_t i = 0; i < state->count; i++) {
        size_t shared = common_prefix(&state->entries[i].word, &state->word);
        depth = shared > depth ? shared : depth;
    }
    struct lzd_letters rest = pack_from(state, state->locus.depth);
    REQUIRE(lzd_trie_search(state->trie, &state->locus, &rest, &state->locus) == LZD_OK);
    REQUIRE(state->locus.depth == depth);
    release(rest);
}

static void change_word(struct state *state) {
    enum { OTHER_KEY = 1, CUT = 2, SEARCH_FIRST = 4, SEARCH_LAST = 8, ALL_CHANGES = 16 };
    size_t changes = take_below(&state->tape, ALL_CHANGES);
    struct word before = state->word;
    if (changes & OTHER_KEY && state->count > 0)
        state->word = state->entries[take_below(&state->tape, state->count)].word;
    if (changes & CUT)
        state->word.length = take_below(&state->tape, state->word.length + 1);
    if (common_prefix(&before, &state->word) < state->locus.depth)
        state->locus = (struct lzd_locus){0};
    if (changes & SEARCH_FIRST)
        search(state);
    word_extend(&state->word, &state->tape, state->options.letter_bits);
    if (changes & SEARCH_LAST)
        search(state);
}

static void insert(struct state *state, bool as_range) {
    if (state->count == MAX_KEYS)
        return;
    struct lzd_letters letters = pack_from(state, as_range ? 0 : state->locus.depth);
    struct lzd_insertion result = {0};
    size_t calls = state->ledger.calls;
    enum lzd_status status = (as_range ? lzd_trie_insert_range : lzd_trie_insert)(
        state->trie, &state->locus, &letters, ++state->insertions, &result);
    bool failed = calls < state->ledger.fail_at && state->ledger.fail_at <= state->ledger.calls;
    REQUIRE(status == LZD_OK || (failed && status == LZD_ERR_MEMORY));
    if (status == LZD_OK) {
        REQUIRE(result.added == !find_entry(state, &state->word));
        REQUIRE(result.locus.depth == state->word.length);
        if (take_below(&state->tape, 2))
            state->locus = result.locus;
    }
    bool added = status == LZD_OK && result.added;
    if (added)
        state->entries[state->count++] = (struct entry){state->word, state->insertions, false, {0}};
    if (added && as_range)
        state->entries[state->count - 1].lent = letters;
    else
        release(letters);
}

static void remove_key(struct state *state) {
    struct lzd_letters letters = pack_from(state, 0);
    struct entry *entry = find_entry(state, &state->word);
    REQUIRE(lzd_trie_delete(state->trie, &letters) == (entry != NULL));
    release(letters);
    if (!entry)
        return;
    release(entry->lent);
    *entry = state->entries[--state->count];
    struct lzd_key key;
    if (state->locus.depth > 0)
        REQUIRE(lzd_trie_key_at(state->trie, &state->locus, &key) == LZD_ERR_USAGE);
    state->locus = (struct lzd_locus){0};
}

static void mark(struct state *state) {
    struct word word = word_at_locus(state);
    struct entry *entry = find_entry(state, &word);
    enum lzd_status status = lzd_trie_mark(state->trie, &state->locus);
    if (!entry || !state->options.marks)
        REQUIRE(status == LZD_ERR_USAGE);
    else if (status == LZD_OK)
        entry->marked = true;
    else
        REQUIRE(status == LZD_ERR_MEMORY && state->ledger.fail_at > 0);
}

static void find(struct state *state) {
    struct lzd_letters letters = pack_from(state, 0);
    const struct entry *entry = find_entry(state, &state->word);
    uint64_t value = 0;
    REQUIRE(lzd_trie_find(state->trie, &letters, &value) == (entry != NULL));
    REQUIRE(!entry || value == entry->value);
    struct lzd_key key;
    lzd_trie_longest_key(state->trie, &letters, &key);
    require_key(state, &key, longest_entry(state, &state->word, false));
    release(letters);

    struct word word = word_at_locus(state);
    REQUIRE(lzd_trie_key_at(state->trie, &state->locus, &key) == LZD_OK);
    require_key(state, &key, find_entry(state, &word));
    if (state->options.marks) {
        REQUIRE(lzd_trie_nearest_marked(state->trie, &state->locus, &key) == LZD_OK);
        require_key(state, &key, longest_entry(state, &word, true));
    }
}

static bool visit(void *context, const struct lzd_key *key, size_t shared) {
    struct state *state = context;
    struct word word = unpack(key->letters, state->options.letter_bits);
    REQUIRE(key->found && common_prefix(&word, &state->word) >= state->locus.depth);
    require_key(state, key, find_entry(state, &word));
    require_next_in_order(&state->order, &word, shared);
    return true;
}

static void walk(struct state *state) {
    size_t below = 0, counted = 0;
    for (size_t i = 0; i < state->count; i++)
        below += common_prefix(&state->entries[i].word, &state->word) >= state->locus.depth;
    state->order = (struct order){0};
    REQUIRE(lzd_trie_walk(state->trie, &state->locus, visit, state) == LZD_OK);
    REQUIRE(lzd_trie_count(state->trie, &state->locus, &counted) == LZD_OK);
    REQUIRE(state->order.count == below && counted == below);
}

static void operate(struct state *state) {
    enum operation operation = (enum operation)take_below(&state->tape, OPERATIONS);
    change_word(state);
    if (operation == INSERT || operation == INSERT_RANGE)
        insert(state, operation == INSERT_RANGE);
    else if (operation == DELETE)
        remove_key(state);
    else if (operation == MARK)
        mark(state);
    else if (operation == FIND)
        find(state);
    else if (operation == WALK)
        walk(state);
    else
        state->ledger.fail_at = state->ledger.calls + take_below(&state->tape, MAX_FAILURE_DELAY);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static struct entry entries[MAX_KEYS];
    struct state state = {.tape = {data, size}, .entries = entries};
    state.options.letter_bits = take_letter_bits(&state.tape);
    state.options.variant = (enum lzd_trie_variant)take_below(&state.tape, TRIE_VARIANTS);
    state.options.dictionary = (enum lzd_trie_dictionary)take_below(&state.tape, TRIE_DICTIONARIES);
    state.options.marks = take_below(&state.tape, 2);
    state.options.allocator = ledger_allocator(&state.ledger);
    REQUIRE(lzd_trie_new(&state.options, &state.trie) == LZD_OK);
    while (state.tape.size > 0)
        operate(&state);
    state.locus = (struct lzd_locus){0};
    walk(&state);
    lzd_trie_free(state.trie);
    REQUIRE(state.ledger.live_bytes == 0);
    for (size_t i = 0; i < state.count; i++)
        release(entries[i].lent);
    return 0;
}
