#include "lzdfind/encoding.h"

#include "common/message.h"

#include <string.h>

#define STARTS_WITH(bytes, size, mark)                                                             \
    ((size) >= sizeof(mark) - 1 && memcmp(bytes, mark, sizeof(mark) - 1) == 0)

static const char utf8_mark[] = "\xEF\xBB\xBF";

size_t mark_size(const uint8_t *bytes, size_t size) {
    return STARTS_WITH(bytes, size, utf8_mark) ? strlen(utf8_mark) : 0;
}

bool suits_bytes(const char *name, const uint8_t *bytes, size_t size) {
    bool is_utf32 =
        STARTS_WITH(bytes, size, "\xFF\xFE\0\0") || STARTS_WITH(bytes, size, "\0\0\xFE\xFF");
    if (!is_utf32 && !STARTS_WITH(bytes, size, "\xFF\xFE") && !STARTS_WITH(bytes, size, "\xFE\xFF"))
        return true;
    const char *encoding = is_utf32 ? "UTF-32" : "UTF-16";
    message(name, "is in %s; convert it first, as with iconv -f %s -t UTF-8", encoding, encoding);
    return false;
}
