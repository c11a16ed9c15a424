/* matches.c - the payload, its tokens, and making the text: MATCHES.md, sections 2, 4 and 5 */
#include "matches.h"

#include <stdlib.h>
#include <string.h>

enum { SOURCES = 85, BUCKETS = 18, STATED_GAP = 36, DISTANCE = 54, FAR = 72, SAME_LENGTH = 79 };
enum { MOST_MATCHES = 1 << 15, MOST_LITERALS = 1 << 18, MOST_GAP = (1 << 20) - 16 };

void start_free(struct match_state *parse, const struct history *history) {
    parse->history = history;
    parse->codes = history->codes;
    parse->text.count = parse->starts.count = 0;
    memset(parse->latest, 0, sizeof parse->latest);
}

void release_free(struct match_state *parse) {
    free(parse->text.at);
    free(parse->starts.at);
    for (enum array array = 0; array < ARRAYS; array++)
        free(parse->arrays[array].at), free(parse->values[array].at);
}

static uint32_t read_count(struct bits *bits) {
    uint32_t high = read_gamma(bits);
    return 32 * high + read_bits(bits, 5);
}

/* Returns the sum of the values. */
static uint64_t read_values(struct match_state *parse, struct bits *bits, enum array array,
                            size_t count) {
    uint64_t sum = 0;
    read_array(bits, &parse->codes, array, count, &parse->arrays[array]);
    parse->values[array].count = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t value = parse->arrays[array].at[i];
        if (value >= 128) {
            unsigned extra = 5 + (unsigned)(value - 128) / 4;
            value = ((4 + value % 4) << extra) + read_bits(bits, extra);
        }
        add_number(&parse->values[array], value);
        sum += value;
    }
    return sum;
}

static bool states_length(unsigned source) { return source >= STATED_GAP && source < SAME_LENGTH; }

static void read_arrays(struct match_state *parse, struct bits *bits, size_t matches,
                        size_t literals, bool has_firsts) {
    size_t of_class[3] = {0}, lengths = 0, far_tops = 0;
    read_array(bits, &parse->codes, TOKENS, matches, &parse->arrays[TOKENS]);
    for (size_t i = 0; i < matches; i++) {
        unsigned token = parse->arrays[TOKENS].at[i];
        of_class[token / SOURCES]++;
        lengths += states_length(token % SOURCES);
        far_tops += token % SOURCES == FAR;
    }
    uint64_t in_runs = of_class[1] + 2 * of_class[2] + read_values(parse, bits, RUNS, of_class[2]);
    REFUSE_IF(in_runs > literals, "the runs have too many literals");
    read_values(parse, bits, LENGTHS, lengths);
    size_t firsts = has_firsts ? of_class[1] + of_class[2] : 0;
    read_array(bits, &parse->codes, FAR_TOPS, far_tops, &parse->arrays[FAR_TOPS]);
    read_array(bits, &parse->codes, FIRSTS, firsts, &parse->arrays[FIRSTS]);
    read_array(bits, &parse->codes, LITERALS, literals - firsts, &parse->arrays[LITERALS]);
    memset(parse->taken, 0, sizeof parse->taken);
}

static uint8_t next_symbol(struct match_state *parse, enum array array) {
    return parse->arrays[array].at[parse->taken[array]++];
}

static uint64_t next_value_plus_2(struct match_state *parse, enum array array) {
    return parse->values[array].at[parse->taken[array]++] + 2;
}

static void add_literal(struct match_state *parse, bool is_first) {
    size_t position = parse->text.count;
    uint64_t distance = parse->latest[0].distance;
    bool has_guess = is_first && distance >= 1 && distance <= position;
    uint8_t guess = has_guess ? parse->text.at[position - distance] : 0;
    add_number(&parse->starts, position);
    add_byte(&parse->text, (uint8_t)(next_symbol(parse, is_first ? FIRSTS : LITERALS) + guess));
}

static uint64_t number(struct bits *bits, unsigned count) {
    return ((uint64_t)1 << count) + read_bits(bits, count);
}

/* The copy's own slot is the last of the starts. */
static struct copy copy_by_gap(const struct match_state *parse, unsigned source, uint64_t gap) {
    uint64_t slot = parse->starts.count - 1, span = source < STATED_GAP ? source / BUCKETS + 1 : 0;
    REFUSE_IF(gap > MOST_GAP, "a gap is too large");
    REFUSE_IF(!parse->has_slots && span > 0, "a block without slots takes a length from one");
    if (!parse->has_slots)
        return (struct copy){gap, 0};
    REFUSE_IF(gap > slot || gap < span, "a source is not an earlier slot");
    const uint64_t *start = &parse->starts.at[slot - gap];
    return (struct copy){parse->text.count - start[0], start[span] - start[0]};
}

static struct copy read_copy(struct match_state *parse, struct bits *raw, unsigned source) {
    struct copy copy = {0};
    if (source < DISTANCE) {
        copy = copy_by_gap(parse, source, number(raw, source % BUCKETS + 2) - 3);
    } else if (source < FAR) {
        copy.distance = number(raw, source - 48) - 63;
    } else if (source == FAR) {
        uint64_t top = next_symbol(parse, FAR_TOPS);
        REFUSE_IF(top == 0, "a far top is 0");
        copy.distance = (top << 24) + read_bits(raw, 24) - 63;
    } else {
        copy = parse->latest[(source - FAR - 1) % REMEMBERED_MATCHES];
    }
    if (states_length(source))
        copy.length = next_value_plus_2(parse, LENGTHS);
    return copy;
}

void decode_free(struct match_state *parse, struct bits payload, size_t size, struct string *out) {
    size_t start = parse->text.count, end = start + size;
    if (start == 0)
        parse->has_slots = read_bits(&payload, 1);
    uint32_t matches = read_count(&payload), literals = read_count(&payload);
    REFUSE_IF(matches > MOST_MATCHES, "a chunk has too many matches");
    REFUSE_IF(literals > MOST_LITERALS, "a chunk has too many literals");
    bool has_firsts = read_bits(&payload, 1);
    read_arrays(parse, &payload, matches, literals, has_firsts);

    for (uint32_t match = 0; match < matches; match++) {
        unsigned token = next_symbol(parse, TOKENS);
        uint64_t run = token / SOURCES < 2 ? token / SOURCES : next_value_plus_2(parse, RUNS);
        for (uint64_t i = 0; i < run; i++)
            add_literal(parse, has_firsts && i == 0);
        add_number(&parse->starts, parse->text.count);
        struct copy copy = read_copy(parse, &payload, token % SOURCES);
        REFUSE_IF(parse->text.count + copy.length > end, "the matches spell too much text");
        add_copy(&parse->text, parse->history, copy.distance, copy.length);
        memmove(parse->latest + 1, parse->latest, sizeof parse->latest - sizeof copy);
        parse->latest[0] = copy;
    }
    while (parse->taken[LITERALS] < parse->arrays[LITERALS].count)
        add_literal(parse, false);
    REFUSE_IF(parse->text.count != end, "the matches and literals do not spell the text's size");
    skip_padding(&payload);
    REFUSE_IF(has_whole_byte_left(&payload), "bytes follow the raw bits");
    for (size_t at = start; at < end; at++)
        add_byte(out, parse->text.at[at]);
}
