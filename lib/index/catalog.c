/*
 * catalog.c - believes an index only as far as the frame vouches for it
 *
 * The digests on a frame's cards must add up to the link that the frame itself states, and their
 * sizes to its text. Before a block is said to lack a string, its seal and its neighbours' must
 * have those digests, and the page with the clear bit must pass a check that is seeded with its
 * own.
 *
 * Opening takes a few reads a frame and one for every 700 blocks. A frame of one block has no index
 * record to jump to, and is walked by its heads.
 */
#include "index/catalog.h"

#include "base/crc.h"
#include "frame/map.h"

#include <stdlib.h>

static enum lzd_status require(bool condition) { return condition ? LZD_OK : LZD_ERR_DAMAGED; }

static enum lzd_status settle(enum lzd_status status) {
    return status == LZD_OK || lzd_is_system_error(status) ? status : LZD_ERR_DAMAGED;
}

static enum lzd_status look(struct lzd_catalog *catalog, uint64_t position) {
    struct lzd_walker *walker = &catalog->walker;
    return position < walker->source.size ? settle(lzd_walker_look(walker, position))
                                          : LZD_ERR_DAMAGED;
}

enum lzd_status lzd_catalog_view(struct lzd_catalog *catalog, uint64_t offset, size_t size,
                                 struct lzd_view *view) {
    struct lzd_source *source = &catalog->walker.source;
    return offset < source->size ? settle(lzd_source_view_exactly(source, offset, size, view))
                                 : LZD_ERR_DAMAGED;
}

static bool is_note(const struct lzd_record *record, enum lzd_subject subject) {
    return record->kind == LZD_RECORD_NOTE && record->subject == (uint32_t)subject;
}

enum lzd_status lzd_catalog_read_note(struct lzd_catalog *catalog, uint64_t position,
                                      enum lzd_subject subject, uint32_t *frame_id,
                                      struct lzd_fields *rest) {
    const struct lzd_record *note = &catalog->walker.record;
    struct lzd_view view;
    enum lzd_status status = look(catalog, position);
    if (status != LZD_OK || (status = require(is_note(note, subject))) != LZD_OK ||
        (status = lzd_catalog_view(catalog, position, note->size, &view)) != LZD_OK)
        return status;
    *rest = (struct lzd_fields){.bytes = view.data + note->head_size, .size = note->body_size};
    *frame_id = lzd_fields_u32(rest);
    return require(rest->status == LZD_OK && lzd_record_is_intact(note, view.data));
}

/* ---- Opening ---- */

static enum lzd_status append(struct lzd_catalog *catalog, struct lzd_bytes *array,
                              const void *item, size_t size) {
    struct lzd_view bytes = {item, size};
    return lzd_bytes_append(catalog->walker.source.allocator, array, bytes, 0) ? LZD_OK
                                                                               : LZD_ERR_MEMORY;
}

/* All that it names must lie before `limit`, a position in the frame. */
static enum lzd_status read_entry(struct lzd_catalog *catalog, struct lzd_fields *in,
                                  uint64_t start, uint64_t limit) {
    uint8_t first_byte = lzd_fields_byte(in);
    if (first_byte == LZD_LIST_ENTRY) {
        struct lzd_list list = {.hash = lzd_fields_u64(in)};
        list.position = start + lzd_fields_varint(in);
        return in->status == LZD_OK && list.position - start < limit
                   ? append(catalog, &catalog->lists, &list, sizeof list)
                   : LZD_ERR_DAMAGED;
    }
    struct lzd_card card = lzd_card_read(in, first_byte);
    if (in->status != LZD_OK || card.seal_at >= limit || card.summary_at >= limit)
        return LZD_ERR_DAMAGED;
    card.seal_at += start, card.summary_at += start;
    return append(catalog, &catalog->cards, &card, sizeof card);
}

/* From the last catalog of the frame at `start` back to its first. */
static enum lzd_status read_catalogs(struct lzd_catalog *catalog, uint64_t start, uint64_t last,
                                     uint32_t frame_id) {
    for (uint64_t position = last, before; position > 0; position = before) {
        struct lzd_fields in;
        uint32_t id;
        enum lzd_status status =
            lzd_catalog_read_note(catalog, start + position, LZD_NOTE_CATALOG, &id, &in);
        if (status != LZD_OK)
            return status;
        uint8_t tar_state = lzd_fields_byte(&in);
        before = lzd_fields_varint(&in);
        status = require(in.status == LZD_OK && lzd_checks_agree(id, frame_id) &&
                         tar_state <= LZD_TAR_FLAWED &&
                         before + catalog->walker.record.head_size <= position);
        while (status == LZD_OK && in.at < in.size)
            status = read_entry(catalog, &in, start, position);
        if (status != LZD_OK)
            return status;
        if (position == last)
            catalog->tar_state = (enum lzd_tar_state)tar_state;
    }
    return LZD_OK;
}

/* Walk to the last catalog. The walker then has the link after the frame's last block. */
static enum lzd_status find_catalog(struct lzd_catalog *catalog, uint64_t start,
                                    const struct lzd_record *end) {
    struct lzd_walker *walker = &catalog->walker;
    const struct lzd_record *record = &walker->record;
    uint64_t position = end->index_size ? end->place.position - end->index_size : 0;
    enum lzd_status status = look(catalog, walker->at = start + position);
    if (status != LZD_OK ||
        (status = require(record->kind == (position ? LZD_RECORD_INDEX : LZD_RECORD_FRAME) &&
                          record->place.position == position &&
                          lzd_checks_agree(record->frame_id, end->frame_id))) != LZD_OK)
        return status;
    lzd_walker_enter(walker, true, 0);
    while (status == LZD_OK &&
           !(walker->state == LZD_WALK_BEFORE_END && is_note(record, LZD_NOTE_CATALOG)))
        status = walker->at < start + end->place.position ? lzd_walk_on(walker) : LZD_ERR_DAMAGED;
    return status != LZD_OK ? settle(status)
                            : require(walker->frame.next.text_offset == end->place.text_offset);
}

static int by_seal(const void *first, const void *second) {
    const struct lzd_card *a = first, *b = second;
    return (a->seal_at > b->seal_at) - (a->seal_at < b->seal_at);
}

static int by_position(const void *first, const void *second) {
    const struct lzd_list *a = first, *b = second;
    return (a->position > b->position) - (a->position < b->position);
}

/* Sort the cards from `first` on, and tell whether they are those of the walker's frame. */
static bool cards_fit_frame(struct lzd_catalog *catalog, size_t first) {
    const struct lzd_frame *frame = &catalog->walker.frame;
    struct lzd_frame sum = {0};
    if (lzd_card_count(catalog) == first)
        return false;
    qsort(lzd_card_at(catalog, first), lzd_card_count(catalog) - first, sizeof(struct lzd_card),
          by_seal);
    for (size_t i = first; i < lzd_card_count(catalog); i++) {
        sum.digest = lzd_card_at(catalog, i)->digest;
        sum.link = lzd_frame_next_link(&sum);
        sum.next.text_offset += lzd_card_at(catalog, i)->block.size;
    }
    return lzd_checks_agree(sum.link, frame->link) &&
           sum.next.text_offset == frame->next.text_offset;
}

/* Add the frame that ends at *end, and lower *end to its start. Only its notes count as damage. */
static enum lzd_status read_frame(struct lzd_catalog *catalog, uint64_t *end) {
    struct lzd_walker *walker = &catalog->walker;
    const struct lzd_record *record = &walker->record;
    struct lzd_record last;
    enum lzd_status status = lzd_map_read_end(walker, *end, &last);
    if (status != LZD_OK || (status = require(last.place.position <= *end - last.size)) != LZD_OK)
        return status;
    uint64_t start = *end -= last.size + last.place.position;
    if ((status = look(catalog, start)) != LZD_OK ||
        (status = require(record->kind == LZD_RECORD_FRAME && record->version == last.version &&
                          lzd_checks_agree(record->frame_id, last.frame_id))) != LZD_OK)
        return status;
    if (last.place.text_offset == 0)
        return require(last.frame_id == 0 && last.index_size == 0);
    if ((status = settle(lzd_walker_look_for_note(walker, start + record->size))) != LZD_OK ||
        (status = require(is_note(record, LZD_NOTE_OPENING))) != LZD_OK)
        return status;
    size_t first = lzd_card_count(catalog);
    if ((status = find_catalog(catalog, start, &last)) == LZD_OK)
        status = read_catalogs(catalog, start, walker->at - record->size - start, last.frame_id);
    if (status == LZD_OK)
        status = require(cards_fit_frame(catalog, first));
    catalog->is_damaged = status == LZD_ERR_DAMAGED;
    catalog->frames++;
    return status;
}

enum lzd_status lzd_catalog_read(struct lzd_catalog *catalog) {
    uint64_t end = catalog->walker.source.size, offset = 0;
    catalog->walker.skims = true;
    enum lzd_status status = lzd_map_skip_padding(&catalog->walker, &end);
    while (status == LZD_OK && end > 0)
        status = read_frame(catalog, &end);
    if (status != LZD_OK)
        catalog->frames = catalog->cards.size = catalog->lists.size = 0;
    if (catalog->frames > 1)
        qsort(lzd_card_at(catalog, 0), lzd_card_count(catalog), sizeof(struct lzd_card), by_seal);
    if (catalog->lists.size > 0)
        qsort(catalog->lists.buffer.data, catalog->lists.size / sizeof(struct lzd_list),
              sizeof(struct lzd_list), by_position);
    for (size_t i = 0; i < lzd_card_count(catalog); offset += lzd_card_at(catalog, i++)->block.size)
        lzd_card_at(catalog, i)->block.offset = offset;
    return lzd_is_system_error(status) ? status : LZD_OK;
}

void lzd_catalog_release(struct lzd_catalog *catalog) {
    const struct lzd_allocator *allocator = catalog->walker.source.allocator;
    lzd_bytes_release(allocator, &catalog->cards);
    lzd_bytes_release(allocator, &catalog->lists);
    lzd_buffer_release(allocator, &catalog->pages);
    lzd_walker_release(&catalog->walker);
}

/* ---- Summaries ---- */

enum lzd_status lzd_catalog_confirm(struct lzd_catalog *catalog, size_t first, size_t end) {
    const struct lzd_record *seal = &catalog->walker.record;
    enum lzd_status status = LZD_OK;
    for (; status == LZD_OK && first < LZD_MIN(end, lzd_card_count(catalog)); first++) {
        struct lzd_card *card = lzd_card_at(catalog, first);
        if (!card->is_confirmed && (status = look(catalog, card->seal_at)) == LZD_OK)
            status = require(seal->kind == LZD_RECORD_SEAL &&
                             lzd_checks_agree(seal->hash, card->digest));
        card->is_confirmed = status == LZD_OK;
    }
    catalog->is_damaged |= status == LZD_ERR_DAMAGED;
    return status;
}

static enum lzd_status open_summary(struct lzd_catalog *catalog, const struct lzd_card *card) {
    if (catalog->open != card)
        memset(catalog->has_page, 0, sizeof catalog->has_page);
    catalog->open = card;
    return lzd_buffer_reserve(catalog->walker.source.allocator, &catalog->pages, card->bitmap_size,
                              card->bitmap_size, 0)
               ? LZD_OK
               : LZD_ERR_MEMORY;
}

static enum lzd_status load_page(struct lzd_catalog *catalog, size_t page) {
    const struct lzd_card *card = catalog->open;
    size_t start = page * LZD_PAGE_BITMAP,
           size = LZD_MIN(card->bitmap_size - start, LZD_PAGE_BITMAP);
    struct lzd_view bits;
    enum lzd_status status = lzd_catalog_view(catalog, card->summary_at + page * LZD_PAGE_SIZE,
                                              size + LZD_CHECK_SIZE, &bits);
    if (status != LZD_OK)
        return status;
    bits.size = size;
    memcpy((uint8_t *)catalog->pages.data + start, bits.data, size);
    return require(catalog->has_page[page] = lzd_checks_agree(lzd_load32(bits.data + size),
                                                              lzd_page_check(card, page, bits)));
}

static bool are_alike(const uint8_t *a, const uint8_t *b, size_t size) {
    while (size > 0 && (a[size - 1] | 0x20) == (b[size - 1] | 0x20))
        size--;
    return size == 0;
}

/* Whether the string can be laid across the start of this block, by the bytes on either side. */
static bool may_cross(const struct lzd_catalog *catalog, size_t number, struct lzd_view string) {
    if (number == 0 || number == lzd_card_count(catalog))
        return false;
    const struct lzd_card *before = lzd_card_at(catalog, number - 1), *after = before + 1;
    for (size_t split = 1; split < string.size; split++) {
        size_t left = LZD_MIN(LZD_MIN(split, LZD_EDGE), (size_t)before->block.size);
        size_t right = LZD_MIN(LZD_MIN(string.size - split, LZD_EDGE), (size_t)after->block.size);
        if (are_alike(string.data + split - left, before->last + LZD_EDGE - left, left) &&
            are_alike(string.data + split, after->first, right))
            return true;
    }
    return false;
}

enum lzd_status lzd_catalog_may_hold(struct lzd_catalog *catalog, size_t number,
                                     struct lzd_view string, bool *may_hold) {
    const struct lzd_card *card = lzd_card_at(catalog, number);
    *may_hold = true;
    if (!card->block.has_summary)
        return LZD_OK;
    enum lzd_status status = lzd_catalog_confirm(catalog, number - (number > 0), number + 2);
    if (status == LZD_OK)
        status = open_summary(catalog, card);
    for (size_t at = 0; status == LZD_OK && at + LZD_GRAM <= string.size; at++) {
        uint32_t hash = lzd_gram_hash(string.data + at);
        if (hash >> 31)
            continue;
        size_t bit = lzd_bit_of_cell(card, hash >> (31 - card->grid_log));
        if (!catalog->has_page[bit / 8 / LZD_PAGE_BITMAP])
            status = load_page(catalog, bit / 8 / LZD_PAGE_BITMAP);
        if (status == LZD_OK && !(((uint8_t *)catalog->pages.data)[bit / 8] >> bit % 8 & 1)) {
            *may_hold =
                may_cross(catalog, number, string) || may_cross(catalog, number + 1, string);
            break;
        }
    }
    catalog->is_damaged |= status == LZD_ERR_DAMAGED;
    return status == LZD_ERR_DAMAGED ? LZD_OK : status;
}
