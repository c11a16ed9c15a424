/*
 * sketch.c - counts a block's lines, and sets a bit for half of its runs of six bytes
 *
 * Whether a run, or gram, is kept follows from its hash alone, so a string keeps the same grams
 * wherever it stands, and one clear bit shows that the block lacks it. How many differ is known
 * only at the end. So they go to a sparse grid first, which is then scaled down to the summary's
 * size.
 *
 * Invariant: the result does not depend on how the text is cut into pieces. O(1) time a byte.
 */
#include "index/sketch.h"

#include "base/hash.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

typedef uint8_t row __attribute__((vector_size(16)));

enum { SLICE = UINT8_MAX * sizeof(row) }; /* so that a byte can count a column */

bool lzd_sketch_begin(struct lzd_sketch *sketch, const struct lzd_allocator *allocator,
                      unsigned grid_log, uint64_t most_controls) {
    size_t size = (size_t)1 << (grid_log - 3);
    for (unsigned byte = 0; !sketch->grid.data && byte <= UINT8_MAX; byte++)
        for (unsigned bit = 0, count = 0; bit < 8; bit++)
            if (!(byte >> bit & 1))
                sketch->lanes[byte][count++] = (uint8_t)bit;
    if (!lzd_buffer_reserve(allocator, &sketch->grid, size, size, 0))
        return false;
    memset(sketch->grid.data, 0, size);
    sketch->card = (struct lzd_card){.grid_log = (uint8_t)grid_log};
    sketch->controls = sketch->owed = 0;
    sketch->most_controls = most_controls;
    sketch->cpu = lzd_cpu_has(LZD_CPU_AVX2) ? LZD_CPU_AVX2 : LZD_CPU_PORTABLE;
    return true;
}

/* ---- Kinds of bytes ---- */

static void check_utf8(struct lzd_sketch *sketch, struct lzd_view text) {
    unsigned owed = sketch->owed, low = sketch->low, high = sketch->high;
    bool is_bad = false;
    for (size_t at = 0; at < text.size && !is_bad; at++) {
        unsigned byte = text.data[at];
        if (owed > 0) {
            is_bad = byte < low || byte > high;
            owed--, low = 0x80, high = 0xBF;
        } else if (byte >= 0x80) {
            is_bad = byte < 0xC2 || byte > 0xF4;
            owed = byte < 0xE0 ? 1 : byte < 0xF0 ? 2 : 3;
            low = byte == 0xE0 ? 0xA0 : byte == 0xF0 ? 0x90 : 0x80;
            high = byte == 0xED ? 0x9F : byte == 0xF4 ? 0x8F : 0xBF;
        } else if (text.size - at >= LZD_WORD &&
                   !(lzd_load64(text.data + at) & 0x8080808080808080)) {
            at += LZD_WORD - 1;
        }
    }
    sketch->owed = (uint8_t)owed, sketch->low = (uint8_t)low, sketch->high = (uint8_t)high;
    sketch->card.block.is_not_utf8 = is_bad;
}

struct columns {
    row newlines, controls, zeros, all;
};

/* Controls are the bytes that no text has many of: 1 to 7, and 16 to 23. */
LZD_INLINE void count_row(struct columns *sum, row bytes) {
    row is_zero = (row)(bytes == 0);
    sum->newlines -= (row)(bytes == '\n');
    sum->controls -= (row)((bytes & 0xE8) == 0) ^ is_zero;
    sum->zeros |= is_zero;
    sum->all |= bytes;
}

static void count_bytes(struct lzd_sketch *sketch, struct lzd_view slice) {
    struct lzd_index_block *block = &sketch->card.block;
    struct columns sum = {0};
    row bytes;
    size_t at = 0;
    for (; at + sizeof bytes <= slice.size; at += sizeof bytes) {
        memcpy(&bytes, slice.data + at, sizeof bytes);
        count_row(&sum, bytes);
    }
    row rest = (row){0} + ' ';
    memcpy(&rest, slice.data + at, slice.size - at);
    count_row(&sum, rest);
    bool is_ascii = sketch->owed == 0;
    for (size_t i = 0; i < sizeof bytes; i++) {
        block->newlines += sum.newlines[i];
        block->has_zero |= sum.zeros[i] != 0;
        sketch->controls += sum.controls[i];
        is_ascii &= sum.all[i] < 0x80;
    }
    if (!is_ascii && !block->is_not_utf8)
        check_utf8(sketch, slice);
}

/* ---- Grams ---- */

LZD_INLINE void set_cells(uint32_t *grid, const uint32_t *cells, size_t count) {
    LZD_UNROLLED
    for (size_t i = 0; i < count; i++)
        grid[cells[i] / 32] |= (uint32_t)1 << cells[i] % 32;
}

#ifdef __x86_64__
/* Eight grams a step. Returns how many it has done. */
LZD_TARGET_AVX2 static size_t add_grams_avx2(struct lzd_sketch *sketch, struct lzd_view text,
                                             uint32_t *cells) {
    const __m256i spread = _mm256_setr_epi32(0x03020100, 0x04030201, 0x05040302, 0x06050403,
                                             0x07060504, 0x08070605, 0x09080706, 0x0A090807);
    const __m256i later = _mm256_add_epi8(spread, _mm256_set1_epi8(2));
    const __m256i shift = _mm256_set1_epi32(31 - sketch->card.grid_log);
    size_t at = 0, count = 0;
    for (; at + 16 <= text.size; at += 8) {
        __m256i bytes = _mm256_or_si256(
            _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)(text.data + at))),
            _mm256_set1_epi32((int)LZD_CASE_BITS));
        __m256i hashes =
            _mm256_add_epi32(_mm256_mullo_epi32(_mm256_shuffle_epi8(bytes, spread),
                                                _mm256_set1_epi32((int)LZD_GRAM_FACTOR_1)),
                             _mm256_mullo_epi32(_mm256_shuffle_epi8(bytes, later),
                                                _mm256_set1_epi32((int)LZD_GRAM_FACTOR_2)));
        unsigned dropped = (unsigned)_mm256_movemask_ps(_mm256_castsi256_ps(hashes));
        __m256i kept = _mm256_cvtepu8_epi32(_mm_loadl_epi64((const void *)sketch->lanes[dropped]));
        _mm256_storeu_si256((void *)(cells + count),
                            _mm256_permutevar8x32_epi32(_mm256_srlv_epi32(hashes, shift), kept));
        count += 8 - (size_t)__builtin_popcount(dropped);
    }
    set_cells(sketch->grid.data, cells, count);
    return at;
}
#endif

/* At most SLICE of them. */
static void add_grams(struct lzd_sketch *sketch, struct lzd_view text) {
    uint32_t cells[SLICE];
    size_t at = 0, count = 0;
#ifdef __x86_64__
    if (sketch->cpu == LZD_CPU_AVX2)
        at = add_grams_avx2(sketch, text, cells);
#endif
    for (unsigned shift = 31u - sketch->card.grid_log; at + LZD_GRAM <= text.size; at++) {
        uint32_t hash = lzd_gram_hash(text.data + at);
        cells[count] = hash >> shift;
        count += 1 - (hash >> 31);
    }
    set_cells(sketch->grid.data, cells, count);
}

static void add_slice(struct lzd_sketch *sketch, struct lzd_view slice) {
    struct lzd_card *card = &sketch->card;
    size_t edge = LZD_MIN(slice.size, LZD_EDGE);
    size_t before = (size_t)LZD_MIN(card->block.size, LZD_GRAM - 1);
    uint8_t joint[2 * LZD_EDGE];
    memcpy(joint, card->last, LZD_EDGE);
    memcpy(joint + LZD_EDGE, slice.data, edge);
    count_bytes(sketch, slice);
    if (sketch->controls <= sketch->most_controls) {
        add_grams(sketch, (struct lzd_view){joint + LZD_EDGE - before,
                                            before + LZD_MIN(edge, LZD_GRAM - 1)});
        add_grams(sketch, slice);
    }
    for (size_t i = 0; i < edge && card->block.size + i < LZD_EDGE; i++)
        card->first[card->block.size + i] = slice.data[i];
    memcpy(card->last, edge < LZD_EDGE ? joint + edge : slice.data + slice.size - edge, LZD_EDGE);
    card->block.size += slice.size;
}

void lzd_sketch_add(struct lzd_sketch *sketch, struct lzd_view text) {
    for (size_t at = 0; at < text.size; at += SLICE)
        add_slice(sketch, (struct lzd_view){text.data + at, LZD_MIN(SLICE, text.size - at)});
}

/* ---- The result ---- */

struct lzd_card lzd_sketch_card(const struct lzd_sketch *sketch) {
    struct lzd_card card = sketch->card;
    card.block.is_not_utf8 |= sketch->owed > 0;
    return card;
}

uint64_t lzd_sketch_count(const struct lzd_sketch *sketch) {
    const uint32_t *grid = sketch->grid.data;
    uint64_t count = 0;
    for (size_t i = 0; i < (size_t)1 << (sketch->card.grid_log - 5); i += 2)
        count += (uint64_t)__builtin_popcountll(grid[i] | (uint64_t)grid[i + 1] << 32);
    return count;
}

void lzd_sketch_draw(const struct lzd_sketch *sketch, const struct lzd_card *card, uint8_t *pages) {
    const uint32_t *grid = sketch->grid.data;
    const struct lzd_card shape = *card;
    memset(pages, 0, lzd_summary_size(card));
    for (uint32_t i = 0; i < (uint32_t)1 << (shape.grid_log - 5); i += 2)
        for (uint64_t word = grid[i] | (uint64_t)grid[i + 1] << 32; word; word &= word - 1) {
            size_t bit = lzd_bit_of_cell(&shape, 32 * i + lzd_low_bit(word)), byte = bit / 8;
            pages[byte + byte / LZD_PAGE_BITMAP * (LZD_PAGE_SIZE - LZD_PAGE_BITMAP)] |=
                (uint8_t)(1 << bit % 8);
        }
}

/* The seed ties a page to its block, to its place, and to the shape of its summary. */
uint32_t lzd_page_check(const struct lzd_card *card, size_t page, struct lzd_view bits) {
    uint64_t shape = (uint64_t)card->bitmap_size << 32 | (uint64_t)card->grid_log << 16 | page;
    return (uint32_t)lzd_hash(bits, card->digest ^ shape);
}

void lzd_summary_add_checks(const struct lzd_card *card, uint8_t *pages) {
    for (size_t page = 0, left = card->bitmap_size; left > 0; page++, pages += LZD_PAGE_SIZE) {
        size_t size = LZD_MIN(left, LZD_PAGE_BITMAP);
        lzd_store32(pages + size, lzd_page_check(card, page, (struct lzd_view){pages, size}));
        left -= size;
    }
}
