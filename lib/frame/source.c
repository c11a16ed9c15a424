/*
 * source.c - one buffer behind the three ways of reading
 *
 * `held` is the archive from `held_at` on. A seekable source refills it with whole pages, so that a
 * walk over small records, either way, makes few calls. The others append to it, and their next
 * byte is the one after it. They move it down only once half of it is dropped, so that a byte is
 * moved once on average.
 */
#include "frame/source.h"

enum { PAGE = 1024, READ_SIZE = 1 << 17 };

static uint64_t held_end(const struct lzd_source *source) {
    return source->held_at + source->held.size;
}

static uint8_t *held_byte(const struct lzd_source *source, uint64_t offset) {
    return lzd_bytes_data(&source->held) + (offset - source->held_at);
}

static enum lzd_status read_pages(struct lzd_source *source, uint64_t offset, uint64_t end) {
    end = LZD_MIN((end + PAGE - 1) / PAGE * PAGE, source->size);
    source->held_at = offset / PAGE * PAGE;
    source->held.size = 0;
    size_t count = (size_t)(end - source->held_at);
    uint8_t *room = lzd_bytes_room(source->allocator, &source->held, count, 0);
    if (!room)
        return LZD_ERR_MEMORY;
    if (!source->read_at(source->context, source->held_at, room, count))
        return LZD_ERR_IO;
    source->held.size = count;
    return LZD_OK;
}

static void move_down(struct lzd_source *source) {
    size_t unwanted = (size_t)(source->dropped - source->held_at);
    if (unwanted <= source->held.size / 2)
        return;
    source->held.size -= unwanted;
    memmove(lzd_bytes_data(&source->held), held_byte(source, source->dropped), source->held.size);
    source->held_at = source->dropped;
}

static enum lzd_status pull(struct lzd_source *source, uint64_t end) {
    while (held_end(source) < end && source->size == LZD_SIZE_UNKNOWN) {
        size_t count = READ_SIZE;
        uint8_t *room = lzd_bytes_room(source->allocator, &source->held, count, 0);
        if (!room)
            return LZD_ERR_MEMORY;
        if (!source->read(source->context, room, &count) || count > READ_SIZE)
            return LZD_ERR_IO;
        source->held.size += count;
        if (count == 0)
            source->size = held_end(source);
    }
    return LZD_OK;
}

/* Hold the bytes from `offset` to `end`, as far as there are any. */
static enum lzd_status hold(struct lzd_source *source, uint64_t offset, uint64_t end) {
    if (offset >= end || (offset >= source->held_at && end <= held_end(source)))
        return LZD_OK;
    if (source->read_at)
        return read_pages(source, offset, end);
    move_down(source);
    if (!source->pushed)
        return pull(source, end);
    struct lzd_view more = lzd_take_input(source->pushed, (size_t)(end - held_end(source)));
    return more.size == 0 || lzd_bytes_append(source->allocator, &source->held, more, 0)
               ? LZD_OK
               : LZD_ERR_MEMORY;
}

static enum lzd_status view_with_slack(struct lzd_source *source, uint64_t offset, size_t least,
                                       size_t slack, struct lzd_view *view) {
    const struct lzd_buffers *pushed = source->pushed;
    if (pushed && offset == held_end(source) && pushed->in_size >= least + slack) {
        *view = (struct lzd_view){pushed->in, pushed->in_size};
        return LZD_OK;
    }
    enum lzd_status status = hold(source, offset, LZD_MIN(offset + least, source->size));
    *view = (struct lzd_view){0};
    if (status == LZD_OK && offset >= source->held_at && offset < held_end(source))
        *view = (struct lzd_view){held_byte(source, offset), (size_t)(held_end(source) - offset)};
    return status == LZD_OK && view->size < least ? LZD_ERR_TRUNCATED : status;
}

enum lzd_status lzd_source_view(struct lzd_source *source, uint64_t offset, size_t least,
                                struct lzd_view *view) {
    return view_with_slack(source, offset, least, 0, view);
}

enum lzd_status lzd_source_view_exactly(struct lzd_source *source, uint64_t offset, size_t size,
                                        struct lzd_view *view) {
    enum lzd_status status = view_with_slack(source, offset, size, LZD_TEXT_SLACK, view);
    view->size = LZD_MIN(view->size, size);
    return status;
}

void lzd_source_push(struct lzd_source *source, struct lzd_buffers *buffers, bool are_last) {
    source->pushed = buffers;
    source->size = are_last ? held_end(source) + buffers->in_size : LZD_SIZE_UNKNOWN;
}

void lzd_source_drop(struct lzd_source *source, uint64_t offset) {
    if (source->keep_from >= source->dropped && offset - source->keep_from <= source->keep_room)
        offset = source->keep_from;
    if (source->read_at || offset <= source->dropped)
        return;
    source->dropped = offset;
    if (offset < held_end(source))
        return;
    if (source->pushed)
        lzd_take_input(source->pushed, (size_t)(offset - held_end(source)));
    source->held_at = offset;
    source->held.size = 0;
}

bool lzd_source_put_back(struct lzd_source *source, struct lzd_view bytes) {
    size_t wanted = (size_t)(held_end(source) - source->dropped);
    if (!lzd_bytes_room(source->allocator, &source->held, bytes.size, 0))
        return false;
    uint8_t *data = lzd_bytes_data(&source->held);
    memmove(data + bytes.size, held_byte(source, source->dropped), wanted);
    memcpy(data, bytes.data, bytes.size);
    source->held.size = bytes.size + wanted;
    source->held_at = source->dropped -= bytes.size;
    return true;
}

void lzd_source_remove(struct lzd_source *source, uint64_t from, uint64_t offset, size_t size) {
    memmove(held_byte(source, from + size), held_byte(source, from), (size_t)(offset - from));
}
