/* codings.c - stored bytes, Huffman-coded bytes and slots: FORMAT.md, sections 4, 6 and 7 */
#include "codings.h"

enum { BYTES = 256, STORED_SHIFT = 0x55 };

void decode_stored(struct bits payload, size_t size, struct string *out) {
    REFUSE_IF(payload.size != size, "a stored chunk's sizes differ");
    for (size_t i = 0; i < size; i++)
        add_byte(out, (uint8_t)(payload.bytes[i] - STORED_SHIFT));
}

/* ---- Huffman ---- */

void decode_huffman(struct bits payload, size_t size, struct string *out) {
    unsigned group = read_bits(&payload, 3) + 1;
    unsigned letter_count = group > 1 ? read_bits(&payload, 4) + 1 : BYTES, alphabet = 1;
    for (unsigned i = 0; i < group; i++) {
        alphabet *= letter_count;
        REFUSE_IF(alphabet > BYTES, "there are too many groups of letters");
    }
    uint8_t letters[BYTES];
    unsigned known = 0;
    do
        letters[known] = (uint8_t)(group > 1 ? read_bits(&payload, 8) : known);
    while (++known < letter_count);

    unsigned code_count = 1U << read_bits(&payload, 2);
    REFUSE_IF(code_count > STREAMS, "there are more codes than streams");
    struct code codes[STREAMS];
    for (unsigned i = 0; i < code_count; i++)
        read_code(&payload, alphabet, &codes[i]);

    struct bits streams[STREAMS];
    open_streams(&payload, streams);
    for (size_t i = 0; i * group < size; i++) {
        unsigned symbol = read_symbol(&streams[i % STREAMS], &codes[i & (code_count - 1)]);
        for (size_t k = 0; k < group && i * group + k < size; k++, symbol /= letter_count)
            add_byte(out, letters[symbol % letter_count]);
    }
    close_streams(streams);
    REFUSE_IF(has_whole_byte_left(&payload), "bytes follow the streams");
}

/* ---- Slots ---- */

enum { FIRST_NEAR = 256, FIRST_USE = 280, FIRST_DEFINITION = 336, SLOT_SYMBOLS = 392 };
enum { NEAR_SLOTS = 4, NEAR_PER_CURSOR = 6, PLAIN_GAPS = 4, MAX_HALVES = 65536 };

/* One slot, or a pair. */
struct source {
    int64_t first, count;
};

void start_slots(struct slots *slots) {
    *slots = (struct slots){.text = slots->text, .starts = slots->starts};
    slots->text.count = slots->starts.count = 0;
    add_number(&slots->starts, 0);
    for (unsigned byte = 0; byte < BYTES; byte++) {
        add_byte(&slots->text, (uint8_t)byte);
        add_number(&slots->starts, slots->text.count);
    }
}

static int64_t read_gap(struct bits *raw, unsigned bucket) {
    if (bucket < PLAIN_GAPS)
        return bucket;
    unsigned bit_count = bucket / 2 - 1;
    return ((int64_t)(2 + bucket % 2) << bit_count) + read_bits(raw, bit_count);
}

static struct source find_source(const struct slots *slots, int64_t slot, unsigned symbol,
                                 struct bits *raw) {
    if (symbol < FIRST_NEAR)
        return (struct source){symbol, 1};
    if (symbol >= FIRST_DEFINITION)
        return (struct source){2 * (slot / 2 - 1 - read_gap(raw, symbol - FIRST_DEFINITION)), 2};
    if (symbol >= FIRST_USE)
        return (struct source){slot - 1 - read_gap(raw, symbol - FIRST_USE), 1};
    int64_t cursor = (int64_t)slots->cursors[(symbol - FIRST_NEAR) / NEAR_PER_CURSOR];
    int64_t k = (symbol - FIRST_NEAR) % NEAR_PER_CURSOR;
    if (k < NEAR_SLOTS)
        return (struct source){cursor + k, 1};
    return (struct source){2 * ((cursor + 1) / 2 + k - NEAR_SLOTS), 2};
}

/* Fill the next slot, with at most `room` bytes. */
static void decode_half(struct slots *slots, unsigned symbol, struct bits *raw, size_t room) {
    int64_t slot = (int64_t)slots->starts.count - 1;
    struct source source = find_source(slots, slot, symbol, raw);
    int64_t after = source.first + source.count;
    REFUSE_IF(source.first < 0 || after > slot, "a source is not an earlier slot");
    REFUSE_IF(source.count == 2 && source.first < BYTES, "a pair starts among the bytes");

    uint64_t start = slots->starts.at[source.first], end = slots->starts.at[after];
    REFUSE_IF(end - start > room, "the halves spell too much text");
    for (uint64_t at = start; at < end; at++)
        add_byte(&slots->text, slots->text.at[at]);
    add_number(&slots->starts, slots->text.count);
    for (int i = CURSORS - 1; i > 0; i--)
        slots->cursors[i] = slots->cursors[i - 1];
    slots->cursors[0] = (uint64_t)after;
}

void decode_slots(struct slots *slots, struct bits payload, size_t size, struct string *out) {
    uint32_t halves = read_gamma(&payload) + 1;
    REFUSE_IF(halves > MAX_HALVES, "a chunk has too many halves");
    if (read_bits(&payload, 1)) {
        read_code(&payload, SLOT_SYMBOLS, &slots->code);
        slots->has_code = true;
    }
    REFUSE_IF(!slots->has_code, "the block has no code yet");

    struct bits streams[STREAMS];
    open_streams(&payload, streams);
    size_t start = slots->text.count, end = start + size;
    for (uint32_t i = 0; i < halves; i++)
        decode_half(slots, read_symbol(&streams[i % STREAMS], &slots->code), &payload,
                    end - slots->text.count);
    close_streams(streams);
    REFUSE_IF(slots->text.count != end, "the halves spell too little text");
    REFUSE_IF(has_whole_byte_left(&payload), "bytes follow the raw bits");
    for (size_t at = start; at < end; at++)
        add_byte(out, slots->text.at[at]);
}
