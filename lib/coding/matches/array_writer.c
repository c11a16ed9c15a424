/*
 * array_writer.c - cuts an array into parts, and writes each in its cheapest mode
 *
 * Making a code costs about as much as writing two thousand symbols, and its reader as much again.
 * So one is made only where the part's entropy shows that it could beat the latest. Parts are found
 * by counting equal pieces, each of which joins the part before it unless two codes are cheaper.
 * O(count) time, and O(alphabet) for each piece.
 */
#include "coding/matches/array.h"

#include "base/entropy.h"
#include "coding/plain/plain.h"

enum { LEAST_PIECE = 1024, LIKELY_BITS_PER_LENGTH = 2, LIKELY_BITS_PER_CODE = 40 };

struct tally {
    uint32_t total, used;
    size_t entropy; /* in bits */
    uint32_t count[LZD_BYTE_SYMBOLS];
};

static void find_entropy(struct tally *tally) {
    struct lzd_entropy entropy = lzd_entropy_of(tally->count);
    tally->used = entropy.used;
    tally->entropy = (size_t)(entropy.cost / LZD_LOG_ONE);
}

/* Four counters for each symbol, so that a run of one symbol need not wait for its own stores. */
static void count_symbols(struct tally *tally, const uint8_t *array, uint32_t count) {
    uint32_t i = 0;
    *tally = (struct tally){.total = count};
    if (count >= LEAST_PIECE) {
        uint32_t more[3][LZD_BYTE_SYMBOLS] = {{0}};
        for (; i + 4 <= count; i += 4) {
            uint32_t four = lzd_load32(array + i);
            tally->count[four % 256]++, more[0][(four >> 8) % 256]++;
            more[1][(four >> 16) % 256]++, more[2][four >> 24]++;
        }
        for (unsigned symbol = 0; symbol < LZD_BYTE_SYMBOLS; symbol++)
            tally->count[symbol] += more[0][symbol] + more[1][symbol] + more[2][symbol];
    }
    for (; i < count; i++)
        tally->count[array[i]]++;
    find_entropy(tally);
}

/* About the least that a part takes with a code of its own. */
static size_t hoped_bits(const struct tally *tally) {
    return tally->entropy + tally->used * LIKELY_BITS_PER_LENGTH + LIKELY_BITS_PER_CODE;
}

/* SIZE_MAX if the code lacks a symbol. */
static size_t coded_bits(const struct tally *tally, const uint8_t *length) {
    uint32_t bits = 0, lacking = 0;
    for (unsigned symbol = 0; symbol < LZD_BYTE_SYMBOLS; symbol++) {
        bits += tally->count[symbol] * length[symbol];
        lacking |= length[symbol] == LZD_NO_CODE ? tally->count[symbol] : 0;
    }
    return lacking ? SIZE_MAX : bits;
}

/* ---- Streams ---- */

void lzd_words_make(struct lzd_words *words, const uint8_t *length) {
    uint16_t word[LZD_BYTE_SYMBOLS];
    memcpy(words->length, length, sizeof words->length);
    lzd_huffman_assign(length, LZD_BYTE_SYMBOLS, word);
    for (unsigned symbol = 0; symbol < LZD_BYTE_SYMBOLS; symbol++)
        words->word[symbol] = word[symbol];
}

static void update_words(const struct lzd_array_writer *writer) {
    const struct lzd_ready_code *trained = writer->trained;
    if (memcmp(writer->words->length, writer->latest, LZD_BYTE_SYMBOLS) == 0)
        return;
    if (trained && memcmp(trained->words.length, writer->latest, LZD_BYTE_SYMBOLS) == 0)
        *writer->words = trained->words;
    else
        lzd_words_make(writer->words, writer->latest);
}

/* Write `groups` groups that start `stride` symbols apart. */
LZD_INLINE void put_groups(const struct lzd_words *words, const uint8_t *array, size_t groups,
                           size_t stride, struct lzd_bit_writer *out) {
    struct lzd_bit_writer bits = *out;
    for (size_t at = 0; at < groups * stride; at += stride) {
#pragma GCC unroll 5
        for (size_t i = 0; i < LZD_GROUP; i++)
            lzd_bits_add(&bits, words->word[array[at + i]], words->length[array[at + i]]);
        lzd_bits_store(&bits);
    }
    *out = bits;
}

#ifdef LZD_TARGET_AVX2
LZD_TARGET_AVX2 static void put_groups_avx2(const struct lzd_words *words, const uint8_t *array,
                                            size_t groups, size_t stride,
                                            struct lzd_bit_writer *out) {
    put_groups(words, array, groups, stride, out);
}
#endif

static void put_stream(const struct lzd_array_writer *writer, const uint8_t *array, size_t groups,
                       size_t stride, struct lzd_bit_writer *out) {
#ifdef LZD_TARGET_AVX2
    if (writer->cpu >= LZD_CPU_AVX2) {
        put_groups_avx2(writer->words, array, groups, stride, out);
        return;
    }
#endif
    put_groups(writer->words, array, groups, stride, out);
}

/* The sizes are filled in last. By then the writer is far past them. */
static void put_dealt(const struct lzd_array_writer *writer, const uint8_t *array, uint32_t count,
                      struct lzd_bit_writer *out) {
    uint8_t *sizes = out->next;
    size_t at = out->pending_count;
    unsigned size_bits = lzd_stream_size_bits(count);
    for (unsigned way = 0; way + 1 < LZD_WAYS; way++)
        lzd_bits_put(out, 0, size_bits);
    for (size_t way = 0; way < LZD_WAYS; way++, at += size_bits) {
        struct lzd_bit_writer start = *out;
        put_stream(writer, array + way * LZD_GROUP, count / LZD_ROUND, LZD_ROUND, out);
        uint64_t size =
            8 * (uint64_t)(out->next - start.next) + out->pending_count - start.pending_count;
        if (way + 1 < LZD_WAYS)
            lzd_store64(sizes + at / 8, lzd_load64(sizes + at / 8) | size << at % 8);
    }
}

static void put_coded(const struct lzd_array_writer *writer, const uint8_t *array, uint32_t count,
                      struct lzd_bit_writer *out) {
    const struct lzd_words *words = writer->words;
    update_words(writer);
    uint32_t done = count - count % (count >= LZD_LEAST_DEALT ? LZD_ROUND : LZD_GROUP);
    if (count >= LZD_LEAST_DEALT)
        put_dealt(writer, array, count, out);
    else
        put_stream(writer, array, count / LZD_GROUP, LZD_GROUP, out);
    for (; done < count; done++)
        lzd_bits_put(out, words->word[array[done]], words->length[array[done]]);
}

/* Raw bytes start on a byte, and are written as coding 1 writes them. */
static void put_raw(const uint8_t *array, uint32_t count, struct lzd_bit_writer *out) {
    lzd_stored_encode(array, count, lzd_bits_finish(out));
    out->next += count;
}

/* ---- Parts ---- */

/* Leaves the code to use, if it is not the latest, in `length`. */
static enum lzd_part_mode choose_mode(const struct lzd_array_writer *writer,
                                      const struct tally *tally, uint8_t *length) {
    enum { RAW_MODE_BITS = 8, WORTHWHILE_SHARE = 512 };
    size_t raw = 8 * (size_t)tally->total, latest = coded_bits(tally, writer->latest);
    if (tally->used == 1 && latest > 8 + RAW_MODE_BITS)
        return LZD_ONE_SYMBOL;
    raw += RAW_MODE_BITS - raw / WORTHWHILE_SHARE;
    enum lzd_part_mode mode = latest < raw ? LZD_LATEST_CODE : LZD_RAW_BYTES;
    size_t best = LZD_MIN(latest, raw);
    if (hoped_bits(tally) + best / WORTHWHILE_SHARE >= best)
        return mode;
    memset(length, LZD_NO_CODE, LZD_BYTE_SYMBOLS);
    lzd_huffman_choose_quickly(tally->count, writer->symbols, length);
    size_t changed = lzd_huffman_steps_bits(length, writer->latest, writer->symbols);
    size_t fresh = lzd_huffman_steps_bits(length, NULL, writer->symbols);
    if (coded_bits(tally, length) + LZD_MIN(changed, fresh) >= best)
        return mode;
    return changed < fresh ? LZD_CHANGED_CODE : LZD_NEW_CODE;
}

static void put_part(const struct lzd_array_writer *writer, const uint8_t *array,
                     const struct tally *tally, struct lzd_bit_writer *out) {
    uint8_t length[LZD_BYTE_SYMBOLS];
    enum lzd_part_mode mode = choose_mode(writer, tally, length);
    lzd_bits_put_gamma(out, mode);
    if (mode == LZD_CHANGED_CODE || mode == LZD_NEW_CODE) {
        lzd_huffman_put_steps(out, length, mode == LZD_CHANGED_CODE ? writer->latest : NULL,
                              writer->symbols);
        memcpy(writer->latest, length, sizeof length);
    }
    if (mode == LZD_ONE_SYMBOL)
        lzd_bits_put(out, array[0], 8);
    else if (mode == LZD_RAW_BYTES)
        put_raw(array, tally->total, out);
    else
        put_coded(writer, array, tally->total, out);
}

/* Add the piece to the part, unless they are clearly cheaper apart. */
static bool joins(struct tally *part, const struct tally *piece) {
    enum { PART_BITS = 160 }; /* its sizes, and something for its reader's time */
    struct tally both = {.total = part->total + piece->total};
    for (unsigned symbol = 0; symbol < LZD_BYTE_SYMBOLS; symbol++)
        both.count[symbol] = part->count[symbol] + piece->count[symbol];
    find_entropy(&both);
    if (hoped_bits(part) + hoped_bits(piece) + 2 * piece->used + PART_BITS < hoped_bits(&both))
        return false;
    *part = both;
    return true;
}

/* A short array that suits a trained code could not pay for its own, so it need not be counted. */
static bool suits_trained_code(const struct lzd_array_writer *writer, const uint8_t *array,
                               uint32_t count) {
    enum { MOST_SYMBOLS = 512, MOST_BITS_EACH = 7, SPARE_BITS = 16 };
    if (!writer->trained || count > MOST_SYMBOLS)
        return false;
    uint32_t bits = 0, longest = 0;
    for (uint32_t i = 0; i < count; i++) {
        bits += writer->latest[array[i]];
        longest = LZD_MAX(longest, writer->latest[array[i]]);
    }
    return longest != LZD_NO_CODE && bits <= count * MOST_BITS_EACH + SPARE_BITS;
}

void lzd_array_put(const struct lzd_array_writer *writer, const uint8_t *array, uint32_t count,
                   struct lzd_bit_writer *out) {
    if (count == 0)
        return;
    if (suits_trained_code(writer, array, count)) {
        lzd_bits_put_gamma(out, LZD_LATEST_CODE);
        put_coded(writer, array, count, out);
        return;
    }
    uint32_t pieces = writer->may_split ? LZD_MIN(count / LEAST_PIECE, LZD_MOST_WRITTEN_PARTS) : 1;
    uint32_t size = pieces > 1 ? count / pieces / LZD_PART_UNIT * LZD_PART_UNIT : count;
    struct tally part, piece;
    count_symbols(&part, array, size);
    for (uint32_t i = 1; i < pieces; i++) {
        count_symbols(&piece, array + part.total, i + 1 < pieces ? size : count - i * size);
        if (joins(&part, &piece))
            continue;
        lzd_bits_put_gamma(out, LZD_SHORT_PART);
        lzd_bits_put_gamma(out, part.total / LZD_PART_UNIT - 1);
        put_part(writer, array, &part, out);
        array += part.total;
        part = piece;
    }
    put_part(writer, array, &part, out);
}
