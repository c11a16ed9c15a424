/*
 * noise.c - an encoder's verdict on whether long runs of literals are noise
 *
 * On bytes that owe nothing to their neighbours, contexts that learn fast lose 2% or more, and take
 * twice the time. So what they cost is compared with the bytes' own entropy. If they lose they are
 * left out, for twice as long each time, or until the entropy changes.
 */
#include "base/entropy.h"
#include "coding/match_model/ledger.h"

enum { FEWEST_BYTES = 4096, MOST_PATIENCE = 32, CHANGE_SHARE = 32, MARGIN_SHARE = 128 };

void lzd_judge_noise(struct lzd_noise *noise) {
    if (noise->cost < FEWEST_BYTES * LZD_BIT)
        return;
    struct lzd_entropy ideal = lzd_entropy_of(noise->counts);
    uint32_t entropy = lzd_entropy_rate(ideal);
    uint64_t paid = (uint64_t)noise->cost * (LZD_LOG_ONE / LZD_BIT) / ideal.total;
    if (noise->chunks_left > 0) {
        uint32_t change = LZD_MAX(entropy, noise->rate) - LZD_MIN(entropy, noise->rate);
        noise->chunks_left = change > noise->rate / CHANGE_SHARE ? 0 : noise->chunks_left - 1;
    } else {
        bool has_lost = paid > entropy + entropy / MARGIN_SHARE;
        noise->patience = has_lost ? LZD_MIN(2 * noise->patience + 1, MOST_PATIENCE) : 0;
        noise->chunks_left = noise->patience;
        noise->rate = entropy;
    }
    memset(noise->counts, 0, sizeof noise->counts);
    noise->cost = 0;
}
