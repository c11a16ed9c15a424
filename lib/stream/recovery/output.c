/*
 * output.c - writes in order, and goes back only to mend a gap
 *
 * A gap is written as zeros at once. Where the caller can write at an offset, it is also
 * remembered, and text that turns up for it later is written over the zeros and cut out of the gap.
 * The list has a bounded length, so a late chunk costs a bounded time; a gap that finds it full is
 * given up.
 */
#include "stream/recovery/output.h"

enum { ZEROS_SIZE = 1 << 12, MOST_GAPS = 1024 };

static void tell(struct lzd_recovered *out, const struct lzd_loss *loss) {
    out->totals->losses += loss->kind != LZD_LOSS_NONE;
    if (out->io->on_loss && out->error == LZD_OK)
        out->io->on_loss(out->io->context, loss);
}

void lzd_recovered_report(struct lzd_recovered *out, enum lzd_loss_kind kind,
                          struct lzd_span damage) {
    if (out->size < out->range_end)
        tell(out, &(struct lzd_loss){kind, damage.offset, damage.size, out->size, 0});
}

bool lzd_recovered_disown(struct lzd_recovered *out, uint64_t offset, struct lzd_span damage) {
    uint64_t from = LZD_MAX(offset, out->range_start), to = LZD_MIN(out->size, out->range_end);
    if (from < to)
        tell(out, &(struct lzd_loss){LZD_LOSS_MIXED, damage.offset, damage.size, from, to - from});
    return from < to;
}

static void append(struct lzd_recovered *out, struct lzd_view text, uint64_t *total) {
    uint64_t written = out->totals->saved + out->totals->filled;
    size_t size = out->limit ? (size_t)LZD_MIN(text.size, out->limit - written) : text.size;
    if (out->error != LZD_OK)
        return;
    if (size > 0 && !out->io->write(out->io->context, text.data, size)) {
        out->error = LZD_ERR_IO;
        return;
    }
    *total += size;
    if (size < text.size)
        out->error = LZD_ERR_OUTPUT_LIMIT;
}

/* ---- Gaps ---- */

static struct lzd_loss *gaps(const struct lzd_recovered *out) { return out->gaps.buffer.data; }

static size_t gap_count(const struct lzd_recovered *out) {
    return out->gaps.size / sizeof(struct lzd_loss);
}

void lzd_recovered_give_up_gaps(struct lzd_recovered *out) {
    for (size_t i = 0; i < gap_count(out); i++)
        tell(out, &gaps(out)[i]);
    out->gaps.size = 0;
}

static void insert_gap(struct lzd_recovered *out, size_t number, struct lzd_loss gap) {
    if (!lzd_bytes_room(out->allocator, &out->gaps, sizeof gap, 0)) {
        out->error = LZD_ERR_MEMORY;
        return;
    }
    memmove(gaps(out) + number + 1, gaps(out) + number, (gap_count(out) - number) * sizeof gap);
    gaps(out)[number] = gap;
    out->gaps.size += sizeof gap;
}

static void remove_gap(struct lzd_recovered *out, size_t number) {
    out->gaps.size -= sizeof(struct lzd_loss);
    memmove(gaps(out) + number, gaps(out) + number + 1,
            (gap_count(out) - number) * sizeof(struct lzd_loss));
}

static void write_zeros(struct lzd_recovered *out) {
    static const uint8_t zeros[ZEROS_SIZE];
    while (out->owed_zeros > 0 && out->error == LZD_OK) {
        size_t size = (size_t)LZD_MIN(out->owed_zeros, ZEROS_SIZE);
        append(out, (struct lzd_view){zeros, size}, &out->totals->filled);
        out->owed_zeros -= size;
    }
}

void lzd_recovered_fill(struct lzd_recovered *out, uint64_t size, struct lzd_span damage) {
    uint64_t from = LZD_MAX(out->size, out->range_start);
    uint64_t to = LZD_MIN(out->size + size, out->range_end);
    struct lzd_loss gap = {LZD_LOSS_FILLED, damage.offset, damage.size, from, to - from};
    if (from >= to)
        lzd_recovered_report(out, LZD_LOSS_NONE, damage);
    else if (out->write_at && gap_count(out) < MOST_GAPS)
        insert_gap(out, gap_count(out), gap);
    else
        tell(out, &gap);
    out->size += size;
    out->owed_zeros += to - LZD_MIN(from, to);
    if (!out->withholds_zeros)
        write_zeros(out);
}

/* Write the part of this text that falls in a gap, and leave of the gap what is on either side. */
static void mend(struct lzd_recovered *out, size_t number, uint64_t offset, struct lzd_view text) {
    struct lzd_loss before = gaps(out)[number], after = before;
    uint64_t gap_end = before.text_offset + before.text_size;
    uint64_t from = LZD_MAX(offset, before.text_offset), to = LZD_MIN(offset + text.size, gap_end);
    if (from >= to || (from > before.text_offset && to < gap_end && gap_count(out) >= MOST_GAPS))
        return;
    if (!out->write_at(out->io->context, from - out->range_start, text.data + (from - offset),
                       (size_t)(to - from))) {
        out->error = LZD_ERR_IO;
        return;
    }
    out->totals->filled -= to - from;
    out->totals->saved += to - from;
    before.text_size = from - before.text_offset;
    after.text_offset = to;
    after.text_size = gap_end - to;
    remove_gap(out, number);
    if (after.text_size > 0)
        insert_gap(out, number, after);
    if (before.text_size > 0)
        insert_gap(out, number, before);
    if (before.text_size == 0 && after.text_size == 0) {
        before.kind = LZD_LOSS_NONE;
        tell(out, &before);
    }
}

/* ---- Text ---- */

void lzd_recovered_put(struct lzd_recovered *out, uint64_t offset, struct lzd_view text) {
    out->withholds_zeros = false;
    write_zeros(out);
    for (size_t i = offset < out->size ? gap_count(out) : 0; i > 0 && out->error == LZD_OK; i--)
        mend(out, i - 1, offset, text);
    uint64_t from = LZD_MAX(out->size, out->range_start);
    uint64_t to = LZD_MIN(offset + text.size, out->range_end);
    out->size = LZD_MAX(out->size, offset + text.size);
    if (from < to)
        append(out, (struct lzd_view){text.data + (from - offset), (size_t)(to - from)},
               &out->totals->saved);
}
