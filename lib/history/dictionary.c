/* dictionary.c - prepares a dictionary */
#include "history/dictionary.h"

#include "base/crc.h"

enum lzd_status lzd_dictionary_new(const struct lzd_dictionary_options *options, const void *bytes,
                                   size_t size, struct lzd_dictionary **dictionary) {
    struct lzd_dictionary_options given = options ? *options : (struct lzd_dictionary_options){0};
    struct lzd_allocator allocator = lzd_allocator_or_default(&given.allocator);
    if (dictionary)
        *dictionary = NULL;
    if (!dictionary || (!bytes && size > 0))
        return LZD_ERR_USAGE;
    if (size > LZD_MAX_DICTIONARY_SIZE)
        return LZD_ERR_TOO_LARGE;
    struct lzd_dictionary *made = lzd_allocate_zeroed(&allocator, 1, sizeof *made);
    if (!made)
        return LZD_ERR_MEMORY;
    made->allocator = allocator;
    made->kind = given.is_old_version ? LZD_OLD_VERSION : LZD_DICTIONARY;
    if (!given.by_reference && size > 0) {
        if (!(made->copy = lzd_allocate(&allocator, size, 1))) {
            lzd_dictionary_free(made);
            return LZD_ERR_MEMORY;
        }
        bytes = memcpy(made->copy, bytes, size);
    }
    made->file = made->content = (struct lzd_view){bytes, size};
    made->id = size ? lzd_crc(0, bytes, size) : 0;
    *dictionary = made;
    return LZD_OK;
}

uint32_t lzd_dictionary_id(const struct lzd_dictionary *dictionary) {
    return dictionary ? dictionary->id : 0;
}

void lzd_dictionary_free(struct lzd_dictionary *dictionary) {
    if (!dictionary)
        return;
    struct lzd_allocator allocator = dictionary->allocator;
    lzd_release(&allocator, dictionary->copy);
    lzd_release(&allocator, dictionary);
}
