/*
 * record.h - the kinds of record that make an archive (format/FORMAT.md)
 *
 *     frame header | chunks | seal | block header | chunks | seal | ... | hash | index | end
 *
 * The frame header stands for the first block's header, and only a frame of several blocks has an
 * index. A short frame is a header and one chunk. Notes, and in a protected frame parity, may stand
 * between any two records. Versions 1 and 2 have no seals, hash or notes. This file knows each
 * record alone; frame.h knows how they follow one another.
 */
#ifndef LZD_FRAME_RECORD_H
#define LZD_FRAME_RECORD_H

#include "base/bytes.h"
#include "block/chunk.h"

enum {
    LZD_FORMAT_VERSION = 3, /* that is written; the earlier ones are read too */
    LZD_SEALED_VERSION = 3, /* the first that has seals */
    LZD_MAGIC_SIZE = 4,
    LZD_SIGNATURE_SIZE = 6, /* bytes that tell a frame from other data */
    LZD_MAX_FRAME_HEADER = 21,
    LZD_SEAL_SIZE = 10, /* and that of a hash record */
    LZD_LEAST_NOTE = 17,
    LZD_MAX_VARINT = 9,
    LZD_MAX_HEAD = 48, /* the longest part of any record that lzd_record_read needs to see */
    LZD_MAX_BODY = LZD_MAX_PAYLOAD,
    LZD_MAX_RECORD = LZD_MAX_HEAD + LZD_MAX_BODY + LZD_CHECK_SIZE,
    LZD_MIN_BLOCK_LOG = 16,
    LZD_MAX_BLOCK_LOG = 28
};

extern const uint8_t lzd_magic[LZD_MAGIC_SIZE];

enum lzd_record_kind {
    LZD_RECORD_FRAME,
    LZD_RECORD_BLOCK,
    LZD_RECORD_CHUNK,
    LZD_RECORD_INDEX,
    LZD_RECORD_END,
    LZD_RECORD_PARITY,
    LZD_RECORD_SEAL,
    LZD_RECORD_HASH,
    LZD_RECORD_NOTE
};

/* The subjects of the notes of lib/index: four letters, as a u32. */
enum lzd_subject {
    LZD_NOTE_OPENING = 'O' | 'p' << 8 | 'e' << 16 | 'n' << 24,
    LZD_NOTE_SUMMARY = 'S' | 'u' << 8 | 'm' << 16 | 'm' << 24,
    LZD_NOTE_MEMBERS = 'M' | 'e' << 8 | 'm' << 16 | 'b' << 24,
    LZD_NOTE_CATALOG = 'C' | 'a' << 8 | 't' << 16 | 'a' << 24
};

/* Where a record stands: in its frame or in the archive, as the field that holds it says. */
struct lzd_place {
    uint64_t text_offset, position;
};

/* A chunk, an index, parity and a note are a head, a body and a check; the others a head alone. */
struct lzd_record {
    enum lzd_record_kind kind;
    unsigned version; /* 0 if the record is alike in several */
    size_t size, head_size, body_size;
    struct lzd_descriptor descriptor; /* frame, block, index */
    struct lzd_place place;           /* block, index, end: in the frame */
    bool is_short;                    /* frame */
    bool has_id;                      /* Headers and end records of version 1 may lack the next. */
    uint32_t frame_id;                /* the check of the frame's first chunk */
    uint32_t chunk_check;             /* frame, block, from version 2: ties the next chunk to it */
    uint32_t link;                    /* block, index: stands for all the blocks before it */
    uint64_t hash;                    /* seal: of its block's chunks; hash: of the frame's text */
    uint32_t index_size;              /* end: the bytes since the start of the index, or 0 */
    uint32_t protection;              /* parity */
    uint32_t subject;                 /* note */
    enum lzd_coding coding;           /* chunk */
    unsigned filter;                  /* chunk */
    uint32_t text_size;               /* chunk */
};

static inline bool lzd_record_is_header(const struct lzd_record *record) {
    return record->kind == LZD_RECORD_FRAME || record->kind == LZD_RECORD_BLOCK;
}

/* Whether it holds nothing of the text, and may stand anywhere. */
static inline bool lzd_record_is_aside(const struct lzd_record *record) {
    return record->kind == LZD_RECORD_PARITY || record->kind == LZD_RECORD_NOTE;
}

static inline bool lzd_record_has_link(const struct lzd_record *record) {
    return (record->kind == LZD_RECORD_BLOCK || record->kind == LZD_RECORD_INDEX) &&
           record->version >= LZD_SEALED_VERSION;
}

/* Whether two descriptors agree in all that a block header repeats. */
bool lzd_same_descriptor(struct lzd_descriptor a, struct lzd_descriptor b);

/*
 * Read the head at `bytes`; the body need not be there. Returns LZD_OK, LZD_ERR_TRUNCATED if the
 * head is sound so far but not whole, LZD_ERR_DAMAGED or LZD_ERR_UNSUPPORTED, and names the cause.
 */
enum lzd_status lzd_record_read(const uint8_t *bytes, size_t available, struct lzd_record *record,
                                const char **detail);

/* Whether a whole index, parity record or note passes the check at its end. */
bool lzd_record_is_intact(const struct lzd_record *record, const uint8_t *bytes);

/*
 * Write the head of a header, seal, hash, index, note or end record, and return its size. Only an
 * end record may be of an earlier version.
 */
size_t lzd_record_write(const struct lzd_record *record, uint8_t *out);

/* Append to `size` bytes the check of a block header, an index or a note. Returns the new size. */
size_t lzd_record_append_check(uint8_t *bytes, size_t size);

/* The `chunk_check` that a short header must have, given its chunk's head. */
uint32_t lzd_short_frame_check(unsigned version, uint32_t dictionary_id,
                               struct lzd_view chunk_head);

/* Read the end record whose last byte is bytes[size - 1]. */
bool lzd_record_read_end_backward(const uint8_t *bytes, size_t size, struct lzd_record *record);

/* The first byte that could start a header, index or end record, or `size`. */
size_t lzd_record_find_landmark(const uint8_t *bytes, size_t size);

/* Whether these bytes, however few, are those that a frame starts with. */
static inline bool lzd_starts_like_frame(struct lzd_view bytes) {
    return bytes.size > 0 &&
           memcmp(bytes.data, lzd_magic, LZD_MIN(bytes.size, LZD_MAGIC_SIZE)) == 0;
}

/* Whether LZD_SIGNATURE_SIZE bytes are those of a frame but for one byte of the magic number. */
bool lzd_record_resembles_frame(const uint8_t *bytes);

/* Whether LZD_SIGNATURE_SIZE bytes are just those of a frame that has no parity. */
bool lzd_record_starts_unprotected_frame(const uint8_t *bytes);

/* Whether these bytes, however few, start with a note's marker but for one byte at most. */
bool lzd_record_resembles_note(struct lzd_view bytes);

/* Read the head of a note, if changing one of LZD_LEAST_NOTE bytes makes it pass its check. */
bool lzd_record_mend_note(const uint8_t *bytes, struct lzd_record *record);

enum lzd_remains { LZD_NO_REMAINS, LZD_REMAINS_OF_HEADER, LZD_REMAINS_OF_SHORT_HEADER };

/* What the `lead` bytes before a whole chunk still show of a frame header that belongs to it. */
enum lzd_remains lzd_record_judge_remains(const uint8_t *bytes, size_t lead,
                                          const struct lzd_record *chunk);

/* Whether a frame of this version may hold a chunk of this coding and filter. */
bool lzd_version_has_chunk(unsigned version, const struct lzd_record *chunk);

#endif
