/*
 * retrace.c - tells a frame that starts again from another that only starts alike
 *
 * A download that is restarted brings the same chunks twice. But so, at first, does a log whose
 * writer was killed, and none of the new text may be taken for the old. So the new frame is read
 * ahead, before any of it is used, until it has matched every chunk that has been written.
 */
#include "stream/recovery/state.h"

enum { MOST_AHEAD = 64 << 20 };

static enum lzd_status follow(struct lzd_recovery *r, uint64_t at, uint64_t end,
                              struct lzd_chunk_digest *digest) {
    const struct lzd_record *record = &r->walker.record;
    for (; digest->chunks < r->digest.chunks; at += record->size) {
        struct lzd_view check;
        enum lzd_status status = at < end ? lzd_walker_look(&r->walker, at) : LZD_DONE;
        if (status != LZD_OK)
            return status;
        if (record->kind == LZD_RECORD_END || !lzd_recovery_can_afford(r, LZD_MAX_HEAD))
            return LZD_DONE;
        if (record->kind != LZD_RECORD_CHUNK)
            continue;
        status = lzd_source_view(&r->walker.source, at + record->size - LZD_CHECK_SIZE,
                                 LZD_CHECK_SIZE, &check);
        if (status != LZD_OK)
            return status;
        lzd_chunk_digest_add(digest, check.data);
    }
    return LZD_OK;
}

enum lzd_status lzd_recovery_retrace(struct lzd_recovery *r) {
    struct lzd_walker *walker = &r->walker;
    const struct lzd_record header = walker->record;
    struct lzd_chunk_digest digest = {0};
    uint64_t end = walker->at + lzd_recovery_room(r, header.descriptor, MOST_AHEAD);
    enum lzd_status status = follow(r, walker->at + header.size, end, &digest);
    walker->record = header;
    if (lzd_is_system_error(status))
        return lzd_walker_fail(walker, status, walker->at, "");
    return status == LZD_OK && digest.hash == r->digest.hash ? LZD_OK : LZD_DONE;
}
