/* layout.c - between a filter, as the format has it, and the layout of its records */
#include "filter/records.h"

#include "base/word.h"

/* Where each field starts in the parameter. */
enum { BIG_ENDIAN_AT = 2, ACROSS_AT, PLANES_AT, SKIP_AT, COLUMNS_AT = 8, ROW_AT = 17 };

/* The parameters that the kinds from LZD_FILTER_DELTA_1 on stand for. */
static const uint32_t short_forms[] = {
    0, 1 << COLUMNS_AT,     2 << COLUMNS_AT,       3 << COLUMNS_AT,
    1, 1 | 1 << COLUMNS_AT, 1 | 1 << BIG_ENDIAN_AT};

bool lzd_layout_of(struct lzd_filter filter, struct lzd_layout *layout) {
    if (!lzd_is_for_numbers(filter.kind))
        return false;
    uint32_t bits = filter.kind == LZD_FILTER_RECORDS
                        ? filter.parameter
                        : short_forms[filter.kind - LZD_FILTER_DELTA_1];
    *layout = (struct lzd_layout){.width = 1U << bits % (1 << BIG_ENDIAN_AT),
                                  .big_endian = bits >> BIG_ENDIAN_AT & 1,
                                  .across = bits >> ACROSS_AT & 1,
                                  .planes = bits >> PLANES_AT & 1,
                                  .skip = bits >> SKIP_AT & LZD_MAX_SKIP,
                                  .columns = (bits >> COLUMNS_AT) % LZD_MAX_COLUMNS + 1,
                                  .row = bits >> ROW_AT,
                                  .kept = filter.kept};
    return true;
}

static uint32_t flag(bool is_set, unsigned at) { return is_set ? 1U << at : 0; }

struct lzd_filter lzd_filter_for(const struct lzd_layout *layout) {
    uint32_t bits = lzd_top_bit(layout->width) | flag(layout->big_endian, BIG_ENDIAN_AT) |
                    flag(layout->across, ACROSS_AT) | flag(layout->planes, PLANES_AT) |
                    layout->skip << SKIP_AT | (layout->columns - 1) << COLUMNS_AT |
                    layout->row << ROW_AT;
    for (unsigned i = 0; i < LZD_COUNT(short_forms) && layout->kept == 0; i++)
        if (bits == short_forms[i])
            return (struct lzd_filter){.kind = (enum lzd_filter_kind)(LZD_FILTER_DELTA_1 + i)};
    return (struct lzd_filter){LZD_FILTER_RECORDS, bits, layout->kept};
}

/* Where the next record starts too far in, the numbers before it become the first columns. */
struct lzd_filter lzd_filter_moved(struct lzd_filter filter, uint32_t distance) {
    struct lzd_layout layout;
    if (!lzd_layout_of(filter, &layout))
        return filter;
    uint32_t stride = layout.columns * layout.width;
    uint32_t start = (layout.skip + stride - distance % stride) % stride;
    layout.skip = layout.across && start <= LZD_MAX_SKIP ? start : start % layout.width;
    uint32_t turn = (start - layout.skip) / layout.width;
    if (layout.columns <= LZD_KEPT_BITS) {
        uint64_t turned = (uint64_t)layout.kept << turn;
        layout.kept = (uint32_t)(turned | turned >> layout.columns) &
                      UINT32_MAX >> (LZD_KEPT_BITS - layout.columns);
    }
    return lzd_filter_for(&layout);
}
