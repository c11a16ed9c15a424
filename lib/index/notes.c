/* notes.c - cards and members. Bytes of the text are shifted, as in a stored chunk. */
#include "index/notes.h"

enum { HAS_ZERO = 1, IS_NOT_UTF8 = 2, SHIFT = 0x55, SECTOR_LOG = 9 };

static size_t put_text(uint8_t *out, const void *text, size_t size) {
    for (size_t i = 0; i < size; i++)
        out[i] = (uint8_t)(((const uint8_t *)text)[i] + SHIFT);
    return size;
}

static void require(struct lzd_fields *in, bool condition) {
    lzd_fields_require(in, condition, LZD_ERR_DAMAGED, "");
}

static void get_text(struct lzd_fields *in, void *text, size_t size) {
    require(in, size <= in->size - in->at);
    for (size_t i = 0; i < size && in->status == LZD_OK; i++)
        ((uint8_t *)text)[i] = (uint8_t)(in->bytes[in->at++] - SHIFT);
}

/* After an error it is 0. */
static uint64_t get_at_most(struct lzd_fields *in, uint64_t most) {
    uint64_t value = lzd_fields_varint(in);
    require(in, value <= most);
    return in->status == LZD_OK ? value : 0;
}

size_t lzd_card_write(const struct lzd_card *card, uint8_t out[LZD_MAX_CATALOG_ENTRY]) {
    const struct lzd_index_block *block = &card->block;
    out[0] = (uint8_t)((block->has_zero ? HAS_ZERO : 0) | (block->is_not_utf8 ? IS_NOT_UTF8 : 0));
    lzd_store64(out + 1, card->digest);
    size_t at = 1 + sizeof card->digest;
    at += lzd_put_varint(out + at, card->seal_at);
    at += lzd_put_varint(out + at, block->size);
    at += lzd_put_varint(out + at, block->newlines);
    at += put_text(out + at, card->first, LZD_EDGE);
    at += put_text(out + at, card->last, LZD_EDGE);
    at += lzd_put_varint(out + at, card->bitmap_size);
    if (card->bitmap_size == 0)
        return at;
    at += lzd_put_varint(out + at, card->grid_log);
    return at + lzd_put_varint(out + at, card->summary_at - card->seal_at);
}

struct lzd_card lzd_card_read(struct lzd_fields *in, uint8_t first_byte) {
    struct lzd_card card = {.block.has_zero = first_byte & HAS_ZERO,
                            .block.is_not_utf8 = first_byte & IS_NOT_UTF8,
                            .digest = lzd_fields_u64(in),
                            .grid_log = LZD_MIN_GRID_LOG};
    card.seal_at = lzd_fields_varint(in);
    card.block.size = get_at_most(in, LZD_MAX_BLOCK_SIZE);
    card.block.newlines = get_at_most(in, card.block.size);
    get_text(in, card.first, LZD_EDGE);
    get_text(in, card.last, LZD_EDGE);
    card.block.ends_line = card.last[LZD_EDGE - 1] == '\n';
    card.bitmap_size = (uint32_t)get_at_most(in, LZD_MAX_PAGES * LZD_PAGE_BITMAP);
    card.block.has_summary = card.bitmap_size > 0;
    if (card.block.has_summary) {
        card.grid_log = (uint8_t)get_at_most(in, LZD_MAX_GRID_LOG);
        card.summary_at = card.seal_at + lzd_fields_varint(in);
    }
    require(in, first_byte < LZD_LIST_ENTRY && card.block.size > 0 &&
                    card.block.newlines >= card.block.ends_line &&
                    card.grid_log >= LZD_MIN_GRID_LOG);
    return card;
}

bool lzd_member_write(struct lzd_list_state *state, const struct lzd_member *member,
                      const struct lzd_allocator *allocator, struct lzd_bytes *out) {
    size_t name_size = strlen(member->name), link_size = strlen(member->link), shared = 0;
    while (shared < state->name_size && state->name[shared] == member->name[shared])
        shared++;
    uint8_t *start = lzd_bytes_room(allocator, out, 6 * LZD_MAX_VARINT + name_size + link_size, 0);
    if (!start)
        return false;
    uint8_t *at = start + put_text(start, &member->type, 1);
    at += lzd_put_varint(at, (member->offset - state->end) >> SECTOR_LOG);
    at += lzd_put_varint(at, member->size >> SECTOR_LOG);
    at += lzd_put_varint(at, shared);
    at += lzd_put_varint(at, name_size - shared);
    at += put_text(at, member->name + shared, name_size - shared);
    if (member->type == '1') {
        at += lzd_put_varint(at, link_size);
        at += put_text(at, member->link, link_size);
    }
    out->size += (size_t)(at - start);
    state->end = member->offset + member->size;
    memcpy(state->name, member->name, state->name_size = name_size);
    return true;
}

static size_t get_name(struct lzd_fields *in, char *name, size_t shared) {
    size_t size = (size_t)get_at_most(in, LZD_MAX_MEMBER_NAME - shared);
    get_text(in, name + shared, size);
    name[shared + size] = 0;
    require(in, in->status == LZD_OK && !memchr(name + shared, 0, size));
    return shared + size;
}

bool lzd_member_read(struct lzd_list_state *state, struct lzd_fields *in,
                     struct lzd_member *member) {
    if (in->at == in->size)
        return false;
    *member = (struct lzd_member){.name = state->name, .link = state->link};
    get_text(in, &member->type, 1);
    state->end += get_at_most(in, (INT64_MAX - state->end) >> SECTOR_LOG) << SECTOR_LOG;
    member->offset = state->end;
    member->size = get_at_most(in, (INT64_MAX - state->end) >> SECTOR_LOG) << SECTOR_LOG;
    state->end += member->size;
    require(in, member->size > 0);
    state->name_size = get_name(in, state->name, (size_t)get_at_most(in, state->name_size));
    state->link[0] = 0;
    if (member->type == '1')
        get_name(in, state->link, 0);
    return in->status == LZD_OK;
}
