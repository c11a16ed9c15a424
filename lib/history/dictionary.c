/* dictionary.c - prepares a dictionary: tells a trained one from a plain file, and indexes it */
#include "history/dictionary.h"

#include "base/crc.h"
#include "base/hash.h"

enum { NIBBLE_BITS = 4, NIBBLE = 15 };

static const uint8_t magic[LZD_TRAINED_MAGIC_SIZE] = {'L', 'Z', 'D', 'd', 'i', 'c', 't', 0x81};

void lzd_trained_head_write(const struct lzd_match_codes *codes,
                            uint8_t out[LZD_TRAINED_HEAD_SIZE]) {
    memcpy(out, magic, sizeof magic);
    out += sizeof magic;
    for (size_t array = 0; array < LZD_ARRAYS; array++)
        for (size_t symbol = 0; symbol < LZD_BYTE_SYMBOLS; symbol += 2)
            *out++ = (uint8_t)(codes->length[array][symbol] | codes->length[array][symbol + 1]
                                                                  << NIBBLE_BITS);
}

static bool read_trained_head(struct lzd_view file, struct lzd_match_codes *codes) {
    if (file.size < LZD_TRAINED_HEAD_SIZE || memcmp(file.data, magic, sizeof magic) != 0)
        return false;
    const uint8_t *in = file.data + sizeof magic;
    for (size_t array = 0; array < LZD_ARRAYS; array++)
        for (size_t symbol = 0; symbol < LZD_BYTE_SYMBOLS; symbol += 2, in++) {
            codes->length[array][symbol] = *in & NIBBLE;
            codes->length[array][symbol + 1] = *in >> NIBBLE_BITS;
        }
    return lzd_match_codes_are_sound(codes);
}

const struct lzd_match_codes *lzd_dictionary_codes(const struct lzd_dictionary *dictionary,
                                                   enum lzd_dictionary_kind kind) {
    return kind == LZD_DICTIONARY && dictionary->is_trained ? &dictionary->codes : NULL;
}

struct lzd_view lzd_dictionary_text(const struct lzd_dictionary *dictionary,
                                    enum lzd_dictionary_kind kind) {
    if (kind == LZD_NO_DICTIONARY)
        return (struct lzd_view){0};
    struct lzd_view file = dictionary->file;
    if (!lzd_dictionary_codes(dictionary, kind))
        return file;
    return (struct lzd_view){file.data + LZD_TRAINED_HEAD_SIZE, file.size - LZD_TRAINED_HEAD_SIZE};
}

static bool prepare(struct lzd_dictionary *made, const struct lzd_dictionary_options *options) {
    if (!options->by_reference && made->file.size > 0) {
        made->copy = lzd_allocate(&made->allocator, made->file.size, 1);
        if (!made->copy)
            return false;
        made->file.data = memcpy(made->copy, made->file.data, made->file.size);
    }
    made->kind = options->is_old_version ? LZD_OLD_VERSION : LZD_DICTIONARY;
    made->hash = lzd_hash(made->file, 0);
    made->crc = made->file.size > 0 ? lzd_crc(0, made->file.data, made->file.size) : 0;
    made->is_trained = read_trained_head(made->file, &made->codes);
    if (made->is_trained)
        lzd_match_codes_make_ready(&made->codes, made->ready);
    made->is_indexed = !options->restore_only;
    struct lzd_view text = lzd_dictionary_text(made, made->kind);
    return !made->is_indexed || (lzd_anchor_table_build(&made->anchors, &made->allocator, text) &&
                                 lzd_branches_build(&made->branches, &made->allocator, text));
}

enum lzd_status lzd_dictionary_new(const struct lzd_dictionary_options *options, const void *bytes,
                                   size_t size, struct lzd_dictionary **dictionary) {
    struct lzd_dictionary_options given = options ? *options : (struct lzd_dictionary_options){0};
    struct lzd_allocator allocator = lzd_allocator_or_default(&given.allocator);
    if (dictionary)
        *dictionary = NULL;
    if (!dictionary || (!bytes && size > 0))
        return LZD_ERR_USAGE;
    if (size > LZD_MAX_DICTIONARY_SIZE)
        return LZD_ERR_TOO_LARGE;
    struct lzd_dictionary *made = lzd_allocate_zeroed(&allocator, 1, sizeof *made);
    if (!made)
        return LZD_ERR_MEMORY;
    made->allocator = allocator;
    made->find_other = given.find_other, made->context = given.context;
    made->file = (struct lzd_view){bytes, size};
    if (!prepare(made, &given)) {
        lzd_dictionary_free(made);
        return LZD_ERR_MEMORY;
    }
    *dictionary = made;
    return LZD_OK;
}

uint64_t lzd_dictionary_hash(const struct lzd_dictionary *dictionary) {
    return dictionary ? dictionary->hash : 0;
}

uint32_t lzd_dictionary_id(const struct lzd_dictionary *dictionary) {
    return (uint32_t)lzd_dictionary_hash(dictionary);
}

static bool has_name(const struct lzd_dictionary *dictionary, struct lzd_descriptor descriptor) {
    if (descriptor.id_kind == LZD_ID_CRC)
        return dictionary->crc == descriptor.needs.id;
    return (uint32_t)dictionary->hash == descriptor.needs.id &&
           (descriptor.id_kind != LZD_ID_HASH || dictionary->hash >> 32 == descriptor.id_high);
}

const char *lzd_dictionary_choose(const struct lzd_dictionary **dictionary,
                                  struct lzd_descriptor descriptor) {
    const struct lzd_dictionary *given = *dictionary;
    bool is_patch = descriptor.needs.kind == LZD_OLD_VERSION;
    if (descriptor.needs.kind == LZD_NO_DICTIONARY || (given && has_name(given, descriptor)))
        return NULL;
    if (!given)
        return is_patch ? "it is a patch, and no old file was given" : "no dictionary was given";
    const struct lzd_dictionary *other =
        given->find_other ? given->find_other(given->context, descriptor.needs.id) : NULL;
    if (other && has_name(other, descriptor)) {
        *dictionary = other;
        return NULL;
    }
    return is_patch ? "it is a patch for another old file" : "it was made with another dictionary";
}

void lzd_dictionary_free(struct lzd_dictionary *dictionary) {
    if (!dictionary)
        return;
    struct lzd_allocator allocator = dictionary->allocator;
    lzd_buffer_release(&allocator, &dictionary->anchors.entries);
    lzd_buffer_release(&allocator, &dictionary->branches.entries);
    lzd_release(&allocator, dictionary->copy);
    lzd_release(&allocator, dictionary);
}
