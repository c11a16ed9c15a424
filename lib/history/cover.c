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
 * trial looks at each record a few times: O(size of the records) in practice.
 */
#include "history/cover.h"

#include "base/compare.h"

enum {
    DEPTHS = 3,
    SHORTEST_GRAM = 6,      /* Each next is twice as long. */
    MARGIN = SHORTEST_GRAM, /* added at both ends of an offer, whose grams count at their middles */
    FEE = 16,               /* Each segment pays for so many bytes more. */
    LEAST_BITS = 12,        /* of the number of counters */
    MOST_BITS = 22,
    MOST_TRIALS = 6,
    LONE_GRAM_WORTH = 1, /* One record's word for a gram is weak evidence; */
    RECORD_WORTH = 4,    /* each further record adds this. */
    MOST_WORTH = UINT16_MAX - RECORD_WORTH
};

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
    struct lzd_samples records;
    size_t room, size; /* What is chosen ends at out + room; `size` counts what did not fit too. */
    uint8_t *out;
    struct offer *heap;
    struct gram *grams;
    uint16_t *first_worth; /* of each gram */
    unsigned bits;
    uint16_t visit;
    uint32_t keys[DEPTHS][LZD_MAX_RECORD_SIZE]; /* of the record in hand */
    int32_t worth[LZD_MAX_RECORD_SIZE];
};

/* ---- Grams ---- */

static unsigned gram_size(unsigned depth) { return (unsigned)SHORTEST_GRAM << depth; }

static size_t gram_count(size_t size, unsigned depth) {
    return size < gram_size(depth) ? 0 : size - gram_size(depth) + 1;
}

/* Take a record in hand. A gram's key follows from those of its two halves. */
static void visit(struct cover *c, struct lzd_view record) {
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
    c->visit = (uint16_t)(c->visit % UINT16_MAX + 1);
}

static struct gram *gram_at(const struct cover *c, unsigned depth, size_t at) {
    return &c->grams[c->keys[depth][at] >> (32 - c->bits)];
}

static void count_grams(struct cover *c) {
    for (size_t r = 0; r < c->records.count; r++) {
        visit(c, c->records.items[r]);
        for (unsigned depth = 0; depth < DEPTHS; depth++)
            for (size_t i = 0; i < gram_count(c->records.items[r].size, depth); i++) {
                struct gram *gram = gram_at(c, depth, i);
                bool counts = gram->visit != c->visit && gram->worth <= MOST_WORTH;
                *gram = (struct gram){(uint16_t)(gram->worth + counts * RECORD_WORTH), c->visit};
            }
    }
    for (size_t i = 0; i < (size_t)1 << c->bits; i++)
        c->first_worth[i] =
            (uint16_t)(c->grams[i].worth ? c->grams[i].worth - RECORD_WORTH + LONE_GRAM_WORTH : 0);
}

/* ---- Offers ---- */

static void weigh_positions(struct cover *c, size_t size) {
    uint16_t now = c->visit;
    memset(c->worth, 0, size * sizeof *c->worth);
    for (unsigned depth = 0; depth < DEPTHS; depth++) {
        int32_t *worth = c->worth + gram_size(depth) / 2;
        for (size_t i = 0; i < gram_count(size, depth); i++) {
            struct gram *gram = gram_at(c, depth, i);
            worth[i] += gram->worth & -(gram->visit != now);
            gram->visit = now;
        }
    }
}

static struct offer make_offer(struct cover *c, uint32_t record, int32_t rent) {
    size_t size = c->records.items[record].size;
    visit(c, c->records.items[record]);
    weigh_positions(c, size);
    struct offer best = {.record = record};
    int64_t profit = 0;
    for (size_t start = 0, end = 1; end <= size; end++) {
        profit += c->worth[end - 1] - rent;
        if (profit > best.profit)
            best = (struct offer){profit, record, (uint16_t)start, (uint16_t)end};
        start = profit > 0 ? start : end;
        profit = LZD_MAX(profit, 0);
    }
    best.profit -= (int64_t)rent * FEE;
    return best;
}

/* The offer's record is in hand. */
static void take(struct cover *c, struct offer offer) {
    struct lzd_view record = c->records.items[offer.record];
    for (unsigned depth = 0; depth < DEPTHS; depth++) {
        size_t half = gram_size(depth) / 2;
        for (size_t i = LZD_MAX(offer.start, half) - half;
             i + half < offer.end && i < gram_count(record.size, depth); i++)
            gram_at(c, depth, i)->worth = 0;
    }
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
        if (next == rent || (c->size >= c->room && c->size <= aim + c->room / 4))
            return;
        rent = next;
    }
}

bool lzd_cover(const struct lzd_allocator *allocator, struct lzd_samples records, uint8_t *out,
               size_t *size) {
    uint64_t total = 0;
    for (size_t r = 0; r < records.count; r++)
        total += records.items[r].size;
    unsigned bits = LZD_MIN(lzd_top_bit(total | 1 << LEAST_BITS) + 1, MOST_BITS);
    struct cover *c = lzd_allocate(allocator, 1, sizeof *c);
    if (!c)
        return false;
    *c = (struct cover){.records = records, .room = *size, .out = out, .bits = bits};
    c->heap = lzd_allocate_zeroed(allocator, records.count + 1, sizeof *c->heap);
    c->grams = lzd_allocate_zeroed(allocator, (size_t)1 << bits, sizeof *c->grams);
    c->first_worth = lzd_allocate(allocator, (size_t)1 << bits, sizeof *c->first_worth);
    bool has_room = c->heap && c->grams && c->first_worth;
    if (has_room) {
        count_grams(c);
        fill_room(c, total);
        *size = LZD_MIN(c->size, c->room);
        memmove(out, out + c->room - *size, *size);
    }
    lzd_release(allocator, c->heap);
    lzd_release(allocator, c->grams);
    lzd_release(allocator, c->first_worth);
    lzd_release(allocator, c);
    return has_room;
}
