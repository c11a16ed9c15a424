/* basics.h - refusal, growing arrays, and the notation of FORMAT.md, section 1 */
#ifndef FORMAT_BASICS_H
#define FORMAT_BASICS_H

#include "decoder.h"

#include <stdbool.h>

/* Run `job` until it returns or calls stop. */
struct result attempt(void (*job)(void *context), void *context);
_Noreturn void stop(enum verdict verdict, const char *reason);
#define REFUSE_IF(condition, reason) ((condition) ? stop(DAMAGED, reason) : (void)0)

struct string {
    uint8_t *at;
    size_t count, capacity;
};

struct numbers {
    uint64_t *at;
    size_t count, capacity;
};

void add_byte(struct string *bytes, uint8_t byte);
void add_number(struct numbers *numbers, uint64_t number);

struct input {
    const uint8_t *bytes;
    size_t size, next;
};

const uint8_t *read_bytes(struct input *input, uint64_t count);
uint8_t read_byte(struct input *input);
uint32_t read_u16(struct input *input);
uint32_t read_u32(struct input *input);
uint64_t read_u64(struct input *input);
uint64_t read_varint(struct input *input);

uint32_t load_u32(const uint8_t *bytes);
void store_u32(uint8_t *bytes, uint32_t word);
bool has_odd_parity(uint8_t byte);

/* The base-2 logarithm, rounded down. */
unsigned log_of(uint64_t number);

uint32_t crc(uint32_t so_far, const uint8_t *bytes, size_t size);

/* The CRC of the input from `start` up to what has been read. */
uint32_t crc_since(const struct input *input, size_t start, uint32_t so_far);

uint64_t xxh3(const uint8_t *bytes, size_t size, uint64_t seed);

#endif
