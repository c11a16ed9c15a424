/* Route a path by its longest prefix, and list the routes below another. */
#include <inttypes.h>
#include <lzd/trie.h>
#include <stdio.h>
#include <string.h>

static struct lzd_letters letters_of(const char *string) {
    return (struct lzd_letters){string, 0, strlen(string)};
}

static bool print_key(void *label, const struct lzd_key *key, size_t shared) {
    (void)shared;
    const char *bytes = key->letters.bytes;
    printf("%s %.*s = %" PRIu64 "\n", (const char *)label, (int)key->letters.length,
           bytes + key->letters.start, key->value);
    return true;
}

static enum lzd_status route(struct lzd_trie *trie) {
    const char *routes[] = {"/", "/docs/", "/docs/api/", "/download/", "/blog/"};
    for (size_t i = 0; i < sizeof routes / sizeof *routes; i++) {
        struct lzd_letters key = letters_of(routes[i]);
        enum lzd_status status = lzd_trie_insert(trie, NULL, &key, i, NULL);
        if (status != LZD_OK)
            return status;
    }

    struct lzd_letters path = letters_of("/docs/intro.html");
    struct lzd_key longest;
    if (lzd_trie_longest_key(trie, &path, &longest))
        print_key("longest", &longest, 0);

    struct lzd_letters prefix = letters_of("/do");
    struct lzd_locus locus;
    enum lzd_status status = lzd_trie_search(trie, NULL, &prefix, &locus);
    if (status != LZD_OK || locus.depth < prefix.length)
        return status;
    return lzd_trie_walk(trie, &locus, print_key, "below");
}

int main(void) {
    struct lzd_trie *trie;
    enum lzd_status status = lzd_trie_new(NULL, &trie);
    if (status == LZD_OK) {
        status = route(trie);
        lzd_trie_free(trie);
    }
    if (status != LZD_OK)
        fprintf(stderr, "trie: %s\n", lzd_status_message(status));
    return status != LZD_OK;
}
