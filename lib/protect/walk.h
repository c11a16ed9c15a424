/* walk.h - how far some bytes look like whole records, by their heads alone */
#ifndef LZD_PROTECT_WALK_H
#define LZD_PROTECT_WALK_H

#include "base/bytes.h"
#include "frame/record.h"

struct lzd_walked {
    size_t whole_records, whole_frames; /* bytes from the start */
};

static inline struct lzd_walked lzd_walk_records(struct lzd_view bytes) {
    struct lzd_walked walked = {0};
    for (;;) {
        struct lzd_record record;
        const char *detail;
        size_t at = walked.whole_records;
        if (lzd_record_read(bytes.data + at, bytes.size - at, &record, &detail) != LZD_OK ||
            record.size > bytes.size - at)
            return walked;
        walked.whole_records += record.size;
        if (record.kind == LZD_RECORD_FRAME)
            walked.whole_frames = at;
        else if (record.kind == LZD_RECORD_END)
            walked.whole_frames = walked.whole_records;
    }
}

#endif
