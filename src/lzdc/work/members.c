/*
 * members.c - --members and --member: the names in a tar, and a tar of some of its members
 *
 * Members come from the index, or from a scan of the text as it is restored. A hard link comes
 * after its target, so one whose target was not asked for halts the output. The rest of the pass
 * only notes more such targets; the next pass writes them, and goes on from the link.
 */
#include "restore.h"

#include "common/report.h"
#include "diagnose.h"

#include <locale.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>
#include <wctype.h>

enum { MOST_PASSES = 16, SECTOR = 512 };

struct choice {
    struct transfer *transfer;
    bool is_found[MOST_MEMBERS];
    void *targets; /* a tree of the names that links have called for */
    uint64_t resume_at;
    bool is_halted;

    struct lzd_reader *reader; /* with an index, */
    enum lzd_status copying;
    struct lzd_tar *tar; /* and without */
    uint64_t scanned;
    uint64_t unwritten; /* bytes of the latest member */

    size_t listed;
    char listing[16 << 10];
};

/* ---- Names ---- */

static bool flush_listing(struct choice *choice) {
    size_t size = choice->listed;
    choice->listed = 0;
    return transfer_write_out(choice->transfer, choice->listing, size);
}

/* As tar quotes it: with C's escapes for what the locale cannot print. */
static bool list_name(struct choice *choice, const char *name) {
    static const char escaped[] = "\\\a\b\f\n\r\t\v", letters[] = "\\abfnrtv";
    enum { MOST_STEP = 32 };
    for (size_t size;; name += size) {
        if (choice->listed > sizeof choice->listing - MOST_STEP && !flush_listing(choice))
            return false;
        char *out = choice->listing + choice->listed;
        unsigned char byte = (unsigned char)*name;
        wchar_t letter;
        size = 1;
        if (byte == 0 || (byte >= ' ' && byte <= '~' && byte != '\\')) {
            choice->listing[choice->listed++] = (char)(byte ? byte : '\n');
        } else if (strchr(escaped, byte)) {
            out[0] = '\\', out[1] = letters[strchr(escaped, byte) - escaped];
            choice->listed += 2;
        } else if ((size = mbrtowc(&letter, name, strnlen(name, MB_CUR_MAX), &(mbstate_t){0})) <
                       MOST_STEP &&
                   iswprint((wint_t)letter)) {
            memcpy(out, name, size);
            choice->listed += size;
        } else {
            out[0] = '\\';
            for (int digit = 1; digit <= 3; digit++)
                out[digit] = (char)('0' + (byte >> (9 - 3 * digit) & 7));
            choice->listed += 4, size = 1;
        }
        if (byte == 0)
            return true;
    }
}

/* Past the slashes and "." that say nothing. */
static const char *next_part(const char *path) {
    while (*path == '/' || (*path == '.' && (path[1] == '/' || !path[1])))
        path++;
    return path;
}

/* Move both past the parts that they start with alike. Returns the order of the next. */
static int pass_common_parts(const char **a, const char **b) {
    for (;;) {
        *a = next_part(*a), *b = next_part(*b);
        size_t size = strcspn(*a, "/"), other = strcspn(*b, "/");
        int order = size == other ? memcmp(*a, *b, size) : size < other ? -1 : 1;
        if (order != 0 || size == 0)
            return order;
        *a += size, *b += size;
    }
}

static int compare_paths(const void *first, const void *second) {
    return pass_common_parts(&(const char *){first}, &(const char *){second});
}

/* `is_found` may be NULL. */
static bool is_asked_for(const struct options *options, const char *name, bool *is_found) {
    bool is_asked = false;
    for (size_t i = 0; i < options->member_count; i++) {
        const char *folder = options->members[i];
        pass_common_parts(&folder, &(const char *){name});
        is_asked |= !*folder;
        if (is_found && !*folder)
            is_found[i] = true;
    }
    return is_asked;
}

/* ---- Choosing ---- */

static bool call_for_target(struct choice *choice, const struct lzd_member *link) {
    const struct transfer *transfer = choice->transfer;
    if (!transfer->input_size) {
        report_error(transfer->input->name,
                     "left out %s: it is a hard link to a member that has gone by; add --member=%s",
                     link->name, link->link);
        return true;
    }
    if (!choice->is_halted && link->offset > choice->resume_at)
        choice->resume_at = link->offset;
    choice->is_halted = true;
    char *name = strdup(link->link);
    if (name && tsearch(name, &choice->targets, compare_paths))
        return true;
    free(name);
    return report_status(transfer->input->name, LZD_ERR_MEMORY);
}

/* False after an error. */
static bool choose(struct choice *choice, const struct lzd_member *member, bool *is_chosen) {
    const struct options *options = choice->transfer->options;
    *is_chosen = false;
    if (options->member_count == 0)
        return member->type == 'g' || list_name(choice, member->name);
    bool is_wanted = member->type == 'g' ||
                     (is_asked_for(options, member->name, choice->is_found) &&
                      member->offset >= choice->resume_at) ||
                     tfind(member->name, &choice->targets, compare_paths);
    if (is_wanted && member->link[0] && !is_asked_for(options, member->link, NULL) &&
        !tfind(member->link, &choice->targets, compare_paths))
        return call_for_target(choice, member);
    *is_chosen = is_wanted && !choice->is_halted;
    return true;
}

/* ---- Passes ---- */

/* An lzd_member_fn. */
static bool copy_if_chosen(void *context, const struct lzd_member *member) {
    struct choice *choice = context;
    bool is_chosen;
    if (!choose(choice, member, &is_chosen))
        return false;
    if (is_chosen)
        choice->copying = copy_part(choice->transfer, choice->reader, member->offset, member->size);
    return choice->copying <= LZD_DONE;
}

/* The copies have a reader of their own, as the index's may be scanning the text. */
static enum result pass_by_index(struct choice *choice, struct lzd_index *index,
                                 enum lzd_tar_state *state) {
    struct transfer *transfer = choice->transfer;
    enum lzd_status status = open_reader(transfer, &choice->reader);
    if (status == LZD_OK)
        status = lzd_index_members(index, copy_if_chosen, choice, state);
    bool has_copied = choice->copying != LZD_OK && (status == LZD_OK || status == LZD_ERR_IO);
    if (choice->copying > LZD_DONE)
        status = choice->copying;
    enum result result =
        judge_reader(transfer, has_copied ? choice->reader : lzd_index_reader(index), status);
    lzd_reader_free(choice->reader);
    return result;
}

/* A sink_fn. */
static bool scan(void *context, const uint8_t *bytes, size_t size) {
    struct choice *choice = context;
    struct transfer *transfer = choice->transfer;
    transfer->has_enough = choice->scanned >= SECTOR && lzd_tar_state(choice->tar) == LZD_TAR_NONE;
    choice->scanned += size;
    size_t data = (size_t)(choice->unwritten < size ? choice->unwritten : size);
    for (struct lzd_buffers rest = {.in = bytes, .in_size = size};;) {
        if (data > 0 && !transfer_write_out(transfer, rest.in, data))
            return false;
        choice->unwritten -= data;
        const struct lzd_member *member;
        bool is_chosen;
        if (lzd_tar_read(choice->tar, &rest, &member) != LZD_OK)
            return report_status(transfer->input->name, LZD_ERR_MEMORY);
        if (!member || !choose(choice, member, &is_chosen))
            return !member;
        const uint8_t *headers = lzd_tar_headers(choice->tar, &size);
        if (is_chosen && !transfer_write_out(transfer, headers, size))
            return false;
        choice->unwritten = is_chosen ? member->size - size : 0;
        data = (size_t)(choice->unwritten < rest.in_size ? choice->unwritten : rest.in_size);
    }
}

static enum result pass_through_text(struct choice *choice, enum lzd_tar_state *state) {
    if (lzd_tar_new(NULL, &choice->tar) != LZD_OK)
        return diagnose(choice->transfer, LZD_ERR_MEMORY, NULL);
    choice->unwritten = choice->scanned = 0;
    enum result result = restore_into(choice->transfer, scan, choice);
    *state = lzd_tar_state(choice->tar);
    lzd_tar_free(choice->tar);
    return result;
}

/* Zeros after a member that is cut short would pass for its data. */
static bool conclude(struct choice *choice, enum lzd_tar_state state) {
    static const uint8_t end[2 * SECTOR];
    const struct options *options = choice->transfer->options;
    const char *name = choice->transfer->input->name;
    if (state == LZD_TAR_NONE)
        return report_error(name, "holds no tar");
    if (choice->is_halted)
        return report_error(name, "has a chain of more than %d hard links", MOST_PASSES - 1);
    bool has_any = false;
    for (size_t i = 0; i < options->member_count; i++)
        has_any |=
            choice->is_found[i] || report_error(name, "has no member %s", options->members[i]);
    if (state != LZD_TAR_WHOLE)
        report_error(name,
                     state == LZD_TAR_CUT
                         ? "holds a tar that ends inside a member"
                         : "holds a tar with a header that makes no sense; members may be lost");
    if (!has_any)
        return options->member_count == 0;
    return state != LZD_TAR_WHOLE || transfer_write_out(choice->transfer, end, sizeof end);
}

enum result restore_members(struct transfer *transfer) {
    struct choice choice = {.transfer = transfer};
    struct lzd_index *index = open_index(transfer);
    enum lzd_tar_state state = LZD_TAR_NONE;
    enum result result;
    (void)setlocale(LC_CTYPE, ""); /* or else all stays in ASCII */
    for (int pass = 1;; pass++) {
        choice.is_halted = false;
        result = index && lzd_index_block_count(index) > 0 ? pass_by_index(&choice, index, &state)
                                                           : pass_through_text(&choice, &state);
        if (result == RESULT_FAILED || !choice.is_halted || pass == MOST_PASSES)
            break;
        if (!transfer_rewind(transfer))
            break;
    }
    close_index(transfer, index);
    tdestroy(choice.targets, free);
    return flush_listing(&choice) && result != RESULT_FAILED && conclude(&choice, state)
               ? result
               : RESULT_FAILED;
}
