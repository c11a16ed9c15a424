/*
 * nma.c - small sets handled in a word, under a tree of sets that relabels the smaller side
 *
 * Small sets. The tree is cut into sets of at most 32 nodes. A set is a forest whose roots all hang
 * from one node of another set, its anchor. Each member keeps its ancestors within the set as a
 * word, by rank, so the nearest marked one is the top bit of that word ANDed with the set's marks.
 * A full set is divided in two, each of at least 11 nodes, so n nodes make at most n/11 + 1 sets.
 *
 * The tree of sets. A query that finds no mark in its set asks the set's group: all sets with the
 * same nearest marked node above them share a group, and the group names that node.
 *
 *         y*                      y*              Marking x parts the group of y. Two sweeps in
 *        /  \                    /  \             lockstep collect the sets below x and the rest.
 *       x   [C]      ==>        x*  [C]           The one that ends first has the smaller side,
 *      / \                     / \                which gets a new group: here C. The old group
 *    [A] [B]                 [A] [B]              now names x.
 *
 * A set changes group only when its group halves, so all sweeps together take O(n/32 log n) steps,
 * which is O(n) for n below 2^32. Dividing a set takes 32 steps and is paid for by the 11 nodes
 * that filled it. Splitting an edge shifts one bit into the 32 masks of a set, without a branch.
 *
 * Unmarking joins the two groups again, by the same sweeps. They get a fixed number of steps:
 * if both sides are large the mark stays, but is dead.
 *
 * J. Westbrook, "Fast Incremental Planarity Testing", ICALP 1992.
 */
#include "trie/marks/nma.h"

enum { SET_SIZE = LZD_NMA_SET_SIZE, SMALLEST_PART = (SET_SIZE + 1) / 3, OUTSIDE = SET_SIZE };
enum { JOINING_STEPS = 64 };

static uint32_t bit(uint32_t position) { return 1U << position; }

static uint32_t slot_of(const struct lzd_nma *nma, uint32_t node) {
    return *lzd_nma_field(nma, LZD_NMA_PLACE, node) % SET_SIZE;
}

static uint32_t set_number(const struct lzd_nma *nma, uint32_t node) {
    return *lzd_nma_field(nma, LZD_NMA_PLACE, node) / SET_SIZE;
}

static struct lzd_nma_set *set_of(const struct lzd_nma *nma, uint32_t node) {
    return lzd_nma_set(nma, set_number(nma, node));
}

static uint32_t rank_at(const struct lzd_nma_set *set, uint32_t slot) {
    return lzd_top_bit(set->ancestors[slot]);
}

static uint32_t new_group(struct lzd_nma *nma, uint32_t answer) {
    uint32_t *answers = nma->answers.data, group;
    if (nma->free_group) {
        group = nma->free_group - 1;
        nma->free_group = answers[group];
    } else {
        group = nma->group_count++;
    }
    answers[group] = answer;
    return group;
}

/* The first set that hangs from the first of `anchors`. */
static uint32_t first_hanging(const struct lzd_nma *nma, const struct lzd_nma_set *set,
                              uint32_t anchors) {
    return *lzd_nma_field(nma, LZD_NMA_HANGING, set->nodes[rank_at(set, lzd_low_bit(anchors))]);
}

/* The anchors of a set whose nearest marked ancestor is the marked member of this rank. */
static uint32_t anchors_served_by(struct lzd_nma *nma, const struct lzd_nma_set *set,
                                  uint32_t rank) {
    uint32_t served = 0;
    for (uint32_t left = set->anchors; left; left &= left - 1, nma->steps++) {
        uint32_t slot = lzd_low_bit(left);
        served |= (uint32_t)((set->ancestors[slot] & set->marked) >> rank == 1) << slot;
    }
    return served;
}

/* ---- Small sets ---- */

/* Give `node` the next slot and the next rank of a set, below the members in `above`. */
static uint32_t append(struct lzd_nma *nma, uint32_t number, uint32_t node, uint32_t above) {
    struct lzd_nma_set *set = lzd_nma_set(nma, number);
    uint32_t slot = set->size++;
    set->ancestors[slot] = above | bit(slot);
    set->nodes[slot] = node;
    *lzd_nma_field(nma, LZD_NMA_PLACE, node) = number * SET_SIZE + slot;
    return slot;
}

static void note_anchor(struct lzd_nma_set *set, uint32_t slot) {
    set->anchors |= bit(slot);
    if (!(set->ancestors[slot] & set->marked))
        set->open |= bit(slot);
}

/* A full set, by rank, and how it is to be divided. */
struct division {
    uint8_t slot[SET_SIZE], parent[SET_SIZE];
    uint32_t cut;   /* the member, or OUTSIDE, from which the new set will hang */
    uint32_t moved; /* whole subtrees of children of `cut` */
};

/* Cut at a lowest node that has enough below it, so that no one child has too much. */
static struct division plan_division(const struct lzd_nma_set *set) {
    struct division plan = {.cut = OUTSIDE};
    for (uint32_t slot = 0; slot < SET_SIZE; slot++) {
        uint32_t rank = rank_at(set, slot), above = set->ancestors[slot] ^ bit(rank);
        plan.slot[rank] = (uint8_t)slot;
        plan.parent[rank] = (uint8_t)(above ? lzd_top_bit(above) : OUTSIDE);
    }
    uint32_t below[SET_SIZE + 1] = {0}, count[SET_SIZE + 1] = {0};
    for (uint32_t rank = SET_SIZE; !plan.moved;) {
        uint32_t parent = plan.parent[--rank];
        below[parent] |= below[rank] | bit(rank);
        count[parent] += count[rank] + 1;
        if (count[parent] >= SMALLEST_PART) {
            plan.cut = parent;
            plan.moved = below[parent];
        }
    }
    return plan;
}

/* The group of a set that hangs from this slot. */
static uint32_t group_below(struct lzd_nma *nma, const struct lzd_nma_set *set, uint32_t slot) {
    uint32_t hits = set->ancestors[slot] & set->marked;
    if (!hits)
        return set->group;
    uint32_t served = anchors_served_by(nma, set, lzd_top_bit(hits));
    return served ? lzd_nma_set(nma, first_hanging(nma, set, served))->group
                  : new_group(nma, set->nodes[lzd_top_bit(hits)]);
}

/* Deal the members of `old` out to two empty sets. */
static void deal(struct lzd_nma *nma, const struct lzd_nma_set *old, const struct division *plan,
                 uint32_t upper, uint32_t lower) {
    uint32_t path[SET_SIZE + 1]; /* by old rank: the new mask of ancestors */
    path[OUTSIDE] = 0;
    for (uint32_t rank = 0; rank < SET_SIZE; rank++) {
        bool moves = plan->moved >> rank & 1;
        uint32_t number = moves ? lower : upper, parent = plan->parent[rank];
        uint32_t above = moves && parent == plan->cut ? 0 : path[parent];
        uint32_t slot = append(nma, number, old->nodes[rank], above);
        struct lzd_nma_set *set = lzd_nma_set(nma, number);
        path[rank] = set->ancestors[slot];
        set->marked |= (old->marked >> rank & 1) << slot;
        if (old->anchors & bit(plan->slot[rank]))
            note_anchor(set, slot);
    }
    nma->steps += SET_SIZE;
}

static void divide(struct lzd_nma *nma, uint32_t upper) {
    struct lzd_nma_set *set = lzd_nma_set(nma, upper);
    const struct lzd_nma_set old = *set;
    const struct division plan = plan_division(set);
    bool inside = plan.cut != OUTSIDE;
    uint32_t anchor = inside ? old.nodes[plan.cut] : old.parent, lower = nma->set_count++;
    *lzd_nma_set(nma, lower) = (struct lzd_nma_set){
        .group = inside ? group_below(nma, set, plan.slot[plan.cut]) : old.group,
        .parent = anchor,
        .sibling = *lzd_nma_field(nma, LZD_NMA_HANGING, anchor)};
    *lzd_nma_field(nma, LZD_NMA_HANGING, anchor) = lower;
    set->size = set->marked = set->anchors = set->open = 0;
    deal(nma, &old, &plan, upper, lower);
    if (inside)
        note_anchor(set, slot_of(nma, anchor));
}

/* A node with no place yet, for which there is room in the set of `neighbour`. */
static uint32_t new_node_beside(struct lzd_nma *nma, uint32_t neighbour) {
    const uint8_t *set = (const uint8_t *)set_of(nma, neighbour);
    for (size_t line = 1; line <= sizeof(struct lzd_nma_set) / LZD_CACHE_LINE; line++)
        lzd_prefetch(set + line * LZD_CACHE_LINE);
    if (set_of(nma, neighbour)->size == SET_SIZE)
        divide(nma, set_number(nma, neighbour));
    nma->steps++;
    *lzd_nma_field(nma, LZD_NMA_HANGING, nma->node_count) = 0;
    return nma->node_count++;
}

uint32_t lzd_nma_add_leaf(struct lzd_nma *nma, uint32_t parent) {
    uint32_t leaf = new_node_beside(nma, parent);
    append(nma, set_number(nma, parent), leaf,
           set_of(nma, parent)->ancestors[slot_of(nma, parent)]);
    return leaf;
}

uint32_t lzd_nma_split_above(struct lzd_nma *nma, uint32_t child) {
    uint32_t node = new_node_beside(nma, child);
    struct lzd_nma_set *set = set_of(nma, child);
    uint32_t path = set->ancestors[slot_of(nma, child)], rank = lzd_top_bit(path);

    /* The node takes the child's rank; later ones move up. Below the child both bits are set. */
    uint32_t earlier = bit(rank) - 1, copied = earlier | bit(rank);
    for (uint32_t slot = 0; slot < SET_SIZE; slot++)
        set->ancestors[slot] = (set->ancestors[slot] & copied) | (set->ancestors[slot] & ~earlier)
                                                                     << 1;
    set->marked = (set->marked & earlier) | (set->marked & ~earlier) << 1;
    memmove(set->nodes + rank + 1, set->nodes + rank, (set->size - rank) * sizeof node);
    set->nodes[rank] = node;
    set->ancestors[set->size] = path;
    *lzd_nma_field(nma, LZD_NMA_PLACE, node) = set_number(nma, child) * SET_SIZE + set->size++;
    return node;
}

/* ---- The tree of sets ---- */

/* A breadth-first search, in steps of constant time, for the sets that one marked node serves. */
struct sweep {
    const struct lzd_nma_set *set; /* whose anchors are being followed */
    uint32_t anchors;              /* that are left of it */
    uint32_t hanging;              /* the next set to collect, or 0 */
    uint32_t first, last;          /* the sets collected, linked by `queued` */
    uint32_t unopened;             /* the first of them whose anchors are still to come, or 0 */
};

static struct sweep start_sweep(struct lzd_nma *nma, uint32_t marked_node) {
    const struct lzd_nma_set *set = set_of(nma, marked_node);
    uint32_t rank = rank_at(set, slot_of(nma, marked_node));
    return (struct sweep){.set = set, .anchors = anchors_served_by(nma, set, rank)};
}

static void collect(struct lzd_nma *nma, struct sweep *sweep) {
    uint32_t number = sweep->hanging;
    struct lzd_nma_set *set = lzd_nma_set(nma, number);
    set->queued = 0;
    *(sweep->last ? &lzd_nma_set(nma, sweep->last)->queued : &sweep->first) = number;
    sweep->last = number;
    if (!sweep->unopened)
        sweep->unopened = number;
    sweep->hanging = set->sibling;
}

/* Collect a set, or pass one that has none below it. Returns false once the sweep has all. */
static bool advance(struct lzd_nma *nma, struct sweep *sweep) {
    nma->steps++;
    if (!sweep->hanging && !sweep->anchors) {
        if (!sweep->unopened)
            return false;
        sweep->set = lzd_nma_set(nma, sweep->unopened);
        sweep->anchors = sweep->set->open;
        sweep->unopened = sweep->set->queued;
    }
    if (!sweep->hanging && sweep->anchors) {
        sweep->hanging = first_hanging(nma, sweep->set, sweep->anchors);
        sweep->anchors &= sweep->anchors - 1;
    }
    if (sweep->hanging)
        collect(nma, sweep);
    return true;
}

static void move_sets(struct lzd_nma *nma, const struct sweep *sweep, uint32_t group) {
    for (uint32_t set = sweep->first; set; set = lzd_nma_set(nma, set)->queued, nma->steps++)
        lzd_nma_set(nma, set)->group = group;
}

static void relabel(struct lzd_nma *nma, const struct sweep *sweep, uint32_t answer) {
    if (sweep->first)
        move_sets(nma, sweep, new_group(nma, answer));
}

void lzd_nma_mark(struct lzd_nma *nma, uint32_t node, uint32_t tag) {
    struct lzd_nma_set *set = set_of(nma, node);
    uint32_t mark = bit(rank_at(set, slot_of(nma, node)));
    *lzd_nma_field(nma, LZD_NMA_TAG, node) = tag;
    nma->steps++;
    if (set->marked & mark)
        return;
    set->marked |= mark;
    struct sweep below = start_sweep(nma, node);
    if (!below.anchors)
        return;
    set->open &= ~below.anchors;

    uint32_t group = lzd_nma_set(nma, first_hanging(nma, set, below.anchors))->group;
    uint32_t *answer = (uint32_t *)nma->answers.data + group;
    struct sweep rest = start_sweep(nma, *answer);
    while (advance(nma, &rest)) {
        if (!advance(nma, &below)) {
            relabel(nma, &below, node);
            return;
        }
    }
    relabel(nma, &rest, *answer);
    *answer = node;
}

/* The sets of a sweep that has ended join the group of another that has begun, under `answer`. */
static void join(struct lzd_nma *nma, const struct sweep *ended, const struct sweep *other,
                 uint32_t answer) {
    uint32_t *answers = nma->answers.data, group = lzd_nma_set(nma, other->first)->group;
    if (ended->first) {
        uint32_t emptied = lzd_nma_set(nma, ended->first)->group;
        move_sets(nma, ended, group);
        answers[emptied] = nma->free_group;
        nma->free_group = emptied + 1;
    }
    answers[group] = answer;
}

/* Hand the sets that `node` serves to the mark above it. Returns false if that takes too long. */
static bool hand_over(struct lzd_nma *nma, uint32_t node, struct sweep below) {
    uint32_t above = lzd_nma_nearest(nma, node, false);
    struct sweep rest = start_sweep(nma, above);
    for (uint32_t step = 0; step < JOINING_STEPS; step++) {
        if (!advance(nma, &below)) {
            join(nma, &below, &rest, above);
            return true;
        }
        if (!advance(nma, &rest)) {
            join(nma, &rest, &below, above);
            return true;
        }
    }
    return false;
}

void lzd_nma_unmark(struct lzd_nma *nma, uint32_t node) {
    struct lzd_nma_set *set = set_of(nma, node);
    struct sweep below = start_sweep(nma, node);
    *lzd_nma_field(nma, LZD_NMA_TAG, node) = 0;
    nma->steps++;
    if (below.anchors && !hand_over(nma, node, below))
        return;
    set->marked &= ~bit(rank_at(set, slot_of(nma, node)));
    for (uint32_t left = below.anchors; left; left &= left - 1)
        note_anchor(set, lzd_low_bit(left));
}

/* ---- Memory ---- */

static bool reserve_items(const struct lzd_allocator *allocator, struct lzd_buffer *buffer,
                          size_t kept, size_t count, size_t size) {
    if (count > SIZE_MAX / 2 / size)
        return false;
    return count * size <= buffer->capacity ||
           lzd_buffer_reserve(allocator, buffer, count * size, 2 * kept * size, kept * size);
}

enum lzd_status lzd_nma_reserve(struct lzd_nma *nma, const struct lzd_allocator *allocator,
                                uint32_t more) {
    uint64_t nodes = (uint64_t)LZD_MAX(nma->node_count, 1) + more;
    if (nodes > bit(LZD_NMA_NODE_BITS))
        return LZD_ERR_TOO_LARGE;
    /* A new node divides at most one set, and no group is without a set. */
    size_t sets = LZD_MIN((size_t)nma->set_count + more, (size_t)nodes / SMALLEST_PART) + 1;
    for (size_t field = 0; field < LZD_NMA_FIELDS; field++)
        if (!reserve_items(allocator, &nma->fields[field], nma->node_count, (size_t)nodes,
                           sizeof(uint32_t)))
            return LZD_ERR_MEMORY;
    if (!reserve_items(allocator, &nma->sets, nma->set_count, sets, sizeof(struct lzd_nma_set)) ||
        !reserve_items(allocator, &nma->answers, nma->set_count, sets, sizeof(uint32_t)))
        return LZD_ERR_MEMORY;
    if (!nma->node_count) {
        nma->node_count = nma->set_count = 1;
        *lzd_nma_field(nma, LZD_NMA_TAG, LZD_NMA_TOP) = 0;
        *lzd_nma_field(nma, LZD_NMA_HANGING, LZD_NMA_TOP) = 0;
        *lzd_nma_set(nma, 0) = (struct lzd_nma_set){.marked = 1};
        append(nma, 0, LZD_NMA_TOP, 0);
    }
    return LZD_OK;
}

void lzd_nma_release(struct lzd_nma *nma, const struct lzd_allocator *allocator) {
    for (size_t field = 0; field < LZD_NMA_FIELDS; field++)
        lzd_buffer_release(allocator, &nma->fields[field]);
    lzd_buffer_release(allocator, &nma->sets);
    lzd_buffer_release(allocator, &nma->answers);
}

size_t lzd_nma_bytes(const struct lzd_nma *nma) {
    size_t bytes = nma->sets.capacity + nma->answers.capacity;
    for (size_t field = 0; field < LZD_NMA_FIELDS; field++)
        bytes += nma->fields[field].capacity;
    return bytes;
}
