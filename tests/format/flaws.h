/* flaws.h - each rule of the format as one flaw of an archive, with what the small decoder says */
#ifndef TESTS_FORMAT_FLAWS_H
#define TESTS_FORMAT_FLAWS_H

#include "format/both.h"

#define FLAWS(X)                                                                                   \
    X(WRONG_MAGIC, FOREIGN, "there is no magic number")                                            \
    X(NEARLY_MAGIC, DAMAGED, "a byte of the magic number is wrong")                                \
    X(VERSION_ZERO, DAMAGED, "the version is 0")                                                   \
    X(NEWER_VERSION, UNSUPPORTED, "the version is newer")                                          \
    X(EVEN_DESCRIPTOR, DAMAGED, "the descriptor has the wrong parity")                             \
    X(HUGE_BLOCKS, UNSUPPORTED, "the descriptor has an unknown value")                             \
    X(RESERVED_BIT_5, UNSUPPORTED, "the descriptor has an unknown value")                          \
    X(RESERVED_BIT_6, UNSUPPORTED, "the descriptor has an unknown value")                          \
    X(EVEN_TAG, DAMAGED, "a tag has even parity")                                                  \
    X(UNKNOWN_TAG, DAMAGED, "a record is out of order")                                            \
    X(NEWER_CODING, UNSUPPORTED, "a chunk has an unknown coding or filter")                        \
    X(NEWER_CODING_WITHOUT_TEXT, UNSUPPORTED, "a chunk has an unknown coding or filter")           \
    X(NEWER_FILTER, UNSUPPORTED, "a chunk has an unknown coding or filter")                        \
    X(UNANNOUNCED_MODEL, DAMAGED, "the frame allows no model")                                     \
    X(SLOTS_AND_MODEL, DAMAGED, "a block has two parsed codings")                                  \
    X(PADDED_VARINT, DAMAGED, "a varint ends in a zero byte")                                      \
    X(LONG_VARINT, DAMAGED, "a varint is too long")                                                \
    X(EMPTY_CHUNK, DAMAGED, "a chunk has no text")                                                 \
    X(LONG_STORED_CHUNK, DAMAGED, "a chunk has too much text")                                     \
    X(LONG_FILTERED_CHUNK, DAMAGED, "a chunk has too much text")                                   \
    X(LONG_BLOCK, DAMAGED, "a block has too much text")                                            \
    X(LONG_PAYLOAD, DAMAGED, "a payload is too long")                                              \
    X(WRONG_CHUNK_CHECK, DAMAGED, "a chunk fails its check")                                       \
    X(STORED_SIZES_DIFFER, DAMAGED, "a stored chunk's sizes differ")                               \
    X(LONG_GAMMA, DAMAGED, "a gamma is too long")                                                  \
    X(LENGTH_ZERO, DAMAGED, "a code length is out of range")                                       \
    X(LENGTH_THIRTEEN, DAMAGED, "a code length is out of range")                                   \
    X(TOO_MANY_LENGTHS, DAMAGED, "a code has too many lengths")                                    \
    X(INCOMPLETE_CODE, DAMAGED, "a code is not complete")                                          \
    X(OVERFULL_CODE, DAMAGED, "a code is not complete")                                            \
    X(SHORT_STREAM, DAMAGED, "a payload or stream ends too soon")                                  \
    X(PADDED_STREAM, DAMAGED, "a stream has bytes to spare")                                       \
    X(STREAM_PAST_PAYLOAD, DAMAGED, "a stream is longer than its payload")                         \
    X(TOO_MANY_GROUPS, DAMAGED, "there are too many groups of letters")                            \
    X(EIGHT_CODES, DAMAGED, "there are more codes than streams")                                   \
    X(BYTE_AFTER_STREAMS, DAMAGED, "bytes follow the streams")                                     \
    X(TOO_MANY_HALVES, DAMAGED, "a chunk has too many halves")                                     \
    X(NO_CODE_YET, DAMAGED, "the block has no code yet")                                           \
    X(CODE_OF_EARLIER_BLOCK, DAMAGED, "the block has no code yet")                                 \
    X(SOURCE_BELOW_ZERO, DAMAGED, "a source is not an earlier slot")                               \
    X(SOURCE_IS_ITSELF, DAMAGED, "a source is not an earlier slot")                                \
    X(UNFINISHED_PAIR, DAMAGED, "a source is not an earlier slot")                                 \
    X(PAIR_OF_BYTES, DAMAGED, "a pair starts among the bytes")                                     \
    X(HALVES_TOO_LONG, DAMAGED, "the halves spell too much text")                                  \
    X(HALVES_TOO_SHORT, DAMAGED, "the halves spell too little text")                               \
    X(NO_RAW_BITS, DAMAGED, "a payload or stream ends too soon")                                   \
    X(BYTE_AFTER_RAW_BITS, DAMAGED, "bytes follow the raw bits")                                   \
    X(VALUE_PAST_RANGE, DAMAGED, "the value is outside the range")                                 \
    X(CLOSED_ROUTE, DAMAGED, "a symbol is not allowed")                                            \
    X(HALF_PAST_CHUNK, DAMAGED, "a half passes the end of its chunk")                              \
    X(UNREAD_BYTE, DAMAGED, "a payload has bytes that were not read")                              \
    X(EMPTY_FIRST_BLOCK, DAMAGED, "a block has no chunk")                                          \
    X(EMPTY_LAST_BLOCK, DAMAGED, "a block has no chunk")                                           \
    X(WRONG_MARKER, DAMAGED, "a marker is wrong")                                                  \
    X(OTHER_DESCRIPTOR, DAMAGED, "a descriptor differs")                                           \
    X(OTHER_FRAME_ID, DAMAGED, "a frame id is wrong")                                              \
    X(WRONG_TEXT_OFFSET, DAMAGED, "a text offset is wrong")                                        \
    X(WRONG_POSITION, DAMAGED, "a position is wrong")                                              \
    X(WRONG_HEAD_CHECK, DAMAGED, "a record fails its check")                                       \
    X(NO_INDEX, DAMAGED, "the index is missing")                                                   \
    X(INDEX_OF_ONE_BLOCK, DAMAGED, "a record is out of order")                                     \
    X(NEWER_FRAME_INSIDE, DAMAGED, "a record is out of order")                                     \
    X(NEWER_CODING_AFTER_INDEX, DAMAGED, "a record is out of order")                               \
    X(WRONG_BODY_SIZE, DAMAGED, "the index's body size is wrong")                                  \
    X(WRONG_TEXT_CRC, DAMAGED, "the frame's text fails its check")                                 \
    X(WRONG_ENTRY_OFFSET, DAMAGED, "an entry is wrong")                                            \
    X(WRONG_ENTRY_POSITION, DAMAGED, "an entry is wrong")                                          \
    X(WRONG_INDEX_CHECK, DAMAGED, "a record fails its check")                                      \
    X(WRONG_TEXT_SIZE, DAMAGED, "the text's size is wrong")                                        \
    X(WRONG_INDEX_SIZE, DAMAGED, "the index's size is wrong")                                      \
    X(WRONG_END_POSITION, DAMAGED, "the end's position is wrong")                                  \
    X(WRONG_END_CHECK, DAMAGED, "the end fails its check")                                         \
    X(NO_END, TRUNCATED, "the input ends inside a frame")                                          \
    X(HALF_A_MAGIC_AFTER, TRUNCATED, "the input ends inside a frame")                              \
    X(GARBAGE_AFTER, TRAILING, "the last frame is followed by something else")                     \
    X(FRAME_AFTER_ZEROS, TRAILING, "the last frame is followed by something else")

#define FLAW_NAME(name, verdict, reason) name,
enum flaw { FLAWS(FLAW_NAME) NO_FLAW };

/* Without a flaw, the text of the first two blocks. Each later block holds a full stop. */
#define FORGED_TEXT "1234abcdabcdabababaaabaaabababaabbabab"

/*
 * A frame with every coding and `blocks` blocks, at least two. All is in order but the flaw: the
 * checks hold, for the text that a careless decoder would make. The caller frees it.
 */
struct bytes forge_archive(enum flaw flaw, size_t blocks);

#endif
