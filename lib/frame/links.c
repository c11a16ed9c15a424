/* links.c - compares each link that a record states with those at the breaks */
#include "frame/links.h"

static bool clash(struct lzd_link a, struct lzd_link b) {
    return a.text_offset == b.text_offset && !lzd_checks_agree(a.value, b.value);
}

static bool fits(const struct lzd_links *links, struct lzd_link link) {
    for (size_t i = 0; i < links->count; i++)
        if (clash(links->loose[i], link))
            return false;
    return true;
}

static void keep(struct lzd_links *links, struct lzd_link link) {
    if (links->count < LZD_MOST_LOOSE_LINKS)
        links->loose[links->count++] = link;
}

/* A link that a header or an index states. */
static bool take_stated(struct lzd_links *links, struct lzd_link link) {
    bool agrees = !clash(links->reached, link) && fits(links, link);
    if (link.text_offset != links->reached.text_offset) {
        keep(links, links->opened);
        keep(links, links->reached);
        keep(links, link);
    }
    links->opened = links->reached = link;
    return agrees;
}

static enum lzd_status take_entries(const struct lzd_links *links, struct lzd_walker *walker) {
    enum lzd_status status = lzd_walker_read_index(walker);
    if (status != LZD_OK || links->count == 0 || !lzd_record_has_link(&walker->record))
        return status > LZD_DONE ? status : LZD_OK;
    struct lzd_index_entries entries = lzd_index_entries(walker->bytes.data, &walker->record);
    for (struct lzd_index_entry entry = {0}; lzd_index_next(&entries, &entry);)
        if (!fits(links, (struct lzd_link){entry.place.text_offset, entry.link}))
            return LZD_ERR_DAMAGED;
    return LZD_OK;
}

enum lzd_status lzd_links_take(struct lzd_links *links, struct lzd_walker *walker) {
    const struct lzd_frame *frame = &walker->frame;
    enum lzd_record_kind kind = walker->record.kind;
    struct lzd_link link = {frame->next.text_offset, frame->link};
    bool agrees = true;
    if (kind == LZD_RECORD_SEAL || (kind == LZD_RECORD_CHUNK && walker->has_digest)) {
        link.value = kind == LZD_RECORD_SEAL ? frame->link : lzd_frame_next_link(frame);
        agrees = !lzd_frame_is_sealed(frame) || fits(links, link);
        links->reached = link;
    } else if (kind == LZD_RECORD_FRAME || lzd_record_has_link(&walker->record)) {
        agrees = take_stated(links, link);
    }
    if (agrees && kind == LZD_RECORD_INDEX)
        return take_entries(links, walker);
    return agrees ? LZD_OK : LZD_ERR_DAMAGED;
}
