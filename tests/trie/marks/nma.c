/* nma.c - nearest marked ancestors, beside a walk up the parents; and the steps that they take */
#include "support/allocator.h"
#include "trie/expect.h"
#include "trie/invariants.h"
#include "trie/model.h"

#include <stdlib.h>

enum shape { PATH, STAR, CATERPILLAR, RANDOM_TREE, SPLIT_PATH, RANDOM_SPLITS, SHAPES };
enum order { TOP_DOWN, BOTTOM_UP, HALVING, ORDERS };

struct tree {
    struct lzd_nma nma;
    struct lzd_allocator allocator;
    uint32_t *parent;
    bool *marked;
};

static struct tree new_tree(uint32_t nodes) {
    struct tree tree = {.allocator = lzd_allocator_or_default(NULL),
                        .parent = must_allocate(nodes * sizeof(uint32_t)),
                        .marked = memset(must_allocate(nodes), 0, nodes)};
    tree.marked[LZD_NMA_TOP] = true;
    EXPECT(lzd_nma_reserve(&tree.nma, &tree.allocator, 0) == LZD_OK);
    return tree;
}

static void free_tree(struct tree *tree) {
    lzd_nma_release(&tree->nma, &tree->allocator);
    free(tree->parent);
    free(tree->marked);
}

static void add_leaf(struct tree *tree, uint32_t parent) {
    tree->parent[lzd_nma_add_leaf(&tree->nma, parent)] = parent;
}

static void split_above(struct tree *tree, uint32_t child) {
    uint32_t node = lzd_nma_split_above(&tree->nma, child);
    tree->parent[node] = tree->parent[child];
    tree->parent[child] = node;
}

static void grow(struct tree *tree, enum shape shape, struct random *random) {
    uint32_t last = tree->nma.node_count - 1;
    EXPECT(lzd_nma_reserve(&tree->nma, &tree->allocator, 1) == LZD_OK);
    if (shape == PATH || last == 0)
        add_leaf(tree, last);
    else if (shape == STAR)
        add_leaf(tree, 1);
    else if (shape == CATERPILLAR)
        add_leaf(tree, last - last % 2);
    else if (shape == RANDOM_TREE || (shape == RANDOM_SPLITS && last % 2))
        add_leaf(tree, random_below(random, last + 1));
    else
        split_above(tree, 1 + random_below(random, last));
}

static void mark(struct tree *tree, uint32_t node) {
    tree->marked[node] = true;
    lzd_nma_mark(&tree->nma, node, node);
}

static uint32_t walk_up(const struct tree *tree, uint32_t node) {
    while (!tree->marked[node])
        node = tree->parent[node];
    return node;
}

static void compare(const struct tree *tree, uint32_t node) {
    uint32_t nearest = lzd_nma_nearest(&tree->nma, node, true);
    EXPECT(nearest == walk_up(tree, node) && lzd_nma_tag(&tree->nma, nearest) == nearest);
    if (node != LZD_NMA_TOP)
        EXPECT(lzd_nma_nearest(&tree->nma, node, false) == walk_up(tree, tree->parent[node]));
}

START_TEST(answers_equal_a_walk_up_the_parents) {
    enum { NODES = 3000 };
    struct random random = random_for_case(_i);
    uint32_t nodes_per_mark = 1U << _i / (SHAPES + 1) * 2;
    struct tree tree = new_tree(NODES);
    while (tree.nma.node_count < NODES) {
        uint32_t shape = (uint32_t)_i % (SHAPES + 1); /* The last one is a mixture. */
        grow(&tree, (enum shape)(shape < SHAPES ? shape : random_below(&random, SHAPES)), &random);
        if (random_below(&random, nodes_per_mark) == 0)
            mark(&tree, random_below(&random, tree.nma.node_count));
        compare(&tree, random_below(&random, tree.nma.node_count));
        if (tree.nma.node_count % 100 == 0)
            expect_no_fault(nma_fault(&tree.nma));
    }
    for (uint32_t round = 0; round < NODES; round++) {
        compare(&tree, round);
        mark(&tree, random_below(&random, NODES));
    }
    expect_no_fault(nma_fault(&tree.nma));
    free_tree(&tree);
}
END_TEST

/* A few marks in a large tree, so that unmarking joins some groups and leaves some marks dead. */
START_TEST(answers_stay_right_as_marks_come_and_go) {
    enum { NODES = 12000, TURNS = 600, QUERIES = 4 };
    struct random random = random_for_case(_i);
    struct tree tree = new_tree(NODES + TURNS);
    while (tree.nma.node_count < NODES)
        grow(&tree, (enum shape)_i, &random);
    uint32_t chosen[16];
    for (size_t i = 0; i < LZD_COUNT(chosen); i++)
        chosen[i] = 1 + random_below(&random, i % 2 ? NODES - 1 : 20);
    for (uint32_t turn = 0; turn < TURNS; turn++) {
        uint32_t node = chosen[random_below(&random, LZD_COUNT(chosen))];
        if (tree.marked[node]) {
            lzd_nma_unmark(&tree.nma, node);
            tree.marked[node] = false;
        } else {
            mark(&tree, node);
        }
        grow(&tree, RANDOM_SPLITS, &random);
        for (uint32_t query = 0; query < QUERIES; query++) {
            node = random_below(&random, NODES);
            EXPECT(lzd_nma_nearest_tag(&tree.nma, node, true, &(uint64_t){0}) ==
                   walk_up(&tree, node));
        }
        if (turn % 50 == 0)
            expect_no_fault(nma_fault(&tree.nma));
    }
    free_tree(&tree);
}
END_TEST

/* The nodes with every parent before its children. The caller frees them. */
static uint32_t *top_down(const struct tree *tree) {
    uint32_t nodes = tree->nma.node_count, *order = must_allocate(nodes * sizeof *order);
    uint32_t *children = memset(must_allocate(nodes * sizeof *order), 0, nodes * sizeof *order);
    for (uint32_t node = 1; node < nodes; node++)
        children[tree->parent[node]]++;
    order[0] = LZD_NMA_TOP;
    for (uint32_t start = 1, free_places = nodes; start < nodes; start++) {
        for (uint32_t node = start; node != LZD_NMA_TOP && !children[node];) {
            order[--free_places] = node;
            children[node] = UINT32_MAX;
            node = tree->parent[node];
            children[node]--;
        }
    }
    free(children);
    return order;
}

/* The middle, then the middles of both halves, and so on: the worst case for relabelling. */
static uint32_t halving(uint32_t turn, uint32_t nodes) {
    uint32_t parts = 1U << lzd_top_bit(turn);
    return (2 * (turn - parts) + 1) * (nodes / parts / 2);
}

/* Steps for each hundred updates. A query has no loop to count. `nodes` is a power of two. */
static uint64_t cost(enum shape shape, enum order order, uint32_t nodes, struct random *random) {
    struct tree tree = new_tree(nodes);
    while (tree.nma.node_count < nodes)
        grow(&tree, shape, random);
    uint32_t *sorted = top_down(&tree);
    for (uint32_t turn = 1; turn < nodes; turn++) {
        uint32_t at = order == TOP_DOWN    ? turn
                      : order == BOTTOM_UP ? nodes - turn
                                           : halving(turn, nodes);
        mark(&tree, sorted[at]);
        if (turn % (nodes / 4) == 0)
            compare(&tree, random_below(random, nodes));
    }
    uint64_t steps = tree.nma.steps * 100 / (2 * (uint64_t)nodes);
    free(sorted);
    free_tree(&tree);
    return steps;
}

START_TEST(steps_stay_flat_from_a_thousand_nodes_to_a_million) {
    struct random random = random_for_case(_i);
    enum shape shape = (enum shape)(_i % SHAPES);
    enum order order = (enum order)(_i / SHAPES);
    uint64_t few = cost(shape, order, 1U << 10, &random);
    uint64_t many = cost(shape, order, _i % 4 == 0 ? 1U << 20 : 1U << 16, &random);
    ck_assert_uint_le(many, few * 5 / 4);
    ck_assert_uint_le(many, 400);
}
END_TEST

START_TEST(a_failed_reservation_changes_nothing) {
    struct ledger ledger = {0};
    struct lzd_allocator allocator = ledger_allocator(&ledger);
    struct lzd_nma nma = {0};
    for (uint32_t last = LZD_NMA_TOP; last < 1000;) {
        if (ledger.calls >= ledger.fail_at)
            ledger.fail_at = ledger.calls + 2;
        enum lzd_status status = lzd_nma_reserve(&nma, &allocator, 1);
        EXPECT(status == (ledger.calls == ledger.fail_at ? LZD_ERR_MEMORY : LZD_OK));
        if (status == LZD_OK)
            last = lzd_nma_add_leaf(&nma, last);
        expect_no_fault(nma_fault(&nma));
    }
    ck_assert_int_eq(lzd_nma_reserve(&nma, &allocator, UINT32_MAX), LZD_ERR_TOO_LARGE);
    lzd_nma_release(&nma, &allocator);
    ck_assert_uint_eq(ledger.live_bytes, 0);
}
END_TEST

static void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, answers_equal_a_walk_up_the_parents, 0, (SHAPES + 1) * 5);
    tcase_add_loop_test(tests, steps_stay_flat_from_a_thousand_nodes_to_a_million, 0,
                        SHAPES * ORDERS);
    tcase_add_loop_test(tests, answers_stay_right_as_marks_come_and_go, 0, SHAPES);
    tcase_add_test(tests, a_failed_reservation_changes_nothing);
}

int main(void) { return run_tests("nma", add_tests); }
