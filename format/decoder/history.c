#include "history.h"

#include <string.h>

enum { KIND_BITS = 3, HAS_WINDOW = 4, CHECK_SHIFT = 3, WINDOW_UNIT = 65536, MOST_UNITS = 32768 };
enum { MAGIC_SIZE = 8, CONTENT_START = 776 };

struct needs read_needs(struct input *input, enum id_kind id_kind) {
    uint8_t flags = read_byte(input);
    REFUSE_IF(!has_odd_parity(flags) || !(flags & (KIND_BITS | HAS_WINDOW)),
              "the needs' flags are wrong");
    uint32_t units = flags & HAS_WINDOW ? read_u16(input) : 0;
    uint64_t id = 0, check = 0;
    if (flags & KIND_BITS)
        id = id_kind == FILE_HASH ? read_u64(input) : read_u32(input);
    for (uint64_t nibbles = units ^ id; nibbles != 0; nibbles >>= 4)
        check ^= nibbles & 15;
    REFUSE_IF(check != (flags >> CHECK_SHIFT & 15U), "the needs fail their check");
    REFUSE_IF(flags & HAS_WINDOW && units == 0, "a window is empty");
    if ((flags & KIND_BITS) > OLD_VERSION || units > MOST_UNITS)
        stop(UNSUPPORTED, "the needs have an unknown value");
    return (struct needs){(enum file_kind)(flags & KIND_BITS), id_kind, id,
                          (uint64_t)units * WINDOW_UNIT};
}

static uint64_t id_of(struct input file, enum id_kind id_kind) {
    if (id_kind == FILE_CRC)
        return crc(0, file.bytes, file.size);
    return xxh3(file.bytes, file.size, 0) & (id_kind == FILE_HASH ? UINT64_MAX : UINT32_MAX);
}

void open_file(struct history *history, struct needs needs, struct input file) {
    if (needs.kind == NO_FILE)
        file.size = 0;
    else if (!file.bytes || id_of(file, needs.id_kind) != needs.id)
        stop(NEEDS_FILE, "the frame's file is missing or wrong");
    bool is_trained = needs.kind == DICTIONARY && file.size >= CONTENT_START &&
                      memcmp(file.bytes, "LZDdict\x81", MAGIC_SIZE) == 0 &&
                      take_trained_codes(&history->codes, file.bytes + MAGIC_SIZE);
    if (is_trained)
        file.bytes += CONTENT_START, file.size -= CONTENT_START;
    else
        take_built_in_codes(&history->codes);
    history->content = file;
}

void add_copy(struct string *text, const struct history *history, uint64_t distance,
              uint64_t length) {
    REFUSE_IF(distance == 0, "a distance is 0");
    if (distance <= text->count) {
        for (; length > 0; length--)
            add_byte(text, text->at[text->count - distance]);
        return;
    }
    uint64_t back = distance - text->count, window = history->text_end - history->text_start;
    REFUSE_IF(back > history->content.size + window || back < length,
              "a copy is not in the history");
    for (; length > 0; length--, back--)
        add_byte(text, back <= window
                           ? history->text->at[history->text_end - back]
                           : history->content.bytes[history->content.size - (back - window)]);
}
