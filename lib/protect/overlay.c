/*
 * overlay.c - runs a healer over a stretch of the file, and keeps only what it changes
 *
 * Nothing is read for parity's sake until a reader meets damage. Then the stretch takes in every
 * group that can hold that place, so the cost does not grow with the file. Patches keep their
 * offsets, which rules out groups whose bytes have moved: those heal only when read from the front.
 */
#include "protect/overlay.h"

#include "protect/tap.h"

#include <lzd/protect.h>

enum { STRIDE = 8 << 20 }; /* Places are examined by the stride. */

struct patch {
    uint64_t offset;
    size_t size, at; /* in patch_bytes */
};

struct examination {
    struct lzd_overlay *overlay;
    uint64_t start, at, end;
    bool lacks_memory;
    struct lzd_tap tap;
};

void lzd_overlay_release(struct lzd_overlay *overlay) {
    lzd_bytes_release(&overlay->options->allocator, &overlay->patches);
    lzd_bytes_release(&overlay->options->allocator, &overlay->patch_bytes);
    lzd_bytes_release(&overlay->options->allocator, &overlay->examined);
}

static struct patch *patches(const struct lzd_overlay *overlay) {
    return overlay->patches.buffer.data;
}

static size_t patch_count(const struct lzd_overlay *overlay) {
    return overlay->patches.size / sizeof(struct patch);
}

/* The first patch that ends after `offset`. They are in order, and do not overlap. */
static size_t find_patch(const struct lzd_overlay *overlay, uint64_t offset) {
    size_t before = 0;
    for (size_t after = patch_count(overlay); before < after;) {
        size_t middle = before + (after - before) / 2;
        if (patches(overlay)[middle].offset + patches(overlay)[middle].size <= offset)
            before = middle + 1;
        else
            after = middle;
    }
    return before;
}

bool lzd_overlay_read_at(void *context, uint64_t offset, void *buffer, size_t size) {
    const struct lzd_overlay *overlay = context;
    uint8_t *bytes = buffer;
    size_t in_file =
        (size_t)LZD_MIN(size, overlay->file_size - LZD_MIN(offset, overlay->file_size));
    if (in_file > 0 && !overlay->read_at(overlay->context, offset, bytes, in_file))
        return false;
    memset(bytes + in_file, 0, size - in_file);
    for (size_t i = find_patch(overlay, offset);
         i < patch_count(overlay) && patches(overlay)[i].offset < offset + size; i++) {
        const struct patch *patch = &patches(overlay)[i];
        uint64_t from = LZD_MAX(offset, patch->offset);
        uint64_t to = LZD_MIN(offset + size, patch->offset + patch->size);
        memcpy(bytes + (from - offset),
               lzd_bytes_data(&overlay->patch_bytes) + patch->at + (from - patch->offset),
               (size_t)(to - from));
    }
    return true;
}

static bool insert_patch(struct lzd_overlay *overlay, size_t place, uint64_t offset,
                         struct lzd_view bytes) {
    const struct lzd_allocator *allocator = &overlay->options->allocator;
    struct patch patch = {offset, bytes.size, overlay->patch_bytes.size};
    if (!lzd_bytes_room(allocator, &overlay->patches, sizeof patch, 0) ||
        !lzd_bytes_append(allocator, &overlay->patch_bytes, bytes, 0))
        return false;
    struct patch *slot = patches(overlay) + place;
    memmove(slot + 1, slot, (patch_count(overlay) - place) * sizeof patch);
    *slot = patch;
    overlay->patches.size += sizeof patch;
    overlay->size = LZD_MAX(overlay->size, offset + bytes.size);
    return true;
}

/* An lzd_patch_fn. Stretches overlap, so it may have been told of this one before. */
static void add_patch(void *context, uint64_t offset, struct lzd_view bytes, size_t changed) {
    struct examination *examination = context;
    struct lzd_overlay *overlay = examination->overlay;
    offset += examination->start;
    size_t place = find_patch(overlay, offset);
    if (place < patch_count(overlay) && patches(overlay)[place].offset < offset + bytes.size)
        return;
    if (insert_patch(overlay, place, offset, bytes))
        overlay->healed += changed;
    else
        examination->lacks_memory = true;
}

static bool read_stretch(void *context, void *buffer, size_t *size) {
    struct examination *examination = context;
    const struct lzd_overlay *overlay = examination->overlay;
    uint64_t offset = examination->at;
    *size = (size_t)LZD_MIN(*size, examination->end - offset);
    examination->at += *size;
    return *size == 0 || overlay->read_at(overlay->context, offset, buffer, *size);
}

static enum lzd_status examine_stride(struct lzd_overlay *overlay, uint64_t from) {
    uint64_t start = from - LZD_MIN(from, LZD_GROUP_REACH);
    struct examination examination = {
        .overlay = overlay,
        .start = start,
        .at = start,
        .end = LZD_MIN(from + 2 * STRIDE + LZD_GROUP_REACH, overlay->file_size)};
    struct lzd_tap *tap = &examination.tap;
    lzd_tap_init(tap, overlay->options, read_stretch, &examination);
    tap->healer.mender.on_patch = add_patch;
    tap->healer.mender.context = &examination;
    for (struct lzd_view bytes; lzd_tap_next(tap, &bytes) && bytes.size > 0;)
        continue;
    lzd_tap_release(tap);
    return examination.lacks_memory ? LZD_ERR_MEMORY : tap->status;
}

enum lzd_status lzd_overlay_examine(struct lzd_overlay *overlay, uint64_t offset) {
    uint64_t from = LZD_MIN(offset, overlay->file_size) / STRIDE * STRIDE, healed = overlay->healed;
    const uint64_t *examined = overlay->examined.buffer.data;
    if (!lzd_protection_is_available() || overlay->options->flags & LZD_NO_HEALING)
        return LZD_DONE;
    for (size_t i = 0; i < overlay->examined.size / sizeof from; i++)
        if (examined[i] == from)
            return LZD_DONE;
    enum lzd_status status = examine_stride(overlay, from);
    struct lzd_view entry = {(const uint8_t *)&from, sizeof from};
    if (status != LZD_OK)
        return status;
    if (!lzd_bytes_append(&overlay->options->allocator, &overlay->examined, entry, 0))
        return LZD_ERR_MEMORY;
    return overlay->healed > healed ? LZD_OK : LZD_DONE;
}
