#include "keys.h"

#include "base/seed.h"
#include "base/word.h"

#include <stdlib.h>
#include <string.h>

static const struct cut cuts[] = {
    {"--lines", {['\n'] = true}, 0, 1, 0},
    {"--words", {[' '] = true, ['\t'] = true, ['\n'] = true}, 0, 1, 0},
    {"--strings", {['\0'] = true, ['\n'] = true}, 0, 1, 0},
    {"--fasta", {['\n'] = true}, 0, 1, '>'},
    {"--fastq", {['\n'] = true}, 1, 4, 0},
};

const struct cut *cut_named(const char *flag) {
    for (size_t i = 0; i < LZD_COUNT(cuts); i++)
        if (strcmp(cuts[i].flag, flag) == 0)
            return &cuts[i];
    return NULL;
}

/* Take over `list`, and copy the keys that it points to. */
static struct keys gather(struct lzd_letters *list, size_t count) {
    struct keys keys = {.list = list, .count = count};
    for (size_t i = 0; i < count; i++) {
        keys.letters += list[i].length;
        keys.longest = LZD_MAX(keys.longest, list[i].length);
        keys.has_zero = keys.has_zero || memchr(list[i].bytes, 0, list[i].length);
    }
    char *next = keys.storage = allocate(keys.letters + count + 1, 1);
    for (size_t i = 0; i < count; i++) {
        list[i].bytes = memcpy(next, list[i].bytes, list[i].length);
        next += list[i].length;
        *next++ = 0;
    }
    return keys;
}

/* Count the keys, and put them into `list` unless that is NULL. CR LF ends a line as LF does. */
static size_t find_keys(struct file text, const struct cut *cut, struct lzd_letters *list) {
    size_t count = 0;
    for (size_t at = 0, pieces = 0, end; at < text.size; at = end + 1) {
        for (end = at; end < text.size && !cut->separates[(uint8_t)text.bytes[end]];)
            end++;
        size_t length = end - at - (end > at && memcmp(text.bytes + end - 1, "\r\n", 2) == 0);
        if (!length || pieces++ % cut->step != cut->first ||
            (cut->heading && text.bytes[at] == cut->heading))
            continue;
        if (list)
            list[count] = (struct lzd_letters){text.bytes + at, 0, length};
        count++;
    }
    return count;
}

struct keys cut_keys(struct file text, const struct cut *cut) {
    struct lzd_letters *list = allocate(find_keys(text, cut, NULL) + 1, sizeof *list);
    return gather(list, find_keys(text, cut, list));
}

struct keys shuffled_keys(const struct keys *keys, uint64_t seed) {
    struct lzd_letters *list = allocate(keys->count, sizeof *list);
    struct lzd_trie *seen;
    require_ok(lzd_trie_new(NULL, &seen));
    size_t count = 0;
    for (size_t i = 0; i < keys->count; i++) {
        struct lzd_insertion insertion;
        require_ok(lzd_trie_insert_range(seen, NULL, &keys->list[i], 0, &insertion));
        if (!insertion.added)
            continue;
        size_t other = (size_t)(lzd_seed_next(&seed) % (count + 1));
        list[count] = keys->list[i];
        list[count++] = list[other];
        list[other] = keys->list[i];
    }
    lzd_trie_free(seen);
    return gather(list, count);
}

struct keys long_keys(const struct keys *keys, size_t least_length) {
    struct lzd_letters *list = allocate(keys->count, sizeof *list);
    size_t count = 0;
    for (size_t i = 0; i < keys->count; i++)
        if (keys->list[i].length >= least_length)
            list[count++] = keys->list[i];
    return gather(list, count);
}

void free_keys(struct keys *keys) {
    free(keys->list);
    free(keys->storage);
}
