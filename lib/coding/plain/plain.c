/*
 * plain.c - bytes without a dictionary
 *
 * Stored bytes are shifted by a constant. An archive inside an archive is stored, and the shift
 * hides its markers from a search for the next sound block.
 *
 * The Huffman coding has two refinements. A code wastes up to a bit a symbol, which is much for a
 * small alphabet, so there a symbol stands for a group of letters: three of DNA's, two hex digits.
 * And the four streams may have a code each, which tells the high bytes of samples from the low.
 */
#include "coding/plain/plain.h"

#include "coding/entropy/streams.h"

enum {
    STORED_SHIFT = 0x55,
    BYTES = 256,
    GROUP_BITS = 3,   /* holds the letters of a group, less one */
    LETTERS_BITS = 4, /* holds the size of a small alphabet, less one */
    MAX_LETTERS = 1 << LETTERS_BITS,
    LETTERS_PER_SYMBOL = 32, /* of the text, or a code for groups would not repay its own size */
    TABLES_BITS = 2,         /* holds the base-2 logarithm of the number of codes */
    MAX_TABLES_LOG = 2
};

/* ---- Stored ---- */

static void shift_bytes(const uint8_t *restrict in, size_t size, uint8_t *restrict out,
                        uint8_t shift) {
    size_t i = 0;
    for (; i + LZD_CACHE_LINE <= size; i += LZD_CACHE_LINE) /* a loop that compilers vectorize */
        for (size_t j = 0; j < LZD_CACHE_LINE; j++)
            out[i + j] = (uint8_t)(in[i + j] + shift);
    for (; i < size; i++)
        out[i] = (uint8_t)(in[i] + shift);
}

void lzd_stored_encode(const uint8_t *text, size_t size, uint8_t *out) {
    shift_bytes(text, size, out, STORED_SHIFT);
}

void lzd_stored_decode(const uint8_t *payload, size_t size, uint8_t *text) {
    shift_bytes(payload, size, text, BYTES - STORED_SHIFT);
}

/* ---- Groups of letters ---- */

/* A symbol is a number of `group` digits, one for each letter, the first letter's lowest. */
struct alphabet {
    unsigned group, letters, symbols;
    uint8_t letter[BYTES];
};

static const struct alphabet single_bytes = {.group = 1, .symbols = BYTES};

static struct alphabet find_alphabet(const uint8_t *text, size_t size) {
    bool seen[BYTES] = {false};
    struct alphabet alphabet = {.symbols = 1};
    for (size_t i = 0; i < size; i++) {
        if (LZD_LIKELY(seen[text[i]]))
            continue;
        if (alphabet.letters == MAX_LETTERS)
            return single_bytes;
        seen[text[i]] = true;
        alphabet.letter[alphabet.letters++] = text[i];
    }
    alphabet.letters = LZD_MAX(alphabet.letters, 2);
    size_t most = LZD_MIN(size / LETTERS_PER_SYMBOL, BYTES);
    for (; (size_t)alphabet.symbols * alphabet.letters <= most; alphabet.group++)
        alphabet.symbols *= alphabet.letters;
    return alphabet.group > 1 ? alphabet : single_bytes;
}

static size_t group_count(const struct alphabet *alphabet, size_t size) {
    return (size + alphabet->group - 1) / alphabet->group;
}

static void make_symbols(const struct alphabet *alphabet, const uint8_t *text, size_t size,
                         uint16_t *symbol) {
    if (alphabet->group == 1) {
        for (size_t i = 0; i < size; i++)
            symbol[i] = text[i];
        return;
    }
    memset(symbol, 0, group_count(alphabet, size) * sizeof *symbol);
    for (unsigned place = 0, weight = 1; place < alphabet->group; place++) {
        uint16_t value[BYTES] = {0};
        for (unsigned digit = alphabet->letters; digit-- > 0;)
            value[alphabet->letter[digit]] = (uint16_t)(digit * weight);
        uint16_t *next = symbol;
        for (size_t i = place; i < size; i += alphabet->group)
            *next++ += value[text[i]];
        weight *= alphabet->letters;
    }
}

static void spell_symbols(const struct alphabet *alphabet, const uint16_t *symbol, size_t count,
                          uint8_t *text) {
    size_t group = alphabet->group;
    if (group == 1) {
        for (size_t i = 0; i < count; i++)
            text[i] = (uint8_t)symbol[i];
        return;
    }
    uint8_t spelling[BYTES][LZD_WORD] = {{0}};
    for (unsigned i = 0; i < alphabet->symbols; i++)
        for (unsigned place = 0, rest = i; place < group; place++, rest /= alphabet->letters)
            spelling[i][place] = alphabet->letter[rest % alphabet->letters];
    for (size_t i = 0; i < count; i++)
        memcpy(text + i * group, spelling[symbol[i]], LZD_WORD);
}

static void put_alphabet(struct lzd_bit_writer *out, const struct alphabet *alphabet) {
    lzd_bits_put(out, alphabet->group - 1, GROUP_BITS);
    if (alphabet->group == 1)
        return;
    lzd_bits_put(out, alphabet->letters - 1, LETTERS_BITS);
    for (unsigned digit = 0; digit < alphabet->letters; digit++)
        lzd_bits_put(out, alphabet->letter[digit], 8);
}

static bool get_alphabet(struct lzd_bit_reader *in, struct alphabet *alphabet) {
    *alphabet = single_bytes;
    alphabet->group = lzd_bits_get(in, GROUP_BITS) + 1;
    if (alphabet->group == 1)
        return true;
    alphabet->letters = lzd_bits_get(in, LETTERS_BITS) + 1;
    for (unsigned digit = 0; digit < alphabet->letters; digit++)
        alphabet->letter[digit] = (uint8_t)lzd_bits_get(in, 8);
    alphabet->symbols = 1;
    for (unsigned place = 0; place < alphabet->group && alphabet->symbols <= BYTES; place++)
        alphabet->symbols *= alphabet->letters;
    return alphabet->symbols <= BYTES;
}

/* ---- Huffman ---- */

struct codes {
    unsigned tables_log;
    size_t bits; /* of the lengths and the symbols */
    uint8_t length[LZD_STREAMS][BYTES];
};

static void fit_codes(const struct lzd_stream_counts *counts, unsigned symbols, unsigned tables_log,
                      struct codes *codes) {
    codes->tables_log = tables_log;
    codes->bits = 0;
    for (unsigned table = 0; table < 1U << tables_log; table++) {
        uint32_t frequency[LZD_MAX_SYMBOLS];
        lzd_streams_sum(counts, table, 1U << tables_log, frequency);
        lzd_huffman_choose_quickly(frequency, symbols, codes->length[table]);
        codes->bits += lzd_huffman_bits(frequency, codes->length[table], symbols) +
                       lzd_huffman_lengths_bits(codes->length[table], symbols);
    }
}

/* Whether streams `distance` apart differ by more than a tenth: only then can more codes pay. */
static bool streams_differ(const struct lzd_stream_counts *counts, unsigned distance,
                           size_t count) {
    size_t difference = 0;
    for (unsigned symbol = 0; symbol < BYTES; symbol++) {
        uint32_t one = counts->of[0][symbol], other = counts->of[distance][symbol];
        difference += LZD_MAX(one, other) - LZD_MIN(one, other);
    }
    return difference > 2 * count / LZD_STREAMS / 10;
}

size_t lzd_plain_encode(const uint8_t *text, size_t size, uint16_t *scratch, uint8_t *out) {
    struct alphabet alphabet = find_alphabet(text, size);
    size_t count = group_count(&alphabet, size);
    struct lzd_stream_counts counts;
    make_symbols(&alphabet, text, size, scratch);
    lzd_streams_count(scratch, count, &counts);

    struct codes best, other;
    fit_codes(&counts, alphabet.symbols, 0, &best);
    for (unsigned tables_log = 1; tables_log <= MAX_TABLES_LOG; tables_log++) {
        if (!streams_differ(&counts, tables_log, count))
            continue;
        fit_codes(&counts, alphabet.symbols, tables_log, &other);
        if (other.bits < best.bits)
            best = other;
    }
    if (best.bits / 8 >= size)
        return 0;

    struct lzd_bit_writer writer = {0};
    writer.next = out;
    const uint8_t *length[LZD_STREAMS];
    put_alphabet(&writer, &alphabet);
    lzd_bits_put(&writer, best.tables_log, TABLES_BITS);
    for (unsigned stream = 0; stream < LZD_STREAMS; stream++) {
        length[stream] = best.length[stream % (1U << best.tables_log)];
        if (stream < 1U << best.tables_log)
            lzd_huffman_put_lengths(&writer, length[stream], alphabet.symbols);
    }
    lzd_streams_put(&writer, scratch, count, &counts, length, alphabet.symbols);
    size_t written = (size_t)(writer.next - out);
    return written < size ? written : 0;
}

bool lzd_plain_decode(const uint8_t *payload, size_t payload_size, uint16_t *scratch, uint8_t *text,
                      size_t size) {
    struct lzd_bit_reader in = {payload, payload_size, 0};
    struct alphabet alphabet;
    if (!get_alphabet(&in, &alphabet))
        return false;
    unsigned tables = 1U << lzd_bits_get(&in, TABLES_BITS);
    if (tables > LZD_STREAMS)
        return false;
    uint16_t storage[LZD_STREAMS][LZD_CODE_SPACE];
    const uint16_t *table[LZD_STREAMS];
    for (unsigned stream = 0; stream < LZD_STREAMS; stream++) {
        table[stream] = storage[stream % tables];
        if (stream < tables && !lzd_huffman_get_table(&in, alphabet.symbols, storage[stream]))
            return false;
    }
    size_t count = group_count(&alphabet, size);
    if (!lzd_streams_get(&in, table, scratch, count) || lzd_bits_bytes_used(&in) != payload_size)
        return false;
    spell_symbols(&alphabet, scratch, count, text);
    return true;
}
