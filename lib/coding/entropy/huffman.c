/*
 * huffman.c - optimal codes of at most 11 bits, by package-merge (Larmore and Hirschberg)
 *
 * Give every symbol a coin for each length, worth its frequency. From the longest length up, pair
 * the cheapest items into packages and merge those with the next length's coins. The 2n - 2
 * cheapest items of the last list are the code: a symbol's length is the number of its coins in
 * them. Each list is sorted, so the coins taken from it are always those of the rarest symbols, and
 * it is enough to remember which items were coins. O(n) time for each length.
 *
 * The quick way is Huffman's own, with rare symbols counted as commoner than they are until no
 * code is too long. O(n) time for each try, of which there are seldom two.
 */
#include "coding/entropy/huffman.h"

enum { SYMBOL_BITS = 9, SYMBOL_MASK = (1 << SYMBOL_BITS) - 1, RADIX_BITS = 6 };

/* A key is frequency << SYMBOL_BITS | symbol. A stable radix sort keeps ties in symbol order. */
static void sort_keys(uint32_t *key, unsigned count, uint32_t all_bits) {
    enum { RADIX = 1 << RADIX_BITS };
    uint32_t sorted[LZD_MAX_SYMBOLS];
    for (unsigned shift = SYMBOL_BITS; shift < 32 && all_bits >> shift; shift += RADIX_BITS) {
        uint16_t next[RADIX + 1] = {0};
        for (unsigned i = 0; i < count; i++)
            next[(key[i] >> shift) % RADIX + 1]++;
        for (unsigned digit = 1; digit < RADIX; digit++)
            next[digit] += next[digit - 1];
        for (unsigned i = 0; i < count; i++)
            sorted[next[(key[i] >> shift) % RADIX]++] = key[i];
        memcpy(key, sorted, count * sizeof *key);
    }
}

/* List the used symbols, rarest first. Unused ones make up two, for a code to be complete. */
static unsigned sort_symbols(const uint32_t *frequency, unsigned symbols, uint32_t *key) {
    unsigned count = 0;
    uint32_t all_bits = 0;
    for (unsigned symbol = 0; symbol < symbols; symbol++) {
        all_bits |= key[count] = frequency[symbol] << SYMBOL_BITS | symbol;
        count += frequency[symbol] != 0;
    }
    for (unsigned symbol = 0; count < 2; symbol++)
        if (!frequency[symbol])
            key[count++] = symbol;
    sort_keys(key, count, all_bits);
    return count;
}

void lzd_huffman_choose(const uint32_t *frequency, unsigned symbols, uint8_t *length) {
    uint32_t key[LZD_MAX_SYMBOLS + 1], package[2][LZD_MAX_SYMBOLS + 1] = {{0}};
    uint16_t coins_before[LZD_MAX_CODE_BITS][2 * LZD_MAX_SYMBOLS] = {{0}};
    unsigned count = sort_symbols(frequency, symbols, key), packages = 0;
    key[count] = UINT32_MAX;

    for (unsigned list = 0; list < LZD_MAX_CODE_BITS; list++) {
        uint32_t *old = package[list % 2], *next = package[(list + 1) % 2];
        unsigned items = count + packages, coins = 0;
        old[packages] = UINT32_MAX;
        memset(next, 0, sizeof package[0]);
        for (unsigned item = 0; item < items; item++) {
            uint32_t coin = key[coins] >> SYMBOL_BITS, other = old[item - coins];
            next[item / 2] += LZD_MIN(coin, other);
            coins += coin <= other;
            coins_before[list][item + 1] = (uint16_t)coins;
        }
        packages = items / 2;
    }

    memset(length, LZD_NO_CODE, symbols);
    for (unsigned bits = 1, taken = 2 * count - 2; bits <= LZD_MAX_CODE_BITS; bits++) {
        unsigned coins = coins_before[LZD_MAX_CODE_BITS - bits][taken];
        for (unsigned i = 0; i < coins; i++)
            length[key[i] & SYMBOL_MASK] = (uint8_t)bits;
        taken = 2 * (taken - coins);
    }
}

/* Each leaf's depth in Huffman's tree, made by two queues. No leaf weighs less than `least`. */
static void find_depths(const uint32_t *key, unsigned count, uint32_t least, uint8_t *depth) {
    uint32_t leaves[LZD_MAX_SYMBOLS + 1], joins[LZD_MAX_SYMBOLS];
    uint16_t parent[2 * LZD_MAX_SYMBOLS] = {0}; /* The joins are numbered on from the leaves. */
    for (unsigned i = 0; i < count; i++)
        leaves[i] = LZD_MAX(key[i] >> SYMBOL_BITS, least);
    leaves[count] = UINT32_MAX;
    for (unsigned leaf = 0, join = 0, made = 0; made + 1 < count; made++) {
        uint32_t weight = 0;
        joins[made] = UINT32_MAX;
        for (int child = 0; child < 2; child++) {
            unsigned is_leaf = leaves[leaf] <= joins[join];
            weight += LZD_MIN(leaves[leaf], joins[join]);
            parent[is_leaf ? leaf : count + join] = (uint16_t)(count + made);
            leaf += is_leaf, join += 1 - is_leaf;
        }
        joins[made] = weight;
    }
    depth[2 * count - 2] = 0;
    for (unsigned node = 2 * count - 2; node-- > 0;)
        depth[node] = (uint8_t)(depth[parent[node]] + 1);
}

void lzd_huffman_choose_quickly(const uint32_t *frequency, unsigned symbols, uint8_t *length) {
    enum { RAREST_SHARE = LZD_CODE_SPACE * 5 / 4 };
    uint32_t key[LZD_MAX_SYMBOLS + 1], total = 0;
    uint8_t depth[2 * LZD_MAX_SYMBOLS] = {0};
    unsigned count = sort_symbols(frequency, symbols, key);
    for (unsigned i = 0; i < count; i++)
        total += key[i] >> SYMBOL_BITS;
    uint32_t least = total / RAREST_SHARE + 1;
    do {
        find_depths(key, count, least, depth);
        least += least / 4 + 1;
    } while (depth[0] > LZD_MAX_CODE_BITS);
    memset(length, LZD_NO_CODE, symbols);
    for (unsigned i = 0; i < count; i++)
        length[key[i] & SYMBOL_MASK] = depth[i];
}

static uint16_t reverse_code(uint32_t code) {
    code = (code & 0x5555) << 1 | (code >> 1 & 0x5555);
    code = (code & 0x3333) << 2 | (code >> 2 & 0x3333);
    code = (code & 0x0F0F) << 4 | (code >> 4 & 0x0F0F);
    return (uint16_t)(__builtin_bswap16((uint16_t)code) >> (16 - LZD_MAX_CODE_BITS));
}

void lzd_huffman_assign(const uint8_t *length, unsigned symbols, uint16_t *code) {
    uint32_t next[LZD_NO_CODE + 2] = {0};
    for (unsigned symbol = 0; symbol < symbols; symbol++)
        next[length[symbol] + 1] += (uint32_t)LZD_CODE_SPACE >> length[symbol];
    for (unsigned bits = 1; bits <= LZD_NO_CODE; bits++)
        next[bits] += next[bits - 1];
    for (unsigned symbol = 0; symbol < symbols; symbol++) {
        code[symbol] = reverse_code(next[length[symbol]]);
        next[length[symbol]] += (uint32_t)LZD_CODE_SPACE >> length[symbol];
    }
}

/* Steps are numbered 0, -1, 1, -2, ...; after LZD_NO_CODE comes the number of its repeats. */
void lzd_huffman_put_steps(struct lzd_bit_writer *out, const uint8_t *length, const uint8_t *base,
                           unsigned symbols) {
    int previous = LZD_NO_CODE;
    for (unsigned symbol = 0; symbol < symbols;) {
        int step = length[symbol] - (base ? base[symbol] : previous);
        lzd_bits_put_gamma(out, (uint32_t)(step < 0 ? -2 * step - 1 : 2 * step));
        previous = length[symbol++];
        if (previous != LZD_NO_CODE)
            continue;
        uint32_t repeats = 0;
        for (; symbol < symbols && length[symbol] == LZD_NO_CODE; symbol++)
            repeats++;
        lzd_bits_put_gamma(out, repeats);
    }
}

size_t lzd_huffman_steps_bits(const uint8_t *length, const uint8_t *base, unsigned symbols) {
    uint8_t bytes[LZD_MAX_LENGTHS_SIZE];
    struct lzd_bit_writer out = {.next = bytes};
    lzd_huffman_put_steps(&out, length, base, symbols);
    return 8 * (size_t)(out.next - bytes) + out.pending_count;
}

size_t lzd_huffman_bits(const uint32_t *frequency, const uint8_t *length, unsigned symbols) {
    size_t bits = 0;
    for (unsigned symbol = 0; symbol < symbols; symbol++)
        bits += (size_t)frequency[symbol] * length[symbol];
    return bits;
}

bool lzd_huffman_get_steps(struct lzd_bit_reader *in, uint8_t *length, const uint8_t *base,
                           unsigned symbols) {
    uint32_t current = LZD_NO_CODE, space = 0;
    for (unsigned symbol = 0; symbol < symbols;) {
        uint32_t step = lzd_bits_get_gamma(in);
        current = (base ? base[symbol] : current) + (step % 2 ? ~(step / 2) : step / 2);
        if (current < 1 || current > LZD_NO_CODE)
            return false;
        uint32_t repeats = current == LZD_NO_CODE ? lzd_bits_get_gamma(in) : 0;
        if (repeats >= symbols - symbol)
            return false;
        for (unsigned last = symbol + repeats; symbol <= last; symbol++)
            length[symbol] = (uint8_t)current;
        space += (uint32_t)LZD_CODE_SPACE >> current;
    }
    return space == LZD_CODE_SPACE;
}

/* The table of the codes of up to k bits, twice over, is the start of that for k + 1 bits. */
void lzd_huffman_fill(const uint8_t *length, unsigned symbols, unsigned scale,
                      uint16_t table[LZD_CODE_SPACE]) {
    uint16_t by_length[LZD_MAX_SYMBOLS], end[LZD_NO_CODE + 2] = {0};
    for (unsigned symbol = 0; symbol < symbols; symbol++)
        end[length[symbol] + 1]++;
    for (unsigned bits = 1; bits <= LZD_NO_CODE; bits++)
        end[bits] += end[bits - 1];
    for (unsigned symbol = 0; symbol < symbols; symbol++)
        by_length[end[length[symbol]]++] = (uint16_t)symbol;
    table[0] = 0;
    for (uint32_t bits = 1, i = 0, code = 0; bits <= LZD_MAX_CODE_BITS; bits++) {
        memcpy(table + (1 << (bits - 1)), table, sizeof *table << (bits - 1));
        for (; i < end[bits]; i++, code += (uint32_t)LZD_CODE_SPACE >> bits)
            /* NOLINTNEXTLINE(clang-analyzer-core.*): the counting sort has filled by_length. */
            table[reverse_code(code)] = (uint16_t)(by_length[i] * scale + bits);
    }
}

bool lzd_huffman_get_table(struct lzd_bit_reader *in, unsigned symbols,
                           uint16_t table[LZD_CODE_SPACE]) {
    uint8_t length[LZD_MAX_SYMBOLS];
    if (!lzd_huffman_get_steps(in, length, NULL, symbols))
        return false;
    lzd_huffman_fill(length, symbols, LZD_ENTRY_SYMBOL, table);
    return true;
}
