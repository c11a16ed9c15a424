/* source.c - reads whole pages, so that a walk over small records, either way, makes few calls */
#include "stream/source.h"

enum { PAGE = 1024 };

enum lzd_status lzd_source_fail(struct lzd_source *source, enum lzd_status status, uint64_t offset,
                                const char *detail) {
    source->fault = (struct lzd_fault){status, offset, 0, detail};
    return status;
}

enum lzd_status lzd_source_view(struct lzd_source *source, uint64_t offset, size_t size,
                                struct lzd_view *view) {
    *view = (struct lzd_view){0};
    if (offset >= source->size)
        return LZD_OK;
    size = (size_t)LZD_MIN(size, source->size - offset);
    if (offset < source->held_at || offset + size > source->held_at + source->held.size) {
        uint64_t end = LZD_MIN((offset + size + PAGE - 1) / PAGE * PAGE, source->size);
        source->held_at = offset / PAGE * PAGE;
        source->held.size = 0;
        size_t count = (size_t)(end - source->held_at);
        uint8_t *room = lzd_bytes_room(source->allocator, &source->held, count, 0);
        if (!room)
            return lzd_source_fail(source, LZD_ERR_MEMORY, offset, "");
        if (!source->read_at(source->context, source->held_at, room, count))
            return lzd_source_fail(source, LZD_ERR_IO, offset, "");
        source->held.size = count;
    }
    *view = (struct lzd_view){lzd_bytes_data(&source->held) + (offset - source->held_at), size};
    return LZD_OK;
}

enum lzd_status lzd_source_head(struct lzd_source *source, uint64_t offset,
                                struct lzd_record *record) {
    struct lzd_view view;
    enum lzd_status status = lzd_source_view(source, offset, LZD_MAX_HEAD, &view);
    if (status != LZD_OK)
        return status;
    const char *detail;
    status = lzd_record_read(view.data, view.size, record, &detail);
    if (status == LZD_ERR_TRUNCATED || (status == LZD_OK && record->kind == LZD_RECORD_CHUNK &&
                                        record->size > source->size - offset))
        return lzd_source_fail(source, LZD_ERR_TRUNCATED, source->size,
                               "the input ends inside a frame");
    return status == LZD_OK ? status : lzd_source_fail(source, status, offset, detail);
}
