/* open.c - deciding what may be written under a name, and opening it */
#include "output.h"

#include "common/io.h"
#include "common/message.h"
#include "common/progress.h"
#include "common/report.h"
#include "ledger.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_SIGNATURE = 64 };

/* ---- The file that has the name ---- */

static bool user_agrees_to_overwrite(const char *name) {
    if (!isatty(STDIN_FILENO))
        return false;
    commit_outputs(); /* The answer may be long in coming. */
    progress_end();
    message_question(name, "already exists; overwrite it (y or n)?");
    char first = 0;
    for (char next; read_some(STDIN_FILENO, &next, 1) == 1 && next != '\n';)
        if (!first)
            first = next;
    return first == 'y' || first == 'Y';
}

static bool starts_with(const struct place *place, const char *signature) {
    char start[MAX_SIGNATURE];
    size_t size = strnlen(signature, sizeof start);
    int fd = openat(place->directory, place->name, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    if (fd < 0)
        return false;
    bool was_read = read_exactly_at(fd, start, size, 0);
    (void)close(fd); /* It was only read. */
    return was_read && memcmp(start, signature, size) == 0;
}

static bool may_overwrite(const struct output *output, const struct stat *old) {
    const struct output_rules *rules = &output->rules;
    if (rules->signature && old->st_size > 0 && !starts_with(&output->place, rules->signature))
        return report_error(output->name, "exists and is not %s; it is left as it is", rules->what);
    return ledger_allows(old, output->name) &&
           (rules->signature || rules->force || user_agrees_to_overwrite(output->name) ||
            report_warning(output->name, "already exists; not overwritten (-f overwrites it)"));
}

static bool claim_name(struct output *output) {
    struct stat old;
    bool exists = place_look(&output->place, &old);
    if (exists && awaits_commit(&old)) {
        commit_outputs();
        exists = place_look(&output->place, &old);
    }
    if (!exists)
        return errno == ENOENT || report_errno(output->name, NULL);
    if (!output->replaces_input && !may_overwrite(output, &old))
        return false;
    if (S_ISDIR(old.st_mode))
        return report_error(output->name, "is a directory");
    output->replaces = true;
    output->replaced = old;
    return true;
}

/* ---- Kinds of output ---- */

static bool adopt(struct output *output, enum output_kind kind, int fd) {
    output->kind = kind;
    output->fd = fd;
    if (fd < 0 || fstat(fd, &output->status) != 0)
        return report_errno(output->name, kind == OUTPUT_DRAFT ? "cannot create" : NULL);
    output->owner = output->status.st_uid;
    return kind == OUTPUT_DRAFT || lock_output(output);
}

static bool open_draft(struct output *output) {
    return claim_name(output) &&
           adopt(output, OUTPUT_DRAFT,
                 draft_create(&output->draft, &output->place, output->rules.is_nameless));
}

static bool open_draft_behind_links(struct output *output) {
    bool is_found = place_follow_links(&output->place);
    output->name = output->place.path;
    return is_found && open_draft(output);
}

static bool open_directly(struct output *output, const struct stat *old) {
    bool is_file = S_ISREG(old->st_mode);
    if (is_file && old->st_size > 0 && !may_overwrite(output, old))
        return false;
    int fd = open(output->name, O_WRONLY | O_NOCTTY | O_CLOEXEC);
    return adopt(output, OUTPUT_DIRECT, fd) &&
           (!is_file || ftruncate(fd, 0) == 0 || report_errno(output->name, NULL));
}

static bool can_write(int fd) { return (fcntl(fd, F_GETFL) & O_ACCMODE) != O_RDONLY; }

static bool is_two_way(const struct stat *status) {
    return S_ISCHR(status->st_mode) || S_ISSOCK(status->st_mode);
}

static bool open_named(struct output *output) {
    struct stat old;
    bool exists = stat(output->name, &old) == 0;
    int fd = exists ? descriptor_behind(output->name, &old) : NO_DESCRIPTOR;
    bool takes_draft =
        !exists || (fd == NO_DESCRIPTOR && (S_ISREG(old.st_mode) || S_ISDIR(old.st_mode)));
    if (takes_draft && output->rules.signature)
        return open_draft_behind_links(output);
    if (exists && !is_two_way(&old) && !ledger_allows(&old, output->name))
        return false;
    if (takes_draft)
        return open_draft(output);
    if (fd >= 0 && can_write(fd))
        return adopt(output, OUTPUT_INHERITED, fd);
    if (fd >= 0 && S_ISREG(old.st_mode))
        return report_error(output->name, "is not open for writing");
    return open_directly(output, &old);
}

static bool open_over_input(struct output *output) {
    output->replaces_input = true;
    return open_draft_behind_links(output);
}

static bool open_standard(struct output *output) {
    output->name = STANDARD_OUTPUT_NAME;
    return adopt(output, OUTPUT_INHERITED, STDOUT_FILENO);
}

/* ---- The interface ---- */

/* A walk may have left the directory by the time of the commit. */
static bool keep_place(struct output *output, const struct place *place) {
    if (!place_with_suffix(&output->place, place, ""))
        return false;
    output->name = output->place.path;
    if (place->directory == AT_FDCWD)
        return true;
    output->place.directory = fcntl(place->directory, F_DUPFD_CLOEXEC, 0);
    return output->place.directory >= 0 || report_errno(place->path, "cannot create");
}

static struct output *make(const struct output_rules *rules, const struct place *place,
                           bool (*open_it)(struct output *)) {
    struct output *output = malloc(sizeof *output);
    if (!output) {
        report_status(NULL, LZD_ERR_MEMORY);
        return NULL;
    }
    *output = (struct output){.rules = *rules, .fd = -1, .place.directory = AT_FDCWD};
    if (keep_place(output, place) && open_it(output))
        return output;
    output_discard(output);
    return NULL;
}

struct output *output_at(const struct output_rules *rules, const char *path) {
    struct place place = {AT_FDCWD, (char *)path, path};
    return make(rules, &place, strcmp(path, "-") == 0 ? open_standard : open_named);
}

struct output *output_beside(const struct output_rules *rules, const struct place *place) {
    return make(rules, place, open_draft);
}

struct output *output_over(const struct output_rules *rules, const struct place *place) {
    return make(rules, place, open_over_input);
}

struct output *output_standard(const struct output_rules *rules) {
    return output_at(rules, "-");
}

bool output_spares(const struct output *output, const struct stat *input, const char *input_name) {
    return is_two_way(input) || !same_file(&output->status, input) ||
           report_error(input_name, "is the same file as the output, %s", output->name);
}

void output_discard(struct output *output) {
    if (!output)
        return;
    draft_discard(&output->draft, output->kind == OUTPUT_INHERITED ? -1 : output->fd);
    if (output->place.directory >= 0)
        (void)close(output->place.directory);
    rights_free(&output->rights);
    place_free(&output->input.place);
    place_free(&output->place);
    free(output);
}
