/*
 * walk.c - from operands and directories to the files that are searched
 *
 * The rules are grep's. What is named is always followed and read; what a walk finds is passed
 * over if it is a link or a device, unless -R or -D says otherwise.
 */
#include "walk.h"

#include "common/io.h"
#include "common/message.h"
#include "common/output/draft.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct entry {
    const struct entry *parent; /* NULL for an operand */
    const char *name;           /* within the parent */
    const char *path;           /* as people see it; empty for the directory that -r implies */
    struct stat status;
    int fd;
};

static void visit(struct search *search, struct entry *entry);

static const char *shown_path(const struct entry *entry) {
    return entry->path[0] ? entry->path : entry->name;
}

static void fail(struct search *search, const struct entry *entry) {
    search_fail(search, shown_path(entry), strerror(errno));
}

/* ---- Directories ---- */

static void visit_child(struct search *search, const struct entry *parent, const char *name) {
    size_t size = strlen(parent->path);
    char *path = malloc(size + strlen(name) + sizeof "/");
    if (!path) {
        fail(search, parent);
        return;
    }
    const char *separator = size == 0 || parent->path[size - 1] == '/' ? "" : "/";
    (void)stpcpy(stpcpy(stpcpy(path, parent->path), separator), name);
    visit(search, &(struct entry){.parent = parent, .name = name, .path = path});
    free(path);
}

static bool closes_a_loop(const struct entry *directory) {
    for (const struct entry *above = directory->parent; above; above = above->parent)
        if (same_file(&above->status, &directory->status))
            return true;
    return false;
}

static void walk(struct search *search, const struct entry *directory) {
    if (closes_a_loop(directory)) {
        search_catch_up(search);
        if (!search->arguments->hides_messages && !search_is_over(search))
            message(directory->path, "warning: recursive directory loop");
        return;
    }
    search->shows_names = true;
    struct words names = {0};
    if (!words_of_directory(&names, directory->fd))
        fail(search, directory);
    for (size_t i = 0; i < names.count && !search_is_over(search); i++)
        if (!is_draft_name(names.items[i]))
            visit_child(search, directory, names.items[i]);
    words_free(&names);
}

/* ---- Entries ---- */

static bool is_wanted(const struct arguments *arguments, const struct entry *entry) {
    mode_t mode = entry->status.st_mode;
    if (S_ISDIR(mode))
        return arguments->directories != DIRECTORIES_SKIP &&
               (!entry->path[0] || rules_admit_directory(&arguments->directory_rules, entry->name));
    if (S_ISLNK(mode) || !rules_admit_file(&arguments->file_rules, entry->name))
        return false;
    if (S_ISREG(mode) || arguments->devices == DEVICES_READ)
        return true;
    return arguments->devices == DEVICES_IF_NAMED && (!entry->parent || arguments->follows_links);
}

static void use(struct search *search, const struct entry *entry) {
    if (!S_ISDIR(entry->status.st_mode))
        search_file(search, entry->fd, entry->path);
    else if (search->arguments->directories == DIRECTORIES_WALK)
        walk(search, entry);
    else
        search_fail(search, entry->path, "is a directory (-r searches it)");
}

static void visit(struct search *search, struct entry *entry) {
    int directory = entry->parent ? entry->parent->fd : AT_FDCWD;
    bool follows = !entry->parent || search->arguments->follows_links;
    if (fstatat(directory, entry->name, &entry->status, follows ? 0 : AT_SYMLINK_NOFOLLOW) != 0) {
        if (!entry->parent || rules_admit_file(&search->arguments->file_rules, entry->name))
            fail(search, entry);
        return;
    }
    if (!is_wanted(search->arguments, entry))
        return;
    if (!S_ISREG(entry->status.st_mode) && !S_ISDIR(entry->status.st_mode))
        search_catch_up(search); /* Opening a fifo waits for its writer. */
    if (search_is_over(search))
        return;
    entry->fd = openat(directory, entry->name,
                       O_RDONLY | O_NOCTTY | O_CLOEXEC | (follows ? 0 : O_NOFOLLOW));
    if (entry->fd < 0) {
        fail(search, entry);
        return;
    }
    use(search, entry);
    (void)close(entry->fd); /* It was only read. */
}

void search_operands(struct search *search) {
    const struct words *files = &search->arguments->files;
    search->shows_names = files->count > 1;
    if (files->count == 0 && search->arguments->directories == DIRECTORIES_WALK)
        visit(search, &(struct entry){.name = ".", .path = ""});
    else if (files->count == 0)
        search_file(search, STDIN_FILENO, NULL);
    for (size_t i = 0; i < files->count && !search_is_over(search); i++) {
        const char *operand = files->items[i];
        if (strcmp(operand, "-") == 0)
            search_file(search, STDIN_FILENO, NULL);
        else
            visit(search, &(struct entry){.name = operand, .path = operand});
    }
}
