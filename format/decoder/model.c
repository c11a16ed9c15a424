/* model.c - the model's state, and the steps that decode a half: MODEL.md, sections 4 and 5 */
#include "model.h"

#include "symbols.h"

#include <stdlib.h>

enum { FIRST_BYTE_ROWS = 0, SECOND_BYTE_ROWS = 784, LEAD_ROWS = 1568, HISTORY_ROWS = 1760 };
enum { BAND_ROWS = 1792, FIXED_ROWS = 1856, MIN_HASHED_ROWS = 1024, MAX_HASHED_ROWS = 16384 };
enum { HIGH_HINTED = 256, HIGH_ECHOED = 324, LOW_PRIOR = 392, LOW_HINTED = 648, LOW_ECHOED = 716 };
enum { BYTES = 256, NO_GUESS = 256, TIERS = 4, REACH = 8, TAIL_SIZE = 8 };
enum { FIRST_TIER_ROUTE = 7, STEP = 128, ROUTE_STEP = 64, ALL_SYMBOLS = 0xFFFF };
enum kind { SINGLE_BYTE, MEMBER, OTHER_OFFER, CURSOR_OFFER };

static const int8_t starting_scores[FIXED_ROWS * SYMBOLS] = {
#include "../model-scores.csv"
};

/* The halves from `first` up to `end`: one, or the two of a factor. */
struct source {
    size_t first, end;
};

struct group {
    struct numbers list; /* of sources, each by number_of */
    size_t borders[TIERS + 1];
};

struct hint {
    uint64_t tail;
    size_t half;
    uint8_t first, second;
};

struct model {
    struct arithmetic in;
    struct string text;
    struct numbers starts;
    struct row fixed[FIXED_ROWS], hashed[MAX_HASHED_ROWS];
    struct hint hints[MAX_HASHED_ROWS / 2];
    size_t size;
    struct group *groups[BYTES]; /* for each first byte, NULL or one for each second byte */
    bool full, following;
    size_t now, cursor, spare, echo;
    uint64_t tail; /* with the latest byte lowest */
    unsigned likeness, history, trust;
};

/* ---- The state ---- */

void match_model(struct model *model) {
    if (!model)
        return;
    for (int a = 0; a < BYTES; a++) {
        for (int b = 0; model->groups[a] && b < BYTES; b++)
            free(model->groups[a][b].list.at);
        free(model->groups[a]);
    }
    free(model->text.at);
    free(model->starts.at);
    free(model);
}

static void *allocate_zeroed(size_t size) {
    void *memory = calloc(1, size);
    if (!memory)
        stop(TOO_LARGE, "out of memory");
    return memory;
}

void start_model(struct model **place) {
    struct model *model = allocate_zeroed(sizeof *model);
    match_model(*place);
    *place = model;
    for (int i = 0; i < FIXED_ROWS * SYMBOLS; i++)
        model->fixed[i / SYMBOLS].scores[i % SYMBOLS] = (int16_t)(256 * starting_scores[i]);
    model->size = MIN_HASHED_ROWS;
    add_number(&model->starts, 0);
}

static void grow_tables(struct model *model, size_t text_size) {
    for (; model->size < MAX_HASHED_ROWS && 2 * model->size <= text_size / 8; model->size *= 2) {
        for (size_t k = 0; k < model->size; k++)
            model->hashed[model->size + k] = model->hashed[k];
        for (size_t k = 0; k < model->size / 2; k++)
            model->hints[model->size / 2 + k] = model->hints[k];
    }
}

static uint32_t hash(uint32_t tag, uint32_t x) { return (8 * x + tag) * 0x9E3779B1U >> 16; }

static struct row *hashed_row(struct model *model, uint32_t hash_value, unsigned k) {
    return &model->hashed[(hash_value + k) % model->size];
}

static struct group *group_of(struct model *model, unsigned a, unsigned b) {
    if (!model->groups[a])
        model->groups[a] = allocate_zeroed(BYTES * sizeof(struct group));
    return &model->groups[a][b];
}

static size_t tier_size(const struct group *group, unsigned tier) {
    return group->borders[tier] - group->borders[tier + 1];
}

/* The last `count` bytes of the tail, the latest one highest. */
static uint32_t last(const struct model *model, int count) {
    uint32_t bytes = 0;
    for (int i = 0; i < count; i++)
        bytes = bytes << 8 | (uint8_t)(model->tail >> 8 * i);
    return bytes;
}

static size_t start_of(const struct model *model, size_t half) {
    return (size_t)model->starts.at[half];
}

static size_t length_of(const struct model *model, struct source source) {
    return start_of(model, source.end) - start_of(model, source.first);
}

static size_t least(size_t a, size_t b) { return a < b ? a : b; }

/* ---- Bytes ---- */

static unsigned trust_in(const struct hint *hint, uint64_t tail) {
    static const unsigned trust_for_equal_bytes[TAIL_SIZE + 1] = {0, 0, 0, 1, 2, 2, 2, 3, 3};
    int equal = 0;
    while (equal < TAIL_SIZE && (uint8_t)((hint->tail ^ tail) >> 8 * equal) == 0)
        equal++;
    return trust_for_equal_bytes[equal];
}

struct byte_context {
    unsigned base, prior, hinted, echoed;
    uint32_t far, near;        /* hashes */
    unsigned allowed[SYMBOLS]; /* for each high nibble, its low ones */
};

static unsigned rest(unsigned guess, unsigned high) { return guess / 16 == high ? guess % 16 : 16; }

static uint8_t read_modelled_byte(struct model *model, const struct byte_context *c) {
    struct row *fixed = model->fixed + c->base;
    unsigned grade = model->likeness > 0 ? (model->likeness - 1) / 2 : 0, highs = 0;
    for (int high = 0; high < SYMBOLS; high++)
        highs |= c->allowed[high] ? 1U << high : 0;
    struct rows rows = {
        {&fixed[c->prior], &fixed[HIGH_HINTED + 4 * (c->hinted / 16) + model->trust],
         &fixed[HIGH_ECHOED + 4 * (c->echoed / 16) + grade], hashed_row(model, c->far, 0),
         c->base == SECOND_BYTE_ROWS ? hashed_row(model, c->near, 0) : NULL}};
    unsigned high = read_modelled(&model->in, rows, highs, STEP);
    rows =
        (struct rows){{&fixed[LOW_PRIOR + 16 * (c->prior / 16) + high],
                       &fixed[LOW_HINTED + 4 * rest(c->hinted, high) + model->trust],
                       &fixed[LOW_ECHOED + 4 * rest(c->echoed, high) + grade],
                       hashed_row(model, c->far, 1 + high), hashed_row(model, c->near, 1 + high)}};
    return (uint8_t)(16 * high + read_modelled(&model->in, rows, c->allowed[high], STEP));
}

static uint8_t read_first(struct model *model, const struct hint *hint) {
    struct byte_context context = {.base = FIRST_BYTE_ROWS,
                                   .prior = last(model, 1),
                                   .hinted = model->trust ? hint->first : NO_GUESS,
                                   .echoed = model->echo ? model->text.at[model->echo] : NO_GUESS,
                                   .far = hash(2, last(model, 2)),
                                   .near = hash(1, last(model, 1))};
    for (int high = 0; high < SYMBOLS; high++)
        context.allowed[high] = ALL_SYMBOLS;
    return read_modelled_byte(model, &context);
}

static uint8_t read_second(struct model *model, const struct hint *hint, unsigned first,
                           unsigned tier) {
    struct byte_context context = {.base = SECOND_BYTE_ROWS,
                                   .prior = first,
                                   .hinted = model->trust ? hint->second : NO_GUESS,
                                   .echoed =
                                       model->echo ? model->text.at[model->echo + 1] : NO_GUESS,
                                   .far = hash(4, 256 * first + last(model, 1)),
                                   .near = hash(3, 4 * first + tier)};
    for (unsigned b = 0; b < BYTES; b++)
        if (tier_size(group_of(model, first, b), tier) > 0)
            context.allowed[b / 16] |= 1U << b % 16;
    return read_modelled_byte(model, &context);
}

/* ---- Routes ---- */

/* What the leads have offered so far. */
struct offers {
    struct source sources[FIRST_TIER_ROUTE]; /* by route */
    unsigned routes;                         /* a bit for each that is allowed */
    uint64_t lengths;                        /* a bit for each open length, modulo 64 */
};

/* The first half within reach of `from` that starts with `first`, or else `now`. */
static size_t find_half(const struct model *model, size_t from, uint8_t first) {
    for (size_t j = from; j < from + REACH && j < model->now; j++)
        if (model->text.at[start_of(model, j)] == first)
            return j;
    return model->now;
}

/* Add the open offers of a lead that found half j, and return its row. */
static struct row *follow_lead(struct model *model, unsigned lead, size_t j, size_t grade,
                               struct offers *offers) {
    struct row *rows = &model->fixed[LEAD_ROWS + 64 * lead];
    if (j >= model->now)
        return rows;
    size_t n = length_of(model, (struct source){j, j + 1});
    const bool offered[2] = {n > 1, j % 2 == 0 && j + 1 < model->now};
    const uint64_t earlier_lengths = offers->lengths;
    unsigned open = 0, class = (unsigned)((n > 1) + (n > 3) + (n > 8));
    for (unsigned k = 0; k < 2; k++) {
        struct source source = {j, j + 1 + k};
        uint64_t length_bit = offered[k] ? (uint64_t)1 << length_of(model, source) % 64 : 0;
        if (length_bit & ~earlier_lengths) {
            open |= 1U << k;
            offers->lengths |= length_bit;
            offers->sources[1 + 2 * lead + k] = source;
        }
    }
    offers->routes |= open << (1 + 2 * lead);
    return &rows[16 * least(grade, 3) + 4 * class + open];
}

static unsigned read_route(struct model *model, const struct hint *hint, uint8_t first,
                           struct offers *offers) {
    size_t near = find_half(model, model->cursor, first);
    size_t spare = find_half(model, model->spare, first);
    struct rows rows;
    rows.at[0] = follow_lead(model, 0, near, near - model->cursor, offers);
    rows.at[1] =
        follow_lead(model, 1, model->trust ? hint->half : model->now, model->trust, offers);
    rows.at[2] = follow_lead(model, 2, spare, spare - model->spare, offers);
    rows.at[3] = &model->fixed[HISTORY_ROWS + 2 * model->history + model->now % 2];
    rows.at[4] = hashed_row(model, hash(5, first), 0);
    const struct group *groups = group_of(model, first, 0);
    for (unsigned tier = 0; tier < TIERS; tier++) {
        unsigned b = 0;
        while (b < BYTES && tier_size(&groups[b], tier) == 0)
            b++;
        offers->routes |= b < BYTES ? 1U << (FIRST_TIER_ROUTE + tier) : 0;
    }
    return read_modelled(&model->in, rows, offers->routes | 1, ROUTE_STEP);
}

/* ---- Members of groups ---- */

/* A half has the odd number 2j + 1, and a factor the even number 4i + 2. */
static uint64_t number_of(struct source source) { return source.first + source.end; }

static struct source source_of(uint64_t number) {
    return (struct source){(size_t)(number - 1) / 2, (size_t)number / 2 + 1};
}

static struct source read_member(struct model *model, unsigned first, unsigned second,
                                 unsigned tier) {
    struct group *group = group_of(model, first, second);
    size_t count = tier_size(group, tier);
    unsigned last_band = 0;
    while (last_band + 1 < SYMBOLS && count >> (last_band + 1))
        last_band++;
    struct rows rows = {{&model->fixed[BAND_ROWS + 16 * tier + last_band],
                         hashed_row(model, hash(6, 4 * (256 * first + second) + tier), 0)}};
    unsigned band = read_modelled(&model->in, rows, (2U << last_band) - 1, STEP);
    size_t highest = count >> band, lowest = band == last_band ? 1 : highest / 2 + 1;
    size_t rank = lowest + (size_t)read_flat(&model->in, highest - lowest + 1);

    size_t place = group->borders[tier] - rank;
    size_t target =
        tier + 1 < TIERS ? group->borders[tier + 1]++ : group->borders[tier] - (rank + 1) / 2;
    struct source source = source_of(group->list.at[place]);
    group->list.at[place] = group->list.at[target];
    group->list.at[target] = number_of((struct source){model->now, model->now + 1});
    return source;
}

static void add_factor(struct model *model) {
    struct source factor = {model->now - 1, model->now + 1};
    const uint8_t *bytes = model->text.at + start_of(model, factor.first);
    struct group *group = group_of(model, bytes[0], model->full ? bytes[1] : 0);
    add_number(&group->list, number_of(factor));
    group->borders[0]++;
}

/* ---- Halves ---- */

static unsigned alike(const struct model *model, size_t offset) {
    unsigned count = 0;
    for (size_t i = 0; i < TAIL_SIZE; i++)
        count += model->text.at[offset - 1 - i] == (uint8_t)(model->tail >> 8 * i);
    return count;
}

static void move_cursor(struct model *model, enum kind kind, struct source source) {
    if (model->following && kind != CURSOR_OFFER)
        model->spare = model->cursor;
    model->following = kind > MEMBER;
    model->cursor = source.end;
    size_t start = start_of(model, model->cursor);
    if (start >= TAIL_SIZE && alike(model, start) >= model->likeness + 2) {
        model->echo = start;
        model->likeness = alike(model, start);
    }
}

static void finish_half(struct model *model, struct hint *hint, enum kind kind,
                        struct source source) {
    add_number(&model->starts, model->text.count);
    const uint8_t *half = model->text.at + start_of(model, model->now);
    size_t n = length_of(model, (struct source){model->now, model->now + 1});
    *hint = (struct hint){model->tail, model->now, half[0], half[n > 1]};
    for (size_t i = 0; i < n; i++)
        model->tail = model->tail << 8 | half[i];
    if (model->echo) {
        model->echo += n;
        model->likeness = alike(model, model->echo);
    }
    if (kind != SINGLE_BYTE)
        move_cursor(model, kind, source);
    model->history = (4 * model->history + kind) % 16;
    if (model->now % 2 == 1)
        add_factor(model);
    model->now++;
}

static void decode_half(struct model *model, size_t room) {
    struct hint *hint = &model->hints[hash(0, last(model, 3)) % (model->size / 2)];
    model->trust = trust_in(hint, model->tail);
    uint8_t first = read_first(model, hint);
    if (first != hint->first)
        model->trust = 0;

    struct offers offers = {0};
    unsigned route = read_route(model, hint, first, &offers), tier = route - FIRST_TIER_ROUTE;
    enum kind kind = route == 0                 ? SINGLE_BYTE
                     : route <= 2               ? CURSOR_OFFER
                     : route < FIRST_TIER_ROUTE ? OTHER_OFFER
                                                : MEMBER;
    struct source source =
        kind == MEMBER ? read_member(model, first, read_second(model, hint, first, tier), tier)
                       : offers.sources[route];
    REFUSE_IF(length_of(model, source) > room, "a half passes the end of its chunk");
    if (kind == SINGLE_BYTE)
        add_byte(&model->text, first);
    for (size_t at = start_of(model, source.first); at < start_of(model, source.end); at++)
        add_byte(&model->text, model->text.at[at]);
    finish_half(model, hint, kind, source);
}

void decode_model(struct model *model, struct bits payload, size_t size, struct string *out) {
    size_t start = model->text.count, end = start + size;
    grow_tables(model, end);
    model->in = start_arithmetic(payload);
    if (start == 0)
        model->full = read_flat(&model->in, 2);
    while (model->text.count < end)
        decode_half(model, end - model->text.count);
    REFUSE_IF(model->in.next < payload.size, "a payload has bytes that were not read");
    for (size_t at = start; at < end; at++)
        add_byte(out, model->text.at[at]);
}
