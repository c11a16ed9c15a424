/*
 * measure.c - the model alone, in memory, on the greedy parse: a quick check of a change to it
 *
 *     measure [--light] [--limit=BYTES] FILE...
 *
 * Each file is one block, cut to the limit (32 MiB). Every round trip is checked.
 */
#include "coding/pair_model/model.h"
#include "sample.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { DEFAULT_LIMIT = 32 << 20 };

struct figures {
    double ratio, encode_speed, decode_speed; /* MB/s */
};

static double cpu_microseconds(void) { return (double)clock() * 1e6 / CLOCKS_PER_SEC; }

static double decode(struct lzd_pair_model *model, const struct lzd_pairs *pairs,
                     const uint8_t *payload, size_t size, const char *path) {
    size_t room = (size_t)LZD_BYTE_SLOTS + pairs->size + LZD_TEXT_SLACK;
    struct lzd_window window = {allocate(room, 1), allocate(room, sizeof(uint32_t)),
                                LZD_BYTE_SLOTS};
    for (uint32_t slot = 0; slot < LZD_BYTE_SLOTS; slot++) {
        window.text[slot] = (uint8_t)slot;
        window.start[slot + 1] = slot + 1;
    }
    double start = cpu_microseconds();
    lzd_pair_model_reset(model);
    expect_ok(path, lzd_pair_model_decode(model, &window, payload, size, pairs->size));
    double time = cpu_microseconds() - start;
    if (memcmp(window.text + LZD_BYTE_SLOTS, pairs->text, pairs->size) != 0)
        fail(path, "the text did not come back");
    free(window.text);
    free(window.start);
    return time;
}

static struct figures measure(struct lzd_pair_model *model, const struct lzd_pairs *pairs,
                              const char *path) {
    size_t capacity = lzd_pair_model_bound(pairs->halves), size;
    uint8_t *payload = allocate(capacity, 1);
    double start = cpu_microseconds();
    lzd_pair_model_reset(model);
    expect_ok(path, lzd_pair_model_encode(model, pairs, pairs->halves, payload, capacity, &size));
    double encode_time = cpu_microseconds() - start, bytes = pairs->size;
    double decode_time = decode(model, pairs, payload, size, path);
    free(payload);
    return (struct figures){bytes / (double)size, bytes / encode_time, bytes / decode_time};
}

static void print_row(const char *name, struct figures figures) {
    printf("| %-28s | %7.3f | %11.1f | %11.1f |\n", name, figures.ratio, figures.encode_speed,
           figures.decode_speed);
}

int main(int argc, char **argv) {
    static const char limit_flag[] = "--limit=";
    struct lzd_allocator allocator = lzd_allocator_or_default(NULL);
    struct lzd_pair_model *model = lzd_pair_model_new(&allocator, lzd_cpu_best());
    if (!model)
        fail("model", lzd_status_message(LZD_ERR_MEMORY));
    unsigned long limit = DEFAULT_LIMIT;
    int first = 1;
    for (; first < argc && argv[first][0] == '-'; first++) {
        if (strcmp(argv[first], "--light") == 0)
            lzd_pair_model_set_strength(model, LZD_MODEL_LIGHT);
        else if (strncmp(argv[first], limit_flag, strlen(limit_flag)) == 0)
            limit = strtoul(argv[first] + strlen(limit_flag), NULL, 10);
        else
            fail(argv[first], "unknown option");
    }
    if (first == argc || limit == 0 || limit > LZD_MAX_BLOCK_SIZE)
        fail("usage", "measure [--light] [--limit=BYTES] FILE...");

    struct sampler sampler;
    open_sampler(&sampler, (uint32_t)limit);
    struct figures means = {1, 1, 1};
    double share = 1.0 / (argc - first);
    puts("| File                         |   Ratio | Encode MB/s | Decode MB/s |\n|-|-:|-:|-:|");
    for (int i = first; i < argc; i++) {
        struct figures figures = measure(model, take_sample(&sampler, argv[i]), argv[i]);
        const char *slash = strrchr(argv[i], '/');
        print_row(slash ? slash + 1 : argv[i], figures);
        means.ratio *= pow(figures.ratio, share);
        means.encode_speed *= pow(figures.encode_speed, share);
        means.decode_speed *= pow(figures.decode_speed, share);
    }
    print_row("geometric mean", means);
    close_sampler(&sampler);
    lzd_pair_model_free(model);
    return EXIT_SUCCESS;
}
