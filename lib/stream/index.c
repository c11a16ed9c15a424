/*
 * index.c - the answers of lzd/index.h: from the catalog where it is sound, and else from the text
 *
 * A line is found by counting newlines from the start of its block, or without a catalog from the
 * nearer end of the text. Members come from the lists until one fails, and then the text is scanned
 * for those after it.
 */
#include "base/crc.h"
#include "base/hash.h"
#include "frame/map.h"
#include "index/catalog.h"
#include "stream/settings.h"

enum { PIECE = 64 << 10 };

struct lzd_index {
    struct lzd_allocator allocator;
    struct lzd_reader *reader;
    struct lzd_catalog catalog;
    struct lzd_bytes scratch;
    struct lzd_list_state *list;

    /* For lzd_index_test */
    struct lzd_sketch *sketch;
    struct lzd_tar *tar;
    size_t tested;   /* blocks */
    uint64_t unseen; /* bytes of the next, or 0 if that has not begun */
    uint64_t tally;  /* a hash of the members so far */
};

enum lzd_status lzd_index_new(const struct lzd_decoder_options *options, lzd_read_at_fn *read_at,
                              void *context, uint64_t archive_size, struct lzd_index **index) {
    struct lzd_decoder_options settled;
    if (index)
        *index = NULL;
    if (!index || !lzd_settle_decoder_options(options, &settled))
        return LZD_ERR_USAGE;
    struct lzd_index *made = lzd_allocate_zeroed(&settled.allocator, 1, sizeof *made);
    if (!made)
        return LZD_ERR_MEMORY;
    made->allocator = settled.allocator;
    made->catalog.walker.source = (struct lzd_source){.allocator = &made->allocator,
                                                      .read_at = read_at,
                                                      .context = context,
                                                      .size = archive_size};
    enum lzd_status status = lzd_reader_new(options, read_at, context, archive_size, &made->reader);
    if (status == LZD_OK && (status = lzd_catalog_read(&made->catalog)) == LZD_OK)
        *index = made;
    else
        lzd_index_free(made);
    return status;
}

void lzd_index_free(struct lzd_index *index) {
    if (!index)
        return;
    struct lzd_allocator allocator = index->allocator;
    lzd_reader_free(index->reader);
    lzd_catalog_release(&index->catalog);
    lzd_bytes_release(&allocator, &index->scratch);
    lzd_tar_free(index->tar);
    if (index->sketch)
        lzd_buffer_release(&allocator, &index->sketch->grid);
    lzd_release(&allocator, index->sketch);
    lzd_release(&allocator, index->list);
    lzd_release(&allocator, index);
}

bool lzd_index_is_damaged(const struct lzd_index *index) { return index->catalog.is_damaged; }

struct lzd_reader *lzd_index_reader(struct lzd_index *index) {
    return index->reader;
}

size_t lzd_index_block_count(const struct lzd_index *index) {
    return lzd_card_count(&index->catalog);
}

const struct lzd_index_block *lzd_index_block(const struct lzd_index *index, size_t number) {
    return number < lzd_index_block_count(index) ? &lzd_card_at(&index->catalog, number)->block
                                                 : NULL;
}

enum lzd_status lzd_index_may_hold(struct lzd_index *index, size_t number, const void *string,
                                   size_t size, bool *may_hold) {
    if (may_hold)
        *may_hold = true;
    if (!index || !may_hold || (!string && size > 0) || number >= lzd_index_block_count(index))
        return LZD_ERR_USAGE;
    return lzd_catalog_may_hold(&index->catalog, number, (struct lzd_view){string, size}, may_hold);
}

/* ---- Lines ---- */

/* The next piece of the text, before `end`. It is empty at the end, and may be with an error. */
static enum lzd_status read_piece(struct lzd_index *index, uint64_t offset, uint64_t end,
                                  struct lzd_view *piece) {
    uint8_t *room = lzd_bytes_room(&index->allocator, &index->scratch, PIECE, 0);
    *piece = (struct lzd_view){room, 0};
    if (!room)
        return LZD_ERR_MEMORY;
    enum lzd_status status = lzd_reader_read(index->reader, offset, room,
                                             (size_t)LZD_MIN(PIECE, end - offset), &piece->size);
    return piece->size > 0 ? LZD_OK : status;
}

/* Move *offset past *count newlines, or to `end`. *count is left with those that were lacking. */
static enum lzd_status pass_lines(struct lzd_index *index, uint64_t *offset, uint64_t end,
                                  uint64_t *count) {
    while (*count > 0 && *offset < end) {
        struct lzd_view piece;
        enum lzd_status status = read_piece(index, *offset, end, &piece);
        if (piece.size == 0)
            return status;
        const uint8_t *at = piece.data, *stop = at + piece.size, *newline;
        for (; *count > 0 && (newline = memchr(at, '\n', (size_t)(stop - at))); --*count)
            at = newline + 1;
        *offset += *count > 0 ? piece.size : (size_t)(at - piece.data);
    }
    return LZD_OK;
}

/* Each stretch is twice as long as the one after it, so that little is decoded again. */
static enum lzd_status find_from_end(struct lzd_index *index, uint64_t back, uint64_t *offset) {
    uint64_t size = 0;
    enum lzd_status ending = lzd_reader_size(index->reader, &size), status = LZD_OK;
    if (ending != LZD_OK && ending != LZD_ERR_TRUNCATED)
        return ending;
    for (uint64_t end = size - (size > 0), step = 4 * PIECE; end > 0; step *= 2) {
        uint64_t start = end - LZD_MIN(step, end), at = start, lacking = UINT64_MAX;
        status = pass_lines(index, &at, end, &lacking);
        uint64_t found = UINT64_MAX - lacking;
        if (status == LZD_OK && found >= back) {
            *offset = start;
            status = pass_lines(index, offset, end, &(uint64_t){found - back + 1});
        }
        if (status != LZD_OK || found >= back)
            break;
        back -= found, end = start;
    }
    return status == LZD_OK ? ending : status == LZD_ERR_TRUNCATED ? LZD_ERR_DAMAGED : status;
}

/* The start of the line's block, and the newlines from there. LZD_ERR_DAMAGED if it cannot tell. */
static enum lzd_status find_block(struct lzd_index *index, int64_t line, uint64_t *offset,
                                  uint64_t *before) {
    size_t count = lzd_index_block_count(index), number = 0;
    if (count == 0)
        return LZD_ERR_DAMAGED;
    uint64_t lines = !lzd_index_block(index, count - 1)->ends_line;
    for (size_t i = 0; i < count; i++)
        lines += lzd_index_block(index, i)->newlines;
    *before = line > 0 ? (uint64_t)line - 1 : lines - LZD_MIN(lines, -(uint64_t)line);
    for (const struct lzd_index_block *block;
         (block = lzd_index_block(index, number)) && block->newlines < *before; number++) {
        *before -= block->newlines;
        *offset += block->size;
    }
    return lzd_catalog_confirm(&index->catalog, line > 0 ? 0 : number, line > 0 ? number : count);
}

enum lzd_status lzd_index_find_line(struct lzd_index *index, int64_t line, uint64_t *offset) {
    if (!index || !offset || line == 0)
        return LZD_ERR_USAGE;
    uint64_t before = *offset = 0;
    enum lzd_status status = find_block(index, line, offset, &before);
    if (status != LZD_ERR_DAMAGED)
        return status == LZD_OK ? pass_lines(index, offset, UINT64_MAX, &before) : status;
    *offset = 0;
    return line < 0 ? find_from_end(index, -(uint64_t)line, offset)
                    : pass_lines(index, offset, UINT64_MAX, &(uint64_t){(uint64_t)line - 1});
}

/* ---- Members ---- */

struct listing {
    lzd_member_fn *on_member;
    void *context;
    uint64_t done; /* The members before this offset have been handed over. */
};

static enum lzd_status hand_over(struct listing *listing, const struct lzd_member *member) {
    if (member->offset < listing->done)
        return LZD_OK;
    listing->done = member->offset + 1;
    return listing->on_member(listing->context, member) ? LZD_OK : LZD_ERR_IO;
}

static enum lzd_status read_list(struct lzd_index *index, struct lzd_fields *in,
                                 struct listing *listing) {
    if (!index->list && !(index->list = lzd_allocate(&index->allocator, 1, sizeof *index->list)))
        return LZD_ERR_MEMORY;
    index->list->end = index->list->name_size = 0;
    enum lzd_status status = LZD_OK;
    for (struct lzd_member member; status == LZD_OK && lzd_member_read(index->list, in, &member);)
        status = hand_over(listing, &member);
    return in->status == LZD_OK ? status : LZD_ERR_DAMAGED;
}

static enum lzd_status read_lists(struct lzd_index *index, struct listing *listing) {
    struct lzd_catalog *catalog = &index->catalog;
    const struct lzd_list *lists = catalog->lists.buffer.data;
    enum lzd_status status = lzd_catalog_confirm(catalog, 0, SIZE_MAX);
    for (size_t i = 0; status == LZD_OK && i < catalog->lists.size / sizeof *lists; i++) {
        struct lzd_fields in;
        status = lzd_catalog_read_note(catalog, lists[i].position, LZD_NOTE_MEMBERS, &(uint32_t){0},
                                       &in);
        if (status != LZD_OK)
            break;
        uint64_t hash = lzd_hash((struct lzd_view){in.bytes + in.at, in.size - in.at}, 0);
        status = lzd_checks_agree(lists[i].hash, hash) ? read_list(index, &in, listing)
                                                       : LZD_ERR_DAMAGED;
    }
    catalog->is_damaged |= status == LZD_ERR_DAMAGED;
    return status;
}

static enum lzd_status scan(struct lzd_tar *tar, struct lzd_view piece, struct listing *listing) {
    enum lzd_status status = LZD_OK;
    const struct lzd_member *member;
    for (struct lzd_buffers rest = {.in = piece.data, .in_size = piece.size};
         status == LZD_OK && rest.in_size > 0;)
        if ((status = lzd_tar_read(tar, &rest, &member)) == LZD_OK && member)
            status = hand_over(listing, member);
    return status;
}

enum lzd_status lzd_index_members(struct lzd_index *index, lzd_member_fn *on_member, void *context,
                                  enum lzd_tar_state *state) {
    if (!index || !on_member || !state)
        return LZD_ERR_USAGE;
    struct listing listing = {on_member, context, 0};
    *state = index->catalog.tar_state;
    enum lzd_status status =
        index->catalog.frames == 1 ? read_lists(index, &listing) : LZD_ERR_DAMAGED;
    struct lzd_tar *tar;
    if (status != LZD_ERR_DAMAGED || (status = lzd_tar_new(&index->allocator, &tar)) != LZD_OK)
        return status;
    struct lzd_view piece = {.size = 1};
    for (uint64_t at = 0;
         status == LZD_OK && piece.size > 0 && (at < PIECE || lzd_tar_state(tar) != LZD_TAR_NONE);
         at += piece.size)
        if ((status = read_piece(index, at, UINT64_MAX, &piece)) == LZD_OK)
            status = scan(tar, piece, &listing);
    *state = lzd_tar_state(tar);
    lzd_tar_free(tar);
    return status;
}

/* By its header, or else by an end record that leads back to there. */
static enum lzd_status find_first_id(struct lzd_walker *walker, uint32_t *id) {
    struct lzd_record end;
    enum lzd_status status = lzd_map_read_end(walker, walker->source.size, &end);
    if (status == LZD_OK && end.place.position + end.size == walker->source.size)
        *id = end.frame_id;
    else if (!lzd_is_system_error(status) && (status = lzd_walker_look(walker, 0)) == LZD_OK)
        *id = walker->record.frame_id;
    return status;
}

enum lzd_status lzd_index_salvage_members(struct lzd_index *index, lzd_member_fn *on_member,
                                          void *context) {
    static const uint8_t start[] = "\x80LZDMemb";
    enum { START_SIZE = sizeof start - 1 };
    if (!index || !on_member)
        return LZD_ERR_USAGE;
    struct lzd_catalog *catalog = &index->catalog;
    struct lzd_source *source = &catalog->walker.source;
    struct listing listing = {on_member, context, 0};
    uint32_t first_id = 0, id;
    enum lzd_status status = find_first_id(&catalog->walker, &first_id);
    for (uint64_t at = 0; !lzd_is_system_error(status) && at + START_SIZE <= source->size; at++) {
        struct lzd_view view;
        struct lzd_fields in;
        bool is_held =
            at >= source->held_at && at + START_SIZE <= source->held_at + source->held.size;
        if (lzd_is_system_error(status = lzd_source_view(source, at, is_held ? 1 : PIECE, &view)))
            break;
        const uint8_t *found = memchr(view.data, start[0], view.size - START_SIZE + 1);
        at += found ? (size_t)(found - view.data) : view.size - START_SIZE;
        if (found && memcmp(found, start, START_SIZE) == 0 &&
            (status = lzd_catalog_read_note(catalog, at, LZD_NOTE_MEMBERS, &id, &in)) == LZD_OK &&
            id == first_id)
            status = read_list(index, &in, &listing);
    }
    return lzd_is_system_error(status) ? status : LZD_OK;
}

/* ---- Testing ---- */

static bool add_to_tally(void *context, const struct lzd_member *member) {
    uint64_t *tally = context;
    const uint64_t numbers[] = {member->offset, member->size, (uint8_t)member->type};
    const struct lzd_view parts[] = {{(const uint8_t *)numbers, sizeof numbers},
                                     {(const uint8_t *)member->name, strlen(member->name)},
                                     {(const uint8_t *)member->link, strlen(member->link)}};
    for (size_t i = 0; i < LZD_COUNT(parts); i++)
        *tally = lzd_hash(parts[i], *tally);
    return true;
}

static enum lzd_status test_members(struct lzd_index *index) {
    uint64_t listed = 0;
    enum lzd_status status = read_lists(index, &(struct listing){add_to_tally, &listed, 0});
    bool agree = listed == index->tally && index->catalog.tar_state == lzd_tar_state(index->tar);
    return status == LZD_OK && !agree ? LZD_ERR_DAMAGED : status;
}

/* The card and the summary are made anew, and must come out as the same bytes. */
static enum lzd_status test_block(struct lzd_index *index, const struct lzd_card *card) {
    struct lzd_card made = lzd_sketch_card(index->sketch);
    made.digest = card->digest, made.bitmap_size = card->bitmap_size;
    made.seal_at = card->seal_at, made.summary_at = card->summary_at;
    uint8_t ours[LZD_MAX_CATALOG_ENTRY], theirs[LZD_MAX_CATALOG_ENTRY];
    size_t size = lzd_card_write(&made, ours);
    if (size != lzd_card_write(card, theirs) || memcmp(ours, theirs, size) != 0)
        return LZD_ERR_DAMAGED;
    enum lzd_status status = lzd_catalog_confirm(&index->catalog, index->tested, index->tested + 1);
    struct lzd_view stored;
    if (status != LZD_OK || (size = lzd_summary_size(card)) == 0 ||
        (status = lzd_catalog_view(&index->catalog, card->summary_at, size, &stored)) != LZD_OK)
        return status;
    uint8_t *pages = lzd_bytes_room(&index->allocator, &index->scratch, size, 0);
    if (!pages)
        return LZD_ERR_MEMORY;
    lzd_sketch_draw(index->sketch, card, pages);
    lzd_summary_add_checks(card, pages);
    return memcmp(pages, stored.data, size) == 0 ? LZD_OK : LZD_ERR_DAMAGED;
}

static enum lzd_status test_piece(struct lzd_index *index, struct lzd_buffers *text) {
    const struct lzd_catalog *catalog = &index->catalog;
    const struct lzd_card *card = lzd_card_at(catalog, index->tested);
    if (index->unseen == 0 && !lzd_sketch_begin(index->sketch, &index->allocator, card->grid_log,
                                                card->block.has_summary ? UINT64_MAX : 0))
        return LZD_ERR_MEMORY;
    index->unseen = card->block.size - index->sketch->card.block.size;
    struct lzd_view piece = lzd_take_input(text, (size_t)index->unseen);
    lzd_sketch_add(index->sketch, piece);
    enum lzd_status status =
        scan(index->tar, piece, &(struct listing){add_to_tally, &index->tally, 0});
    if (status != LZD_OK || (index->unseen -= piece.size) > 0 ||
        (status = test_block(index, card)) != LZD_OK)
        return status;
    return ++index->tested == lzd_card_count(catalog) && catalog->frames == 1 ? test_members(index)
                                                                              : LZD_OK;
}

enum lzd_status lzd_index_test(struct lzd_index *index, const void *text, size_t size) {
    if (!index || (!text && size > 0))
        return LZD_ERR_USAGE;
    if (lzd_index_block_count(index) == 0 || index->catalog.is_damaged)
        return LZD_OK;
    if (!index->sketch)
        index->sketch = lzd_allocate_zeroed(&index->allocator, 1, sizeof *index->sketch);
    if (!index->sketch || (!index->tar && lzd_tar_new(&index->allocator, &index->tar) != LZD_OK))
        return LZD_ERR_MEMORY;
    enum lzd_status status = LZD_OK;
    for (struct lzd_buffers rest = {.in = text, .in_size = size};
         status == LZD_OK && rest.in_size > 0 && index->tested < lzd_index_block_count(index);)
        status = test_piece(index, &rest);
    index->catalog.is_damaged |= status == LZD_ERR_DAMAGED;
    return status == LZD_ERR_DAMAGED ? LZD_OK : status;
}
