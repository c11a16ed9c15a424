/* walk.h - how far some bytes look like whole records, by their heads alone */
#ifndef LZD_PROTECT_WALK_H
#define LZD_PROTECT_WALK_H

#include "base/bytes.h"
#include "frame/record.h"

struct lzd_walked {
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

static inline struct lzd_walked lzd_walk_records(struct lzd_view bytes) {
    struct lzd_walked walked = {0};
    for (struct lzd_record record, before = {0};; before = record) {
        const char *detail;
        size_t at = walked.whole_records;
        if (lzd_record_read(bytes.data + at, bytes.size - at, &record, &detail) != LZD_OK ||
            record.size > bytes.size - at)
            return walked;
        walked.whole_records += record.size;
        if (record.kind == LZD_RECORD_FRAME)
            walked.whole_frames = at;
        else if (record.kind == LZD_RECORD_END ||
                 lzd_ends_short_frame(&before, bytes.data + at, &record))
            walked.whole_frames = walked.whole_records;
    }
}

#endif
