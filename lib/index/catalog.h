/* catalog.h - finds the index of a seekable archive, and reads its summaries and lists */
#ifndef LZD_INDEX_CATALOG_H
#define LZD_INDEX_CATALOG_H

#include "frame/walker.h"
#include "index/notes.h"

/* A note with members. */
struct lzd_list {
    uint64_t position, hash;
};

/* Set the walker's source and zero the rest. All positions and offsets are those of the archive. */
struct lzd_catalog {
    struct lzd_walker walker;
    struct lzd_bytes cards, lists; /* Both are empty unless all frames have a sound catalog. */
    uint64_t frames;               /* that have text */
    enum lzd_tar_state tar_state;  /* of the first */
    bool is_damaged;
    const struct lzd_card *open; /* These pages of its summary are at hand: */
    bool has_page[LZD_MAX_PAGES];
    struct lzd_buffer pages;
};

static inline size_t lzd_card_count(const struct lzd_catalog *catalog) {
    return catalog->cards.size / sizeof(struct lzd_card);
}

static inline struct lzd_card *lzd_card_at(const struct lzd_catalog *catalog, size_t number) {
    return (struct lzd_card *)catalog->cards.buffer.data + number;
}

/* Damage is no error in these three. */
enum lzd_status lzd_catalog_read(struct lzd_catalog *catalog);
enum lzd_status lzd_catalog_may_hold(struct lzd_catalog *catalog, size_t number,
                                     struct lzd_view string, bool *may_hold);
void lzd_catalog_release(struct lzd_catalog *catalog);

/* The calls below return LZD_OK, LZD_ERR_DAMAGED or a system error. Views last until the next. */

enum lzd_status lzd_catalog_view(struct lzd_catalog *catalog, uint64_t offset, size_t size,
                                 struct lzd_view *view);

/* Whether the seals of these blocks are those on their cards. Ask before an answer rests on them.
 */
enum lzd_status lzd_catalog_confirm(struct lzd_catalog *catalog, size_t first, size_t end);

/* An intact note with this subject: its frame id, and the rest of its body. */
enum lzd_status lzd_catalog_read_note(struct lzd_catalog *catalog, uint64_t position,
                                      enum lzd_subject subject, uint32_t *frame_id,
                                      struct lzd_fields *rest);

#endif
