/* foreign.c - telling from its first bytes what kind of file this is */
#include "foreign.h"

#include <string.h>

struct magic {
    char bytes[MAGIC_SIZE];
    size_t size;
};

#define MAGIC(literal)                                                                             \
    { literal, sizeof(literal) - 1 }

static const struct {
    struct magic magic;
    struct foreign_format format;
} formats[] = {
    {MAGIC("\x1F\x8B"), {"gzip", "gunzip"}},
    {MAGIC("\x1F\x9D"), {"compress (.Z)", "uncompress"}},
    {MAGIC("\xFD\x37zXZ\0"), {"xz", "unxz"}},
    {MAGIC("\x28\xB5\x2F\xFD"), {"zstd", "unzstd"}},
    {MAGIC("\x50\x2A\x4D\x18"), {"zstd", "unzstd"}}, /* the skippable frame that pzstd puts first */
    {MAGIC("BZh"), {"bzip2", "bunzip2"}},
    {MAGIC("\x04\x22\x4D\x18"), {"lz4", "unlz4"}},
    {MAGIC("\x02\x21\x4C\x18"), {"lz4", "unlz4"}}, /* the legacy frame */
    {MAGIC("PK\x03\x04"), {"zip", "unzip"}},
    {MAGIC("PK\x05\x06"), {"zip", "unzip"}}, /* empty */
    {MAGIC("PK\x07\x08"), {"zip", "unzip"}}, /* split */
    {MAGIC("LZIP"), {"lzip", "lzip -d"}},
    {MAGIC("7z\xBC\xAF\x27\x1C"), {"7z", "7z x"}},
};

static bool starts_with(const void *start, size_t size, const struct magic *magic) {
    return size >= magic->size && memcmp(start, magic->bytes, magic->size) == 0;
}

const struct foreign_format *identify_foreign_format(const void *start, size_t size) {
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        if (starts_with(start, size, &formats[i].magic))
            return &formats[i].format;
    return NULL;
}

bool starts_like_lzd(const void *start, size_t size) {
    static const struct magic lzd = MAGIC("\x89LZD");
    return starts_with(start, size, &lzd);
}
