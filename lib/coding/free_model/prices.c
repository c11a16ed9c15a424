/* prices.c */
#include "coding/free_model/state.h"

static int logarithm(uint32_t x) {
    static const uint8_t fraction[16] = {0, 1, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 15};
    unsigned top = lzd_top_bit(x);
    return (int)top * LZD_BIT + fraction[(uint64_t)x << 4 >> top & 15];
}
static int surprise(uint32_t part, uint32_t whole) { return logarithm(whole) - logarithm(part); }
static uint16_t clamp(int price) { return (uint16_t)LZD_MIN(LZD_MAX(price, 1), LZD_MAX_PRICE); }
static uint32_t total(const struct lzd_spent *s, size_t n) {
    uint32_t sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += s[i].count;
    return sum;
}
static int mean(struct lzd_spent s, int guess, uint32_t weight) {
    return ((int)s.cost + guess * (int)weight) / (int)(s.count + weight);
}

const struct lzd_prices *lzd_free_model_prices(struct lzd_free_model *model) {
    struct lzd_prices *p = &model->prices;
    struct lzd_ledger *l = &model->ledger;
    if (model->priced)
        return p;
    model->priced = true;
    p->max_gap = model->strength == LZD_MODEL_FULL ? LZD_MOST_SLOTS : (1 << LZD_RING_BITS) - 1;
    p->recent_count = (unsigned)TUNE(RC, 4), p->move_to_front = true;
    uint32_t halves = total(l->run, LZD_PRICED_RUNS), all = 4 * halves + 256;
    for (unsigned by_distance = 0; by_distance < 2; by_distance++) {
        struct lzd_spent sum[32] = {{0}};
        for (unsigned r = 0; r < 3; r++)
            for (unsigned n = by_distance ? 3 : 0; n < 3 + by_distance; n++)
                for (unsigned b = 0; b < 32; b++)
                    sum[b].count += l->source[r][n][b].count,
                        sum[b].cost += l->source[r][n][b].cost;
        uint32_t kind = total(sum, 32);
        for (unsigned b = 0; b < 32; b++) {
            int choice = surprise(sum[b].count + 1, kind + 16);
            int raw = mean(sum[b], (int)b * LZD_BIT + choice, 8) - choice;
            for (unsigned r = 0; r < 3; r++)
                for (unsigned n = by_distance ? 3 : 0; n < 3 + by_distance; n++)
                    p->source[r][n][b] = clamp(
                        raw + surprise(4 * l->source[r][n][b].count + 1, all) + TUNE(BIAS, 0));
        }
    }
    for (unsigned r = 0; r < 3; r++)
        for (unsigned k = 0; k < LZD_PRICED_RECENT; k++)
            for (unsigned s = 0; s < 2; s++)
                p->recent[r][k][s] =
                    clamp(surprise(4 * l->recent[r][k][s].count + 4, all) + TUNE(RBIAS, 0));
    uint32_t runs = total(l->run + 2, LZD_PRICED_RUNS - 2) + 30;
    for (unsigned r = 2; r < LZD_PRICED_RUNS; r++)
        p->run[r] = clamp(surprise(l->run[r].count + 1, runs));
    for (unsigned k = 0; k < 2; k++) {
        uint32_t n = 16 * total(l->length[k], 256) + 1024;
        for (unsigned i = 2; i < 256; i++)
            (k ? p->recent_length : p->length)[i] =
                clamp(surprise(16 * l->length[k][i].count + 1 + 512 / (i * i), n));
    }
    for (unsigned b = 0; b < 256; b++)
        p->literal[b] = clamp(mean(l->literal[b], 7 * LZD_BIT, 2) * TUNE(LS, 16) / 16);
    if (halves > TUNE(MEM, 8000) || total(l->literal, 256) > 1 << 18) {
        struct lzd_spent *s = (struct lzd_spent *)l;
        for (size_t i = 0; i < sizeof *l / sizeof *s; i++)
            if (s[i].count > 1)
                s[i] =
                    (struct lzd_spent){s[i].count / 2, (uint32_t)((uint64_t)s[i].cost *
                                                                  (s[i].count / 2) / s[i].count)};
    }
    return p;
}
