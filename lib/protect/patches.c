/*
 * patches.c - a seekable input: runs the healer over the file, and keeps only what it changes
 *
 * Nothing is read for parity's sake until a reader meets damage. Then a stretch is examined that
 * takes in every group that can hold that place, so the cost does not grow with the file. That will
 * do for bytes that were changed where they stand. If any have moved, every later offset depends on
 * them, and the whole file is examined instead, once. Memory is that of the rebuilt bytes.
 */
#include "protect/input.h"

enum {
    STRIDE = 8 << 20, /* Places are examined by the stride. */
    EDGE = 1 << 20    /* A group that starts so near the start of a stretch may be cut by it. */
};

/* They are in order. Between them, and after the last, the file's bytes stand as they are. */
struct patch {
    uint64_t at, size; /* in the healed input */
    uint64_t origin;   /* of its bytes: in the file if it is moved, or else in patch_bytes */
    uint64_t next;     /* where the file goes on after it */
    bool is_moved;
};

struct examination {
    struct lzd_input *input;
    uint64_t start, at, end;
    bool has_moved_bytes, lacks_memory;
};

static struct patch *patches(const struct lzd_input *input) { return input->patches.buffer.data; }

static size_t patch_count(const struct lzd_input *input) {
    return input->patches.size / sizeof(struct patch);
}

/* The first patch that ends after `offset`. */
static size_t find_patch(const struct lzd_input *input, uint64_t offset) {
    size_t before = 0;
    for (size_t after = patch_count(input); before < after;) {
        size_t middle = before + (after - before) / 2;
        if (patches(input)[middle].at + patches(input)[middle].size <= offset)
            before = middle + 1;
        else
            after = middle;
    }
    return before;
}

/* What to add to an offset in the file just before this patch, modulo 2^64, to have it healed. */
static uint64_t shift_before(const struct lzd_input *input, size_t number) {
    if (number == 0)
        return 0;
    const struct patch *previous = &patches(input)[number - 1];
    return previous->at + previous->size - previous->next;
}

bool lzd_input_read_at(void *context, uint64_t offset, void *buffer, size_t size) {
    const struct lzd_input *input = context;
    uint8_t *bytes = buffer;
    for (size_t count; size > 0; offset += count, bytes += count, size -= count) {
        size_t number = find_patch(input, offset);
        struct patch patch = {.at = UINT64_MAX};
        if (number < patch_count(input))
            patch = patches(input)[number];
        bool is_inside = offset >= patch.at;
        uint64_t origin =
            offset + (is_inside ? patch.origin - patch.at : -shift_before(input, number));
        count = (size_t)LZD_MIN(size, patch.at + (is_inside ? patch.size : 0) - offset);
        if (is_inside && !patch.is_moved)
            memcpy(bytes, lzd_bytes_data(&input->patch_bytes) + origin, count);
        else if (!input->read_at(input->context, origin, bytes, count))
            return false;
    }
    return true;
}

static bool insert_patch(struct lzd_input *input, size_t number, const struct lzd_edit *edit) {
    const struct lzd_allocator *allocator = &input->options->allocator;
    struct patch patch = {edit->from + shift_before(input, number), edit->bytes.size,
                          edit->is_moved ? edit->origin : input->patch_bytes.size, edit->to,
                          edit->is_moved};
    if (!lzd_bytes_room(allocator, &input->patches, sizeof patch, 0) ||
        (!edit->is_moved && !lzd_bytes_append(allocator, &input->patch_bytes, edit->bytes, 0)))
        return false;
    struct patch *slot = patches(input) + number;
    memmove(slot + 1, slot, (patch_count(input) - number) * sizeof patch);
    *slot = patch;
    input->patches.size += sizeof patch;
    input->size = input->file_size + shift_before(input, patch_count(input));
    input->patched += edit->mended;
    return true;
}

/* An lzd_edit_fn for the whole file. */
static void take_any_edit(void *context, struct lzd_edit edit) {
    struct examination *examination = context;
    struct lzd_input *input = examination->input;
    examination->lacks_memory |= !insert_patch(input, patch_count(input), &edit);
}

/* An lzd_edit_fn for a stretch. Stretches overlap, so it may have been told of this one before. */
static void take_edit_in_place(void *context, struct lzd_edit edit) {
    struct examination *examination = context;
    struct lzd_input *input = examination->input;
    edit.from += examination->start;
    edit.to += examination->start;
    bool is_at_end = edit.to == input->file_size;
    if (edit.is_moved || (examination->start > 0 && edit.from < examination->start + EDGE) ||
        (edit.to == examination->end && !is_at_end))
        return;
    size_t number = find_patch(input, edit.from);
    uint64_t replaced = edit.to - edit.from;
    if (edit.follows_cut || edit.bytes.size < replaced ||
        (edit.bytes.size > replaced && !is_at_end))
        examination->has_moved_bytes = true;
    else if (replaced > 0 && (number == patch_count(input) || patches(input)[number].at >= edit.to))
        examination->lacks_memory |= !insert_patch(input, number, &edit);
}

static bool read_stretch(void *context, void *buffer, size_t *size) {
    struct examination *examination = context;
    const struct lzd_input *input = examination->input;
    uint64_t offset = examination->at;
    *size = (size_t)LZD_MIN(*size, examination->end - offset);
    examination->at += *size;
    return *size == 0 || input->read_at(input->context, offset, buffer, *size);
}

static enum lzd_status examine(struct examination *examination, lzd_edit_fn *on_edit) {
    struct lzd_input stretch;
    lzd_input_init(&stretch, examination->input->options);
    stretch.read = read_stretch;
    stretch.context = stretch.healer.mender.context = examination;
    stretch.healer.mender.on_edit = on_edit;
    examination->at = examination->start;
    for (struct lzd_view bytes; !examination->has_moved_bytes &&
                                lzd_input_pull(&stretch, SIZE_MAX, &bytes) && bytes.size > 0;)
        examination->has_moved_bytes |= on_edit != take_any_edit && stretch.healer.has_gone_back;
    lzd_input_release(&stretch);
    return examination->lacks_memory ? LZD_ERR_MEMORY : stretch.status;
}

static void forget_patches(struct lzd_input *input) {
    input->patches.size = input->patch_bytes.size = input->examined.size = 0;
    input->patched = 0;
    input->size = input->file_size;
}

static enum lzd_status examine_all(struct lzd_input *input) {
    forget_patches(input);
    enum lzd_status status =
        examine(&(struct examination){.input = input, .end = input->file_size}, take_any_edit);
    input->is_all_examined = status == LZD_OK;
    if (status != LZD_OK)
        forget_patches(input);
    return status;
}

static bool is_examined(const struct lzd_input *input, uint64_t from) {
    const uint64_t *examined = input->examined.buffer.data;
    for (size_t i = 0; i < input->examined.size / sizeof from; i++)
        if (examined[i] == from)
            return true;
    return input->is_all_examined;
}

enum lzd_status lzd_input_mend_near(struct lzd_input *input, uint64_t offset) {
    uint64_t from = LZD_MIN(offset, input->file_size) / STRIDE * STRIDE, patched = input->patched;
    if (!lzd_input_heals(input) || is_examined(input, from))
        return LZD_DONE;
    struct examination examination = {
        .input = input,
        .start = from - LZD_MIN(from, LZD_GROUP_REACH),
        .end = LZD_MIN(from + 2 * STRIDE + LZD_GROUP_REACH, input->file_size)};
    enum lzd_status status = examine(&examination, take_edit_in_place);
    if (status != LZD_OK || examination.has_moved_bytes)
        return status != LZD_OK ? status : examine_all(input);
    struct lzd_view entry = {(const uint8_t *)&from, sizeof from};
    if (!lzd_bytes_append(&input->options->allocator, &input->examined, entry, 0))
        return LZD_ERR_MEMORY;
    return input->patched > patched ? LZD_OK : LZD_DONE;
}
