/*
 * pieces.h - writing and reading a saved index: numbers and letters, in checked pieces
 *
 * format/INDEX.md has the layout. Both structs remember their first error, and after it do nothing,
 * or give zeros, so that their users need test only where they loop or allocate.
 */
#ifndef LZD_TRIE_SAVED_PIECES_H
#define LZD_TRIE_SAVED_PIECES_H

#include "base/crc.h"
#include "trie/letters.h"

enum { LZD_PIECE_HEAD = 4, LZD_LARGEST_PIECE = 16 << 10 };

enum lzd_saved_kind { LZD_SAVED_TRIE, LZD_SAVED_SUFFIX_TREE };

struct lzd_saver {
    lzd_save_fn *write;
    void *context;
    enum lzd_status status;
    uint32_t crc, size;
    uint8_t piece[LZD_PIECE_HEAD + LZD_LARGEST_PIECE + LZD_CHECK_SIZE];
};

void lzd_save_begin(struct lzd_saver *out, enum lzd_saved_kind kind, lzd_save_fn *write,
                    void *context);
void lzd_save_number(struct lzd_saver *out, uint64_t number);
void lzd_save_letters(struct lzd_saver *out, struct lzd_string string, unsigned shift);
enum lzd_status lzd_save_end(struct lzd_saver *out);

struct lzd_loader {
    lzd_load_fn *read;
    void *context;
    enum lzd_status status;
    uint32_t crc, size, at;
    uint8_t piece[LZD_PIECE_HEAD + LZD_LARGEST_PIECE + LZD_CHECK_SIZE];
};

void lzd_load_begin(struct lzd_loader *in, enum lzd_saved_kind kind, lzd_load_fn *read,
                    void *context);

/* Note `status` unless there is an error already. Returns whether there is still none. */
bool lzd_load_note(struct lzd_loader *in, enum lzd_status status);

/* Unless `condition` holds, the index is damaged. Returns whether there is no error. */
bool lzd_load_require(struct lzd_loader *in, bool condition);

/* A number above `most` is damage. */
uint64_t lzd_load_number(struct lzd_loader *in, uint64_t most);

/* Write the next `length` letters as lzd_string_write does. */
void lzd_load_letters(struct lzd_loader *in, uint8_t *bytes, uint32_t at, uint32_t length,
                      unsigned shift);
enum lzd_status lzd_load_end(struct lzd_loader *in);

/* ---- The parts of a saved trie, which a saved suffix tree has too (keys.c) ---- */

/* All options but the allocator. */
void lzd_save_options(struct lzd_saver *out, const struct lzd_trie *trie);
struct lzd_trie_options lzd_load_options(struct lzd_loader *in,
                                         const struct lzd_allocator *allocator);

/* The keys with their values and marks. They are loaded into an empty trie. */
void lzd_save_keys(struct lzd_saver *out, const struct lzd_trie *trie);
void lzd_load_keys(struct lzd_loader *in, struct lzd_trie *trie);

#endif
