/*
 * branches.c - addresses in machine code, made absolute
 *
 * Machine code names a function by its distance, so no two calls of it look alike; with the
 * position added they do. Each filter is written once, with a direction. It never changes a bit
 * that decides where it acts, nor whether, so undoing it meets the same places. O(n) time, in
 * place.
 */
#include "filter/branches.h"

#include "base/word.h"

enum direction { APPLY = 1, UNDO = -1 };

/* ---- x86: calls, and loads relative to the instruction pointer ---- */

enum {
    X86_CALL = 0xE8,
    X86_MODRM_MASK = 0xC7,
    X86_MODRM_RELATIVE = 0x05,
    X86_OPERAND = 4,
    X86_BATCH = 64,
    X86_REACH = 1 << 24
};

/* An operand follows E8, or one of 89, 8B, 8D, 8F and a byte that asks for a relative one. */
LZD_INLINE uint8_t is_x86_opcode(const uint8_t *at) {
    uint8_t is_load = ((at[0] & 0xF9) == 0x89) & ((at[1] & X86_MODRM_MASK) == X86_MODRM_RELATIVE);
    return is_load | (at[0] == X86_CALL);
}

/* A bit for each of the next X86_BATCH bytes that could be such an opcode, of `left` in all. */
LZD_INLINE uint64_t find_x86_opcodes(const uint8_t *text, size_t left) {
    const uint64_t gather = 0x0102040810204080; /* the low bits of 8 bytes, in the top byte */
    uint8_t found[X86_BATCH], last[X86_BATCH + 1];
    if (left <= X86_BATCH)
        text = memcpy(memset(last, 0, sizeof last), text, left);
    for (size_t i = 0; i < X86_BATCH; i++) /* a loop that compilers vectorize */
        found[i] = is_x86_opcode(text + i);
    uint64_t bits = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < X86_BATCH; i += LZD_WORD)
        bits |= lzd_load64(found + i) * gather >> 56 << i;
    return bits;
}

/* A walk over the operands. What looks like an opcode within an operand is none. */
struct x86_walk {
    const uint8_t *text;
    size_t size, next_batch;
    uint64_t opcodes; /* left in the present batch */
    size_t end;       /* of the present operand */
};

LZD_INLINE bool next_x86_operand(struct x86_walk *walk) {
    size_t at;
    do {
        for (; walk->opcodes == 0; walk->next_batch += X86_BATCH) {
            if (walk->next_batch >= walk->size)
                return false;
            walk->opcodes =
                find_x86_opcodes(walk->text + walk->next_batch, walk->size - walk->next_batch);
        }
        at = walk->next_batch - X86_BATCH + lzd_low_bit(walk->opcodes);
        walk->opcodes &= walk->opcodes - 1;
    } while (at < walk->end);
    walk->end = at + (walk->text[at] == X86_CALL ? 1 : 2) + X86_OPERAND;
    return walk->end <= walk->size;
}

static bool is_within_reach(uint32_t address) { return address + X86_REACH < 2 * X86_REACH; }

static void filter_x86(uint8_t *text, size_t size, uint32_t offset, enum direction direction) {
    for (struct x86_walk walk = {.text = text, .size = size}; next_x86_operand(&walk);) {
        uint32_t address = lzd_load32(text + walk.end - X86_OPERAND);
        uint32_t moved = address + (uint32_t)direction * (offset + (uint32_t)walk.end);
        moved = (moved + X86_REACH) % (2 * X86_REACH) - X86_REACH;
        lzd_store32(text + walk.end - X86_OPERAND, is_within_reach(address) ? moved : address);
    }
}

static size_t count_x86(const uint8_t *text, size_t size) {
    size_t count = 0;
    for (struct x86_walk walk = {.text = text, .size = size}; next_x86_operand(&walk);) {
        uint32_t address = lzd_load32(text + walk.end - X86_OPERAND);
        count += is_within_reach(address) && address + 1 > 1; /* not a stretch of 00 or FF */
    }
    return count;
}

/* ---- ARM64: branch with link, and the addresses of pages ---- */

enum { ARM64_WORD = 4, ARM64_TARGET_BITS = 26, ARM64_BL = 0x25, ARM64_LIKELY_REACH = 1 << 20 };
static const uint32_t ARM64_TARGET = (1U << ARM64_TARGET_BITS) - 1;

static void filter_arm64(uint8_t *text, size_t size, uint32_t offset, enum direction direction) {
    for (size_t at = 0; at + ARM64_WORD <= size; at += ARM64_WORD) {
        uint32_t word = lzd_load32(text + at);
        if (word >> ARM64_TARGET_BITS != ARM64_BL)
            continue;
        uint32_t moved = word + (uint32_t)direction * ((offset + (uint32_t)at) / ARM64_WORD);
        lzd_store32(text + at, (word & ~ARM64_TARGET) | (moved & ARM64_TARGET));
    }
}

/* ADRP counts in pages, and has the number's two lowest bits above the others. */
static void filter_pages(uint8_t *text, size_t size, uint32_t offset, enum direction direction) {
    enum { PAGE = 4096, LOW_AT = 29, HIGH_AT = 3, HIGH = 0x1FFFFC };
    const uint32_t opcode = 0x9F000000, adrp = 0x90000000, destination = 0x1F;
    for (size_t at = 0; at + ARM64_WORD <= size; at += ARM64_WORD) {
        uint32_t word = lzd_load32(text + at);
        if ((word & opcode) != adrp)
            continue;
        uint32_t page = ((word >> LOW_AT & 3) | (word >> HIGH_AT & HIGH)) +
                        (uint32_t)direction * ((offset + (uint32_t)at) / PAGE);
        lzd_store32(text + at,
                    adrp | (page & 3) << LOW_AT | (page & HIGH) << HIGH_AT | (word & destination));
    }
}

static size_t count_arm64(const uint8_t *text, size_t size) {
    size_t count = 0;
    for (size_t at = 0; at + ARM64_WORD <= size; at += ARM64_WORD) {
        uint32_t word = lzd_load32(text + at);
        count += word >> ARM64_TARGET_BITS == ARM64_BL && (word & ARM64_TARGET) != 0 &&
                 ((word + ARM64_LIKELY_REACH) & ARM64_TARGET) < 2 * ARM64_LIKELY_REACH;
    }
    return count;
}

/* ---- RISC-V: jump and link, and pairs that start with AUIPC ---- */

enum {
    RISCV_STEP = 2,
    RISCV_WORD = 4,
    RISCV_LOW_BITS = 12, /* an opcode and its destination; also the low part of an address */
    RISCV_LOW = (1 << RISCV_LOW_BITS) - 1,
    RISCV_OPCODE = 0x7F,
    RISCV_CALL = 0x0EF, /* JAL to the return address register */
    RISCV_AUIPC = 0x17,
    RISCV_LOAD = 0x03,
    RISCV_LOAD_FLOAT = 0x07,
    RISCV_IMMEDIATE = 0x13,
    RISCV_JALR = 0x67
};

static const uint64_t EVERY_STEP = 0x0001000100010001;

/* The first call or AUIPC at `at` or an even distance later, or a place too near the end. */
static size_t next_riscv(const uint8_t *text, size_t size, size_t at) {
    const uint64_t carries = EVERY_STEP << RISCV_LOW_BITS, low = RISCV_LOW * EVERY_STEP;
    for (; at + LZD_WORD <= size; at += LZD_WORD) {
        uint64_t steps = lzd_load64(text + at);
        uint64_t no_call = ((steps & low) ^ RISCV_CALL * EVERY_STEP) + low;
        uint64_t no_auipc = ((steps & RISCV_OPCODE * EVERY_STEP) ^ RISCV_AUIPC * EVERY_STEP) + low;
        uint64_t found = ~(no_call & no_auipc) & carries;
        if (found)
            return at + lzd_low_bit(found) / 16 * RISCV_STEP;
    }
    return size;
}

static bool completes_auipc(uint32_t auipc, uint32_t next) {
    uint32_t opcode = next & RISCV_OPCODE;
    return (auipc >> 7 & 31) == (next >> 15 & 31) &&
           (opcode == RISCV_JALR || opcode == RISCV_IMMEDIATE || opcode == RISCV_LOAD ||
            opcode == RISCV_LOAD_FLOAT);
}

/* An absolute address has its high bits first, next to the opcode, as they seldom change. */
static uint32_t with_high_first(uint32_t word, uint32_t field) {
    return (word & RISCV_LOW) | (field >> 16 & 0xF) << 12 | (field >> 8 & 0xFF) << 16 | field << 24;
}

static uint32_t high_first(uint32_t word) {
    return (word >> 12 & 0xF) << 16 | (word >> 16 & 0xFF) << 8 | word >> 24;
}

/* JAL counts in steps, and scatters the number's bits. */
static uint32_t convert_call(uint32_t word, uint32_t steps, enum direction direction) {
    if (direction == APPLY)
        return with_high_first(word, steps + ((word >> 21 & 0x3FF) | (word >> 20 & 1) << 10 |
                                              (word >> 12 & 0xFF) << 11 | (word >> 31) << 19));
    uint32_t jump = high_first(word) - steps;
    return (word & RISCV_LOW) | (jump & 0x3FF) << 21 | (jump >> 10 & 1) << 20 |
           (jump >> 11 & 0xFF) << 12 | (jump >> 19) << 31;
}

/* The distance is the first word's top 20 bits, plus the second's top 12 as a signed number. */
static void convert_pair(uint8_t *pair, uint32_t position, enum direction direction) {
    enum { SIGN = 1 << (RISCV_LOW_BITS - 1), LOW_AT = 32 - RISCV_LOW_BITS };
    uint32_t first = lzd_load32(pair), second = lzd_load32(pair + RISCV_WORD), address;
    if (direction == APPLY) {
        address = (first & ~(uint32_t)RISCV_LOW) + (second >> LOW_AT ^ SIGN) - SIGN + position;
        first = with_high_first(first, address >> RISCV_LOW_BITS);
    } else {
        address = (high_first(first) << RISCV_LOW_BITS | second >> LOW_AT) - position;
        first = (first & RISCV_LOW) | ((address + SIGN) & ~(uint32_t)RISCV_LOW);
    }
    lzd_store32(pair, first);
    lzd_store32(pair + RISCV_WORD, second % (1U << LOW_AT) | address << LOW_AT);
}

static void filter_riscv(uint8_t *text, size_t size, uint32_t offset, enum direction direction) {
    for (size_t at = 0; (at = next_riscv(text, size, at)) + LZD_WORD <= size; at += RISCV_WORD) {
        uint32_t word = lzd_load32(text + at), position = offset + (uint32_t)at;
        if ((word & RISCV_LOW) == RISCV_CALL) {
            lzd_store32(text + at, convert_call(word, position / RISCV_STEP, direction));
        } else if (completes_auipc(word, lzd_load32(text + at + RISCV_WORD))) {
            convert_pair(text + at, position, direction);
            at += RISCV_WORD;
        }
    }
}

static size_t count_riscv(const uint8_t *text, size_t size) {
    size_t count = 0;
    for (size_t at = 0; (at = next_riscv(text, size, at)) + LZD_WORD <= size; at += RISCV_WORD) {
        uint32_t word = lzd_load32(text + at);
        uint32_t next = lzd_load32(text + at + RISCV_WORD);
        if ((word & RISCV_LOW) == RISCV_CALL)
            count += word > RISCV_LOW;
        else
            count += completes_auipc(word, next) && (word >> RISCV_LOW_BITS | next >> 20) != 0;
    }
    return count;
}

/* ---- Any machine ---- */

LZD_INLINE void run(enum lzd_filter_kind kind, uint8_t *text, size_t size, uint32_t offset,
                    enum direction direction) {
    if (kind == LZD_FILTER_X86)
        filter_x86(text, size, offset, direction);
    else if (kind == LZD_FILTER_RISCV)
        filter_riscv(text, size, offset, direction);
    else if (kind == LZD_FILTER_ARM64 || kind == LZD_FILTER_ARM64_PAGES)
        filter_arm64(text, size, offset, direction);
    if (kind == LZD_FILTER_ARM64_PAGES)
        filter_pages(text, size, offset, direction);
}

void lzd_branches_apply(enum lzd_filter_kind kind, uint8_t *text, size_t size, uint32_t offset) {
    run(kind, text, size, offset, APPLY);
}

void lzd_branches_undo(enum lzd_filter_kind kind, uint8_t *text, size_t size, uint32_t offset) {
    run(kind, text, size, offset, UNDO);
}

size_t lzd_branches_count(enum lzd_filter_kind kind, const uint8_t *text, size_t size) {
    if (kind == LZD_FILTER_X86)
        return count_x86(text, size);
    return kind == LZD_FILTER_RISCV ? count_riscv(text, size) : count_arm64(text, size);
}
