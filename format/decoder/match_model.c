/* match_model.c - a block's start and chunks, in the names of MATCH-MODEL.md, sections 3 and 4 */
#include "match_model.h"

#include "contexts.h"

#include <stdlib.h>
#include <string.h>

enum { RECENT = 10, FIRST_RECENT = 6, SET = 17, MOST_TEXT = 262144, MOST_SLOTS = 1 << 23 };
enum { LITERAL, MEMBER, GAP, DISTANCE, HISTORY, NEAR_FAR };

static const int8_t starting_scores[1928] = {
#include "../match-model-scores.csv"
};

struct match_model {
    const struct history *history;
    struct arithmetic in;
    bool full, noisy;
    unsigned row_bits, group_bits;
    uint64_t most_gap;
    struct aged_row *hashed;
    struct aged_row tokens[256], byte[3][SET], magnitude[5], length[4][5], band[24];
    struct aged_row echoed[2][3][4][2][SET], foreseen[3][4][2][SET], mantissa[5][16], noise[SET];
    uint32_t run, last_two, copy_token, ending[256], noisy_chance;
    struct {
        uint64_t distance, length;
    } recent[RECENT];
    uint64_t far;
    size_t origin;
    struct string text, edges; /* edges.at[p] is 1 if p is one */
    struct numbers slots, *groups;
};

static uint64_t min(uint64_t a, uint64_t b) { return a < b ? a : b; }

static void *zeros(size_t count, size_t size) {
    void *memory = calloc(count, size);
    if (!memory)
        stop(TOO_LARGE, "out of memory");
    return memory;
}

void release_match_model(struct match_model *model) {
    if (!model)
        return;
    for (size_t i = 0; model->groups && i < (size_t)1 << model->group_bits; i++)
        free(model->groups[i].at);
    free(model->groups), free(model->hashed), free(model->slots.at);
    free(model->text.at), free(model->edges.at), free(model);
}

/* ---- The start of a block ---- */

static const int8_t *fill_rows(struct aged_row *rows, size_t count, const int8_t *scores) {
    for (size_t i = 0; i < count * SYMBOLS; i++)
        rows[i / SYMBOLS].scores[i % SYMBOLS] = (int16_t)(256 * *scores++);
    return scores;
}

static const int8_t *fill_sets(struct aged_row sets[4][2][SET], const int8_t *scores) {
    for (size_t i = 0; i < 8; i++, scores++)
        for (size_t g = 0; g < SYMBOLS; g++)
            sets[i / 2][i % 2][g].scores[g] = (int16_t)(256 * *scores);
    return scores;
}

void start_match_model(struct match_model **place, const struct history *history) {
    release_match_model(*place);
    *place = NULL;
    struct match_model *m = *place = zeros(1, sizeof *m);
    m->history = history;
    const int8_t *scores = fill_rows(m->tokens, 16, starting_scores);
    for (size_t i = 0; i < 3; i++)
        scores = fill_rows(m->byte[i], SET, scores);
    scores = fill_rows(m->magnitude, 5, scores);
    for (size_t i = 0; i < 4; i++)
        scores = fill_rows(m->length[i], 5, scores);
    scores = fill_rows(m->band, 24, scores);
    for (size_t i = 0; i < 6; i++)
        scores = fill_sets(m->echoed[i / 3][i % 3], scores);
    for (size_t i = 0; i < 3; i++)
        scores = fill_sets(m->foreseen[i], scores);
    for (size_t i = 0; i < 256; i++) {
        m->tokens[i] = m->tokens[i % 16];
        m->ending[i] = m->noisy_chance = 8192;
    }
    for (size_t i = 0; i < RECENT; i++)
        m->recent[i].distance = i + 1, m->recent[i].length = 2;
}

static void read_shape(struct match_model *m) {
    uint64_t shape = read_flat(&m->in, 24), scale = shape / 2;
    m->full = shape % 2;
    m->row_bits = (unsigned)min(10 + scale, m->full ? 17 : 14);
    m->group_bits = (unsigned)min(7 + scale, 16);
    m->most_gap = ((uint64_t)1 << (9 + scale)) - 1;
    m->hashed = zeros(((size_t)1 << m->row_bits) + 16, sizeof *m->hashed);
    m->groups = zeros((size_t)1 << m->group_bits, sizeof *m->groups);
}

/* ---- What is used throughout ---- */

static struct context named(struct aged_row *row) { return (struct context){row, 0}; }

static struct context hashed(const struct match_model *m, uint32_t topic, uint64_t x, uint32_t k) {
    uint32_t h = ((topic << 24) + (uint32_t)x) * 0x9E3779B1;
    return (struct context){&m->hashed[(h >> (32 - m->row_bits)) + k],
                            (uint8_t)(128 + h / 256 % 128)};
}

static struct context if_full(const struct match_model *m, struct context context) {
    return m->full ? context : (struct context){0};
}

#define SYMBOL(m, last, ...)                                                                       \
    read_by_contexts(&(m)->in, (struct contexts){{__VA_ARGS__}}, last, false)

static uint32_t back(const struct match_model *m, uint64_t distance) {
    return distance <= m->text.count ? m->text.at[m->text.count - distance] : 0;
}

static uint32_t key(const struct match_model *m, uint64_t p) {
    return m->text.at[p] + 256U * m->text.at[p + 1];
}

static struct numbers *group(const struct match_model *m, uint32_t k) {
    return &m->groups[k * 40503 % 65536 >> (16 - m->group_bits)];
}

static uint32_t guess(uint32_t g, uint32_t said) { return g / 16 == said ? g % 16 : 16; }

/* A slot that starts at `at` is in the text. */
static void pass(struct match_model *m, size_t at, uint32_t token) {
    if (m->full && m->slots.count > 0 && m->run <= 8) {
        uint64_t p = m->slots.at[m->slots.count - 1];
        add_number(group(m, key(m, p)), p);
    }
    add_number(&m->slots, at);
    m->last_two = (16 * m->last_two + token) % 256;
}

/* ---- Tokens and bytes ---- */

static uint32_t next_token(struct match_model *m) {
    uint64_t r = min(m->run, 8);
    if (r == 8 && !read_flag(&m->in, &m->ending[back(m, 1)]))
        return LITERAL;
    return SYMBOL(
        m, LAST_SYMBOL, named(&m->tokens[m->last_two]),
        hashed(m, 2, 256 * r + back(m, m->recent[0].distance), 0),
        if_full(m, hashed(m, 1, 256 * r + back(m, 1), 0)),
        if_full(m,
                hashed(m, 3, 65536 * m->copy_token + 256 * r + min(m->recent[0].length, 255), 0)));
}

static uint32_t byte_nibble(struct match_model *m, uint32_t role, uint32_t stage, uint32_t k,
                            uint32_t g0, uint32_t g1) {
    return SYMBOL(m, LAST_SYMBOL, named(&m->byte[role][k]),
                  named(&m->echoed[0][role][min(m->run, 3)][stage][g0]),
                  if_full(m, named(&m->echoed[1][role][m->text.count % 4][stage][g1])),
                  hashed(m, 4, 256 * role + back(m, 1), k),
                  if_full(m, hashed(m, 5, 256 * back(m, 2) + back(m, 1), k)));
}

/* It is appended to the text. */
static void next_byte(struct match_model *m, uint32_t role) {
    uint32_t e0 = back(m, m->recent[0].distance), e1 = back(m, m->recent[1].distance);
    uint32_t high = byte_nibble(m, role, 0, 0, e0 / 16, e1 / 16);
    uint32_t low = byte_nibble(m, role, 1, 1 + high, guess(e0, high), guess(e1, high));
    add_byte(&m->text, (uint8_t)(16 * high + low));
}

static uint32_t noise(struct match_model *m, uint32_t row) {
    return read_by_contexts(&m->in, (struct contexts){{named(&m->noise[row])}}, LAST_SYMBOL, true);
}

static void literal(struct match_model *m) {
    if (!m->noisy || m->run < 8) {
        next_byte(m, 0);
    } else {
        uint32_t high = noise(m, 0);
        add_byte(&m->text, (uint8_t)(16 * high + noise(m, 1 + high)));
    }
    pass(m, m->text.count - 1, LITERAL);
    m->run++;
}

/* ---- Distances ---- */

static uint64_t member(struct match_model *m) {
    next_byte(m, 1);
    next_byte(m, 2);
    m->text.count -= 2;
    uint32_t k = key(m, m->text.count);
    const struct numbers *list = group(m, k);
    REFUSE_IF(list->count == 0, "a group is empty");
    unsigned log = log_of(list->count), last = (unsigned)min(log, 15);
    unsigned b = SYMBOL(m, last, named(&m->band[log]), hashed(m, 8, k, 0));
    uint64_t lowest = b == last ? 1 : (list->count >> (b + 1)) + 1;
    return list->at[list->count - lowest - read_flat(&m->in, (list->count >> b) - lowest + 1)];
}

static uint64_t number(struct match_model *m, uint32_t use) {
    uint32_t size =
        SYMBOL(m, LAST_SYMBOL, named(&m->magnitude[use]), hashed(m, 6, 256 * use + back(m, 1), 0));
    uint32_t s = SYMBOL(m, LAST_SYMBOL, named(&m->mantissa[use][size]));
    uint32_t extra = 2 * size + s / 8, low = use == 0 ? 0 : (uint32_t)min(extra, 4);
    uint64_t x =
        ((uint64_t)(8 + s % 8) << extra) + (read_flat(&m->in, (uint64_t)1 << (extra - low)) << low);
    if (low > 0)
        x += SYMBOL(m, (1U << low) - 1,
                    hashed(m, 7, 256 * use + 16 * size + (extra <= 4 ? s : 0), 0));
    return x - 8;
}

/* Modulo 2^64. */
static uint64_t distance_of(struct match_model *m, uint32_t token) {
    uint64_t at = m->text.count, n;
    switch (token) {
    case MEMBER:
        REFUSE_IF(!m->full, "the light model has no groups");
        return at - member(m);
    case GAP:
        n = number(m, 0) + 1;
        REFUSE_IF(n > m->most_gap || n > m->slots.count, "a source is not an earlier slot");
        return at - m->slots.at[m->slots.count - n];
    case DISTANCE:
        return number(m, 1) + 1;
    case HISTORY:
        return at + number(m, 2) + 1;
    case NEAR_FAR:
        n = number(m, 3);
        return n % 2 == 0 ? m->far + n / 2 : m->far - (n + 1) / 2;
    default:
        return m->recent[token - FIRST_RECENT].distance;
    }
}

/* ---- Lengths ---- */

struct question {
    uint64_t distance;
    uint32_t kind, key, spelt[3];
};

static uint32_t spell(uint64_t n) {
    return (uint32_t)(n < 14   ? 256 * (n - 2)
                      : n < 46 ? 0xC00 + 16 * (n - 14)
                               : 0xE00 + min(n, 302) - 46);
}

static uint32_t length_nibble(struct match_model *m, const struct question *q, uint32_t stage,
                              uint32_t node, uint32_t said, uint32_t least) {
    size_t at = m->text.count;
    uint32_t letters = 0;
    for (uint32_t i = 0; least + 11 <= q->distance && q->distance <= at && i < 12; i++)
        letters += (uint32_t)(m->text.at[at - q->distance + least - 1 + i] >= 64) << i;
    struct aged_row *foreseen[3];
    for (size_t i = 0; i < 3; i++)
        foreseen[i] =
            &m->foreseen[i][q->kind][stage > 0][guess(q->spelt[i] >> 4 * (2 - stage), said)];
    return SYMBOL(m, LAST_SYMBOL, named(&m->length[q->kind][node]), named(foreseen[0]),
                  named(foreseen[1]), named(foreseen[2]),
                  if_full(m, hashed(m, 9, 65536 * q->kind + q->key, node)),
                  if_full(m, hashed(m, 10, 4096 * node + letters, 0)));
}

static uint64_t copy_length(struct match_model *m, uint32_t token, uint64_t d) {
    size_t at = m->text.count, found = 0;
    struct question q = {
        d,
        token >= FIRST_RECENT ? 3 : (uint32_t)min(token, 3) - 1,
        d >= 2 && d <= at ? key(m, at - d) : 0,
        {spell(114), spell(114),
         spell(m->recent[token >= FIRST_RECENT ? token - FIRST_RECENT : 0].length)}};
    for (size_t n = 2; d <= at - m->origin && n <= 113 && found < 2; n++)
        if (at - d + n < m->edges.count && m->edges.at[at - d + n])
            q.spelt[found++] = spell(n);
    uint32_t a = length_nibble(m, &q, 0, 0, 0, 2);
    if (a < 12)
        return 2 + a;
    if (a == 15)
        return 302 + number(m, 4);
    uint32_t least = 14 + 16 * (a - 12), b = length_nibble(m, &q, 1, a - 11, a, least);
    if (a < 14)
        return least + b;
    return least + 16 * b + length_nibble(m, &q, 2, 4, 16 * a + b, least + 16 * b);
}

/* ---- Copies and chunks ---- */

static void add_edge(struct match_model *m, size_t p) {
    while (m->edges.count <= p)
        add_byte(&m->edges, 0);
    m->edges.at[p] = 1;
}

static void copy(struct match_model *m, uint32_t token, size_t end) {
    size_t at = m->text.count;
    uint64_t d = distance_of(m, token);
    REFUSE_IF(d < 1 || d > UINT32_MAX, "a distance is out of range");
    uint64_t n = copy_length(m, token, d);
    REFUSE_IF(at + n > end, "a match passes the end of its chunk");
    add_copy(&m->text, m->history, d, n);
    if (d <= at) {
        size_t removed = token >= FIRST_RECENT ? token - FIRST_RECENT : RECENT - 1;
        memmove(m->recent + 1, m->recent, removed * sizeof *m->recent);
        m->recent[0].distance = d, m->recent[0].length = n;
    } else {
        m->far = d;
    }
    add_edge(m, at);
    add_edge(m, m->text.count);
    pass(m, at, token);
    m->run = 0, m->copy_token = token;
}

void decode_match_model(struct match_model *m, struct bits payload, size_t size,
                        struct string *out) {
    size_t start = m->text.count, end = start + size;
    REFUSE_IF(size > MOST_TEXT, "a chunk has too much text");
    m->in = start_arithmetic(payload);
    if (start == 0)
        read_shape(m);
    if (m->slots.count + size > MOST_SLOTS) {
        m->slots.count = m->edges.count = 0;
        for (size_t i = 0; i < (size_t)1 << m->group_bits; i++)
            m->groups[i].count = 0;
        m->origin = start;
    }
    m->noisy = read_flag(&m->in, &m->noisy_chance);
    while (m->text.count < end) {
        uint32_t token = next_token(m);
        if (token == LITERAL)
            literal(m);
        else
            copy(m, token, end);
    }
    REFUSE_IF(m->in.next < m->in.size, "a payload has bytes that were not read");
    for (size_t at = start; at < end; at++)
        add_byte(out, m->text.at[at]);
}
