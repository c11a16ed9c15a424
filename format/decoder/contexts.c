#include "contexts.h"

enum { SCALE = 65536, SQUARINGS = 4 };

bool read_flag(struct arithmetic *in, uint32_t *chance) {
    bool flag = peek(in, SCALE) < *chance;
    keep(in, SCALE, flag ? 0 : *chance, flag ? *chance : SCALE);
    *chance = flag ? *chance + (SCALE - *chance) / 32 : *chance - *chance / 32;
    return flag;
}

static int64_t divide_down(int64_t number, int64_t by) { return number / by - (number % by < 0); }

/* Returns the total. */
static int64_t weigh(const struct aged_row *rows, unsigned last, int64_t weights[SYMBOLS]) {
    int64_t sums[SYMBOLS] = {0}, best = INT16_MIN, total = 0;
    for (unsigned s = 0; s < SYMBOLS; s++) {
        for (int i = 0; i < MAX_CONTEXTS; i++)
            sums[s] = clamp(sums[s] + rows[i].scores[s]);
        if (s <= last && sums[s] > best)
            best = sums[s];
    }
    for (unsigned s = 0; s < SYMBOLS; s++) {
        int64_t nearness = INT16_MAX - (best - sums[s]);
        int64_t weight = s <= last && nearness > 0 ? 2 * nearness : 0;
        for (int i = 0; i < SQUARINGS; i++)
            weight = weight * weight / SCALE;
        weights[s] = weight / 16;
        total += weights[s] + 1;
    }
    return total;
}

static uint64_t edge(int64_t bound, int64_t total) {
    return (uint64_t)((bound * SCALE + total - 1) / total);
}

unsigned read_by_contexts(struct arithmetic *in, struct contexts contexts, unsigned last,
                          bool slow) {
    struct aged_row rows[MAX_CONTEXTS] = {0};
    for (int i = 0; i < MAX_CONTEXTS; i++)
        if (contexts.at[i].row && contexts.at[i].row->check == contexts.at[i].check)
            rows[i] = *contexts.at[i].row;
    int64_t weights[SYMBOLS], total = weigh(rows, last, weights), bound = 0;
    uint64_t index = peek(in, SCALE);
    unsigned result = 0;
    for (; result < LAST_SYMBOL && edge(bound + weights[result] + 1, total) <= index; result++)
        bound += weights[result] + 1;
    REFUSE_IF(result > last, "a symbol is not allowed");
    keep(in, SCALE, edge(bound, total), edge(bound + weights[result] + 1, total));

    for (int i = 0; i < MAX_CONTEXTS; i++) {
        struct aged_row *row = contexts.at[i].row;
        if (!row)
            continue;
        int64_t step = slow ? 16000 / (24 + 4 * rows[i].age) + 8 : 16000 / (24 + rows[i].age) + 32;
        for (unsigned s = 0; s < SYMBOLS; s++) {
            int64_t error =
                (s == result ? 32767 : 0) - 16 * weights[s] * ((1 << 27) / total) / SCALE;
            row->scores[s] = clamp(rows[i].scores[s] + divide_down(error * step + 16384, 32768));
        }
        row->age = (uint8_t)(rows[i].age + (rows[i].age < UINT8_MAX));
        row->check = contexts.at[i].check;
    }
    return result;
}
