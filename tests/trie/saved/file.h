/* file.h - a saved index in memory */
#ifndef TESTS_TRIE_SAVED_FILE_H
#define TESTS_TRIE_SAVED_FILE_H

#include <lzd/trie.h>

/* A zeroed struct is empty. The caller frees `bytes`. */
struct saved_file {
    uint8_t *bytes;
    size_t size;
    size_t at;           /* where reading goes on */
    size_t longest_read; /* or 0 for no limit */
    size_t fails_at;     /* If it is not 0, a read or write that would pass this offset fails. */
};

lzd_save_fn file_write;
lzd_load_fn file_read;

enum { FILE_MAGIC_SIZE = 8, FILE_VERSION_AT = FILE_MAGIC_SIZE + 4 };

/* Give each whole piece the check that its bytes now call for. */
void file_reseal(struct saved_file *file);

#endif
