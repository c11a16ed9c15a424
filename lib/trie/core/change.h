/* change.h - changing one entry, and keeping the tallies and the parent's entry true */
#ifndef LZD_TRIE_CORE_CHANGE_H
#define LZD_TRIE_CORE_CHANGE_H

#include "trie/core/keys.h"

/* As lzd_micro_insert, lzd_micro_replace and lzd_micro_remove. */
bool lzd_add_entry(struct lzd_trie *trie, uint32_t *micro, struct lzd_gap *gap,
                   struct lzd_draft entry);
bool lzd_replace_entry(struct lzd_trie *trie, uint32_t micro, const struct lzd_gap *gap,
                       struct lzd_draft entry);
void lzd_remove_entry(struct lzd_trie *trie, uint32_t micro, const struct lzd_gap *gap);

#endif
