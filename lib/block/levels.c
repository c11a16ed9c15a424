/* levels.c - the table of levels */
#include "block/levels.h"

#include "base/word.h"

enum { K = 1 << 10, M = 1 << 20 };

static const struct level {
    uint32_t block_size;
    enum lzd_coding pair_coding;
    uint32_t short_text;
    uint32_t candidates; /* of the lookahead parse; 0 for the greedy one */
    bool in_haste, has_full_model;
} levels[LZD_MAX_LEVEL + 1] = {
    [1] = {320 * K, LZD_CODING_SLOTS, .short_text = 64 * K, .in_haste = true},
    [2] = {640 * K, LZD_CODING_SLOTS, .short_text = 64 * K},
    [3] = {1 * M, LZD_CODING_SLOTS, .short_text = 64 * K},
    [4] = {2 * M, LZD_CODING_SLOTS, .short_text = 64 * K},
    [5] = {3 * M, LZD_CODING_SLOTS, .short_text = 64 * K},
    [6] = {4 * M, LZD_CODING_SLOTS, .short_text = 512 * K},
    [7] = {8 * M, LZD_CODING_SLOTS, 512 * K, .candidates = 3},
    [8] = {8 * M, LZD_CODING_MODEL, .candidates = 2},
    [9] = {32 * M, LZD_CODING_MODEL, .candidates = 3, .has_full_model = true},
};

bool lzd_block_settings_from(const struct lzd_encoder_options *options,
                             struct lzd_block_settings *settings) {
    int number = options->level ? options->level : LZD_DEFAULT_LEVEL;
    if (number < LZD_MIN_LEVEL || number > LZD_MAX_LEVEL ||
        (unsigned)options->engine > LZD_ENGINE_GENERAL)
        return false;
    const struct level *level = &levels[number];
    *settings = (struct lzd_block_settings){
        .block_size = options->block_size ? options->block_size : level->block_size,
        .pair_coding = level->pair_coding,
        .strength = level->has_full_model ? LZD_MODEL_FULL : LZD_MODEL_LIGHT,
        .short_text = level->short_text,
        .in_haste = level->in_haste,
        .live = options->live,
        .parse = {.engine = level->candidates ? LZD_ENGINE_TUNED : options->engine,
                  .cpu = lzd_cpu_best(),
                  .lookahead = {.candidates = level->candidates}},
    };
    return settings->block_size >= LZD_MIN_BLOCK_SIZE && settings->block_size <= LZD_MAX_BLOCK_SIZE;
}

bool lzd_block_wants_model(const struct lzd_block_settings *settings, size_t size,
                           enum lzd_piece_end end) {
    return settings->pair_coding == LZD_CODING_MODEL ||
           ((end == LZD_END_OF_ONLY_BLOCK || end == LZD_FLUSHED) && size <= settings->short_text);
}
