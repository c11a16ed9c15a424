/* foreign.c - telling from its first bytes what kind of file this is */
#include "foreign.h"

enum { ANY_BYTE = '?' };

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
    {MAGIC("\x1F\x8B"), {"gzip", "gunzip", NULL}},
    {MAGIC("\x1F\x9D"), {"compress (.Z)", "uncompress", "gzip"}},
    {MAGIC("\xFD\x37zXZ\0"), {"xz", "unxz", "xz"}},
    {MAGIC("\x28\xB5\x2F\xFD"), {"zstd", "unzstd", "zstd"}},
    {MAGIC("\x50\x2A\x4D\x18"), {"zstd", "unzstd", "zstd"}}, /* as pzstd writes it */
    {MAGIC("BZh?1AY&"), {"bzip2", "bunzip2", "bzip2"}},
    {MAGIC("BZh?\x17rE8"), {"bzip2", "bunzip2", "bzip2"}}, /* empty */
    {MAGIC("BZh"), {"bzip2", "bunzip2", NULL}},            /* or else plain text */
    {MAGIC("\x04\x22\x4D\x18"), {"lz4", "unlz4", "lz4"}},
    {MAGIC("\x02\x21\x4C\x18"), {"lz4", "unlz4", "lz4"}}, /* the legacy frame */
    {MAGIC("PK\x03\x04"), {"zip", "unzip", NULL}},
    {MAGIC("PK\x05\x06"), {"zip", "unzip", NULL}}, /* empty */
    {MAGIC("PK\x07\x08"), {"zip", "unzip", NULL}}, /* split */
    {MAGIC("LZIP\x01"), {"lzip", "lzip -d", "lzip"}},
    {MAGIC("7z\xBC\xAF\x27\x1C"), {"7z", "7z x", NULL}},
};

static const struct magic lzd_magic = MAGIC("\x89LZD");

/* Whether the two agree as far as both go. */
static bool agrees(const char *start, size_t size, const struct magic *magic) {
    for (size_t i = 0; i < size && i < magic->size; i++)
        if (start[i] != magic->bytes[i] && magic->bytes[i] != ANY_BYTE)
            return false;
    return true;
}

static bool starts_with(const void *start, size_t size, const struct magic *magic) {
    return size >= magic->size && agrees(start, size, magic);
}

bool could_start_magic(const void *start, size_t size) {
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        if (size < formats[i].magic.size && agrees(start, size, &formats[i].magic))
            return true;
    return size < lzd_magic.size && agrees(start, size, &lzd_magic);
}

const struct foreign_format *identify_foreign_format(const void *start, size_t size) {
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        if (starts_with(start, size, &formats[i].magic))
            return &formats[i].format;
    return NULL;
}

bool starts_like_lzd(const void *start, size_t size) {
    return starts_with(start, size, &lzd_magic);
}
