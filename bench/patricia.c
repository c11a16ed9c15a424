/*
 * patricia.c - a Patricia tree over bytes, written to be fast
 *
 * A node is one block: its edge label as a pointer and a length, the sorted first letters of its
 * children, and the pointers to them. The first letter is not compared again, so an edge of one
 * letter never touches its label. The first letters are searched eight at a time. A leaf has its
 * label right behind it, and only that part of a key is copied. Blocks come from an arena on huge
 * pages, with a free list for each size.
 */
#include "patricia.h"

#include "base/word.h"
#include "harness.h"

#include <stdlib.h>

enum { ARENA_CHUNK = 2 << 20, SIZE_CLASSES = 9 };

struct node {
    const uint8_t *label; /* without its first letter */
    uint64_t value;
    uint32_t length;
    uint16_t children;
    uint8_t size_class; /* room for 2^size_class children, or for none if it is 0 */
    bool is_key;
    uint8_t firsts[]; /* padded to whole words; the pointers follow */
};

struct patricia {
    struct node *root;
    bool by_words;
    uint8_t *chunk; /* starts with a pointer to the one before */
    size_t used, room;
    void *free[SIZE_CLASSES];
    struct lzd_trie_stats stats;
};

static size_t whole_words(size_t size) { return (size + LZD_WORD - 1) / LZD_WORD * LZD_WORD; }

static void *take(struct patricia *tree, size_t size) {
    size = whole_words(size);
    if (tree->used + size > tree->room) {
        tree->room = LZD_MAX((size_t)ARENA_CHUNK, LZD_WORD + size);
        uint8_t *chunk = allocate(tree->room, 1);
        *(uint8_t **)(void *)chunk = tree->chunk;
        tree->chunk = chunk;
        tree->used = LZD_WORD;
    }
    tree->stats.bytes += size;
    tree->used += size;
    return tree->chunk + tree->used - size;
}

static size_t capacity_of(unsigned size_class) { return (size_t)1 << size_class & ~(size_t)1; }

static struct node **children_of(struct node *node) {
    return (struct node **)(void *)(node->firsts + whole_words(capacity_of(node->size_class)));
}

static struct node *new_node(struct patricia *tree, const struct node *header) {
    size_t capacity = capacity_of(header->size_class);
    struct node *node = tree->free[header->size_class];
    if (node)
        memcpy(&tree->free[header->size_class], node, sizeof(void *));
    else
        node = take(tree, sizeof *node + whole_words(capacity) + capacity * sizeof(void *));
    *node = *header;
    memset(node->firsts, 0, whole_words(capacity));
    return node;
}

static void grow(struct patricia *tree, struct node **link) {
    struct node *old = *link, header = *old;
    header.size_class++;
    *link = new_node(tree, &header);
    memcpy((*link)->firsts, old->firsts, old->children);
    memcpy(children_of(*link), children_of(old), old->children * sizeof(void *));
    memcpy(old, &tree->free[old->size_class], sizeof(void *));
    tree->free[header.size_class - 1] = old;
}

static void add_child(struct patricia *tree, struct node **link, uint8_t first,
                      struct node *child) {
    if ((*link)->children == capacity_of((*link)->size_class))
        grow(tree, link);
    struct node *node = *link, **children = children_of(node);
    size_t at = node->children++;
    for (; at && node->firsts[at - 1] > first; at--) {
        node->firsts[at] = node->firsts[at - 1];
        children[at] = children[at - 1];
    }
    node->firsts[at] = first;
    children[at] = child;
    tree->stats.nodes++;
}

LZD_INLINE struct node **find_child(struct node *node, uint8_t first) {
    const uint64_t ones = UINT64_MAX / UINT8_MAX;
    for (size_t at = 0; at < node->children; at += LZD_WORD) {
        uint64_t difference = lzd_load64(node->firsts + at) ^ first * ones;
        uint64_t zeros = (difference - ones) & ~difference & ones << 7;
        if (zeros) {
            at += lzd_low_bit(zeros) / 8;
            return at < node->children ? children_of(node) + at : NULL;
        }
    }
    return NULL;
}

LZD_INLINE size_t match(const uint8_t *a, const uint8_t *b, size_t limit, bool by_words) {
    size_t done = 0;
    for (; by_words && done + LZD_WORD <= limit; done += LZD_WORD) {
        uint64_t difference = lzd_load64(a + done) ^ lzd_load64(b + done);
        if (difference)
            return done + lzd_low_bit(difference) / 8;
    }
    while (done < limit && a[done] == b[done])
        done++;
    return done;
}

struct locus {
    struct node **link;    /* to the node at or below it */
    size_t depth, matched; /* of the pattern, and of that node's label */
};

LZD_INLINE struct locus descend(struct patricia *tree, const uint8_t *pattern, size_t length,
                                bool by_words) {
    struct locus at = {&tree->root, 0, 0};
    for (struct node **link;
         at.depth < length && (link = find_child(*at.link, pattern[at.depth]));) {
        const struct node *node = *link;
        at.link = link;
        at.depth++;
        at.matched = match(node->label, pattern + at.depth,
                           LZD_MIN(node->length, length - at.depth), by_words);
        at.depth += at.matched;
        if (at.matched < node->length)
            break;
    }
    return at;
}

LZD_INLINE struct locus locate(struct patricia *tree, const uint8_t *pattern, size_t length) {
    return tree->by_words ? descend(tree, pattern, length, true)
                          : descend(tree, pattern, length, false);
}

size_t patricia_search(struct patricia *tree, const uint8_t *pattern, size_t length) {
    return locate(tree, pattern, length).depth;
}

static void split(struct patricia *tree, struct node **link, uint32_t kept) {
    struct node *lower = *link;
    *link = new_node(tree, &(struct node){.label = lower->label, .length = kept, .size_class = 1});
    add_child(tree, link, lower->label[kept], lower);
    lower->label += kept + 1;
    lower->length -= kept + 1;
}

void patricia_insert(struct patricia *tree, const uint8_t *key, size_t length, uint64_t value) {
    struct locus at = locate(tree, key, length);
    if (at.matched < (*at.link)->length)
        split(tree, at.link, (uint32_t)at.matched);
    struct node *node = *at.link;
    if (at.depth < length) {
        size_t rest = length - at.depth - 1;
        node = take(tree, sizeof *node + rest);
        *node = (struct node){.label = node->firsts, .length = (uint32_t)rest};
        memcpy(node->firsts, key + at.depth + 1, rest);
        add_child(tree, at.link, key[at.depth], node);
    }
    if (!node->is_key) {
        node->is_key = true;
        node->value = value;
        tree->stats.keys++;
    }
}

struct patricia *patricia_new(bool by_words) {
    struct patricia *tree = allocate(1, sizeof *tree);
    *tree = (struct patricia){.by_words = by_words};
    tree->root = new_node(tree, &(struct node){.size_class = 1});
    return tree;
}

void patricia_free(struct patricia *tree) {
    for (uint8_t *chunk = tree->chunk, *earlier; chunk; chunk = earlier) {
        earlier = *(uint8_t **)(void *)chunk;
        free(chunk);
    }
    free(tree);
}

void patricia_measure(const struct patricia *tree, struct lzd_trie_stats *stats) {
    *stats = tree->stats;
}
