#include "bits.h"

enum { MAX_GAMMA_ZEROS = 24 };

uint32_t read_bits(struct bits *bits, unsigned count) {
    uint32_t number = 0;
    for (unsigned i = 0; i < count; i++, bits->next++) {
        REFUSE_IF(bits->next / 8 == bits->size, "a payload or stream ends too soon");
        number |= (uint32_t)(bits->bytes[bits->next / 8] >> bits->next % 8 & 1) << i;
    }
    return number;
}

uint32_t read_gamma(struct bits *bits) {
    unsigned zeros = 0;
    while (read_bits(bits, 1) == 0)
        REFUSE_IF(++zeros > MAX_GAMMA_ZEROS, "a gamma is too long");
    return (1U << zeros) + read_bits(bits, zeros) - 1;
}

static size_t bytes_begun(const struct bits *bits) { return (bits->next + 7) / 8; }

bool has_whole_byte_left(const struct bits *bits) { return bytes_begun(bits) < bits->size; }

void read_lengths(struct bits *bits, unsigned alphabet, bool as_changes, int32_t *lengths) {
    int32_t length = NO_CODE;
    for (unsigned known = 0; known < alphabet;) {
        int32_t step = (int32_t)read_gamma(bits);
        length = as_changes ? lengths[known] : length;
        length += step % 2 == 0 ? step / 2 : -(step + 1) / 2;
        REFUSE_IF(length < 1 || length > NO_CODE, "a code length is out of range");
        uint32_t count = 1 + (length == NO_CODE ? read_gamma(bits) : 0);
        REFUSE_IF(count > alphabet - known, "a code has too many lengths");
        for (; count > 0; count--)
            lengths[known++] = length;
    }
}

bool make_code(const int32_t *lengths, unsigned alphabet, struct code *code) {
    *code = (struct code){0};
    unsigned words = 0, sum = 0; /* in units of the longest word's share */
    for (int32_t length = 1; length <= MAX_CODE_LENGTH; length++) {
        for (unsigned symbol = 0; symbol < alphabet; symbol++) {
            if (lengths[symbol] != length)
                continue;
            code->symbols[words++] = (uint16_t)symbol;
            code->words_of_length[length]++;
            sum += 1U << (MAX_CODE_LENGTH - length);
        }
    }
    return sum == 1U << MAX_CODE_LENGTH;
}

void read_code(struct bits *bits, unsigned alphabet, struct code *code) {
    int32_t lengths[MAX_ALPHABET];
    read_lengths(bits, alphabet, false, lengths);
    REFUSE_IF(!make_code(lengths, alphabet, code), "a code is not complete");
}

unsigned read_symbol(struct bits *bits, const struct code *code) {
    /* `rank` is how far the bits so far are past the first word of their length. */
    unsigned shorter_words = 0, rank = 0;
    for (int length = 1;; length++) {
        rank = 2 * rank + read_bits(bits, 1);
        if (rank < code->words_of_length[length])
            return code->symbols[shorter_words + rank];
        rank -= code->words_of_length[length];
        shorter_words += code->words_of_length[length];
    }
}

void open_streams(struct bits *bits, struct bits streams[STREAMS]) {
    for (int i = 0; i < STREAMS; i++)
        streams[i] = (struct bits){.size = read_gamma(bits)};
    size_t start = bytes_begun(bits);
    for (int i = 0; i < STREAMS; i++) {
        REFUSE_IF(streams[i].size > bits->size - start, "a stream is longer than its payload");
        streams[i].bytes = bits->bytes + start;
        start += streams[i].size;
    }
    bits->next = 8 * start;
}

void close_streams(const struct bits streams[STREAMS]) {
    for (int i = 0; i < STREAMS; i++)
        REFUSE_IF(has_whole_byte_left(&streams[i]), "a stream has bytes to spare");
}
