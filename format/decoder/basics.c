#include "basics.h"

#include <setjmp.h>
#include <stdlib.h>
#include <zlib.h>

#define XXH_INLINE_ALL
#define XXH_NO_INLINE_HINTS 1
#include <xxhash.h>

enum { MAX_VARINT_SIZE = 9 };

static jmp_buf way_out;
static struct result result;

struct result attempt(void (*job)(void *context), void *context) {
    result = (struct result){.verdict = SOUND, .reason = ""};
    if (setjmp(way_out) == 0)
        job(context);
    return result;
}

void stop(enum verdict verdict, const char *reason) {
    result = (struct result){.verdict = verdict, .reason = reason};
    longjmp(way_out, 1);
}

static void *grow(void *items, size_t *capacity, size_t item_size) {
    if (*capacity > SIZE_MAX / 4 / item_size)
        stop(TOO_LARGE, "out of memory");
    *capacity = 2 * *capacity + 1;
    void *grown = realloc(items, *capacity * item_size);
    if (!grown)
        stop(TOO_LARGE, "out of memory");
    return grown;
}

void add_byte(struct string *bytes, uint8_t byte) {
    if (bytes->count == bytes->capacity)
        bytes->at = grow(bytes->at, &bytes->capacity, sizeof byte);
    bytes->at[bytes->count++] = byte;
}

void add_number(struct numbers *numbers, uint64_t number) {
    if (numbers->count == numbers->capacity)
        numbers->at = grow(numbers->at, &numbers->capacity, sizeof number);
    numbers->at[numbers->count++] = number;
}

const uint8_t *read_bytes(struct input *input, uint64_t count) {
    if (count > input->size - input->next)
        stop(TRUNCATED, "the input ends inside a frame");
    input->next += (size_t)count;
    return input->bytes + input->next - count;
}

uint8_t read_byte(struct input *input) { return *read_bytes(input, 1); }

uint32_t read_u16(struct input *input) {
    const uint8_t *bytes = read_bytes(input, 2);
    return bytes[0] + 256U * bytes[1];
}

uint32_t read_u32(struct input *input) { return load_u32(read_bytes(input, 4)); }

uint64_t read_u64(struct input *input) {
    const uint8_t *bytes = read_bytes(input, 8);
    return load_u32(bytes) + ((uint64_t)load_u32(bytes + 4) << 32);
}

uint64_t read_varint(struct input *input) {
    uint64_t value = 0;
    for (int i = 0; i < MAX_VARINT_SIZE; i++) {
        uint8_t byte = read_byte(input);
        REFUSE_IF(i > 0 && byte == 0, "a varint ends in a zero byte");
        value |= (uint64_t)(byte & 0x7F) << 7 * i;
        if (byte < 0x80)
            return value;
    }
    stop(DAMAGED, "a varint is too long");
}

uint32_t load_u32(const uint8_t *bytes) {
    uint32_t word = 0;
    for (int i = 0; i < 4; i++)
        word |= (uint32_t)bytes[i] << 8 * i;
    return word;
}

void store_u32(uint8_t *bytes, uint32_t word) {
    for (int i = 0; i < 4; i++)
        bytes[i] = (uint8_t)(word >> 8 * i);
}

bool has_odd_parity(uint8_t byte) {
    bool odd = false;
    for (; byte != 0; byte >>= 1)
        odd ^= byte & 1;
    return odd;
}

unsigned log_of(uint64_t number) {
    unsigned log = 0;
    for (; number > 1; number /= 2)
        log++;
    return log;
}

uint32_t crc(uint32_t so_far, const uint8_t *bytes, size_t size) {
    return size == 0 ? so_far : (uint32_t)crc32_z(so_far, bytes, size);
}

uint64_t xxh3(const uint8_t *bytes, size_t size, uint64_t seed) {
    return XXH3_64bits_withSeed(bytes, size, seed);
}

uint32_t crc_since(const struct input *input, size_t start, uint32_t so_far) {
    return crc(so_far, input->bytes + start, input->next - start);
}
