/* notes.h - the entries of the index's notes, to bytes and back (format/SEARCH.md) */
#ifndef LZD_INDEX_NOTES_H
#define LZD_INDEX_NOTES_H

#include "base/fields.h"
#include "frame/record.h"
#include "index/sketch.h"

/* The first byte of a catalog's entry is this for a list of members, and less for a card. */
enum { LZD_LIST_ENTRY = 4, LZD_MAX_CATALOG_ENTRY = 80 };

size_t lzd_card_write(const struct lzd_card *card, uint8_t out[LZD_MAX_CATALOG_ENTRY]);
struct lzd_card lzd_card_read(struct lzd_fields *in, uint8_t first_byte);

/* What the next member of a list is coded against. Set `end` and `name_size` to 0 at its start. */
struct lzd_list_state {
    uint64_t end;
    size_t name_size;
    char name[LZD_MAX_MEMBER_NAME + 1], link[LZD_MAX_MEMBER_NAME + 1];
};

bool lzd_member_write(struct lzd_list_state *state, const struct lzd_member *member,
                      const struct lzd_allocator *allocator, struct lzd_bytes *out);

/* Its strings are in `state`. False at the end, or with an error in `in`. */
bool lzd_member_read(struct lzd_list_state *state, struct lzd_fields *in,
                     struct lzd_member *member);

#endif
