/*
 * choice.c - takes exact pairs unless a trial shows that the free parse does better
 *
 * Exact LZD warms up slowly: on prose and markup it is behind after 256 KiB and ahead after a few
 * MiB. So it is allowed to be larger on the sample, the more so the more text is to come and the
 * better it compresses. On binary data it does not catch up, and gets no allowance. The sample is
 * taken from many places, which tells against pairs where a block holds unlike things.
 */
#include "block/choice.h"

#include "base/logarithm.h"
#include "block/plan/look.h"

enum {
    PLACES = 16,
    MOST_SAMPLE = 256 << 10,
    SAMPLE_SHARE = 8,
    LEAST_TEXT = 512 << 10, /* A shorter block ends before pairs have caught up. */
    WHOLE = 1000,
    LEAST_GAIN = 2,        /* of WHOLE, that pairs catch up each time that the text doubles, */
    GAIN_PER_HALVING = 10, /* and so much more for each time that the free parse halves it */
    MOST_ALLOWANCE = 200
};

/* Both models warm up slowly. They need a longer sample, and then a small allowance is enough. */
enum {
    LEAST_MODELLED_TEXT = 2 << 20,
    MODELLED_SHARE = 16,
    MOST_MODELLED_SAMPLE = 1 << 20,
    MODELLED_ALLOWANCE = 20
};

void lzd_choice_release(struct lzd_choice *choice, const struct lzd_allocator *allocator) {
    lzd_buffer_release(allocator, &choice->sample);
    lzd_buffer_release(allocator, &choice->payload);
}

/* 0 if the block is too short for pairs. */
static size_t sample_size(size_t block, bool modelled) {
    if (modelled)
        return block < LEAST_MODELLED_TEXT ? 0
                                           : LZD_MIN(block / MODELLED_SHARE, MOST_MODELLED_SAMPLE);
    return block < LEAST_TEXT ? 0 : LZD_MIN(block / SAMPLE_SHARE, MOST_SAMPLE);
}

static enum lzd_status try_pairs(struct lzd_choice *choice, struct lzd_exact_coder *exact,
                                 uint32_t size, size_t *total) {
    enum lzd_status status =
        lzd_exact_coder_begin(exact, choice->sample.data, size, exact->settings->always_modelled);
    *total = 0;
    for (uint32_t done = 0, part = 0; done < size && status == LZD_OK; done += part) {
        if ((status = lzd_exact_coder_parse(exact, size, false, &part)) != LZD_OK)
            break;
        size_t payload = 0, bound = lzd_exact_coder_bound(exact);
        if (!lzd_buffer_reserve(exact->allocator, &choice->payload, bound, 0, 0))
            return LZD_ERR_MEMORY;
        status = lzd_exact_coder_write(exact, choice->payload.data, &payload);
        *total += payload;
    }
    return status;
}

static uint32_t allowance(size_t block, uint32_t sample, size_t as_free) {
    uint32_t doublings = lzd_log2((uint32_t)block) - lzd_log2(sample);
    uint32_t halvings = lzd_log2(sample) - lzd_log2((uint32_t)as_free);
    uint64_t gain = LEAST_GAIN * LZD_LOG_ONE + GAIN_PER_HALVING * halvings;
    return (uint32_t)LZD_MIN(doublings * gain / LZD_LOG_ONE / LZD_LOG_ONE, MOST_ALLOWANCE);
}

enum lzd_status lzd_choose_parse(struct lzd_choice *choice, struct lzd_exact_coder *exact,
                                 struct lzd_free_coder *free_coder, struct lzd_view text,
                                 bool *wants_pairs) {
    *wants_pairs = false;
    const struct lzd_block_settings *settings = exact->settings;
    bool modelled = settings->always_modelled;
    size_t part = sample_size(text.size, modelled) / PLACES;
    if (part == 0)
        return LZD_OK;
    uint32_t size = (uint32_t)(part * PLACES);
    if (!lzd_buffer_reserve(exact->allocator, &choice->sample, size + LZD_TEXT_SLACK, 0, 0))
        return LZD_ERR_MEMORY;
    uint8_t *sample = choice->sample.data;
    for (size_t i = 0; i < PLACES; i++)
        memcpy(sample + i * part, text.data + (text.size - part) / (2 * PLACES) * (2 * i + 1),
               part);
    memset(sample + size, 0, LZD_TEXT_SLACK);

    bool is_text = lzd_look_at(sample, size).is_text;
    if (modelled && !is_text)
        return LZD_OK;
    struct lzd_free_setup setup = {.recipe = settings->recipe,
                                   .most_size = size,
                                   .modelled = modelled,
                                   .strength = settings->strength};
    size_t as_pairs = 0, as_free = lzd_free_coder_try(free_coder, sample, &setup, &choice->payload);
    if (as_free == 0)
        return LZD_ERR_MEMORY;
    if (as_free > size / 2) /* Text that hardly repeats never lets pairs catch up. */
        return LZD_OK;
    enum lzd_status status = try_pairs(choice, exact, size, &as_pairs);
    uint32_t more = modelled  ? MODELLED_ALLOWANCE
                    : is_text ? allowance(text.size, size, as_free)
                              : 0;
    *wants_pairs = as_pairs * WHOLE <= as_free * (WHOLE + more);
    return status;
}

enum lzd_status lzd_choose_coding(struct lzd_choice *choice, struct lzd_free_coder *coder,
                                  struct lzd_view text, struct lzd_filter filter,
                                  struct lzd_free_setup *setup) {
    if (!lzd_buffer_reserve(coder->allocator, &choice->sample, 2 * text.size + LZD_TEXT_SLACK, 0,
                            0))
        return LZD_ERR_MEMORY;
    uint8_t *sample = memcpy(choice->sample.data, text.data, text.size);
    lzd_filter_apply(filter, sample, text.size, 0, sample + text.size);
    memset(sample + text.size, 0, LZD_TEXT_SLACK);
    size_t with = lzd_free_coder_try(coder, sample, setup, &choice->payload);
    setup->modelled = false;
    size_t without = lzd_free_coder_try(coder, sample, setup, &choice->payload);
    setup->modelled = with < without;
    return with > 0 && without > 0 ? LZD_OK : LZD_ERR_MEMORY;
}
