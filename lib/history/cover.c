/*
 * cover.c - a greedy cover of the strings that many records share
 *
 * A gram is a string of 6, 12 or 24 bytes. It is worth the number of records that have it, until
 * a chosen segment has it too. Short grams stand for literals saved, and long ones for two matches
 * that become one. Every byte of the dictionary pays the same rent, so each record offers just the
 * stretch whose grams earn most above their rent:
 *
 *     record    {"id":81723,"user":{"name":"kq","roles":["reader"]},"t":1700}
 *     worth     9999610000279999999999999420003899999999999999999997211000
 *     offer                 ----------------------------------------
 *
 * The best offer is taken, again and again. Offers only fall, so a heap keeps old ones and just its
 * top is made anew. The rent is sought by trials, until the offers that pay it fill the room. A
 * trial looks at each record about eight times: O(size of the records) in practice. To make that
 * quick, grams are hashed once, and only those that their hashes pick are kept.
 */
#include "history/cover.h"

#include "base/compare.h"

enum {
    DEPTHS = 3,
    SHORTEST_GRAM = 6,      /* Each next is twice as long. */
    MARGIN = SHORTEST_GRAM, /* added at both ends of an offer, whose grams count at their middles */
    FEE = 16,               /* Each segment pays for so many bytes more. */
    DENSE_TOTAL =
        128 << 10, /* From here on, a gram in 4 is picked, which costs 0.5% of the ratio; */
    SPARSE_TOTAL = 12 << 20, /* and from here one in 8, which costs 1%. */
    LEAST_BITS = 12,         /* of the number of counters */
    MOST_BITS = 21,
    PLACE_BITS = 32 - MOST_BITS,
    MOST_TRIALS = 6,
    PICKING_LOOKS = 6, /* Picking a record's grams takes as long as so many looks at them. */
    USUAL_LOOKS = 16,  /* for each record, in all */
    LOOKS_PER_REPORT = 1024,
    LONE_GRAM_WORTH = 1, /* One record's word for a gram is weak evidence; */
    RECORD_WORTH = 4,    /* each further record adds this. */
    MOST_WORTH = UINT16_MAX - RECORD_WORTH
};
_Static_assert(LZD_MAX_RECORD_SIZE <= 1 << PLACE_BITS, "a place fits beside a key");

struct gram {
    uint16_t worth;
    uint16_t visit; /* the latest that met it, so that it counts once in a record */
};

struct offer {
    int64_t profit;
    uint32_t record;
    uint16_t start, end;
};

struct cover {
    const struct lzd_allocator *allocator;
    struct lzd_samples records;
    struct lzd_meter *meter;
    size_t room, size; /* What is chosen ends at out + room; `size` counts what did not fit too. */
    uint8_t *out;
    struct offer *heap;
    struct gram *grams;
    uint16_t *first_worth;     /* of each gram */
    unsigned bits, sparseness; /* One gram in 2^sparseness is picked. */
    uint16_t visit;
    struct lzd_bytes picks; /* Each is a gram's key, then the place of its middle in the record. */
    size_t *first_pick;     /* of each record, and of one past the last */
    uint32_t keys[DEPTHS][LZD_MAX_RECORD_SIZE]; /* of the record in hand */
};

/* How many looks there will be is not known, so past the usual number they count ever less. */
static void note_looks(const struct cover *c, unsigned count) {
    struct lzd_meter *meter = c->meter;
    double done = (double)(meter->looks += count) / (double)(USUAL_LOOKS * meter->records);
    if (meter->on_progress && meter->looks % LOOKS_PER_REPORT < count)
        meter->on_progress(meter->context, done < 0.5 ? done : 1 - 0.25 / done);
}

/* ---- Grams ---- */

static unsigned gram_size(unsigned depth) { return (unsigned)SHORTEST_GRAM << depth; }

static size_t gram_count(size_t size, unsigned depth) {
    return size < gram_size(depth) ? 0 : size - gram_size(depth) + 1;
}

/* A gram's key follows from those of its two halves. */
static void make_keys(struct cover *c, struct lzd_view record) {
    uint8_t text[LZD_MAX_RECORD_SIZE + LZD_WORD];
    memcpy(text, record.data, record.size);
    memset(text + record.size, 0, LZD_WORD);
    for (size_t i = 0; i < gram_count(record.size, 0); i++)
        c->keys[0][i] = (uint32_t)(lzd_hash_prefix(text + i, SHORTEST_GRAM) >> 32);
    for (unsigned depth = 1; depth < DEPTHS; depth++) {
        const uint32_t *left = c->keys[depth - 1], *right = left + gram_size(depth - 1);
        for (size_t i = 0; i < gram_count(record.size, depth); i++)
            c->keys[depth][i] =
                (uint32_t)(lzd_hash_word((uint64_t)right[i] << 32 | left[i], LZD_WORD) >> 32);
    }
}

static uint32_t place_of(uint32_t pick) { return pick & ((1 << PLACE_BITS) - 1); }

static struct gram *gram_of(const struct cover *c, uint32_t pick) {
    return &c->grams[pick >> (32 - c->bits)];
}

static const uint32_t *picks_of(const struct cover *c, size_t record) {
    return (const uint32_t *)c->picks.buffer.data + c->first_pick[record];
}

static uint16_t next_visit(struct cover *c) {
    return c->visit = (uint16_t)(c->visit % UINT16_MAX + 1);
}

/* In the order of their places. */
static bool pick_grams(struct cover *c, size_t r) {
    size_t size = c->records.items[r].size, count = 0;
    uint32_t picks[DEPTHS * LZD_MAX_RECORD_SIZE];
    make_keys(c, c->records.items[r]);
    for (uint32_t at = 0; at < size; at++) {
        LZD_UNROLLED
        for (unsigned depth = 0; depth < DEPTHS; depth++) {
            size_t i = (size_t)at - gram_size(depth) / 2;
            if (i >= gram_count(size, depth))
                continue;
            uint32_t key = c->keys[depth][i];
            picks[count] = key - place_of(key) + at;
            count += (place_of(key) >> (PLACE_BITS - c->sparseness)) == 0;
        }
    }
    c->first_pick[r + 1] = c->first_pick[r] + count;
    return lzd_bytes_append(c->allocator, &c->picks,
                            (struct lzd_view){(uint8_t *)picks, count * sizeof *picks}, 0);
}

static bool count_grams(struct cover *c) {
    for (size_t r = 0; r < c->records.count; r++) {
        if (!pick_grams(c, r))
            return false;
        note_looks(c, PICKING_LOOKS);
        uint16_t now = next_visit(c);
        for (const uint32_t *pick = picks_of(c, r), *end = picks_of(c, r + 1); pick < end; pick++) {
            struct gram *gram = gram_of(c, *pick);
            bool counts = (gram->visit != now) & (gram->worth <= MOST_WORTH);
            *gram = (struct gram){(uint16_t)(gram->worth + counts * RECORD_WORTH), now};
        }
    }
    for (size_t i = 0; i < (size_t)1 << c->bits; i++)
        c->first_worth[i] =
            (uint16_t)(c->grams[i].worth ? c->grams[i].worth - RECORD_WORTH + LONE_GRAM_WORTH : 0);
    return true;
}

/* ---- Offers ---- */

static struct offer make_offer(struct cover *c, uint32_t record, int32_t rent) {
    note_looks(c, 1);
    const uint32_t *picks = picks_of(c, record);
    size_t count = c->first_pick[record + 1] - c->first_pick[record];
    uint16_t now = next_visit(c), worth[DEPTHS * LZD_MAX_RECORD_SIZE];
    for (size_t i = 0; i < count; i++) {
        struct gram *gram = gram_of(c, picks[i]);
        worth[i] = (uint16_t)(gram->worth & -(gram->visit != now));
        gram->visit = now;
    }
    /* Places ride in the low bits of sums, so that no step needs a branch. */
    int64_t earned = 0, lowest = INT64_MAX, best = 0;
    const int64_t unit = 1 << 2 * PLACE_BITS;
    for (size_t i = 0; i < count; i++) {
        int64_t at = place_of(picks[i]);
        lowest = LZD_MIN(lowest, (earned - rent * at) * unit - at);
        earned += (int64_t)worth[i] << c->sparseness;
        best = LZD_MAX(best, (earned - rent * (at + 1)) * unit + (at << PLACE_BITS) - lowest);
    }
    return (struct offer){best / unit - (int64_t)rent * FEE, record,
                          (uint16_t)place_of((uint32_t)best),
                          (uint16_t)(place_of((uint32_t)best >> PLACE_BITS) + 1)};
}

static void take(struct cover *c, struct offer offer) {
    struct lzd_view record = c->records.items[offer.record];
    for (const uint32_t *pick = picks_of(c, offer.record); pick < picks_of(c, offer.record + 1);
         pick++)
        if (place_of(*pick) >= offer.start && place_of(*pick) < offer.end)
            gram_of(c, *pick)->worth = 0;
    size_t start = (size_t)LZD_MAX(offer.start - MARGIN, 0);
    size_t size = LZD_MIN((size_t)offer.end + MARGIN, record.size) - start;
    if (c->size < c->room) {
        size_t left = c->room - c->size, part = LZD_MIN(size, left);
        memcpy(c->out + left - part, record.data + start, part);
    }
    c->size += size;
}

/* ---- Choosing ---- */

static void sift_down(struct offer *heap, size_t count, size_t at) {
    struct offer moving = heap[at];
    for (size_t child = 2 * at + 1; child < count; at = child, child = 2 * at + 1) {
        child += child + 1 < count && heap[child + 1].profit > heap[child].profit;
        if (heap[child].profit <= moving.profit)
            break;
        heap[at] = heap[child];
    }
    heap[at] = moving;
}

/* Take offers while any pays the rent, or until they would fill the room twice. */
static void try_rent(struct cover *c, int32_t rent) {
    struct offer *heap = c->heap;
    for (size_t i = 0; i < (size_t)1 << c->bits; i++)
        c->grams[i] = (struct gram){.worth = c->first_worth[i]};
    for (size_t r = c->records.count; r-- > 0;) {
        heap[r] = make_offer(c, (uint32_t)r, rent);
        sift_down(heap, c->records.count, r);
    }
    for (c->size = 0; heap->profit > 0 && c->size < 2 * c->room;) {
        struct offer offer = make_offer(c, heap->record, rent);
        if (offer.profit >= heap->profit - heap->profit / 2) /* near enough to the best */
            take(c, offer);
        *heap = offer;
        sift_down(heap, c->records.count, 0);
    }
}

/* What is chosen is about in inverse proportion to the rent. Aim a little above the room. */
static void fill_room(struct cover *c, uint64_t total) {
    uint64_t aim = c->room + c->room / 8, rent = total / (2 * c->room) + 1;
    for (unsigned trial = 0; trial < MOST_TRIALS; trial++) {
        try_rent(c, (int32_t)rent);
        uint64_t next = LZD_MAX(rent * c->size / aim, rent / 8 + 1);
        if (next == rent || (c->size >= c->room && c->size < 2 * c->room))
            return;
        rent = next;
    }
}

bool lzd_cover(const struct lzd_allocator *allocator, struct lzd_samples records,
               struct lzd_meter *meter, uint8_t *out, size_t *size) {
    uint64_t total = 0;
    for (size_t r = 0; r < records.count; r++)
        total += records.items[r].size;
    unsigned sparseness = total < DENSE_TOTAL ? 0 : total < SPARSE_TOTAL ? 2 : 3;
    unsigned bits = LZD_MIN(lzd_top_bit(total >> sparseness | 1 << LEAST_BITS) + 2, MOST_BITS);
    struct cover *c = lzd_allocate(allocator, 1, sizeof *c);
    if (!c)
        return false;
    *c = (struct cover){allocator,
                        records,
                        meter,
                        .room = *size,
                        .out = out,
                        .bits = bits,
                        .sparseness = sparseness};
    c->heap = lzd_allocate_zeroed(allocator, records.count + 1, sizeof *c->heap);
    c->grams = lzd_allocate_zeroed(allocator, (size_t)1 << bits, sizeof *c->grams);
    c->first_worth = lzd_allocate(allocator, (size_t)1 << bits, sizeof *c->first_worth);
    c->first_pick = lzd_allocate_zeroed(allocator, records.count + 1, sizeof *c->first_pick);
    bool has_room = c->heap && c->grams && c->first_worth && c->first_pick && count_grams(c);
    if (has_room) {
        fill_room(c, total);
        *size = LZD_MIN(c->size, c->room);
        memmove(out, out + c->room - *size, *size);
    }
    lzd_bytes_release(allocator, &c->picks);
    lzd_release(allocator, c->first_pick);
    lzd_release(allocator, c->heap);
    lzd_release(allocator, c->grams);
    lzd_release(allocator, c->first_worth);
    lzd_release(allocator, c);
    return has_room;
}
