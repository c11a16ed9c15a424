/*
 * pieces.c - the frame of a saved index
 *
 * Each piece states its size and ends with the CRC of everything so far. So a reader checks every
 * byte before it acts on it, sees pieces that are missing or swapped, and stops exactly at the end.
 */
#include "trie/saved/pieces.h"

#include "base/fields.h"

enum { FORMAT_VERSION = 1, MAGIC_SIZE = 8, DIGIT_BITS = 7, MORE = 1 << DIGIT_BITS, STRETCH = 1024 };

static const uint8_t magics[][MAGIC_SIZE] = {
    [LZD_SAVED_TRIE] = {0x89, 'l', 'z', 'd', 't', 'r', 'i', '\n'},
    [LZD_SAVED_SUFFIX_TREE] = {0x89, 'l', 'z', 'd', 's', 's', 't', '\n'}};

/* ---- Saving ---- */

static void emit(struct lzd_saver *out, const uint8_t *bytes, size_t size) {
    if (out->status == LZD_OK && !out->write(out->context, bytes, size))
        out->status = LZD_ERR_IO;
}

static void emit_piece(struct lzd_saver *out) {
    size_t size = LZD_PIECE_HEAD + out->size;
    lzd_store32(out->piece, out->size);
    out->crc = lzd_crc(out->crc, out->piece, size);
    lzd_store32(out->piece + size, out->crc);
    emit(out, out->piece, size + LZD_CHECK_SIZE);
    out->size = 0;
}

static void save_bytes(struct lzd_saver *out, const uint8_t *bytes, size_t size) {
    while (size && out->status == LZD_OK) {
        if (out->size == LZD_LARGEST_PIECE)
            emit_piece(out);
        uint32_t part = (uint32_t)LZD_MIN(size, LZD_LARGEST_PIECE - out->size);
        memcpy(out->piece + LZD_PIECE_HEAD + out->size, bytes, part);
        out->size += part;
        bytes += part;
        size -= part;
    }
}

void lzd_save_begin(struct lzd_saver *out, enum lzd_saved_kind kind, lzd_save_fn *write,
                    void *context) {
    out->write = write;
    out->context = context;
    out->status = LZD_OK;
    out->crc = lzd_crc(0, magics[kind], MAGIC_SIZE);
    out->size = 0;
    emit(out, magics[kind], MAGIC_SIZE);
    lzd_save_number(out, FORMAT_VERSION);
}

void lzd_save_number(struct lzd_saver *out, uint64_t number) {
    uint8_t digits[LZD_WORD_BITS / DIGIT_BITS + 1];
    save_bytes(out, digits, lzd_put_varint(digits, number));
}

void lzd_save_letters(struct lzd_saver *out, struct lzd_string string, unsigned shift) {
    if (shift == LZD_BYTE_SHIFT) {
        save_bytes(out, string.bytes, string.length);
        return;
    }
    for (uint32_t at = 0; at < string.length; at += lzd_word_letters(shift)) {
        uint8_t word[LZD_WORD];
        lzd_store64_be(word, lzd_word_at(string, at, shift));
        save_bytes(out, word, LZD_MIN(sizeof word, lzd_packed_size(string.length - at, shift)));
    }
}

enum lzd_status lzd_save_end(struct lzd_saver *out) {
    emit_piece(out);
    return out->status;
}

/* ---- Loading ---- */

bool lzd_load_note(struct lzd_loader *in, enum lzd_status status) {
    if (in->status == LZD_OK)
        in->status = status;
    return in->status == LZD_OK;
}

bool lzd_load_require(struct lzd_loader *in, bool condition) {
    return lzd_load_note(in, condition ? LZD_OK : LZD_ERR_DAMAGED);
}

/* Returns how many bytes there were. */
static size_t fetch(struct lzd_loader *in, uint8_t *bytes, size_t size) {
    size_t done = 0;
    while (done < size && in->status == LZD_OK) {
        size_t got = size - done;
        if (!in->read(in->context, bytes + done, &got) || got > size - done)
            in->status = LZD_ERR_IO;
        else if (!got)
            in->status = LZD_ERR_TRUNCATED;
        else
            done += got;
    }
    return done;
}

static bool fetch_piece(struct lzd_loader *in) {
    if (fetch(in, in->piece, LZD_PIECE_HEAD) < LZD_PIECE_HEAD)
        return false;
    uint32_t size = lzd_load32(in->piece), rest = size + LZD_CHECK_SIZE;
    if (!lzd_load_require(in, size >= 1 && size <= LZD_LARGEST_PIECE) ||
        fetch(in, in->piece + LZD_PIECE_HEAD, rest) < rest)
        return false;
    in->crc = lzd_crc(in->crc, in->piece, LZD_PIECE_HEAD + size);
    in->size = size;
    in->at = 0;
    return lzd_load_require(
        in, lzd_checks_agree(lzd_load32(in->piece + LZD_PIECE_HEAD + size), in->crc));
}

static bool has_a_byte(struct lzd_loader *in) {
    return in->status == LZD_OK && (in->at < in->size || fetch_piece(in));
}

static bool load_bytes(struct lzd_loader *in, uint8_t *bytes, size_t size) {
    while (size && has_a_byte(in)) {
        uint32_t part = (uint32_t)LZD_MIN(size, in->size - in->at);
        memcpy(bytes, in->piece + LZD_PIECE_HEAD + in->at, part);
        in->at += part;
        bytes += part;
        size -= part;
    }
    return size == 0;
}

void lzd_load_begin(struct lzd_loader *in, enum lzd_saved_kind kind, lzd_load_fn *read,
                    void *context) {
    in->read = read;
    in->context = context;
    in->status = LZD_OK;
    in->crc = lzd_crc(0, magics[kind], MAGIC_SIZE);
    in->size = in->at = 0;
    size_t got = fetch(in, in->piece, MAGIC_SIZE);
    if (in->status != LZD_ERR_IO && (!got || memcmp(in->piece, magics[kind], got) != 0))
        in->status = LZD_ERR_FOREIGN;
    uint64_t version = lzd_load_number(in, UINT64_MAX);
    if (lzd_load_require(in, version > 0) && version > FORMAT_VERSION)
        in->status = LZD_ERR_UNSUPPORTED;
}

uint64_t lzd_load_number(struct lzd_loader *in, uint64_t most) {
    uint64_t number = 0;
    for (unsigned bits = 0; has_a_byte(in); bits += DIGIT_BITS) {
        uint64_t digit = in->piece[LZD_PIECE_HEAD + in->at++];
        number |= digit % MORE << bits;
        bool fits = bits + DIGIT_BITS < LZD_WORD_BITS || digit <= 1;
        if (digit < MORE || !fits)
            return lzd_load_require(in, fits && number <= most) ? number : 0;
    }
    return 0;
}

void lzd_load_letters(struct lzd_loader *in, uint8_t *bytes, uint32_t at, uint32_t length,
                      unsigned shift) {
    if (shift == LZD_BYTE_SHIFT) {
        load_bytes(in, bytes + at, length);
        return;
    }
    uint8_t stretch[STRETCH];
    for (uint32_t part; length; at += part, length -= part) {
        part = LZD_MIN(length, 8U * STRETCH >> shift);
        if (!load_bytes(in, stretch, lzd_packed_size(part, shift)))
            return;
        lzd_string_write(bytes, at, (struct lzd_string){stretch, 0, part}, shift);
    }
}

enum lzd_status lzd_load_end(struct lzd_loader *in) {
    lzd_load_require(in, in->at == in->size);
    return in->status;
}
