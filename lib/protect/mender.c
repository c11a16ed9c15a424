/*
 * mender.c - puts a rebuilt group in the place of its damaged bytes
 *
 *     window    | other bytes | the group, as found | its parity and end, if it is the last | ...
 *     parts     | as they are | rebuilt             | written anew                          |
 *
 * Where bytes have moved, the borders are a judgement. Other bytes may be frames without parity,
 * so in doubt they are kept: a reader then finds damage, where dropping them would lose text
 * unseen. They are dropped only if they are, byte for byte, earlier tries at this very frame.
 *
 * Looking at bytes that a call does not use up is charged to a budget, which keeps the work linear
 * in the input, whatever its records claim.
 */
#include "protect/mender.h"

#include "frame/skim.h"

enum { OTHER_BYTES, GROUP_BYTES, ENDING };
enum { SEARCHES_PER_BYTE = 16 };

struct job {
    struct lzd_mender *mender;
    struct lzd_window_view window;
    const struct lzd_parity_set *set;
    const struct lzd_group *group;
    bool is_linked;
    int32_t expected;  /* where the group should start */
    size_t records_at; /* where its records were seen */
};

static struct lzd_view window_part(const struct job *job, size_t from, size_t to) {
    return (struct lzd_view){job->window.data + from, to - from};
}

static size_t end_near(const struct job *job, int64_t end) {
    return (size_t)LZD_MIN(LZD_MAX(end, job->group->size / 2), (int64_t)job->records_at);
}

/* Its places count in the window. */
static void note_edit(const struct job *job, struct lzd_edit edit) {
    struct lzd_mender *mender = job->mender;
    mender->healed += edit.mended;
    edit.from += job->window.offset;
    edit.to += job->window.offset;
    edit.origin += job->window.offset;
    if (mender->on_edit)
        mender->on_edit(mender->context, edit);
}

static void note_removal(const struct job *job, size_t from, size_t to, size_t mended) {
    if (from < to)
        note_edit(job, (struct lzd_edit){.from = from, .to = to, .mended = mended});
}

/* The bytes that differ count as mended, and so do those that are too few or too many. */
static struct lzd_edit replacement(const struct job *job, size_t from, size_t to,
                                   struct lzd_view bytes) {
    size_t common = LZD_MIN(to - from, bytes.size);
    struct lzd_edit edit = {
        .from = from, .to = to, .bytes = bytes, .mended = LZD_MAX(to - from, bytes.size) - common};
    for (size_t i = 0; i < common; i++)
        edit.mended += job->window.data[from + i] != bytes.data[i];
    return edit;
}

/* ---- The group ---- */

static bool lies_within(const struct job *job, int64_t start) {
    return start >= 0 && start + job->group->size <= (int64_t)job->records_at;
}

static bool is_sound(const struct job *job) {
    return lies_within(job, job->expected) &&
           lzd_group_check(job->group, job->window.data + job->expected, NULL) == job->group->check;
}

static struct lzd_view rebuilt_unit(const struct job *job, uint32_t unit) {
    return (struct lzd_view){job->mender->rebuilt.bytes + unit * lzd_unit_size(job->group),
                             lzd_bytes_in_unit(job->group, unit)};
}

static bool is_unmoved(const struct job *job, int64_t start) {
    const uint32_t *places = job->mender->rebuilt.places;
    for (uint32_t unit = 0; unit < lzd_unit_count(job->group); unit++)
        if (places[unit] != LZD_NOWHERE &&
            places[unit] != start + ((int64_t)unit << job->group->unit_log))
            return false;
    return lies_within(job, start);
}

static void patch_window(const struct job *job, size_t start) {
    const struct lzd_rebuilt *rebuilt = &job->mender->rebuilt;
    for (uint32_t unit = 0; unit < lzd_unit_count(job->group); unit++) {
        if (rebuilt->places[unit] != LZD_NOWHERE || rebuilt->is_lost[unit])
            continue;
        struct lzd_view bytes = rebuilt_unit(job, unit);
        size_t at = start + unit * lzd_unit_size(job->group);
        note_edit(job, replacement(job, at, at + bytes.size, bytes));
        memcpy(job->window.data + at, bytes.data, bytes.size);
    }
}

/* Whether the first unit was found, and no other before it. */
static bool first_unit_leads(const struct job *job) {
    const uint32_t *places = job->mender->rebuilt.places;
    for (uint32_t unit = 1; unit < lzd_unit_count(job->group); unit++)
        if (places[unit] < places[0])
            return false;
    return places[0] != LZD_NOWHERE;
}

static size_t find_start(const struct job *job) {
    enum { TELLING = 32 }; /* Different frames hardly start with so many equal bytes. */
    const struct lzd_rebuilt *rebuilt = &job->mender->rebuilt;
    if (job->is_linked)
        return 0;
    if (first_unit_leads(job) || (int64_t)rebuilt->places[0] <= job->expected)
        return rebuilt->places[0];
    size_t others = lzd_skim(window_part(job, 0, job->records_at)).whole_frames;
    size_t start = LZD_MAX((size_t)LZD_MAX(job->expected, 0), others);
    size_t compared = LZD_MIN(LZD_MIN(start - others, TELLING), job->group->size);
    return memcmp(job->window.data + others, rebuilt->bytes, compared) == 0 ? others : start;
}

/* Unless the records confirm it, rather too early than too late: the next group drops the rest. */
static size_t find_end(const struct job *job, size_t start) {
    const uint32_t *places = job->mender->rebuilt.places;
    uint32_t unit = lzd_unit_count(job->group) - 1;
    while (unit > 0 && places[unit] == LZD_NOWHERE)
        unit--;
    int64_t shifted = (int64_t)places[unit] - ((int64_t)unit << job->group->unit_log);
    if (shifted != lzd_parity_set_start(job->set))
        shifted = LZD_MIN(shifted, (int64_t)start);
    return LZD_MAX(end_near(job, shifted + job->group->size), start);
}

/* Each run of units that stand together, or that were rebuilt, is put in at `end`. */
static void note_rebuilt_group(const struct job *job, size_t start, size_t end) {
    const uint32_t *places = job->mender->rebuilt.places;
    uint32_t count = lzd_unit_count(job->group);
    uint64_t healed = job->mender->healed;
    note_removal(job, start, end, 0);
    for (uint32_t unit = 0, next; unit < count; unit = next) {
        struct lzd_edit run = {.from = end,
                               .to = end,
                               .bytes = rebuilt_unit(job, unit),
                               .is_moved = places[unit] != LZD_NOWHERE,
                               .origin = places[unit]};
        for (next = unit + 1;
             next < count &&
             places[next] == (run.is_moved ? run.origin + run.bytes.size : LZD_NOWHERE);
             next++)
            run.bytes.size += lzd_bytes_in_unit(job->group, next);
        run.mended = run.is_moved ? next == count && job->mender->healed == healed : run.bytes.size;
        note_edit(job, run);
    }
}

/* How many bytes at `at` are those at `start`, short of `start`. */
static size_t common_start(const struct job *job, size_t at, size_t start) {
    const uint8_t *bytes = job->window.data;
    size_t size = 0, most = LZD_MIN(start - at, job->window.size - start);
    while (size < most && bytes[at + size] == bytes[start + size])
        size++;
    return size;
}

/*
 * Whether the bytes from `at` to a frame at `start` are all beginnings of that frame. One may seem
 * to run on into the magic number of the next.
 */
static bool are_earlier_tries(const struct job *job, size_t at, size_t start) {
    while (at < start) {
        size_t next = at + common_start(job, at, start),
               least = next - LZD_MIN(next - at, LZD_MAGIC_SIZE);
        while (next > least && next < start && job->window.data[next] != lzd_magic[0])
            next--;
        if (next == at || (next < start && job->window.data[next] != lzd_magic[0]))
            return false;
        at = next;
    }
    return true;
}

/* Where the other bytes end, before a group that is whole at `start`. */
static size_t drop_earlier_tries(const struct job *job, size_t start) {
    if (job->group->position > 0 || job->window.is_released)
        return start;
    size_t others = lzd_skim(window_part(job, 0, start)).whole_frames;
    if (!are_earlier_tries(job, others, start))
        return start;
    note_removal(job, others, start, start - others);
    return others;
}

static struct lzd_mended with_group(const struct job *job, size_t others, struct lzd_view bytes,
                                    size_t end) {
    return (struct lzd_mended){
        .is_whole = true, .used = end, .parts = {window_part(job, 0, others), bytes}};
}

static struct lzd_mended found_at(const struct job *job, size_t others, size_t start) {
    size_t end = start + job->group->size;
    return with_group(job, others, window_part(job, start, end), end);
}

static struct lzd_mended replace_group(const struct job *job) {
    size_t start = find_start(job);
    if (is_unmoved(job, (int64_t)start)) {
        patch_window(job, start);
        return found_at(job, start, start);
    }
    size_t end = find_end(job, start);
    note_rebuilt_group(job, start, end);
    return with_group(job, start, (struct lzd_view){job->mender->rebuilt.bytes, job->group->size},
                      end);
}

static struct lzd_mended pass_unmended(const struct job *job) {
    size_t end = end_near(job, (int64_t)lzd_parity_set_start(job->set) + job->group->size);
    return (struct lzd_mended){.used = end, .parts = {window_part(job, 0, end)}};
}

static bool mend_group(const struct job *job, struct lzd_mended *mended) {
    struct lzd_mender *mender = job->mender;
    size_t start = (size_t)job->expected;
    bool can_afford = mender->searched / SEARCHES_PER_BYTE <= job->window.offset + job->window.size;
    if (is_sound(job)) {
        *mended = found_at(job, drop_earlier_tries(job, start), start);
        return true;
    }
    if (can_afford && job->set->count < lzd_table_code(job->group).data_count) {
        mender->searched += job->group->size; /* These may have strayed from the rest. */
        return true;
    }
    if (!can_afford) {
        *mended = pass_unmended(job);
        return true;
    }
    enum lzd_status status =
        lzd_rebuild(job->set, job->window.data, job->expected, mender->allocator, &mender->rebuilt);
    bool is_whole = status == LZD_OK && mender->rebuilt.is_whole;
    if (status == LZD_OK && !is_whole && is_unmoved(job, job->expected))
        patch_window(job, (size_t)job->expected);
    *mended = is_whole ? replace_group(job) : pass_unmended(job);
    mender->searched += job->records_at - LZD_MIN(job->records_at, mended->used);
    return status != LZD_ERR_MEMORY;
}

/* ---- The end of a frame, which no later group covers ---- */

static bool are_records_in_place(const struct job *job, size_t at) {
    const struct lzd_parity_set *set = job->set;
    for (uint32_t number = 0; number < job->group->records; number++)
        if (set->places[number] != at + number * lzd_parity_record_size(job->group))
            return false;
    return true;
}

/* The parity is made from a copy, as the last unit must be filled up. */
static bool write_ending(const struct job *job, struct lzd_view bytes) {
    struct lzd_mender *mender = job->mender;
    struct lzd_buffer *copy = &mender->rebuilt.memory;
    struct lzd_group group = *job->group;
    size_t room = bytes.size + lzd_unit_size(&group);
    if (bytes.data != copy->data) {
        if (!lzd_buffer_reserve(mender->allocator, copy, room, room, 0))
            return false;
        memcpy(copy->data, bytes.data, bytes.size);
    }
    return lzd_group_write(&group, copy->data, mender->allocator, &mender->ending);
}

/*
 * Use up the ending that should start at `at`. If it is cut short, a copy of the frame that follows
 * is a second try at it. If only its end record is gone, a copy that has all of its own bytes is a
 * second frame.
 */
static bool use_ending(const struct job *job, int64_t at, struct lzd_mended *mended) {
    struct lzd_view window = window_part(job, 0, job->window.size);
    mended->used = lzd_parity_set_frame_end(job->set, window);
    bool is_closed = lzd_parity_set_is_closed(job->set, window);
    bool is_short = (int64_t)mended->used <
                    at + (int64_t)(lzd_group_parity_size(job->group) + job->group->end_size);
    mended->may_be_repeated = is_short || !is_closed;
    mended->repeats_below =
        is_short && !is_closed ? INT64_MAX : (int64_t)(job->window.offset + mended->used);
    return is_closed;
}

static bool mend_ending(const struct job *job, struct lzd_mended *mended) {
    size_t at = mended->used;
    bool is_closed = use_ending(job, (int64_t)at, mended);
    mended->parts[ENDING] = window_part(job, at, mended->used);
    if (is_closed && are_records_in_place(job, at))
        return true;
    if (!write_ending(job, mended->parts[GROUP_BYTES]))
        return false;
    mended->parts[ENDING] = lzd_bytes_view(&job->mender->ending);
    struct lzd_edit edit = replacement(job, at, mended->used, mended->parts[ENDING]);
    edit.follows_cut = mended->may_be_repeated && mended->used < job->window.size;
    note_edit(job, edit);
    return true;
}

static struct job job_for(struct lzd_mender *mender, struct lzd_window_view window,
                          const struct lzd_parity_set *set, bool is_linked) {
    return (struct job){.mender = mender,
                        .window = window,
                        .set = set,
                        .group = &set->group,
                        .is_linked = is_linked,
                        .expected = is_linked ? 0 : lzd_parity_set_start(set),
                        .records_at = set->places[set->first]};
}

bool lzd_mend(struct lzd_mender *mender, struct lzd_window_view window,
              const struct lzd_parity_set *set, bool is_linked, struct lzd_mended *mended) {
    struct job job = job_for(mender, window, set, is_linked);
    *mended = (struct lzd_mended){0};
    mender->protection = job.group->protection;
    if (job.records_at < job.group->size / 2)
        return true;
    return mend_group(&job, mended) &&
           (!mended->is_whole || !job.group->is_last || mend_ending(&job, mended));
}

void lzd_mend_repeat(struct lzd_mender *mender, struct lzd_window_view window,
                     const struct lzd_parity_set *set, struct lzd_mended *mended) {
    struct job job = job_for(mender, window, set, false);
    int64_t end = (int64_t)job.expected + job.group->size;
    *mended = (struct lzd_mended){.is_whole = true, .used = (size_t)LZD_MAX(end, 0)};
    if (job.group->is_last)
        use_ending(&job, end, mended);
    note_removal(&job, 0, mended->used, mended->used);
}

void lzd_mender_release(struct lzd_mender *mender) {
    lzd_buffer_release(mender->allocator, &mender->rebuilt.memory);
    lzd_bytes_release(mender->allocator, &mender->ending);
}
