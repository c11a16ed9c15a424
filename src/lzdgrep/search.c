/*
 * search.c - searching open files one after another, and the exit status that comes of it
 *
 * Starting grep costs more than searching a small file, so plain files that follow one another
 * share a run. Every other file has a run of its own.
 */
#include "search.h"

#include "common/io.h"
#include "common/message.h"
#include "grep.h"
#include "text.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

enum { MAX_WAITING_SIZE = 16 << 10 }; /* of the names, far below any limit on arguments */

bool search_is_over(const struct search *search) {
    return search->fatal_status || (search->has_found && search->arguments->is_quiet);
}

/* Given a descriptor, grep can fail only for its options or its output, and so would again. */
static void grep(struct search *search, struct grep_run run) {
    run.arguments = search->arguments;
    run.shows_names = search->shows_names;
    run.follows_a_match = search->has_found;
    int status = run_grep(&run);
    search->has_found |= status == FOUND;
    search->had_trouble |= status == TROUBLE;
    if (status > TROUBLE || (status == TROUBLE && !run.files))
        search->fatal_status = status;
}

void search_catch_up(struct search *search) {
    if (search->waiting.count == 0)
        return;
    grep(search, (struct grep_run){.files = &search->waiting, .input = STDIN_FILENO});
    words_free(&search->waiting);
    search->waiting = (struct words){0};
    search->waiting_size = 0;
}

void search_fail(struct search *search, const char *path, const char *cause) {
    search_catch_up(search);
    search->had_trouble = true;
    if (!search->arguments->hides_messages && !search_is_over(search))
        message(path, "%s", cause);
}

/* ---- One file ---- */

static bool put_off(struct search *search, const char *path) {
    size_t size = strlen(path) + 1;
    if (size > PATH_MAX || strcmp(path, "-") == 0 || !words_add(&search->waiting, "", 0, path))
        return false;
    search->waiting_size += size;
    if (search->waiting_size >= MAX_WAITING_SIZE)
        search_catch_up(search);
    return true;
}

static void search_text(struct search *search, struct text *text, const char *label) {
    search_catch_up(search);
    if (search_is_over(search))
        return;
    int input = text_open(text);
    if (input >= 0)
        grep(search, (struct grep_run){.input = input, .label = label});
    search->had_trouble |= !text_close(text) || input < 0;
}

/* The search would find its own output, and never end. */
static bool is_the_output(const struct search *search, const struct stat *file) {
    struct stat output;
    return !search->arguments->hides_lines && S_ISREG(file->st_mode) &&
           fstat(STDOUT_FILENO, &output) == 0 && same_file(file, &output);
}

void search_file(struct search *search, int fd, const char *path) {
    struct text text = {.file = fd,
                        .name = path ? path : "standard input",
                        .hides_messages = search->arguments->hides_messages,
                        .dictionary = search->dictionary};
    struct stat status;
    bool is_known = fstat(fd, &status) == 0;
    text.is_regular = is_known && S_ISREG(status.st_mode);
    if (!text.is_regular)
        search_catch_up(search);
    if (search_is_over(search))
        return;
    if (!is_known || !text_examine(&text))
        search_fail(search, text.name, strerror(errno));
    else if (is_the_output(search, &status))
        search_fail(search, text.name, "input file is also the output");
    else if (!path || !text_is_plain_file(&text) || !put_off(search, path))
        search_text(search, &text, path);
}

int search_finish(struct search *search) {
    search_catch_up(search);
    if (search->fatal_status)
        return search->fatal_status;
    if (search->had_trouble && !search_is_over(search))
        return TROUBLE;
    return search->has_found ? FOUND : NOT_FOUND;
}
