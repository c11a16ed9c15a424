/*
 * far.c - from anchors that a block shares with its history to a list of far matches
 *
 * Each anchor of the block is looked up in the tables of the window and of the dictionary. Where
 * the text agrees there, the repeat is extended both ways, and replaces any that it covers. So one
 * anchor is enough for a repeat of any length, and a wrong first guess is mended by a later anchor.
 *
 *     block      ....a......a.......a..x....a....a....x..x....a...
 *     repeats      ====================  ============                 from anchors
 *     matches       ====================  ============  ==             and resumed at one distance
 *
 * An anchor that was last seen in this same block is left to the block's parser, which can name the
 * source more cheaply. A window beyond 128 MiB has a second, sparser table, so that it takes little
 * more memory and finds the nearer repeats as well as a small window does.
 *
 * Invariant: repeats are in order and do not overlap. They follow from the text and the pieces in
 * which it came, and not from where the ring wraps. O(1) time a byte: a repeat is extended over at
 * most MOST_OVERLAP bytes that others cover already.
 */
#include "history/far.h"

#include "base/compare.h"
#include "coding/matches/symbols.h"
#include "history/dictionary.h"

enum {
    DENSE_BITS = 21,
    SPARSE_BITS = 20,
    DENSE_REACH = 1 << (DENSE_BITS + LZD_ANCHOR_SPACING),
    MOST_OVERLAP = 1024,
    LEAST_SERIES = 3,   /* anchors at one distance */
    LEAST_RESUMED = 12, /* bytes in a repeat at the distance of the one before it, */
    MOST_BETWEEN = 256, /* and the most between the two */
    /* The parser does not see text that a repeat covers. If that is so long, a later copy of it in
       the block is taken from the history too. */
    LEAST_FOLLOWED = 256
};

/* The block's text from `at` to `end` equals what lies `distance` bytes before it. */
struct repeat {
    uint32_t at, end, distance;
    uint32_t anchors; /* met in it: a measure of its worth, in which a run of one byte is nothing */
};

/* A piece of a block, and its repeats so far. */
struct piece {
    struct lzd_far_finder *finder;
    const uint8_t *text;
    uint32_t start, end;
    struct repeat *repeats;
    size_t count;
};

/* ---- Comparing with the history ---- */

/* The number of bytes from `at`, up to `end`, that the history has `distance` bytes earlier. */
static uint32_t agree_after(const struct piece *p, uint32_t at, uint32_t end, uint32_t distance) {
    if (distance <= at || distance - at > p->finder->history_size)
        return 0;
    uint64_t from = p->finder->history_size - (distance - at);
    uint32_t length = 0;
    for (size_t i = 0; i < LZD_COUNT(p->finder->history.pieces); i++) {
        struct lzd_view part = p->finder->history.pieces[i];
        if (from < part.size) {
            uint32_t most = (uint32_t)LZD_MIN(part.size - from, end - at - length);
            uint32_t agreed = lzd_agree_after(p->text + at + length, part.data + from, most);
            length += agreed;
            from += agreed;
            if (from < part.size)
                break;
        }
        from -= part.size;
    }
    return length;
}

/* The same, of the bytes before `at` and from `start` on. */
static uint32_t agree_before(const struct piece *p, uint32_t start, uint32_t at,
                             uint32_t distance) {
    if (distance < at || distance - at > p->finder->history_size)
        return 0;
    uint64_t back = distance - at;
    uint32_t length = 0;
    for (size_t i = LZD_COUNT(p->finder->history.pieces); i-- > 0;) {
        struct lzd_view part = p->finder->history.pieces[i];
        if (back < part.size) {
            size_t left = part.size - (size_t)back;
            uint32_t most = (uint32_t)LZD_MIN(left, at - start - length);
            uint32_t agreed =
                (uint32_t)lzd_agree_before(p->text + at - length, part.data + left, most, most);
            length += agreed;
            back += agreed;
            if (back < part.size)
                break;
        }
        back -= part.size;
    }
    return length;
}

/* ---- From anchors to repeats ---- */

static uint32_t covered_until(const struct piece *p) {
    return p->count > 0 ? p->repeats[p->count - 1].end : p->start;
}

/* Add the repeat around an anchor, in place of any that it covers. False if there is none. */
static bool try_distance(struct piece *p, uint32_t anchor, uint64_t distance) {
    if (distance > LZD_MAX_DISTANCE)
        return false;
    struct repeat found = {anchor, anchor, (uint32_t)distance, 1};
    found.end += agree_after(p, anchor, p->end, found.distance);
    if (found.end - anchor < LZD_ANCHOR_SPAN)
        return false;
    uint32_t earliest = LZD_MIN(covered_until(p), anchor);
    earliest -= LZD_MIN(earliest - p->start, MOST_OVERLAP);
    found.at -= agree_before(p, earliest, anchor, found.distance);
    while (p->count > 0 && p->repeats[p->count - 1].at + LZD_ANCHOR_GAP >= found.at)
        found.anchors += p->repeats[--p->count].anchors;
    if (covered_until(p) > found.at) {
        struct repeat *last = &p->repeats[p->count - 1];
        if (last->end - last->at < found.end - found.at)
            last->end = found.at;
        else
            found.at = last->end;
    }
    if (found.end - found.at >= LZD_ANCHOR_GAP)
        p->repeats[p->count++] = found;
    return true;
}

/* The distance of the long repeat that covers the span at `at`, or 0. */
static uint32_t distance_at(const struct piece *p, uint32_t at) {
    size_t low = 0, high = p->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (p->repeats[middle].end < at + LZD_ANCHOR_SPAN)
            low = middle + 1;
        else
            high = middle;
    }
    if (low == p->count)
        return 0;
    struct repeat repeat = p->repeats[low];
    return repeat.at <= at && repeat.end - repeat.at >= LEAST_FOLLOWED ? repeat.distance : 0;
}

/* Put an anchor in a table of the window, and return the distance to the one it replaces, or 0. */
static uint32_t swap_in_window(const struct piece *p, const struct lzd_anchor_table *table,
                               struct lzd_anchor anchor) {
    uint32_t *entry = lzd_anchor_entry(table, anchor.hash);
    if (!entry)
        return 0;
    uint32_t before = *entry;
    *entry = lzd_anchor_pack(table, anchor.hash, p->finder->block_offset + anchor.at);
    return lzd_anchor_fits(table, anchor.hash, before) ? (*entry - before) & table->position_mask
                                                       : 0;
}

static uint64_t distance_in_dictionary(const struct piece *p, struct lzd_anchor anchor) {
    const struct lzd_anchor_table *table = p->finder->dictionary_table;
    const uint32_t *entry = table ? lzd_anchor_entry(table, anchor.hash) : NULL;
    if (!entry || !lzd_anchor_fits(table, anchor.hash, *entry))
        return 0;
    return anchor.at + p->finder->history_size - (*entry & table->position_mask);
}

static void try_anchor(struct piece *p, struct lzd_anchor anchor) {
    uint32_t dense = swap_in_window(p, &p->finder->window_tables[0], anchor);
    uint32_t sparse = swap_in_window(p, &p->finder->window_tables[1], anchor);
    uint64_t distance = dense;
    if (anchor.at + LZD_ANCHOR_SPAN <= covered_until(p)) {
        p->repeats[p->count - 1].anchors++;
        return;
    }
    if (p->count > 0 && try_distance(p, anchor.at, p->repeats[p->count - 1].distance))
        return;
    if (distance > 0 && distance <= anchor.at)
        distance += distance_at(p, anchor.at - (uint32_t)distance);
    if (!try_distance(p, anchor.at, distance) && !try_distance(p, anchor.at, sparse))
        try_distance(p, anchor.at, distance_in_dictionary(p, anchor));
}

static void prefetch_entries(const struct lzd_anchor_scan *scan,
                             const struct lzd_anchor_table *table) {
    for (uint32_t i = 0; table && table->bits > 0 && i < scan->count; i++)
        lzd_prefetch(lzd_anchor_entry(table, scan->anchors[i].hash));
}

static bool find_repeats(struct piece *p) {
    struct lzd_far_finder *finder = p->finder;
    struct lzd_anchor_scan *scan = finder->scan;
    for (uint32_t at = p->start; at < p->end; at += LZD_ANCHOR_STEP) {
        bool is_covered = at + LZD_ANCHOR_STEP + LZD_ANCHOR_SPAN <= covered_until(p);
        if (p->count > 0 && is_covered && finder->buffer.needs.window == 0) {
            p->repeats[p->count - 1].anchors += LZD_ANCHOR_STEP >> LZD_ANCHOR_SPACING;
            continue;
        }
        lzd_anchor_scan(scan, p->text, at, p->end);
        prefetch_entries(scan, &finder->window_tables[0]);
        prefetch_entries(scan, finder->dictionary_table);
        finder->repeats.size = p->count * sizeof *p->repeats;
        if (!lzd_bytes_room(finder->buffer.allocator, &finder->repeats,
                            scan->count * sizeof *p->repeats, 0))
            return false;
        p->repeats = finder->repeats.buffer.data;
        for (uint32_t i = 0; i < scan->count; i++)
            try_anchor(p, scan->anchors[i]);
    }
    return true;
}

/* ---- From repeats to matches ---- */

/* Drop each series of repeats at one distance that is too slight to pay for naming it. */
static void drop_short_series(struct piece *p) {
    uint32_t least = p->finder->buffer.needs.kind == LZD_OLD_VERSION ? 1 : LEAST_SERIES;
    size_t kept = 0;
    for (size_t first = 0, last; first < p->count; first = last) {
        uint32_t distance = p->repeats[first].distance, total = 0;
        for (last = first; last < p->count && p->repeats[last].distance == distance; last++)
            total += p->repeats[last].anchors;
        if (total >= least || (kept > 0 && p->repeats[kept - 1].distance == distance))
            while (first < last)
                p->repeats[kept++] = p->repeats[first++];
    }
    p->count = kept;
}

static bool add_match(const struct piece *p, struct lzd_bytes *matches, struct repeat repeat) {
    struct lzd_far_match match = {repeat.at, repeat.end - repeat.at, repeat.distance - repeat.at};
    return lzd_bytes_append(p->finder->buffer.allocator, matches,
                            (struct lzd_view){(const uint8_t *)&match, sizeof match}, 0);
}

/* Add the short repeats at `distance` that follow `at` closely, up to `end`. */
static bool resume(const struct piece *p, struct lzd_bytes *matches, uint32_t at, uint32_t end,
                   uint32_t distance) {
    for (uint32_t next = at + 1; next < end && next - at <= MOST_BETWEEN; next++) {
        uint32_t length = agree_after(p, next, end, distance);
        if (length >= LEAST_RESUMED) {
            if (!add_match(p, matches, (struct repeat){next, next + length, distance, 0}))
                return false;
            at = next + length;
        }
        next += length;
    }
    return true;
}

/* Short repeats of an old version are left to its parser, which has the text at hand. */
static bool list_matches(const struct piece *p, struct lzd_bytes *matches) {
    struct lzd_needs needs = p->finder->buffer.needs;
    bool resumes = needs.kind != LZD_OLD_VERSION || needs.window > 0;
    for (size_t i = 0; i < p->count; i++) {
        struct repeat repeat = p->repeats[i];
        uint32_t next = i + 1 < p->count ? p->repeats[i + 1].at : p->end;
        if (!add_match(p, matches, repeat) ||
            (resumes && !resume(p, matches, repeat.end, next, repeat.distance)))
            return false;
    }
    return true;
}

bool lzd_far_find(struct lzd_far_finder *finder, const uint8_t *text, uint32_t size,
                  struct lzd_bytes *matches) {
    struct piece p = {.finder = finder,
                      .text = text,
                      .start = (uint32_t)(finder->buffer.offset - finder->block_offset),
                      .end = size};
    if (!find_repeats(&p))
        return false;
    lzd_history_buffer_add(&finder->buffer, (struct lzd_view){text + p.start, size - p.start});
    drop_short_series(&p);
    return list_matches(&p, matches);
}

/* ---- Frames and blocks ---- */

bool lzd_far_begin(struct lzd_far_finder *finder, struct lzd_needs needs,
                   const struct lzd_dictionary *dictionary, uint32_t block_size) {
    const struct lzd_allocator *allocator = finder->buffer.allocator;
    struct lzd_anchor_table *tables = finder->window_tables;
    uint64_t reach = (uint64_t)needs.window + block_size;
    finder->dictionary_table = dictionary ? &dictionary->anchors : NULL;
    tables[0].bits = tables[1].bits = 0;
    if (!finder->scan && (finder->scan = lzd_allocate(allocator, 1, sizeof *finder->scan)))
        lzd_anchor_scan_init(finder->scan);
    if (!finder->scan || !lzd_history_buffer_begin(&finder->buffer, needs, dictionary, block_size))
        return false;
    if (needs.window > DENSE_REACH &&
        !lzd_anchor_table_begin(&tables[1], allocator, needs.window, SPARSE_BITS, reach))
        return false;
    return needs.window == 0 ||
           lzd_anchor_table_begin(&tables[0], allocator, LZD_MIN(reach, DENSE_REACH), DENSE_BITS,
                                  LZD_MIN(needs.window, DENSE_REACH) + (uint64_t)block_size);
}

bool lzd_far_open_block(struct lzd_far_finder *finder) {
    if (!lzd_history_buffer_open_block(&finder->buffer, finder->buffer.offset))
        return false;
    finder->history = lzd_history_buffer_view(&finder->buffer);
    finder->block_offset = finder->buffer.offset;
    finder->history_size = 0;
    for (size_t i = 0; i < LZD_COUNT(finder->history.pieces); i++)
        finder->history_size += finder->history.pieces[i].size;
    return true;
}

void lzd_far_release(struct lzd_far_finder *finder) {
    const struct lzd_allocator *allocator = finder->buffer.allocator;
    for (size_t i = 0; i < LZD_WINDOW_TABLES; i++)
        lzd_buffer_release(allocator, &finder->window_tables[i].entries);
    lzd_bytes_release(allocator, &finder->repeats);
    lzd_release(allocator, finder->scan);
    lzd_history_buffer_release(&finder->buffer);
}

uint64_t lzd_far_memory(uint32_t window, uint32_t block_size) {
    uint64_t reach = (uint64_t)window + block_size;
    uint64_t sparse = window > DENSE_REACH ? lzd_anchor_table_memory(window, SPARSE_BITS) : 0;
    return window ? reach + lzd_anchor_table_memory(reach, DENSE_BITS) + sparse : 0;
}
