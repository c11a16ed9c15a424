/* filter.c - a filter's parameters, and the way from its kind to its code */
#include "filter/filter.h"

#include "base/word.h"
#include "filter/branches.h"
#include "filter/lines.h"
#include "filter/records.h"

static bool has_parameter(enum lzd_filter_kind kind) {
    return kind == LZD_FILTER_RECORDS || kind == LZD_FILTER_COUNTERS;
}

size_t lzd_filter_write(struct lzd_filter filter, uint8_t *out) {
    size_t size = has_parameter(filter.kind) ? lzd_put_varint(out, filter.parameter) : 0;
    return size + (filter.kind == LZD_FILTER_RECORDS ? lzd_put_varint(out + size, filter.kept) : 0);
}

struct lzd_filter lzd_filter_read(enum lzd_filter_kind kind, struct lzd_fields *in) {
    if (!has_parameter(kind))
        return (struct lzd_filter){.kind = kind};
    uint64_t parameter = lzd_fields_varint(in);
    uint64_t kept = kind == LZD_FILTER_RECORDS ? lzd_fields_varint(in) : 0;
    if (in->status == LZD_OK && parameter <= UINT32_MAX && kept <= UINT32_MAX)
        return (struct lzd_filter){kind, (uint32_t)parameter, (uint32_t)kept};
    in->status = LZD_ERR_DAMAGED;
    in->detail = "a filter's parameters are wrong";
    return (struct lzd_filter){0};
}

void lzd_filter_apply(struct lzd_filter filter, uint8_t *text, size_t size, uint32_t offset,
                      uint8_t *scratch) {
    struct lzd_layout layout;
    if (lzd_layout_of(filter, &layout))
        lzd_records_apply(&layout, text, size, scratch);
    else if (filter.kind == LZD_FILTER_SORTED)
        lzd_sorted_apply(memcpy(scratch, text, size), size, text);
    else if (filter.kind == LZD_FILTER_COUNTERS)
        lzd_counters_apply(filter.parameter, memcpy(scratch, text, size), size, text);
    else
        lzd_branches_apply(filter.kind, text, size, offset);
}

void lzd_filter_undo(struct lzd_filter filter, const uint8_t *coded, size_t size, uint32_t offset,
                     uint8_t *text) {
    struct lzd_layout layout;
    if (lzd_layout_of(filter, &layout))
        lzd_records_undo(&layout, coded, size, text);
    else if (filter.kind == LZD_FILTER_SORTED)
        lzd_sorted_undo(coded, size, memcpy(text, coded, size));
    else if (filter.kind == LZD_FILTER_COUNTERS)
        lzd_counters_undo(filter.parameter, coded, size, memcpy(text, coded, size));
    else
        lzd_branches_undo(filter.kind, memcpy(text, coded, size), size, offset);
}
