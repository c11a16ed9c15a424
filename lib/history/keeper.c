/* keeper.c - checks a reader's dictionary, and keeps the window together with the open block */
#include "history/keeper.h"

#include "history/dictionary.h"

static const char *objection(struct lzd_needs needs, const struct lzd_dictionary *dictionary) {
    bool is_patch = needs.kind == LZD_OLD_VERSION;
    if (needs.kind == LZD_NO_DICTIONARY || (dictionary && dictionary->id == needs.id))
        return NULL;
    if (!dictionary)
        return is_patch ? "it is a patch, and no old file was given" : "no dictionary was given";
    return is_patch ? "it is a patch for another old file" : "it was made with another dictionary";
}

enum lzd_status lzd_keeper_begin(struct lzd_keeper *keeper, struct lzd_needs needs,
                                 const struct lzd_dictionary *dictionary, uint32_t block_bound,
                                 const char **detail) {
    *keeper = (struct lzd_keeper){.allocator = keeper->allocator, .ring = keeper->ring};
    const char *cause = objection(needs, dictionary);
    *detail = cause ? cause : "";
    if (cause)
        return LZD_ERR_DICTIONARY;
    if (!lzd_ring_begin(&keeper->ring, keeper->allocator,
                        (size_t)lzd_keeper_memory(needs, block_bound)))
        return LZD_ERR_MEMORY;
    keeper->needs = needs;
    if (needs.kind == LZD_OLD_VERSION) {
        keeper->dictionary = dictionary->file;
    } else if (needs.kind == LZD_DICTIONARY) {
        keeper->dictionary = dictionary->content;
        keeper->codes = dictionary->codes;
    }
    return LZD_OK;
}

void lzd_keeper_release(struct lzd_keeper *keeper) {
    lzd_buffer_release(keeper->allocator, &keeper->ring.buffer);
}

struct lzd_history lzd_keeper_history(const struct lzd_keeper *keeper) {
    struct lzd_view window[2];
    lzd_ring_latest(&keeper->ring, keeper->needs.window, window);
    return (struct lzd_history){{keeper->dictionary, window[0], window[1]}};
}

void lzd_keeper_add(struct lzd_keeper *keeper, struct lzd_view text) {
    keeper->offset += text.size;
    if (keeper->needs.window > 0)
        lzd_ring_add(&keeper->ring, text.data, text.size);
}

void lzd_keeper_skip(struct lzd_keeper *keeper, uint64_t size) {
    keeper->offset += size;
    if (keeper->needs.window > 0)
        lzd_ring_add(&keeper->ring, NULL, size);
}
