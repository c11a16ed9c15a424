/*
 * plan.c - when to try, and what to make of the trials
 *
 * Each segment gets a look (look.c). While the data looks as it did, the last finding stands, for
 * longer each time that it is confirmed. Otherwise filters are guessed (guess.h) and a
 * sample is coded with each (filters.c). Text that is rich in repeats and suggests no filter needs
 * no trial.
 *
 * Trials are paid from a credit that each segment adds to, which bounds their share of the time on
 * any input. Without credit, only the filters for numbers that are in use are checked.
 *
 * A sample cannot see far repeats, so a last pass (repeats.c) counts them wherever they could
 * overturn a finding: where the parse was left out, or a filter would hide them.
 */
#include "policy/plan.h"

#include "base/word.h"
#include "filter/branches.h"
#include "filter/lines.h"
#include "filter/records.h"
#include "policy/filters.h"
#include "policy/look.h"
#include "policy/repeats.h"
#include "policy/tuning.h"

/* The walk through one piece. */
struct walk {
    struct lzd_trial *trial;
    struct lzd_piece piece;
    const struct lzd_plan_effort *effort;
    uint64_t work, credit; /* what trials have been charged, and what they may be */

    struct lzd_finding finding; /* It stands, and was made for the segment at `found_at`, */
    uint32_t found_at;
    struct lzd_look look; /* which looked like this. */
    uint32_t roughness;
    uint32_t rest, rest_left; /* in segments */

    struct lzd_filter
        former; /* The last one for numbers that lost its place; data may swing back. */
    uint32_t former_at;
};

struct segment {
    const uint8_t *text;
    uint32_t at, size;
    struct lzd_look look;
    struct lzd_filter present; /* the finding's filter, in step with this segment */
};

/* ---- Finding ---- */

static void add_new(struct lzd_guesses *guesses, struct lzd_filter filter) {
    for (size_t i = 0; i < guesses->count; i++)
        if (lzd_is_same_filter(guesses->filter[i], filter))
            return;
    if (filter.kind != LZD_FILTER_NONE)
        lzd_guesses_add(guesses, filter);
}

static void add_known(const struct walk *walk, const struct segment *segment,
                      struct lzd_guesses *guesses) {
    add_new(guesses, (struct lzd_filter){.kind = segment->look.code});
    add_new(guesses, segment->present);
    if (guesses->count > 0 && !segment->look.is_text)
        add_new(guesses, lzd_filter_moved(walk->former, segment->at - walk->former_at));
}

/* A picture without dark pixels has the bytes of a text, but not its repeats. */
static struct lzd_guesses guess(struct walk *walk, const struct segment *segment, bool is_rich) {
    struct lzd_guesses guesses = {0};
    uint32_t lines = LZD_MIN(segment->size, LINES_SAMPLE);
    if (!segment->look.is_text || (!is_rich && segment->look.cost > FEW_LETTERS)) {
        lzd_guess_records(segment->text, segment->size, walk->effort->reach, &guesses);
        walk->work += walk->effort->sample; /* which takes about as long */
    }
    if (segment->look.is_text && guesses.count == 0 &&
        (walk->effort->care >= LZD_PLAN_QUICK || lzd_is_mostly_digits(&segment->look)))
        lzd_guess_lines(segment->text + (segment->size - lines) / 2, lines, &guesses);
    add_known(walk, segment, &guesses);
    return guesses;
}

static struct lzd_filter_trial sampling_of(const struct walk *walk, const struct segment *segment,
                                           const struct lzd_guesses *guesses) {
    return (struct lzd_filter_trial){segment->text, segment->size, walk->effort->sample, guesses,
                                     .present = segment->present};
}

static bool try_guesses(struct walk *walk, const struct segment *segment,
                        const struct lzd_guesses *guesses) {
    struct lzd_filter_trial sampling = sampling_of(walk, segment, guesses);
    return lzd_try_filters(walk->trial, &sampling, &walk->finding, &walk->work);
}

/*
 * A new kind of filter that has not won by far must win again, on a larger sample. A good parser
 * finds much in unfiltered numbers that the quick one misses, so a careful plan asks that.
 */
static bool confirm(struct walk *walk, const struct segment *segment) {
    const struct lzd_finding *found = &walk->finding;
    const struct lzd_setup *own =
        walk->effort->care >= LZD_PLAN_CAREFUL && lzd_is_for_numbers(found->filter.kind)
            ? walk->piece.setup
            : NULL;
    uint32_t by_far = own ? found->sizes.unfiltered / 2 : found->sizes.unfiltered / 4 * 3;
    if (found->filter.kind == LZD_FILTER_NONE || lzd_is_for_code(found->filter.kind) ||
        lzd_are_akin(found->filter.kind, segment->present.kind) ||
        (!own && walk->effort->sample >= segment->size) ||
        LZD_MIN(found->sizes.parsed, found->sizes.plain) < by_far)
        return true;
    struct lzd_guesses guesses = {1, {found->filter}};
    add_new(&guesses, (struct lzd_filter){.kind = segment->look.code});
    struct lzd_filter_trial again = sampling_of(walk, segment, &guesses);
    again.sample_size *= CONFIRMING_SAMPLES;
    again.setup = own;
    return lzd_try_filters(walk->trial, &again, &walk->finding, &walk->work);
}

/* The finding rests for longer each time that it is confirmed. */
static void note_finding(struct walk *walk, const struct segment *segment) {
    bool is_same = lzd_is_same_filter(segment->present, walk->finding.filter);
    if (!is_same && lzd_is_for_numbers(segment->present.kind) &&
        walk->effort->care > LZD_PLAN_HASTY) {
        walk->former = segment->present;
        walk->former_at = segment->at;
    }
    walk->found_at = segment->at;
    walk->look = segment->look;
    walk->roughness = lzd_roughness(walk->finding.filter, segment->text, segment->size);
    walk->rest = LZD_MIN(is_same ? 2 * walk->rest + 1 : 1, walk->effort->longest_rest);
    walk->rest_left = walk->rest;
}

static bool find_anew(struct walk *walk, const struct segment *segment) {
    bool is_rich = lzd_is_rich_in_repeats(segment->text + segment->size / 4, segment->size / 4 * 3,
                                          &segment->look);
    const struct lzd_guesses guesses = guess(walk, segment, is_rich);
    if (guesses.count == 0 && (is_rich || walk->effort->care == LZD_PLAN_FOR_MODEL ||
                               lzd_looks_like_noise(&segment->look)))
        walk->finding = (struct lzd_finding){0};
    else if (!try_guesses(walk, segment, &guesses) || !confirm(walk, segment))
        return false;
    note_finding(walk, segment);
    return true;
}

/* Numbers are checked again at any cost. Anything else is safely parsed, until credit comes. */
static bool find_without_credit(struct walk *walk, const struct segment *segment) {
    struct lzd_guesses known = {0};
    add_known(walk, segment, &known);
    bool has_numbers = lzd_is_for_numbers(segment->present.kind);
    if (!has_numbers)
        walk->finding = (struct lzd_finding){.filter.kind = segment->look.code};
    else if (!try_guesses(walk, segment, &known))
        return false;
    note_finding(walk, segment);
    if (!has_numbers)
        walk->rest = walk->rest_left = 0;
    return true;
}

/* For a segment that looks like the last. Two filters that have taken turns are always compared. */
static bool find_again(struct walk *walk, const struct segment *segment, bool has_credit) {
    if (walk->rest_left > 0 || segment->size < LZD_SEGMENT) {
        walk->rest_left -= walk->rest_left > 0;
        return true;
    }
    if (has_credit)
        return find_anew(walk, segment);
    return !lzd_are_akin(walk->former.kind, segment->present.kind) ||
           find_without_credit(walk, segment);
}

/* Bring the finding up to date. False if memory runs out. */
static bool find(struct walk *walk, const struct segment *segment) {
    walk->credit += walk->effort->credit;
    bool has_credit = walk->work < walk->credit;
    uint32_t roughness = lzd_roughness(segment->present, segment->text, segment->size);
    bool is_rougher = roughness > walk->roughness + walk->roughness / 4 + LZD_COST_ONE / 4;
    if (segment->at > 0 && !is_rougher && lzd_looks_alike(&walk->look, &segment->look))
        return find_again(walk, segment, has_credit);
    if (segment->look.code != LZD_FILTER_NONE && segment->look.code == segment->present.kind &&
        walk->rest > 0) {
        walk->look = segment->look; /* Code varies much, and this has had its trial. */
        return true;
    }
    walk->rest = 0;
    if (has_credit && segment->size >= walk->effort->shortest)
        return find_anew(walk, segment);
    bool is_still_smooth = walk->former.kind == LZD_FILTER_NONE && roughness > 0 && !is_rougher &&
                           roughness < segment->look.cost;
    return is_still_smooth || find_without_credit(walk, segment);
}

/* ---- Judging ---- */

/* Among few letters, a longer parse only finds more of the matches that chance makes. */
static bool wants_huffman(const struct walk *walk, const struct segment *segment) {
    struct lzd_sizes sizes = walk->finding.sizes;
    bool has_filter = walk->finding.filter.kind != LZD_FILTER_NONE;
    if (walk->effort->care == LZD_PLAN_FOR_MODEL || sizes.parsed == 0)
        return false;
    if (!has_filter && segment->look.cost < FEW_LETTERS)
        return sizes.plain < sizes.parsed + sizes.parsed / PLAIN_LEAD_SHARE;
    return sizes.plain + sizes.plain / PLAIN_LEAD_SHARE < sizes.parsed;
}

/* Quick parsers hurry through noise by themselves. It may hide repeats, so all is tried. */
static bool store_if_noise(struct walk *walk, const struct segment *segment,
                           struct lzd_verdict *verdict) {
    if (walk->effort->care < LZD_PLAN_THOROUGH || verdict->filter.kind != LZD_FILTER_NONE ||
        !lzd_looks_like_noise(&segment->look) || segment->size < walk->effort->shortest)
        return true;
    if (!lzd_trial_begin(walk->trial, segment->size))
        return false;
    lzd_trial_add(walk->trial, segment->text, segment->size);
    size_t size = lzd_trial_quick_size(walk->trial, &lzd_keen_recipe);
    if (size >= segment->size)
        verdict->treatment = LZD_STORE_IT;
    return size > 0;
}

static bool judge(struct walk *walk, uint32_t at, struct lzd_verdict *verdict) {
    struct segment segment = {.text = walk->piece.text + at,
                              .at = at,
                              .size = LZD_MIN(walk->piece.size - at, LZD_SEGMENT),
                              .present =
                                  lzd_filter_moved(walk->finding.filter, at - walk->found_at)};
    segment.look = lzd_look_at(segment.text, segment.size);
    if (!find(walk, &segment))
        return false;
    verdict->filter = lzd_filter_moved(walk->finding.filter, at - walk->found_at);
    if (!walk->piece.is_whole)
        return true;
    if (wants_huffman(walk, &segment))
        verdict->treatment = LZD_HUFFMAN_CODE_IT;
    return store_if_noise(walk, &segment, verdict);
}

/* ---- Far repeats ---- */

/* Repeats may join a segment of numbers to one that only lacks their filter, so then all count. */
static void want_repeats(const struct lzd_plan_effort *effort, const struct lzd_verdict *verdicts,
                         struct lzd_repeats *repeats, size_t count) {
    bool has_numbers = false;
    for (size_t i = 0; i < count; i++)
        has_numbers |= lzd_is_for_numbers(verdicts[i].filter.kind);
    for (size_t i = 0; i < count; i++)
        repeats[i].is_wanted = verdicts[i].treatment != LZD_PARSE_IT ||
                               (effort->care >= LZD_PLAN_CAREFUL &&
                                (has_numbers || lzd_is_for_code(verdicts[i].filter.kind)));
}

/* What is left of `size`, if each of the two ends of a repeat saves half of it. */
static uint32_t less_repeats(uint32_t size, uint32_t probes) {
    return size - size * LZD_MIN(probes, 2 * LZD_PROBES_IN_SEGMENT) / (2 * LZD_PROBES_IN_SEGMENT);
}

static bool needs_parse(struct lzd_verdict verdict, struct lzd_sizes sizes,
                        struct lzd_repeats repeats) {
    if (verdict.treatment == LZD_STORE_IT)
        return repeats.any > 0;
    /* A trial's hasty parse can lose much more to a Huffman code than a careful one would. */
    uint32_t parsed = LZD_MIN(sizes.parsed, sizes.plain + sizes.plain / HASTY_LOSS_SHARE);
    return repeats.distant > 0 &&
           less_repeats(LZD_MAX(parsed, sizes.plain), repeats.distant) <= sizes.plain;
}

/*
 * Differences hide the repeats of middling length; longer ones survive. Neighbours are judged
 * together, as a filter that is dropped here and there loses the copies between the two kinds.
 */
static void check_numbers(struct lzd_verdict *verdicts, const struct lzd_sizes *sizes,
                          const struct lzd_repeats *repeats, size_t count) {
    for (size_t first = 0, end; first < count; first = end + 1) {
        uint64_t with = 0, without = 0;
        for (end = first; end < count && lzd_is_for_numbers(verdicts[end].filter.kind); end++) {
            with += LZD_MIN(sizes[end].parsed, sizes[end].plain);
            without +=
                less_repeats(sizes[end].unfiltered, MEDIUM_REPEAT_WEIGHT * repeats[end].medium);
        }
        if (without < with)
            memset(verdicts + first, 0, (end - first) * sizeof *verdicts);
    }
}

/* A filter for code hides even long repeats, since what it writes depends on the place. */
static void heed_repeats(struct lzd_verdict *verdicts, const struct lzd_sizes *sizes,
                         const struct lzd_repeats *repeats, size_t count) {
    check_numbers(verdicts, sizes, repeats, count);
    for (size_t i = 0; i < count; i++) {
        if (lzd_is_for_code(verdicts[i].filter.kind) &&
            repeats[i].lengthy >= LZD_PROBES_IN_SEGMENT / 4)
            verdicts[i] = (struct lzd_verdict){0};
        if (needs_parse(verdicts[i], sizes[i], repeats[i]))
            verdicts[i].treatment = LZD_PARSE_IT;
    }
}

static void heed_far_matches(struct lzd_verdict *verdicts, struct lzd_piece piece) {
    for (uint32_t at = 0; piece.far.count > 0 && at < piece.size; at += LZD_SEGMENT, verdicts++) {
        uint32_t size = LZD_MIN(piece.size - at, LZD_SEGMENT), start = piece.offset + at;
        enum lzd_filter_kind kind = verdicts->filter.kind;
        uint32_t worth = lzd_is_for_code(kind) ? FAR_OVER_CODE : FAR_OVER_OTHERS;
        if (lzd_far_cover(piece.far, start, start + size) >
            (kind == LZD_FILTER_NONE ? 0 : size * worth / 256))
            *verdicts = (struct lzd_verdict){0};
    }
}

/* ---- The plan ---- */

enum {
    SEGMENT_MEMORY =
        sizeof(struct lzd_verdict) + sizeof(struct lzd_sizes) + sizeof(struct lzd_repeats)
};

void lzd_plan_init(struct lzd_plan *plan, const struct lzd_allocator *allocator,
                   struct lzd_chunk_coder *coder) {
    plan->segments = plan->far_table = (struct lzd_buffer){0};
    lzd_trial_init(&plan->trial, allocator, coder);
}

void lzd_plan_release(struct lzd_plan *plan) {
    lzd_buffer_release(plan->trial.allocator, &plan->segments);
    lzd_buffer_release(plan->trial.allocator, &plan->far_table);
    lzd_trial_release(&plan->trial);
}

uint64_t lzd_plan_memory(uint32_t size) {
    return (lzd_segments(size) + 1) * SEGMENT_MEMORY + LZD_CACHE_LINE +
           lzd_trial_memory(LZD_MIN(size, LZD_SEGMENT)) + lzd_repeats_memory(size);
}

const struct lzd_verdict *lzd_plan_make(struct lzd_plan *plan, struct lzd_piece piece) {
    const struct lzd_allocator *allocator = plan->trial.allocator;
    const struct lzd_plan_effort *effort = piece.effort;
    size_t count = lzd_segments(piece.size);
    if (!lzd_buffer_reserve(allocator, &plan->segments, (count + 1) * SEGMENT_MEMORY, 0, 0))
        return NULL;
    struct lzd_verdict *verdicts = memset(plan->segments.data, 0, (count + 1) * SEGMENT_MEMORY);
    if (piece.size < effort->shortest)
        return verdicts;
    struct lzd_sizes *sizes = (void *)(verdicts + count);
    struct lzd_repeats *repeats = (void *)(sizes + count);
    struct walk walk = {&plan->trial, piece, effort, .credit = effort->first_credit};
    for (uint32_t i = 0; i < count; i++) {
        if (!judge(&walk, i * LZD_SEGMENT, &verdicts[i]))
            return NULL;
        sizes[i] = walk.finding.sizes;
    }
    want_repeats(effort, verdicts, repeats, count);
    if (!lzd_repeats_count(allocator, &plan->far_table, piece.text, piece.size, repeats))
        return NULL;
    heed_repeats(verdicts, sizes, repeats, count);
    heed_far_matches(verdicts, piece);
    return verdicts;
}
