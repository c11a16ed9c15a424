/*
 * mender.c - puts a rebuilt group in the place of its damaged bytes
 *
 *     window    | other bytes | the group, as found | its parity and end, if it is the last | ...
 *     parts     | as they are | rebuilt             | written anew                          |
 *
 * Where bytes have moved, the borders are a judgement. Other bytes may be frames without parity,
 * so in doubt they are kept: a reader then finds damage, where dropping them would lose text
 * unseen. Every call uses up at least half as much of the window as the group is long, which keeps
 * the work linear in the input, whatever its records claim.
 */
#include "protect/mender.h"

#include "protect/walk.h"

enum { OTHER_BYTES, GROUP_BYTES, ENDING };

struct job {
    struct lzd_mender *mender;
    struct lzd_window_view window;
    const struct lzd_sighting *sighting;
    const struct lzd_group *group;
    bool is_linked;
    int32_t expected;  /* where the group should start */
    size_t records_at; /* where the first of its records was seen */
};

static struct lzd_view window_part(const struct job *job, size_t from, size_t to) {
    return (struct lzd_view){job->window.data + from, to - from};
}

static size_t end_near(const struct job *job, int64_t end) {
    return (size_t)LZD_MIN(LZD_MAX(end, job->group->size / 2), (int64_t)job->records_at);
}

/* Count the bytes that differ from the window's or lie past it, and report them. */
static void note_patch(const struct job *job, size_t at, struct lzd_view bytes) {
    struct lzd_mender *mender = job->mender;
    size_t changed = 0;
    for (size_t i = 0; i < bytes.size; i++)
        changed += at + i >= job->window.size || job->window.data[at + i] != bytes.data[i];
    mender->healed += changed;
    if (mender->on_patch)
        mender->on_patch(mender->context, job->window.offset + at, bytes, changed);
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
        note_patch(job, at, bytes);
        memcpy(job->window.data + at, bytes.data, bytes.size);
    }
}

static size_t find_start(const struct job *job) {
    enum { TELLING = 32 }; /* Different frames hardly start with so many equal bytes. */
    const struct lzd_rebuilt *rebuilt = &job->mender->rebuilt;
    if (job->is_linked)
        return 0;
    if (rebuilt->places[0] != LZD_NOWHERE)
        return rebuilt->places[0];
    size_t others = lzd_walk_records(window_part(job, 0, job->records_at)).whole_frames;
    size_t start = LZD_MAX((size_t)LZD_MAX(job->expected, 0), others);
    size_t compared = LZD_MIN(LZD_MIN(start - others, TELLING), job->group->size);
    return memcmp(job->window.data + others, rebuilt->bytes, compared) == 0 ? others : start;
}

/* Rather too early than too late: the next group drops what is left over before it. */
static size_t find_end(const struct job *job, size_t start) {
    const uint32_t *places = job->mender->rebuilt.places;
    uint32_t unit = lzd_unit_count(job->group) - 1;
    while (unit > 0 && places[unit] == LZD_NOWHERE)
        unit--;
    int64_t shifted = (int64_t)places[unit] - ((int64_t)unit << job->group->unit_log);
    return LZD_MAX(end_near(job, LZD_MIN(shifted, (int64_t)start) + job->group->size), start);
}

static void count_rebuilt_units(const struct job *job) {
    uint64_t count = 0;
    for (uint32_t unit = 0; unit < lzd_unit_count(job->group); unit++)
        if (job->mender->rebuilt.places[unit] == LZD_NOWHERE)
            count += lzd_bytes_in_unit(job->group, unit);
    job->mender->healed += LZD_MAX(count, 1);
}

static struct lzd_mended found_at(const struct job *job, size_t start) {
    size_t end = start + job->group->size;
    return (struct lzd_mended){
        true, end, {window_part(job, 0, start), window_part(job, start, end), {0}}};
}

static struct lzd_mended replace_group(const struct job *job) {
    size_t start = find_start(job);
    if (is_unmoved(job, (int64_t)start)) {
        patch_window(job, start);
        return found_at(job, start);
    }
    count_rebuilt_units(job);
    struct lzd_view bytes = {job->mender->rebuilt.bytes, job->group->size};
    return (struct lzd_mended){
        true, find_end(job, start), {window_part(job, 0, start), bytes, {0}}};
}

static struct lzd_mended pass_unmended(const struct job *job) {
    size_t end = end_near(job, (int64_t)lzd_sighting_start(job->sighting) + job->group->size);
    return (struct lzd_mended){false, end, {window_part(job, 0, end), {0}, {0}}};
}

static bool mend_group(const struct job *job, struct lzd_mended *mended) {
    struct lzd_mender *mender = job->mender;
    if (is_sound(job)) {
        *mended = found_at(job, (size_t)job->expected);
        return true;
    }
    enum lzd_status status = lzd_rebuild(job->sighting, job->window.data, job->expected,
                                         mender->allocator, &mender->rebuilt);
    bool is_whole = status == LZD_OK && mender->rebuilt.is_whole;
    if (status == LZD_OK && !is_whole && is_unmoved(job, job->expected))
        patch_window(job, (size_t)job->expected);
    *mended = is_whole ? replace_group(job) : pass_unmended(job);
    return status != LZD_ERR_MEMORY;
}

/* ---- The end of a frame, which no later group covers ---- */

static bool is_ending_sound(const struct job *job, size_t at) {
    const struct lzd_sighting *sighting = job->sighting;
    for (uint32_t number = 0; number < job->group->records; number++)
        if (sighting->places[number] != at + number * lzd_parity_record_size(job->group))
            return false;
    return lzd_sighting_is_closed(sighting, window_part(job, 0, job->window.size));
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

static bool mend_ending(const struct job *job, struct lzd_mended *mended) {
    size_t at = mended->used;
    mended->used = lzd_sighting_frame_end(job->sighting, window_part(job, 0, job->window.size));
    mended->parts[ENDING] = window_part(job, at, mended->used);
    if (is_ending_sound(job, at))
        return true;
    if (!write_ending(job, mended->parts[GROUP_BYTES]))
        return false;
    struct lzd_view ending = mended->parts[ENDING] = lzd_bytes_view(&job->mender->ending);
    size_t found = mended->used - at;
    if (found == ending.size || (found < ending.size && mended->used == job->window.size &&
                                 lzd_sighting_end(job->sighting) == at + ending.size))
        note_patch(job, at, ending);
    else
        job->mender->healed += LZD_MAX(found, ending.size) - LZD_MIN(found, ending.size);
    return true;
}

bool lzd_mend(struct lzd_mender *mender, struct lzd_window_view window,
              const struct lzd_sighting *sighting, bool is_linked, struct lzd_mended *mended) {
    struct job job = {.mender = mender,
                      .window = window,
                      .sighting = sighting,
                      .group = &sighting->group,
                      .is_linked = is_linked,
                      .expected = is_linked ? 0 : lzd_sighting_start(sighting),
                      .records_at = sighting->places[sighting->first]};
    *mended = (struct lzd_mended){0};
    mender->protection = job.group->protection;
    if (job.records_at < job.group->size / 2)
        return true;
    return mend_group(&job, mended) &&
           (!mended->is_whole || !job.group->is_last || mend_ending(&job, mended));
}

void lzd_mender_release(struct lzd_mender *mender) {
    lzd_buffer_release(mender->allocator, &mender->rebuilt.memory);
    lzd_bytes_release(mender->allocator, &mender->ending);
}
