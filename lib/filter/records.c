/*
 * records.c - numbers made differences, and sorted into planes
 *
 * Samples, pixels and measurements seldom repeat, but are close to their neighbours. Up to three
 * differences take away what the neighbours foretell, in this order:
 *
 *     across    r g b | r g b      each number less the one before it in its record
 *     row       . . . | u . .      less the one a row before (of one record: second differences)
 *     column    l . . | x . .      less the one a record before
 *
 * What is left is folded (0, -1, 1, -2, ...), so that its high bytes are mostly zero. Planes then
 * put like bytes together, where the zeros make runs and the noise is out of their way.
 *
 * Each step is a pass, written once and compiled for each width and byte order. A column's running
 * sum stays in a register, and planes move in batches that compilers vectorize. O(n) time.
 */
#include "filter/records.h"

#include "base/word.h"

enum { BATCH = 32, VECTOR = 16 };

enum direction { APPLY, UNDO };

/* The callers pass constants. */
struct number {
    size_t width;
    bool big_endian;
};

/* The whole records of a text. */
struct table {
    const struct lzd_layout *layout;
    size_t records, stride, size;
};

/* ---- Numbers. Bits above the width are ignored, so sums need no mask. ---- */

LZD_INLINE uint64_t load(struct number number, const uint8_t *bytes) {
    if (number.width == 1)
        return *bytes;
    if (number.width == 2) {
        uint16_t value;
        memcpy(&value, bytes, sizeof value);
        return number.big_endian == LZD_BIG_ENDIAN ? value : __builtin_bswap16(value);
    }
    if (number.width == 4)
        return number.big_endian ? __builtin_bswap32(lzd_load32(bytes)) : lzd_load32(bytes);
    return number.big_endian ? lzd_load64_be(bytes) : lzd_load64(bytes);
}

LZD_INLINE void store(struct number number, uint8_t *bytes, uint64_t value) {
    if (number.width == 1) {
        *bytes = (uint8_t)value;
    } else if (number.width == 2) {
        uint16_t low = (uint16_t)value;
        low = number.big_endian == LZD_BIG_ENDIAN ? low : __builtin_bswap16(low);
        memcpy(bytes, &low, sizeof low);
    } else if (number.width == 4) {
        lzd_store32(bytes,
                    number.big_endian ? __builtin_bswap32((uint32_t)value) : (uint32_t)value);
    } else {
        lzd_store64(bytes, number.big_endian ? __builtin_bswap64(value) : value);
    }
}

LZD_INLINE uint64_t fold(struct number number, uint64_t value) {
    return number.width == 1 ? value : value << 1 ^ -(value >> (8 * number.width - 1) & 1);
}

LZD_INLINE uint64_t unfold(struct number number, uint64_t value) {
    return number.width == 1 ? value : value >> 1 ^ -(value & 1);
}

LZD_INLINE void combine(struct number number, uint8_t *bytes, const uint8_t *other,
                        enum direction direction) {
    uint64_t value = load(number, bytes), change = load(number, other);
    store(number, bytes, direction == UNDO ? value + change : value - change);
}

/* ---- Across and by rows, in place ---- */

LZD_INLINE void pass_across(struct number number, struct table table, uint8_t *text,
                            enum direction direction) {
    for (size_t step = number.width; step < table.stride; step += number.width) {
        size_t column = direction == UNDO ? step : table.stride - step;
#pragma GCC unroll 4
        for (size_t at = column; at < table.size; at += table.stride)
            combine(number, text + at, text + at - number.width, direction);
    }
}

LZD_INLINE void combine_vector(struct number number, uint8_t *bytes, const uint8_t *other,
                               enum direction direction) {
    uint8_t values[VECTOR], changes[VECTOR];
    memcpy(values, bytes, VECTOR);
    memcpy(changes, other, VECTOR);
    for (size_t i = 0; i < VECTOR; i += number.width)
        combine(number, values + i, changes + i, direction);
    memcpy(bytes, values, VECTOR);
}

LZD_INLINE void take_rows(struct number number, struct table table, uint8_t *text) {
    size_t row = table.layout->row * number.width, end = table.size;
    for (; end >= row + VECTOR; end -= VECTOR)
        combine_vector(number, text + end - VECTOR, text + end - VECTOR - row, APPLY);
    for (; end > row; end -= number.width)
        combine(number, text + end - number.width, text + end - number.width - row, APPLY);
}

LZD_INLINE void add_rows(struct number number, struct table table, uint8_t *text) {
    size_t row = table.layout->row * number.width, at = row;
    if (row < VECTOR) {
        for (size_t first = 0; first < row; first += number.width) {
            uint64_t sum = 0;
#pragma GCC unroll 4
            for (at = first; at < table.size; at += row)
                store(number, text + at, sum += load(number, text + at));
        }
        return;
    }
    for (; at + VECTOR <= table.size; at += VECTOR)
        combine_vector(number, text + at, text + at - row, UNDO);
    for (; at < table.size; at += number.width)
        combine(number, text + at, text + at - row, UNDO);
}

/* ---- By columns, from one buffer to another ---- */

/* A column on its way. `last` is its latest value. */
struct column {
    bool is_kept;
    uint64_t last;
};

LZD_INLINE void convert(struct number number, struct column *column, const uint8_t *in,
                        size_t in_stride, uint8_t *out, size_t out_stride, size_t count,
                        enum direction direction) {
    if (column->is_kept) {
        for (size_t i = 0; i < count; i++)
            memcpy(out + i * out_stride, in + i * in_stride, number.width);
        return;
    }
    uint64_t last = column->last;
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        uint64_t value = load(number, in + i * in_stride);
        if (direction == UNDO) {
            store(number, out + i * out_stride, last += unfold(number, value));
        } else {
            store(number, out + i * out_stride, fold(number, value - last));
            last = value;
        }
    }
    column->last = last;
}

LZD_INLINE void split(size_t width, const uint8_t *restrict numbers, size_t count,
                      uint8_t *restrict planes, size_t plane_size) {
    uint8_t bytes[LZD_WORD][BATCH];
    for (size_t i = 0; i < count; i++)
#pragma GCC unroll 8
        for (size_t place = 0; place < width; place++)
            bytes[place][i] = numbers[i * width + place];
    for (size_t place = 0; place < width; place++)
        memcpy(planes + place * plane_size, bytes[place], count);
}

LZD_INLINE void join(size_t width, const uint8_t *restrict planes, size_t plane_size, size_t count,
                     uint8_t *restrict numbers) {
    for (size_t i = 0; i < count; i++)
#pragma GCC unroll 8
        for (size_t place = 0; place < width; place++)
            numbers[i * width + place] = planes[place * plane_size + i];
}

/* `count` numbers of a column from record `first` on, to their planes or back. */
LZD_INLINE void convert_batch(struct number number, struct table table, struct column *column,
                              const uint8_t *in, uint8_t *out, size_t first, size_t count,
                              enum direction direction) {
    uint8_t batch[BATCH * LZD_WORD];
    size_t at = first * table.stride;
    if (direction == UNDO) {
        join(number.width, in + first, table.records, count, batch);
        convert(number, column, batch, number.width, out + at, table.stride, count, UNDO);
    } else {
        convert(number, column, in + at, table.stride, batch, number.width, count, APPLY);
        split(number.width, batch, count, out + first, table.records);
    }
}

LZD_INLINE void pass_columns(struct number number, struct table table, const uint8_t *in,
                             uint8_t *out, enum direction direction) {
    for (size_t index = 0; index < table.layout->columns; index++) {
        struct column column = {.is_kept = table.layout->kept >> index % LZD_KEPT_BITS & 1};
        size_t at = index * number.width, plane = at * table.records, done = 0;
        if (!table.layout->planes) {
            convert(number, &column, in + at, table.stride, out + at, table.stride, table.records,
                    direction);
            continue;
        }
        const uint8_t *from = in + (direction == UNDO ? plane : at);
        uint8_t *to = out + (direction == UNDO ? at : plane);
        for (; done + BATCH <= table.records; done += BATCH)
            convert_batch(number, table, &column, from, to, done, BATCH, direction);
        for (; done < table.records; done++)
            convert_batch(number, table, &column, from, to, done, 1, direction);
    }
}

/* ---- All passes ---- */

/* Applying leaves its first steps in `plain`, and the result in `out`. Undoing reads `in`. */
LZD_INLINE void run_passes(struct number number, struct table table, const uint8_t *in,
                           uint8_t *plain, uint8_t *out, enum direction direction) {
    if (direction == APPLY && table.layout->across)
        pass_across(number, table, plain, APPLY);
    if (direction == APPLY && table.layout->row)
        take_rows(number, table, plain);
    pass_columns(number, table, in, out, direction);
    if (direction == UNDO && table.layout->row)
        add_rows(number, table, plain);
    if (direction == UNDO && table.layout->across)
        pass_across(number, table, plain, UNDO);
}

LZD_INLINE void run(struct table table, const uint8_t *in, uint8_t *plain, uint8_t *out,
                    enum direction direction) {
    size_t width = table.layout->width;
    bool big_endian = table.layout->big_endian;
    if (width == 1)
        run_passes((struct number){1, false}, table, in, plain, out, direction);
    else if (width == 2 && !big_endian)
        run_passes((struct number){2, false}, table, in, plain, out, direction);
    else if (width == 2)
        run_passes((struct number){2, true}, table, in, plain, out, direction);
    else if (width == 4 && !big_endian)
        run_passes((struct number){4, false}, table, in, plain, out, direction);
    else if (width == 4)
        run_passes((struct number){4, true}, table, in, plain, out, direction);
    else if (!big_endian)
        run_passes((struct number){8, false}, table, in, plain, out, direction);
    else
        run_passes((struct number){8, true}, table, in, plain, out, direction);
}

static struct table table_of(const struct lzd_layout *layout, size_t size) {
    size_t stride = (size_t)layout->columns * layout->width;
    size_t records = (size - LZD_MIN(size, layout->skip)) / stride;
    return (struct table){layout, records, stride, records * stride};
}

void lzd_records_apply(const struct lzd_layout *layout, uint8_t *text, size_t size,
                       uint8_t *scratch) {
    struct table table = table_of(layout, size);
    if (table.records == 0)
        return;
    memcpy(scratch, text + layout->skip, table.size);
    run(table, scratch, scratch, text + layout->skip, APPLY);
}

void lzd_records_undo(const struct lzd_layout *layout, const uint8_t *coded, size_t size,
                      uint8_t *text) {
    struct table table = table_of(layout, size);
    size_t start = LZD_MIN(size, layout->skip), end = start + table.size;
    memcpy(text, coded, start);
    memcpy(text + end, coded + end, size - end);
    if (table.records > 0)
        run(table, coded + start, text + start, text + start, UNDO);
}
