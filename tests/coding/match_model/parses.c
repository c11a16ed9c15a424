#include "coding/match_model/parses.h"

#include <stdlib.h>

enum { HISTORY = 3000 };

static uint32_t *new_numbers(size_t count) {
    uint32_t *numbers = calloc(count + 1, sizeof *numbers);
    ck_assert_ptr_nonnull(numbers);
    return numbers;
}

struct parse new_parse(uint32_t size, int seed) {
    struct parse parse = {
        .text = zeroed_bytes(size), .starts = new_numbers(size), .random = random_for_case(seed)};
    parse.before = make_text(TEXT_WORDS, HISTORY, &parse.random);
    for (size_t i = 0; i < 3; i++)
        parse.history.pieces[i] =
            (struct lzd_view){parse.before.data + i * HISTORY / 3, HISTORY / 3};
    parse.matches = (struct lzd_matches){.text = parse.text.data,
                                         .size = size,
                                         .run = new_numbers(size),
                                         .length = new_numbers(size),
                                         .distance = new_numbers(size)};
    parse.alphabet = 1U << random_below(&parse.random, 9);
    parse.longest_run = 2U << random_below(&parse.random, 7);
    return parse;
}

void free_parse(struct parse *parse) {
    free(parse->text.data);
    free(parse->before.data);
    free(parse->starts);
    free(parse->matches.run);
    free(parse->matches.length);
    free(parse->matches.distance);
}

/* From 1 to `most`, of any magnitude. */
static uint32_t any_up_to(struct random *random, uint32_t most) {
    uint32_t bits = random_below(random, lzd_top_bit(most) + 2);
    return 1 + random_below(random, most) % (1U << bits);
}

static uint32_t pick_distance(struct parse *parse) {
    const struct lzd_matches *matches = &parse->matches;
    struct random *random = &parse->random;
    uint32_t choice = random_below(random, 8);
    if (choice == 0 || matches->at == 0)
        return matches->at + any_up_to(random, HISTORY);
    if (choice == 1 && parse->far > 0)
        return parse->far - 1 + random_below(random, 3);
    if (choice < 4 && matches->count > 0)
        return matches->distance[matches->count - any_up_to(random, LZD_MIN(matches->count, 16))];
    if (choice < 7)
        return matches->at - parse->starts[parse->slots - any_up_to(random, parse->slots)];
    return any_up_to(random, matches->at);
}

static void try_copy(struct parse *parse, uint32_t end) {
    uint32_t at = parse->matches.at, distance = pick_distance(parse);
    uint32_t length = 1 + any_up_to(&parse->random, random_below(&parse->random, 16) ? 60 : 1000);
    if (length > end - at || distance > at + HISTORY || (distance > at && length > distance - at))
        return;
    for (uint32_t i = at; i < at + length; i++)
        parse->text.data[i] = distance > at ? parse->before.data[HISTORY + i - distance]
                                            : parse->text.data[i - distance];
    parse->far = distance > at ? distance : parse->far;
    parse->starts[parse->slots++] = at;
    lzd_matches_add(&parse->matches, at, length, distance);
}

void next_chunk(struct parse *parse, uint32_t size) {
    struct lzd_matches *matches = &parse->matches;
    uint32_t end = LZD_MIN(matches->at + size, matches->size);
    matches->start = matches->anchor = matches->at;
    matches->count = 0;
    while (matches->at < end) {
        uint32_t run = any_up_to(&parse->random, parse->longest_run) - 1;
        for (; run > 0 && matches->at < end; run--) {
            parse->starts[parse->slots++] = matches->at;
            parse->text.data[matches->at++] =
                (uint8_t)random_below(&parse->random, parse->alphabet);
        }
        try_copy(parse, end);
    }
}
