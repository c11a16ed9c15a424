#include "trie/saved/file.h"

#include "trie/saved/pieces.h"

#include <stdlib.h>

bool file_write(void *context, const void *bytes, size_t size) {
    struct saved_file *file = context;
    if (file->fails_at && file->size + size > file->fails_at)
        return false;
    uint8_t *grown = realloc(file->bytes, file->size + size);
    if (!grown)
        abort();
    memcpy(grown + file->size, bytes, size);
    file->bytes = grown;
    file->size += size;
    return true;
}

bool file_read(void *context, void *bytes, size_t *size) {
    struct saved_file *file = context;
    *size = LZD_MIN(*size, file->size - file->at);
    if (file->longest_read)
        *size = LZD_MIN(*size, file->longest_read);
    if (*size)
        memcpy(bytes, file->bytes + file->at, *size);
    file->at += *size;
    return !file->fails_at || file->at <= file->fails_at;
}

void file_reseal(struct saved_file *file) {
    uint32_t crc = lzd_crc(0, file->bytes, FILE_MAGIC_SIZE);
    for (size_t at = FILE_MAGIC_SIZE; at + LZD_PIECE_HEAD + LZD_CHECK_SIZE <= file->size;) {
        size_t size = lzd_load32(file->bytes + at);
        if (size > file->size - at - LZD_PIECE_HEAD - LZD_CHECK_SIZE)
            return;
        crc = lzd_crc(crc, file->bytes + at, LZD_PIECE_HEAD + size);
        at += LZD_PIECE_HEAD + size;
        lzd_store32(file->bytes + at, crc);
        at += LZD_CHECK_SIZE;
    }
}
