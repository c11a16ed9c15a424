/* formats.c - the compressed formats, and how to tell them by their first bytes or by a name */
#include "formats.h"

#include "codecs.h"
#include "common/place.h"

#include <string.h>

const struct format lzd_format = {"lzd", NULL, NULL}, gzip_format = {"gzip", &gzip_codec, NULL},
                    xz_format = {"xz", &xz_codec, NULL};

static const struct format lzma = {"lzma", &lzma_codec, NULL}, lzip = {"lzip", &lzip_codec, NULL},
                           zstd = {"zstd", &zstd_codec, NULL},
                           bzip2 = {"bzip2", &bzip2_codec, NULL}, lz4 = {"lz4", &lz4_codec, NULL},
                           old_lz4 = {"lz4", &old_lz4_codec, NULL},
                           compress = {"compress", &compress_codec, NULL};

static const struct format zip = {"zip", NULL, "unzip"}, seven_zip = {"7z", NULL, "7z x"},
                           rar = {"rar", NULL, "unrar"}, brotli = {"brotli", NULL, "brotli -d"},
                           lzop = {"lzop", NULL, "lzop -d"}, lrzip = {"lrzip", NULL, "lrunzip"},
                           bzip3 = {"bzip3", NULL, "bunzip3"}, zpaq = {"zpaq", NULL, "zpaq x"},
                           snappy = {"snappy", NULL, "snzip -d"}, zlib = {"zlib", NULL, "pigz -d"},
                           cabinet = {"cabinet", NULL, "cabextract"};

/* ---- By the first bytes ---- */

/* In a magic number these stand for any byte, and for any from 0x50 to 0x5F. */
enum { ANY_BYTE = '?', SKIPPABLE = '#' };

enum { LZMA_HEADER_SIZE = 13, MAX_LZMA_PROPERTIES = 224 };

/* Its header has no magic number, but the size of the dictionary is 2 or 3 times a power of two. */
static bool has_lzma_sizes(const uint8_t *head) {
    uint32_t dictionary = head[2] | (uint32_t)head[3] << 8 | (uint32_t)head[4] << 16;
    uint32_t lowest = dictionary & -dictionary;
    return dictionary && (dictionary == lowest || dictionary == 3 * lowest) &&
           (memcmp(head + 10, "\0\0\0", 3) == 0 || memcmp(head + 10, "\xFF\xFF\xFF", 3) == 0);
}

#define LZD_MAGIC "\x89LZD"
#define BYTES(literal) literal, sizeof(literal) - 1

static const struct magic {
    const char *bytes;
    size_t size;
    const struct format *format;
    bool (*confirm)(const uint8_t *head);
} magics[] = {
    {BYTES(LZD_MAGIC), &lzd_format, NULL},
    {BYTES("\x1F\x8B"), &gzip_format, NULL},
    {BYTES("\x1F\x9D"), &compress, NULL},
    {BYTES("\x1F\x1E\0"), &compress, NULL}, /* pack, its forerunner */
    {BYTES("\xFD\x37zXZ\0"), &xz_format, NULL},
    {BYTES("]\0???????????\0"), &lzma, has_lzma_sizes},
    {BYTES("LZIP\x01"), &lzip, NULL},
    {BYTES("LZIP\0"), &lzip, NULL},
    {BYTES("\x28\xB5\x2F\xFD"), &zstd, NULL},
    {BYTES("#\x2A\x4D\x18"), &zstd, NULL}, /* a skippable frame; lz4 has the same */
    {BYTES("BZh?1AY&SY"), &bzip2, NULL},
    {BYTES("BZh?\x17rE8P\x90"), &bzip2, NULL}, /* empty */
    {BYTES("\x04\x22\x4D\x18"), &lz4, NULL},
    {BYTES("\x02\x21\x4C\x18"), &old_lz4, NULL},
    {BYTES("PK\x03\x04"), &zip, NULL},
    {BYTES("PK\x05\x06"), &zip, NULL}, /* empty */
    {BYTES("PK\x07\x08"), &zip, NULL}, /* split */
    {BYTES("7z\xBC\xAF\x27\x1C"), &seven_zip, NULL},
    {BYTES("Rar!\x1A\x07"), &rar, NULL},
    {BYTES("\x89LZO\0"), &lzop, NULL},
    {BYTES("LRZI\0"), &lrzip, NULL},
    {BYTES("BZ3v1\0"), &bzip3, NULL},
    {BYTES("7kSt\xA0\x31"), &zpaq, NULL},
    {BYTES("\xFF\x06\0\0sNaPpY"), &snappy, NULL},
    {BYTES("x\x9C"), &zlib, NULL},
    {BYTES("MSCF\0\0\0\0"), &cabinet, NULL},
};
enum { MAGICS = sizeof magics / sizeof *magics };

/* Whether the two agree as far as both go. */
static bool agrees(const struct magic *magic, const uint8_t *head, size_t size) {
    for (size_t i = 0; i < size && i < magic->size; i++)
        if (magic->bytes[i] == SKIPPABLE
                ? head[i] >> 4 != 5
                : head[i] != (uint8_t)magic->bytes[i] && magic->bytes[i] != ANY_BYTE)
            return false;
    return true;
}

/* The library knows a frame even if one byte of its magic number is wrong. */
static bool may_be_frame(const uint8_t *head, size_t size) {
    size_t wrong = 0;
    for (size_t i = 0; i < size && i < sizeof LZD_MAGIC - 1; i++)
        wrong += head[i] != (uint8_t)LZD_MAGIC[i];
    return wrong <= 1;
}

const struct format *format_of_head(const uint8_t *head, size_t size) {
    for (const struct magic *magic = magics; magic < magics + MAGICS; magic++)
        if (size >= magic->size && agrees(magic, head, size) &&
            (!magic->confirm || magic->confirm(head)))
            return magic->format;
    uint64_t text_size;
    return size >= MAGIC_SIZE && may_be_frame(head, size) &&
                   lzd_text_size(NULL, head, MAGIC_SIZE, &text_size) == LZD_ERR_DAMAGED
               ? &lzd_format
               : NULL;
}

bool is_part_of_magic(const struct format *format, const uint8_t *head, size_t size) {
    for (const struct magic *magic = magics; magic < magics + MAGICS; magic++)
        if (size < magic->size && agrees(magic, head, size) && (!format || format == magic->format))
            return true;
    return !format && size < MAGIC_SIZE && may_be_frame(head, size);
}

/* A run of zeros would pass for an lzma file without text, but for the size of its dictionary. */
bool may_lack_magic(const struct format *format, const uint8_t *head, size_t size) {
    return format == &lzd_format ||
           (format == &lzma && size > LZMA_HEADER_SIZE && head[0] <= MAX_LZMA_PROPERTIES &&
            head[LZMA_HEADER_SIZE] == 0 && memcmp(head + 1, "\0\0\0\0", 4) != 0);
}

/* ---- By the name ---- */

struct ending ending_of(const char *name) {
    static const struct {
        const char *suffix, *restored;
        const struct format *format;
    } suffixes[] = {{".lzd", "", &lzd_format},
                    {".gz", "", &gzip_format},
                    {".tgz", ".tar", &gzip_format},
                    {".z", "", &gzip_format},
                    {".taz", ".tar", &gzip_format},
                    {"-gz", "", &gzip_format},
                    {"-z", "", &gzip_format},
                    {"_z", "", &gzip_format},
                    {".xz", "", &xz_format},
                    {".txz", ".tar", &xz_format},
                    {".lzma", "", &lzma},
                    {".tlz", ".tar", &lzma},
                    {".lz", "", &lzip},
                    {".zst", "", &zstd},
                    {".zstd", "", &zstd},
                    {".tzst", ".tar", &zstd},
                    {".bz2", "", &bzip2},
                    {".bz", "", &bzip2},
                    {".tbz2", ".tar", &bzip2},
                    {".tbz", ".tar", &bzip2},
                    {".tb2", ".tar", &bzip2},
                    {".tz2", ".tar", &bzip2},
                    {".lz4", "", &lz4},
                    {".tlz4", ".tar", &lz4},
                    {".zip", "", &zip},
                    {".7z", "", &seven_zip},
                    {".rar", "", &rar},
                    {".br", "", &brotli},
                    {".lzo", "", &lzop},
                    {".tzo", ".tar", &lzop},
                    {".lrz", "", &lrzip},
                    {".bz3", "", &bzip3},
                    {".zpaq", "", &zpaq},
                    {".sz", "", &snappy},
                    {".snappy", "", &snappy},
                    {".zz", "", &zlib}};
    for (size_t i = 0; name && i < sizeof suffixes / sizeof *suffixes; i++) {
        size_t size = suffix_size(name, suffixes[i].suffix);
        if (size)
            return (struct ending){size, suffixes[i].restored, suffixes[i].format};
    }
    return (struct ending){0, "", NULL};
}

/* Plain files are called a-z and axis_z too. They lack the zero bytes that a gzip header has. */
const struct format *format_of_name(const char *name, const uint8_t *head, size_t size) {
    struct ending ending = ending_of(name);
    bool is_weak = ending.size == 2 && name[strlen(name) - 2] != '.';
    return is_weak && !(size && memchr(head, 0, size < MAGIC_SIZE ? size : MAGIC_SIZE))
               ? NULL
               : ending.format;
}
