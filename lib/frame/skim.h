/*
 * skim.h - steps over records in memory by their heads alone
 *
 * This is for records that are our own or that the walker has passed, and for guessing where whole
 * ones end in damaged bytes. It checks no order and no sum; only the walker may call an archive
 * sound.
 */
#ifndef LZD_FRAME_SKIM_H
#define LZD_FRAME_SKIM_H

#include "base/bytes.h"
#include "frame/record.h"

/* Take the first record off *rest. False, with *rest as it was, if there is no whole one. */
static inline bool lzd_skim_record(struct lzd_view *rest, struct lzd_record *record) {
    const char *detail;
    if (lzd_record_read(rest->data, rest->size, record, &detail) != LZD_OK ||
        record->size > rest->size)
        return false;
    rest->data += record->size, rest->size -= record->size;
    return true;
}

struct lzd_skimmed {
    size_t whole_records, whole_frames; /* bytes from the start */
};

/* Whether `chunk`, whose head is at `head`, is the one that a short header calls for. */
static inline bool lzd_ends_short_frame(const struct lzd_record *header, const uint8_t *head,
                                        const struct lzd_record *chunk) {
    return header->is_short && chunk->kind == LZD_RECORD_CHUNK &&
           header->chunk_check == lzd_short_frame_check(header->version,
                                                        header->descriptor.needs.id,
                                                        (struct lzd_view){head, chunk->head_size});
}

static inline struct lzd_skimmed lzd_skim(struct lzd_view bytes) {
    struct lzd_skimmed skimmed = {0};
    struct lzd_view rest = bytes;
    for (struct lzd_record record, before = {0}; lzd_skim_record(&rest, &record); before = record) {
        size_t at = skimmed.whole_records;
        skimmed.whole_records += record.size;
        if (record.kind == LZD_RECORD_FRAME)
            skimmed.whole_frames = at;
        else if (record.kind == LZD_RECORD_END ||
                 lzd_ends_short_frame(&before, bytes.data + at, &record))
            skimmed.whole_frames = skimmed.whole_records;
    }
    return skimmed;
}

#endif
