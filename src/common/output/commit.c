/*
 * commit.c - putting finished outputs in place, so that a power cut at any moment loses nothing
 *
 *     1. sync the drafts    2. name them    3. sync the names    4. remove the inputs
 *
 * So a name never stands for a file with bytes missing, and no input goes before its output is
 * safe. Waiting for the disk takes far longer than compressing a small file. Drafts therefore
 * gather, and take each step together, with one sync of their file system where they are many.
 * Until step 2 a signal only drops the drafts; after that it waits for step 4.
 */
#include "output.h"

#include "common/io.h"
#include "common/report.h"
#include "ledger.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/statvfs.h>
#include <unistd.h>

enum {
    MAX_WAITING = 1000,
    MAX_WAIT_MS = 1000,
    MAX_WAITING_BYTES = 32 << 20,
    SHARE_OF_FREE_SPACE = 16,
    SPARE_DESCRIPTORS = 8,
    MAX_OTHER_NAMES = 1000,
    FEW = 4 /* syncfs also waits for other programs' writes, so this many are synced one by one. */
};

static struct {
    struct output *outputs[MAX_WAITING];
    size_t count;
    uint64_t deadline, room; /* The room is in bytes, of drafts or of the inputs that they free. */
    int last_descriptor;     /* the highest that they should make us use */
    bool is_due;
} waiting;

/* ---- Syncing ---- */

static bool needs_sync(const struct output *output) {
    if (output->has_failed || output->rules.syncing == SYNC_NEVER)
        return false;
    return output->rules.syncing == SYNC_ALWAYS || output->replaces || output->ending.removes_input;
}

static void fail(struct output *output, const char *failure) {
    report_errno(output->name, failure);
    output->has_failed = true;
}

/* Pipes, terminals and some file systems have nothing to sync. */
static bool sync_descriptor(int fd) { return fsync(fd) == 0 || errno == EINVAL; }

static bool sync_bytes(const struct output *output) { return sync_descriptor(output->fd); }

/* A directory that may not be read cannot be synced by itself. */
static bool sync_name(const struct output *output) {
    struct place directory;
    if (!place_beside(&directory, &output->place, "."))
        return false;
    int fd = openat(directory.directory, directory.name, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    place_free(&directory);
    if (fd < 0)
        return syncfs(output->fd) == 0;
    bool naming_changed_file = output->draft.is_nameless || output->owner != output->status.st_uid;
    bool is_synced = (!naming_changed_file || sync_bytes(output)) && sync_descriptor(fd);
    int cause = errno;
    (void)close(fd);
    errno = cause;
    return is_synced;
}

/*
 * syncfs reports the errors that came after its descriptor was opened, so it gets the oldest. It
 * may not reach the disk of a server.
 */
static void sync_all(bool (*sync_one)(const struct output *), const char *failure) {
    const struct output *oldest = NULL; /* of a run of outputs on one file system */
    bool is_shared = false;
    int error = 0;
    for (size_t i = 0; i < waiting.count; i++) {
        struct output *output = waiting.outputs[i];
        if (!needs_sync(output))
            continue;
        if (!oldest || oldest->status.st_dev != output->status.st_dev) {
            oldest = output;
            is_shared = waiting.count > FEW && !is_on_a_server(output->fd);
            error = is_shared && syncfs(output->fd) != 0 ? errno : 0;
        }
        errno = error;
        if (is_shared ? error != 0 : !sync_one(output))
            fail(output, failure);
    }
}

/* ---- Naming ---- */

/* Closing a second descriptor brings out the errors that closing the first would. */
static void check_close(struct output *output) {
    int copy = dup(output->fd);
    if (copy < 0 || close(copy) != 0)
        fail(output, "cannot write");
}

static const char *reason_to_keep_input(const struct output *output) {
    const struct output_ending *ending = &output->ending;
    if (!ending->removes_input && !output->replaces_input)
        return original_is_unchanged(ending->input) ? NULL : ORIGINAL_CHANGED;
    if (output->lacks_attributes)
        return "its extended attributes could not be copied";
    const char *unrest = original_unrest(ending->input);
    for (size_t i = 0; !unrest && i < ending->needed_count; i++)
        if (original_unrest(&ending->needed[i]))
            unrest = "a dictionary or old file that its archive needs has changed, or is being "
                     "written";
    return unrest;
}

static void check_input(struct output *output) {
    struct output_ending *ending = &output->ending;
    const char *reason = ending->input && !ending->is_partial ? reason_to_keep_input(output) : NULL;
    if (reason) {
        report_warning(ending->input->place.path, "%s; kept", reason);
        ending->is_partial = true;
    }
}

static bool refuse_newcomer(const struct output *output) {
    struct stat now;
    if (!place_look(&output->place, &now) || ledger_allows(&now, output->name))
        report_warning(output->name, "exists by now, from another writer; not overwritten");
    return false;
}

/* Our leave is for the file that had the name at the start. */
static bool may_replace(struct output *output) {
    check_input(output);
    if (output->ending.is_partial)
        return report_warning(output->name, "not replaced, as the new one may lack something");
    struct stat now;
    if (!place_look(&output->place, &now))
        return true;
    if (!same_file(&now, &output->replaced))
        return refuse_newcomer(output);
    return output->replaces_input || ledger_allows(&now, output->name);
}

static bool give_name(struct output *output) {
    if ((output->replaces && !may_replace(output)) || !ledger_add(&output->status, USE_OUTPUT))
        return false;
    if (!draft_publish(&output->draft, output->fd, &output->place, output->replaces))
        return errno == EEXIST ? refuse_newcomer(output)
                               : report_errno(output->name, "cannot create");
    set_owner(output);
    if (output->replaces_input && output->replaced.st_nlink > 1)
        report_warning(output->name, "is replaced, but its other hard links keep the old bytes");
    return true;
}

/* NAME.part, or NAME.part2 and so on; "lzdc" stands for a NAME that is too long for that. */
static void give_other_name(struct output *output) {
    bool is_short = false;
    for (unsigned number = 1; number < MAX_OTHER_NAMES; number++) {
        char name[sizeof "lzdc.part4294967295"];
        (void)snprintf(name, sizeof name, "lzdc.part%.0u", number > 1 ? number : 0);
        struct place place;
        if (!(is_short ? place_beside(&place, &output->place, name)
                       : place_with_suffix(&place, &output->place, name + strlen("lzdc"))))
            return;
        bool is_named = draft_publish(&output->draft, output->fd, &place, false);
        int error = errno;
        if (is_named)
            report_error(output->name, "the new archive is kept as %s", place.path);
        place_free(&place);
        is_short |= error == ENAMETOOLONG;
        if (is_named)
            return;
    }
    report_error(output->name, "found no other name to keep the new archive under");
}

/* ---- Removing ---- */

/* Another program may have deleted or replaced it while we waited for the disk. */
static bool has_lost_its_name(const struct output *output) {
    struct stat status;
    return fstat(output->fd, &status) != 0 || status.st_nlink == 0;
}

static void remove_input(struct output *output) {
    const struct original *input = output->ending.input;
    if (!input || output->replaces_input)
        return;
    check_input(output);
    if (!output->ending.removes_input || output->ending.is_partial)
        return;
    if (has_lost_its_name(output)) {
        report_warning(input->place.path, "kept, as %s is gone already", output->name);
        return;
    }
    output->has_removed_input = unlinkat(input->place.directory, input->place.name, 0) == 0;
    if (!output->has_removed_input)
        report_warning(input->place.path, "cannot delete: %s", strerror(errno));
    else if (input->entry.st_nlink == 1)
        ledger_drop(&input->entry);
}

/* ---- All steps ---- */

static void take_step(void (*step)(struct output *)) {
    for (size_t i = 0; i < waiting.count; i++)
        if (!waiting.outputs[i]->has_failed)
            step(waiting.outputs[i]);
}

static void publish(struct output *output) {
    output->has_failed = !give_name(output);
    if (output->has_failed && output->ending.is_only_copy)
        give_other_name(output);
}

static void conclude(struct output *output) {
    if (output->ending.tell)
        output->ending.tell(output, output->ending.context);
    output_discard(output);
}

void commit_outputs(void) {
    if (waiting.count == 0)
        return;
    take_step(check_close);
    sync_all(sync_bytes, "cannot sync");
    defer_signals();
    take_step(publish);
    sync_all(sync_name, "cannot sync its directory");
    take_step(remove_input);
    allow_signals();
    for (size_t i = 0; i < waiting.count; i++)
        conclude(waiting.outputs[i]);
    waiting.count = 0;
}

/* ---- Waiting ---- */

/* People compress when the disk is nearly full, and then cannot wait for the inputs to go. */
static void start_waiting(const struct output *first) {
    waiting.is_due = !needs_sync(first);
    if (waiting.is_due)
        return;
    waiting.deadline = monotonic_milliseconds() + MAX_WAIT_MS;
    waiting.room = MAX_WAITING_BYTES;
    struct statvfs disk;
    if (fstatvfs(first->fd, &disk) == 0) {
        uint64_t share = (uint64_t)disk.f_bavail * disk.f_frsize / SHARE_OF_FREE_SPACE;
        waiting.room = share < waiting.room ? share : waiting.room;
        waiting.is_due = disk.f_files > 0 && disk.f_favail <= MAX_WAITING;
    }
    struct rlimit limit = {0};
    (void)getrlimit(RLIMIT_NOFILE, &limit); /* Without an answer, nothing waits. */
    waiting.last_descriptor =
        (limit.rlim_cur < INT32_MAX ? (int)limit.rlim_cur : INT32_MAX) / 2 - SPARE_DESCRIPTORS;
}

static uint64_t bytes_at_stake(const struct output *output) {
    struct stat status;
    if (fstat(output->fd, &status) != 0)
        return UINT64_MAX;
    uint64_t size = (uint64_t)status.st_size, input_size = (uint64_t)output->input.status.st_size;
    return (size > input_size ? size : input_size) + (uint64_t)status.st_blksize;
}

static void add_to_waiting(struct output *output) {
    if (waiting.count == MAX_WAITING)
        commit_outputs();
    if (waiting.count == 0)
        start_waiting(output);
    waiting.outputs[waiting.count++] = output;
    uint64_t size = waiting.is_due ? 0 : bytes_at_stake(output);
    if (size >= waiting.room || output->fd > waiting.last_descriptor)
        waiting.is_due = true;
    else
        waiting.room -= size;
}

void commit_if_due(void) {
    if (waiting.count > 0 && (waiting.is_due || monotonic_milliseconds() >= waiting.deadline))
        commit_outputs();
}

void commit_before_reading(int fd, const struct stat *status) {
    bool is_small = S_ISREG(status->st_mode) && (uint64_t)status->st_size < waiting.room;
    if ((!is_small && !S_ISDIR(status->st_mode)) || fd > waiting.last_descriptor)
        commit_outputs();
}

bool awaits_commit(const struct stat *file) {
    for (size_t i = 0; i < waiting.count; i++) {
        const struct output *output = waiting.outputs[i];
        if ((output->ending.input && same_file(file, &output->input.entry)) ||
            (output->replaces && same_file(file, &output->replaced)))
            return true;
    }
    return false;
}

/* ---- Handing over ---- */

static void end_stream(struct output *output) {
    if (output->rules.syncing == SYNC_ALWAYS && !sync_bytes(output))
        fail(output, "cannot sync");
    else if (output->kind == OUTPUT_DIRECT)
        check_close(output);
    conclude(output);
}

/* The input's directory is the output's, or else the working directory. */
static bool keep_input(struct output *output, const struct original *input) {
    output->input = *input;
    output->ending.input = &output->input;
    if (!place_with_suffix(&output->input.place, &input->place, ""))
        return false;
    if (input->place.directory != AT_FDCWD)
        output->input.place.directory = output->place.directory;
    return true;
}

void output_submit(struct output *output, struct output_ending ending) {
    output->ending = ending;
    if (output->kind != OUTPUT_DRAFT) {
        end_stream(output);
        return;
    }
    if (ending.input && !keep_input(output, ending.input))
        output->has_failed = true;
    set_rights(output);
    add_to_waiting(output);
}

static void note_success(const struct output *output, void *has_succeeded) {
    *(bool *)has_succeeded = !output->has_failed;
}

bool output_finish(struct output *output) {
    bool has_succeeded = false;
    if (output->kind == OUTPUT_INHERITED)
        check_close(output);
    output_submit(output, (struct output_ending){.tell = note_success, .context = &has_succeeded});
    commit_outputs();
    return has_succeeded;
}

bool output_publish_now(struct output *output) {
    set_rights(output);
    if (output->has_failed || !lock_output(output) || !give_name(output))
        return false;
    output->kind = OUTPUT_DIRECT;
    return output->rules.syncing != SYNC_ALWAYS || sync_name(output) ||
           report_errno(output->name, "cannot sync its directory");
}
