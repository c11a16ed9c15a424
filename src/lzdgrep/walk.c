/*
 * walk.c - from operands and directories to the files that are searched
 *
 * The rules are grep's. What is named is always followed and read; what a walk finds is passed
 * over if it is a link or a device, unless -R or -D says otherwise. fts steps into each directory,
 * so that a path may be longer than a system call takes.
 */
#include "walk.h"

#include "common/message.h"
#include "common/output/draft.h"

#include <errno.h>
#include <fcntl.h>
#include <fts.h>
#include <string.h>
#include <unistd.h>

struct walk {
    struct search *search;
    FTS *tree;
    bool is_implied; /* -r alone means ".", which is then not shown. */
};

static bool is_operand(const FTSENT *entry) { return entry->fts_level == FTS_ROOTLEVEL; }

static const char *shown_path(const struct walk *walk, const FTSENT *entry) {
    return entry->fts_path + (walk->is_implied && !is_operand(entry) ? strlen("./") : 0);
}

static const char *ruled_name(const FTSENT *entry) {
    return is_operand(entry) ? entry->fts_path : entry->fts_name;
}

static void fail(const struct walk *walk, const FTSENT *entry, int error) {
    search_fail(walk->search, shown_path(walk, entry), strerror(error));
}

static bool enters_directory(const struct walk *walk, const FTSENT *entry) {
    struct search *search = walk->search;
    const struct arguments *arguments = search->arguments;
    if (arguments->directories == DIRECTORIES_SKIP ||
        !((walk->is_implied && is_operand(entry)) ||
          rules_admit(&arguments->directory_rules, ruled_name(entry), false)))
        return false;
    if (arguments->directories != DIRECTORIES_WALK) {
        search_fail(search, entry->fts_path, "is a directory (-r searches it)");
        return false;
    }
    search->shows_names = true;
    if (entry->fts_info == FTS_DC && search_admits_message(search))
        message(shown_path(walk, entry), "warning: recursive directory loop");
    return true;
}

static void visit_file(const struct walk *walk, const FTSENT *entry) {
    struct search *search = walk->search;
    const struct arguments *arguments = search->arguments;
    bool follows = is_operand(entry) || arguments->follows_links;
    bool is_device = entry->fts_info == FTS_DEFAULT;
    if (!rules_admit(&arguments->file_rules, ruled_name(entry), true) ||
        (is_device && arguments->devices != DEVICES_READ &&
         (arguments->devices == DEVICES_SKIP || !follows)))
        return;
    if (is_device)
        search_catch_up(search); /* Opening a fifo waits for its writer. */
    if (search_is_over(search))
        return;
    int fd = open(entry->fts_accpath, O_RDONLY | O_NOCTTY | O_CLOEXEC | (follows ? 0 : O_NOFOLLOW));
    if (fd < 0) {
        fail(walk, entry, errno);
        return;
    }
    search_file(search, fd, shown_path(walk, entry));
    (void)close(fd); /* It was only read. */
}

/* fts_set fails only for an unknown instruction. */
static void visit(const struct walk *walk, FTSENT *entry) {
    switch (entry->fts_info) {
    case FTS_DP:
        break;
    case FTS_D:
    case FTS_DC:
        if (!enters_directory(walk, entry))
            (void)fts_set(walk->tree, entry, FTS_SKIP);
        break;
    case FTS_SL:
        if (walk->search->arguments->follows_links)
            (void)fts_set(walk->tree, entry, FTS_FOLLOW);
        break;
    case FTS_DNR:
    case FTS_ERR:
    case FTS_NS:
        fail(walk, entry, entry->fts_errno);
        break;
    default:
        if (is_operand(entry) || !is_draft_name(entry->fts_name))
            visit_file(walk, entry);
    }
}

static int compare_names(const FTSENT **a, const FTSENT **b) {
    return strcmp((*a)->fts_name, (*b)->fts_name);
}

static void search_tree(struct search *search, const char *operand, bool is_implied) {
    char *const roots[] = {(char *)operand, NULL};
    struct walk walk = {search, fts_open(roots, FTS_PHYSICAL | FTS_COMFOLLOW, compare_names),
                        is_implied};
    for (FTSENT *entry; walk.tree && !search_is_over(search) && (entry = fts_read(walk.tree));)
        visit(&walk, entry);
    if (errno && !search_is_over(search))
        search_fail(search, operand, strerror(errno));
    if (walk.tree && fts_close(walk.tree) != 0) {
        search_fail(search, ".", strerror(errno));
        search->fatal_status = TROUBLE;
    }
}

void search_operands(struct search *search) {
    const struct words *files = &search->arguments->files;
    search->shows_names = files->count > 1;
    if (files->count == 0 && search->arguments->directories == DIRECTORIES_WALK)
        search_tree(search, ".", true);
    else if (files->count == 0)
        search_file(search, STDIN_FILENO, NULL);
    for (size_t i = 0; i < files->count && !search_is_over(search); i++) {
        if (strcmp(files->items[i], "-") == 0)
            search_file(search, STDIN_FILENO, NULL);
        else
            search_tree(search, files->items[i], false);
    }
}
