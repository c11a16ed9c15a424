/*
 * link.c - reads a dictionary or an old file into memory, behind all layers of compression
 *
 * It is not mapped: if it changed under the encoder, no file would ever restore the archive.
 *
 * Archives of the first releases may name a compressed file's own bytes. Those are read when a
 * frame asks for another file than the text. They serve even if they cannot be restored, so that
 * fault is told only once it is clear that they are not what is wanted.
 */
#include "link.h"

#include "io.h"
#include "message.h"
#include "reader/source.h"
#include "report.h"

#include <errno.h>
#include <inttypes.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zlib.h>

enum { PIECE = 256 << 10, HUGE_PAGE = 2 << 20 };

struct bytes {
    uint8_t *data;
    size_t size, room;
};

struct link {
    const struct original *file;
    const char *path, *path_before;
    int fd;
    bool is_old_version, is_compressed;
    struct bytes text, raw; /* Those of a regular file are read only if they are needed. */
    struct lzd_dictionary *prepared, *prepared_raw;
    uint32_t raw_crc;

    struct reader *failed; /* that could not restore it */
    struct file_id needed; /* by the frame at which it failed */
    bool is_told, is_excused;
    pthread_mutex_t lock; /* for what find_raw changes */
};

const char *link_failure(bool is_old_version) {
    return is_old_version ? "cannot use it as the old file" : "cannot use it as a dictionary";
}

static bool fail_with_errno(const struct link *link) {
    if (errno == EFBIG)
        message(link->path, "%s: it is larger than 2 GiB", link_failure(link->is_old_version));
    else
        message_errno(link->path, link_failure(link->is_old_version));
    return false;
}

/* ---- Bytes ---- */

static void release(struct bytes *bytes) {
    free(bytes->data);
    *bytes = (struct bytes){0};
}

/* A large file is searched at random, and fills far faster on huge pages. */
static void *allocate_for_file(size_t size) {
    if (size < HUGE_PAGE)
        return malloc(size);
    void *memory;
    if ((errno = posix_memalign(&memory, HUGE_PAGE, size)) != 0)
        return NULL;
    (void)madvise(memory, size, MADV_HUGEPAGE); /* only a hint */
    return memory;
}

static bool is_within_limit(uint64_t size) {
    errno = EFBIG;
    return size <= LZD_MAX_DICTIONARY_SIZE;
}

/* Growing a large block moves its pages and copies nothing, so the steps can be short. */
static bool append(struct bytes *bytes, const uint8_t *more, size_t size) {
    if (!is_within_limit((uint64_t)bytes->size + size))
        return false;
    size_t needed = bytes->size + size;
    if (needed > bytes->room) {
        uint8_t *grown = realloc(bytes->data, needed + needed / 8);
        if (!grown)
            return false;
        bytes->data = grown, bytes->room = needed + needed / 8;
    }
    memcpy(bytes->data + bytes->size, more, size);
    bytes->size = needed;
    return true;
}

/* The size of a regular file, or else 0. */
static uint64_t size_of(const struct link *link) {
    return S_ISREG(link->file->status.st_mode) ? (uint64_t)link->file->status.st_size : 0;
}

/* One byte of spare room finds the end without growing. */
static bool read_raw(struct link *link) {
    struct bytes *raw = &link->raw;
    uint64_t expected = size_of(link);
    if (raw->data)
        return true;
    if (!is_within_limit(expected) || (expected && lseek(link->fd, 0, SEEK_SET) != 0) ||
        !(raw->data = allocate_for_file(raw->room = (size_t)expected + 1)))
        return false;
    for (uint8_t next;;) {
        bool is_full = raw->size == raw->room;
        ssize_t count = is_full ? read_some(link->fd, &next, 1)
                                : read_some(link->fd, raw->data + raw->size, raw->room - raw->size);
        if (count <= 0)
            return count == 0 && is_within_limit(raw->size);
        if (!is_full)
            raw->size += (size_t)count;
        else if (!append(raw, &next, 1))
            return false;
    }
}

/* ---- Restoring ---- */

/* Take a layer off `packed`, or off the file if that is empty. LZD_ERR_IO leaves errno. */
static enum lzd_status pump(struct link *link, struct reader *reader, struct bytes packed) {
    uint8_t *piece = malloc(PIECE);
    enum lzd_status status = piece ? LZD_OK : LZD_ERR_IO;
    uint64_t end = packed.data ? packed.size : size_of(link);
    for (uint64_t at = 0; status == LZD_OK;) {
        size_t size = end - at < PIECE ? (size_t)(end - at) : PIECE;
        struct lzd_buffers buffers = {.in = packed.data ? packed.data + at : piece, size};
        if (!packed.data && !read_exactly_at(link->fd, piece, size, at))
            status = LZD_ERR_IO;
        at += size;
        for (const uint8_t *text; status == LZD_OK;) {
            status = reader_view(reader, &buffers, at < end ? LZD_RUN : LZD_FINISH, &text, &size);
            if (size == 0)
                break;
            status = append(&link->text, text, size) ? status : LZD_ERR_IO;
        }
    }
    free(piece);
    return status;
}

static bool restore_layer(struct link *link, struct reader_options options, struct bytes packed,
                          bool warns_of_healing) {
    struct reader *reader = reader_new(&options);
    enum lzd_status status = reader ? pump(link, reader, packed) : LZD_ERR_IO;
    if (status == LZD_ERR_IO) {
        fail_with_errno(link);
    } else if (status != LZD_DONE) {
        release(&link->text);
        struct lzd_summary summary = reader_summary(reader);
        link->needed = file_id(&summary);
        reader_close(link->failed = reader);
        release_spare_decoder();
        return true;
    } else if (reader_summary(reader).healed > 0) {
        static const char words[] = "damaged; healed from its parity; lzdc --repair mends it";
        if (warns_of_healing)
            report_warning(link->path, words);
        else
            report_notice(link->path, words);
    }
    reader_free(reader);
    release_spare_decoder();
    return status == LZD_DONE;
}

/* A format that is not read here, such as zip, stands for itself. */
static bool is_packed(const char *name, const uint8_t *head, size_t size) {
    const struct format *format = format_of_head(head, size);
    format = format ? format : format_of_name(name, head, size);
    return format && !format->opener;
}

bool link_read(struct link *link, struct link *before, struct dictionary_use use) {
    uint8_t head[MAGIC_SIZE];
    size_t size = size_of(link) < sizeof head ? (size_t)size_of(link) : sizeof head;
    bool is_file = size == sizeof head && read_exactly_at(link->fd, head, size, 0);
    if (!is_file && !read_raw(link))
        return fail_with_errno(link);
    link->is_compressed = is_file ? is_packed(link->path, head, size)
                                  : is_packed(link->path, link->raw.data, link->raw.size);
    if (!link->is_compressed)
        return read_raw(link) || fail_with_errno(link);
    link->path_before = before ? before->path : NULL;
    struct reader_options options = {.name = link->path, .decoding = use.decoding};
    options.decoding.dictionary = before ? before->prepared : NULL;
    options.decoding.flags |= healing_for(link->fd, 0, size_of(link));
    bool is_read = restore_layer(link, options, link->raw, use.warns_of_healing);
    options.name = NULL;
    for (size_t depth = 1; is_read && is_packed(NULL, link->text.data, link->text.size); depth++) {
        if (depth == MAX_LAYERS) {
            message(link->path, "has more than %d layers of compression", MAX_LAYERS);
            return false;
        }
        struct bytes packed = link->text;
        link->text = (struct bytes){0};
        is_read = restore_layer(link, options, packed, use.warns_of_healing);
        release(&packed);
    }
    return is_read;
}

static void tell_fault(struct link *link) {
    if (!link->failed || link->is_told)
        return;
    link->is_told = true;
    const char *failure = link_failure(link->is_old_version);
    struct file_id id = link->needed;
    if (reader_fault(link->failed)->status != LZD_ERR_DICTIONARY)
        reader_explain(link->failed, link->path);
    else if (link->path_before)
        message(link->path,
                "%s: it does not follow %s, but the file whose %s is %s; a link is missing or out "
                "of order",
                failure, link->path_before, id.kind, id.digits);
    else
        message(link->path,
                "%s: it needs the file whose %s is %s; name the whole chain with --patch-from, "
                "oldest first",
                failure, id.kind, id.digits);
}

/* ---- Preparing ---- */

static bool prepare(const struct link *link, struct lzd_dictionary_options options,
                    struct bytes bytes, struct lzd_dictionary **prepared) {
    options.is_old_version = link->is_old_version;
    options.by_reference = true;
    enum lzd_status status = lzd_dictionary_new(&options, bytes.data, bytes.size, prepared);
    if (status != LZD_OK)
        message(link->path, "%s: %s", link_failure(link->is_old_version),
                lzd_status_message(status));
    return status == LZD_OK;
}

static const struct lzd_dictionary *find_raw(void *context, uint32_t id) {
    struct link *link = context;
    (void)pthread_mutex_lock(&link->lock);
    if (link->fd >= 0) {
        if ((read_raw(link) || fail_with_errno(link)) &&
            prepare(link, (struct lzd_dictionary_options){.restore_only = true}, link->raw,
                    &link->prepared_raw))
            link->raw_crc = (uint32_t)crc32_z(0, link->raw.data, link->raw.size);
        (void)close(link->fd); /* It was only read. */
        link->fd = -1;
    }
    if (link->prepared_raw && (id == lzd_dictionary_id(link->prepared_raw) || id == link->raw_crc))
        link->is_excused = true;
    else
        tell_fault(link);
    (void)pthread_mutex_unlock(&link->lock);
    return link->prepared_raw;
}

const struct lzd_dictionary *link_prepare(struct link *link, bool to_compress) {
    if (link->failed && to_compress) {
        tell_fault(link);
        return NULL;
    }
    struct lzd_dictionary_options options = {.restore_only = !to_compress,
                                             .find_other = link->is_compressed ? find_raw : NULL,
                                             .context = link};
    (void)prepare(link, options, link->is_compressed ? link->text : link->raw, &link->prepared);
    return link->prepared;
}

/* ---- Opening and closing ---- */

struct link *link_open(int fd, const struct original *file, bool is_old_version) {
    struct link opened = {file, file->place.path, .fd = fd, .is_old_version = is_old_version,
                          .lock = PTHREAD_MUTEX_INITIALIZER};
    struct link *link = malloc(sizeof *link);
    if (link) {
        *link = opened;
    } else {
        fail_with_errno(&opened);
        (void)close(fd);
    }
    return link;
}

bool link_is_compressed(const struct link *link) { return link->is_compressed; }

bool link_is_restored(const struct link *link) { return !link->failed; }

bool link_close(struct link *link) {
    if (link && !link->is_excused)
        tell_fault(link);
    bool is_sound = !link || !link->is_told;
    link_discard(link);
    return is_sound;
}

void link_discard(struct link *link) {
    if (!link)
        return;
    reader_free(link->failed);
    lzd_dictionary_free(link->prepared);
    lzd_dictionary_free(link->prepared_raw);
    release(&link->text);
    release(&link->raw);
    if (link->fd >= 0)
        (void)close(link->fd); /* It was only read. */
    free(link);
}
