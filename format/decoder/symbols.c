#include "symbols.h"

enum { SCALE = 65536, SQUARINGS = 4 };

static void shift_in(struct arithmetic *in, int count) {
    for (; count > 0; count--, in->next++)
        in->value = in->value << 8 | (in->next < in->size ? in->bytes[in->next] : 0U);
}

struct arithmetic start_arithmetic(struct bits payload) {
    struct arithmetic in = {.bytes = payload.bytes, .size = payload.size, .range = UINT64_MAX};
    shift_in(&in, 8);
    return in;
}

uint64_t peek(const struct arithmetic *in, uint64_t count) {
    uint64_t index = in->value / (in->range / count);
    REFUSE_IF(index >= count, "the value is outside the range");
    return index;
}

void keep(struct arithmetic *in, uint64_t count, uint64_t first, uint64_t end) {
    uint64_t unit = in->range / count;
    in->value -= unit * first;
    in->range = unit * (end - first);
    if (in->range <= UINT32_MAX) {
        in->range <<= 32;
        shift_in(in, 4);
    }
}

uint64_t read_flat(struct arithmetic *in, uint64_t count) {
    uint64_t index = peek(in, count);
    keep(in, count, index, index + 1);
    return index;
}

int16_t clamp(int64_t score) {
    return (int16_t)(score < INT16_MIN ? INT16_MIN : score > INT16_MAX ? INT16_MAX : score);
}

/* before[s] is the weight of the symbols below s. */
static void weigh(struct rows rows, unsigned allowed, int64_t before[SYMBOLS + 1]) {
    int64_t sums[SYMBOLS] = {0}, best = INT16_MIN;
    for (int s = 0; s < SYMBOLS; s++) {
        for (int i = 0; i < MAX_ROWS && rows.at[i]; i++)
            sums[s] = clamp(sums[s] + rows.at[i]->scores[s]);
        if (allowed >> s & 1 && sums[s] > best)
            best = sums[s];
    }
    before[0] = 0;
    for (int s = 0; s < SYMBOLS; s++) {
        int64_t nearness = INT16_MAX - (best - sums[s]);
        int64_t weight = allowed >> s & 1 && nearness > 0 ? 2 * nearness : 0;
        for (int i = 0; i < SQUARINGS; i++)
            weight = weight * weight / SCALE;
        before[s + 1] = before[s] + weight / SYMBOLS;
    }
}

static uint64_t edge(const int64_t before[SYMBOLS + 1], unsigned s) {
    int64_t total = before[SYMBOLS] + SYMBOLS;
    return (uint64_t)(((before[s] + s) * SCALE + total - 1) / total);
}

static void learn(struct rows rows, const int64_t before[SYMBOLS + 1], unsigned result,
                  int64_t step) {
    int64_t scale = step * SCALE / (before[SYMBOLS] + SYMBOLS);
    for (unsigned s = 0; s < SYMBOLS; s++) {
        int64_t change = before[s] * scale / SCALE - before[s + 1] * scale / SCALE;
        if (s == result)
            change += before[SYMBOLS] * scale / SCALE;
        for (int i = 0; i < MAX_ROWS && rows.at[i]; i++)
            rows.at[i]->scores[s] = clamp(rows.at[i]->scores[s] + change);
    }
}

unsigned read_modelled(struct arithmetic *in, struct rows rows, unsigned allowed, int64_t step) {
    for (unsigned s = 0; s < SYMBOLS; s++)
        if (allowed == 1U << s)
            return s;
    int64_t before[SYMBOLS + 1];
    weigh(rows, allowed, before);
    uint64_t index = peek(in, SCALE);
    unsigned result = 0;
    while (result + 1 < SYMBOLS && edge(before, result + 1) <= index)
        result++;
    REFUSE_IF(!(allowed >> result & 1), "a symbol is not allowed");
    keep(in, SCALE, edge(before, result), edge(before, result + 1));
    learn(rows, before, result, step);
    return result;
}
