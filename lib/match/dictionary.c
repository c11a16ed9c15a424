/*
 * dictionary.c - at each position, the best of the recent distances, the block and the dictionary
 *
 * A match gains what its bytes would cost as literals, less the price of naming it. The block is
 * searched through one small table of latest positions, and the dictionary through its prepared
 * index, which is only read. So a record costs no set-up beyond clearing a table of its own size.
 *
 * The quick effort is greedy, and mends its worst choices afterwards. Each match is extended
 * backwards; if it then covers nearly all of the match before it, that match is taken back:
 *
 *     text     7 " , " n a m e " :        The first match, 7"," from some other record, gives way
 *     before   ------- ===========        to one literal. On records this is worth as much as
 *     after    7 =================        looking a byte ahead, and needs no second search.
 *
 * O(1) searches a position, each of a bounded number of comparisons.
 */
#include "match/dictionary.h"

enum {
    LEAST_BITS = 8, /* of the number of positions that the block's table is made for */
    MOST_BITS = 17,
    MOST_RECENT = 4,
    MOST_LEFT = 4,        /* bytes of a match that may become literals when it is taken back, */
    MOST_TAKEN_BACK = 64, /* and its greatest length */
    MOST_STEP = 15,       /* bytes passed over at once, in a long run of literals */

    /* Prices, in quarters of a bit */
    BIT = 4,
    MATCH_PRICE = 10 * BIT, /* To that come the bits of a new distance, or a recent one's rank. */
    DELAY_PRICE = 2 * BIT,
    MOST_COUNTED = 1 << 20 /* bytes of a match */
};

static const struct effort {
    int32_t literal_price;
    unsigned recent_count;
    uint32_t look_ahead,
        enough;        /* So many later positions are tried, for a match shorter than this. */
    uint32_t noted;    /* positions within a match that go into the block's table */
    unsigned patience; /* The step grows by one after each 2^this literals. */
} efforts[] = {
    [LZD_DICTIONARY_QUICK] = {19, 2, 0, 0, 0, 3},
    [LZD_DICTIONARY_NORMAL] = {22, MOST_RECENT, 1, 12, 12, 5},
    [LZD_DICTIONARY_THOROUGH] = {22, MOST_RECENT, 2, 64, 64, 7},
};

struct parser {
    struct lzd_parse_job job;
    unsigned shift;
    uint32_t recent[MOST_RECENT]; /* distinct distances, the latest first; 0 for none */
    uint32_t near[]; /* the latest position in the block, by its first 4 and first 8 bytes */
};

/* What one call of the parser works with, in a form that can stay in registers. */
struct search {
    struct effort effort;
    struct lzd_branches index;
    const uint8_t *text;
    uint32_t size, history_size;
    uint32_t *near, *recent;
    unsigned shift;
};

struct match {
    uint32_t at, length, distance;
    int32_t gain;
};

static unsigned near_bits(uint32_t size) {
    return LZD_MIN(lzd_top_bit(LZD_MAX(size, 1u << LEAST_BITS) - 1) + 1, MOST_BITS);
}

static size_t memory(const struct lzd_parse_job *job) {
    return sizeof(struct parser) + (2 * sizeof(uint32_t) << near_bits(job->size));
}

static void begin(void *state, const struct lzd_parse_job *job) {
    struct parser *parser = memset(state, 0, memory(job));
    parser->job = *job;
    parser->shift = 63 - near_bits(job->size);
}

/* ---- Candidates ---- */

LZD_INLINE void weigh(const struct search *s, struct match *best, uint32_t length,
                      uint32_t distance, unsigned bits) {
    int32_t gain = (int32_t)LZD_MIN(length, MOST_COUNTED) * s->effort.literal_price - MATCH_PRICE -
                   (int32_t)bits * BIT;
    if (gain > best->gain)
        *best = (struct match){best->at, length, distance, gain};
}

/* A recent distance may be a far match's, and lead into the window, which is not at hand. */
LZD_INLINE void try_recent(const struct search *s, struct match *best, unsigned rank) {
    uint32_t at = best->at, distance = s->recent[rank], most = s->size - at;
    const uint8_t *source;
    if (distance - 1 < at) {
        source = s->text + (at - distance);
    } else {
        uint32_t from = s->history_size - (distance - at);
        if (distance == 0 || from >= s->index.text.size)
            return;
        source = s->index.text.data + from;
        most = LZD_MIN(most, (uint32_t)s->index.text.size - from);
    }
    weigh(s, best, lzd_agree_after(s->text + at, source, most), distance, rank);
}

LZD_INLINE void try_near(const struct search *s, struct match *best, uint64_t hash) {
    uint32_t *entry = s->near + (hash >> s->shift), from = *entry, at = best->at;
    *entry = at;
    if (lzd_load32(s->text + from) == lzd_load32(s->text + at) && from < at)
        weigh(s, best, lzd_agree_after(s->text + at, s->text + from, s->size - at), at - from,
              lzd_top_bit(at - from));
}

LZD_INLINE uint32_t try_dictionary(const struct search *s, struct match *best, uint32_t from) {
    uint32_t at = best->at, distance = at + s->history_size - from;
    uint32_t most = LZD_MIN((uint32_t)s->index.text.size - from, s->size - at);
    uint32_t length = lzd_agree_after(s->text + at, s->index.text.data + from, most);
    weigh(s, best, length, distance, lzd_top_bit(distance));
    return length;
}

LZD_INLINE void try_trie(const struct search *s, struct match *best, uint64_t short_hash,
                         uint64_t long_hash) {
    uint32_t from = lzd_branch_get(&s->index, long_hash), depth = 0;
    if (from == LZD_NO_POSITION && best->length < LZD_SHORT_ROOT)
        from = lzd_branch_get(&s->index, short_hash);
    while (from != LZD_NO_POSITION) {
        uint32_t length = try_dictionary(s, best, from);
        if (length <= depth || length >= LZD_MAX_BRANCH_DEPTH || best->at + length == s->size)
            return;
        depth = length;
        from = lzd_branch_get(&s->index, lzd_branch_key(from, depth, s->text[best->at + depth]));
    }
}

/* The entries are far apart in a large table, so those of the next position are sent for. */
LZD_INLINE void try_sample(const struct search *s, struct match *best, unsigned depth) {
    const uint8_t *text = s->text + best->at;
    if (s->size - best->at <= depth)
        return;
    lzd_prefetch(lzd_branch_pair(&s->index, lzd_hash_prefix(text + 1, depth)));
    uint32_t from = lzd_branch_get(&s->index, lzd_hash_prefix(text, depth));
    if (from != LZD_NO_POSITION)
        try_dictionary(s, best, from);
}

/* The best match at `at`, of length 0 if none gains anything. */
LZD_INLINE struct match find(const struct search *s, uint32_t at) {
    struct match best = {.at = at};
    uint64_t short_hash = lzd_hash_prefix(s->text + at, LZD_SHORT_ROOT);
    uint64_t long_hash = lzd_hash_prefix(s->text + at, LZD_LONG_ROOT);
    lzd_prefetch(lzd_branch_pair(&s->index, s->index.is_trie ? long_hash : 0));
    for (unsigned rank = 0; rank < s->effort.recent_count; rank++)
        try_recent(s, &best, rank);
    if (s->size - at < LZD_LONG_ROOT)
        return best;
    if (s->effort.noted > 0)
        try_near(s, &best, long_hash);
    try_near(s, &best, short_hash);
    if (s->index.is_trie) {
        try_trie(s, &best, short_hash, long_hash);
    } else {
        try_sample(s, &best, LZD_LONG_SAMPLE);
        try_sample(s, &best, LZD_SHORT_SAMPLE);
    }
    return best;
}

/* ---- The parse ---- */

/* The match to take: this one, or a better one that starts a little later but before `stop`. */
LZD_INLINE struct match look_ahead(const struct search *s, struct match match, uint32_t stop) {
    for (uint32_t at = match.at + 1;
         at <= match.at + s->effort.look_ahead && at < stop && match.length < s->effort.enough;
         at++) {
        struct match later = find(s, at);
        if (later.gain > match.gain + DELAY_PRICE * (int32_t)(at - match.at))
            match = later;
    }
    return match;
}

/* Where a match could start, if it were extended backwards as far as `earliest`. */
LZD_INLINE uint32_t earliest_start(const struct search *s, struct match match, uint32_t earliest) {
    bool is_near = match.distance <= match.at;
    uint32_t from = (is_near ? 0 : s->history_size) + match.at - match.distance;
    const uint8_t *source = (is_near ? s->text : s->index.text.data) + from;
    return match.at - (uint32_t)lzd_agree_before(s->text + match.at, source,
                                                 LZD_MIN(from, match.at), match.at - earliest);
}

LZD_INLINE void add_match(const struct search *s, struct lzd_matches *matches, struct match match,
                          bool may_take_back) {
    uint32_t last = may_take_back ? matches->length[matches->count - 1] : 0;
    uint32_t last_start = matches->anchor - (last <= MOST_TAKEN_BACK ? last : 0);
    uint32_t start = earliest_start(s, match, last_start);
    if (start < matches->anchor && start - last_start <= MOST_LEFT)
        matches->anchor = last_start - matches->run[--matches->count];
    start = LZD_MAX(start, matches->anchor);
    lzd_matches_add(matches, start, match.at + match.length - start, match.distance);
}

LZD_INLINE void note_distance(const struct search *s, uint32_t distance) {
    uint32_t moving = distance;
    for (unsigned rank = 0; rank < s->effort.recent_count; rank++) {
        uint32_t next = s->recent[rank];
        s->recent[rank] = moving;
        if (next == distance)
            break;
        moving = next;
    }
}

LZD_INLINE void note_positions(const struct search *s, struct match match) {
    uint32_t end = match.at + LZD_MIN(match.length, s->effort.noted);
    for (uint32_t at = match.at + 1; at < end && s->size - at >= LZD_LONG_ROOT; at++) {
        s->near[lzd_hash_prefix(s->text + at, LZD_SHORT_ROOT) >> s->shift] = at;
        s->near[lzd_hash_prefix(s->text + at, LZD_LONG_ROOT) >> s->shift] = at;
    }
}

LZD_INLINE void parse_with(struct parser *parser, struct lzd_matches *matches, uint32_t stop,
                           struct effort effort) {
    const struct search s = {effort,
                             *parser->job.dictionary,
                             matches->text,
                             matches->size,
                             parser->job.history_size,
                             parser->near,
                             parser->recent,
                             parser->shift};
    uint32_t first = matches->count;
    if (first > 0) /* It may be a far match. */
        note_distance(&s, matches->distance[first - 1]);
    for (uint32_t at = matches->at; at < stop;) {
        struct match match = find(&s, at);
        if (match.length == 0) {
            at += 1 + LZD_MIN((at - matches->anchor) >> effort.patience, MOST_STEP);
            continue;
        }
        match = look_ahead(&s, match, stop);
        add_match(&s, matches, match, matches->count > first);
        note_distance(&s, match.distance);
        note_positions(&s, match);
        at = matches->at;
    }
    matches->at = LZD_MAX(matches->at, stop);
}

static void parse(void *state, struct lzd_matches *matches, uint32_t stop,
                  const struct lzd_prices *prices) {
    (void)prices;
    struct parser *parser = state;
    if (parser->job.effort == LZD_DICTIONARY_QUICK) /* with constants for its numbers */
        parse_with(parser, matches, stop, efforts[LZD_DICTIONARY_QUICK]);
    else
        parse_with(parser, matches, stop, efforts[parser->job.effort]);
}

const struct lzd_method lzd_dictionary_method = {memory, begin, parse};
