#include "keys.h"

#include "base/seed.h"
#include "harness.h"

#include <stdlib.h>
#include <string.h>

/* HAT-trie holds no longer key. */
enum { LONGEST_KEY = 32767 };

/* The pieces between separators; of those, every `step`-th from the `first`. */
static const struct key_set {
    const char *name, *file, *separators;
    size_t first, step;
} key_sets[KEY_SETS] = {
    {"words", "english-gcide.txt", " \n", 0, 1},
    {"source lines", "source-cgal.tar", "\n", 0, 1},
    {"XML lines", "xml-kanjidic2.xml", "\n", 0, 1},
    {"Japanese lines", "japanese-manpages.txt", "\n", 0, 1},
    {"DNA reads", "reads-illumina.fastq", "\n", 1, 4},
    {"proteins", "protein-uniprot.fasta", "\n", 1, 2},
};

/* Take over `list`, and copy the keys that it points to. */
static struct keys gather(const char *name, struct lzd_letters *list, size_t count) {
    struct keys keys = {name, list, count, 0, NULL};
    for (size_t i = 0; i < count; i++)
        keys.letters += list[i].length;
    char *next = keys.storage = allocate(keys.letters + count, 1);
    for (size_t i = 0; i < count; i++) {
        list[i].bytes = memcpy(next, list[i].bytes, list[i].length);
        next += list[i].length;
        *next++ = 0;
    }
    return keys;
}

struct keys cut_keys(const char *corpus, size_t set) {
    const struct key_set *rule = &key_sets[set];
    struct file file = read_corpus_file(corpus, rule->file);
    struct lzd_letters *list = allocate(file.size / 2 + 1, sizeof *list);
    size_t count = 0;
    for (size_t at = 0, pieces = 0, length; at < file.size; at += length + 1) {
        length = strcspn(file.bytes + at, rule->separators); /* A zero byte also separates. */
        if (length && pieces++ % rule->step == rule->first && length <= LONGEST_KEY)
            list[count++] = (struct lzd_letters){file.bytes + at, 0, length};
    }
    struct keys keys = gather(rule->name, list, count);
    free(file.bytes);
    return keys;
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
    return gather(keys->name, list, count);
}

struct keys long_keys(const struct keys *keys, size_t least_length) {
    struct lzd_letters *list = allocate(keys->count, sizeof *list);
    size_t count = 0;
    for (size_t i = 0; i < keys->count; i++)
        if (keys->list[i].length >= least_length)
            list[count++] = keys->list[i];
    return gather(keys->name, list, count);
}

void free_keys(struct keys *keys) {
    free(keys->list);
    free(keys->storage);
}
