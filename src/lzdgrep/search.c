/*
 * search.c - searching open files, with their output in order, and the exit status that comes of it
 *
 * Each file is a task, and regular ones among several go to the crew. What the tasks leave is done
 * here in their order. Files that follow one another share a run of grep: plain ones by their
 * names, and archives as excerpts in memory.
 */
#include "search.h"

#include "common/io.h"
#include "common/message.h"
#include "common/reader/reader.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    MAX_WAITING_NAMES = 32 << 10, /* With the aliases, that is below any limit on arguments. */
    MAX_WAITING_TEXT = 32 << 20,
    SHORT_FOR_ANY_PATTERN = 512 << 10,
    TEXT_PER_PATTERN_BYTE = 64, /* Grep searches about so much while it prepares one. */
    RESTORED_PER_WAITING = 16,  /* So an answer waits for no more than 512 MiB of other text. */
    SPARE_DESCRIPTORS = 12,
    DESCRIPTORS_PER_TASK = 12
};

static uint64_t smaller(uint64_t a, uint64_t b) { return a < b ? a : b; }

bool search_begin(struct search *search, struct arguments *arguments,
                  const struct lzd_dictionary *dictionary) {
    search->arguments = arguments;
    struct plan *plan = &search->plan;
    *plan = (struct plan){.arguments = arguments, .dictionary = dictionary};
    plan->directory = open(".", O_PATH | O_CLOEXEC); /* If not, no walk can leave it either. */
    find_clues(&plan->clues, arguments);
    crew_begin(&search->crew);
    struct rlimit files, size;
    if (getrlimit(RLIMIT_NOFILE, &files) != 0 || getrlimit(RLIMIT_FSIZE, &size) != 0) {
        message_errno(NULL, "cannot start");
        search->fatal_status = TROUBLE;
        return false;
    }
    size_t room = (size_t)smaller(files.rlim_cur / 2, MAX_WAITING);
    search->most_waiting = room > SPARE_DESCRIPTORS ? room - SPARE_DESCRIPTORS : 1;
    search->most_tasks = (size_t)smaller(room / DESCRIPTORS_PER_TASK, MAX_TASKS);
    plan->short_text =
        (size_t)smaller(SHORT_FOR_ANY_PATTERN + TEXT_PER_PATTERN_BYTE * arguments->pattern_size,
                        smaller(MAX_WAITING_TEXT, size.rlim_cur));
    return true;
}

bool search_is_over(const struct search *search) {
    return search->fatal_status || (search->has_found && search->arguments->is_quiet);
}

/* ---- Runs of grep ---- */

/* With no file to open, grep can fail only for its options or its output, and so would again. */
static void note_status(struct search *search, int status, bool opens_files) {
    search->has_found |= status == FOUND;
    search->had_trouble |= status == TROUBLE;
    if (status > TROUBLE || (status == TROUBLE && !opens_files))
        search->fatal_status = status;
    if (search_is_over(search))
        crew_cancel(&search->crew);
}

static void run_grep(struct search *search, struct grep_run run, bool opens_files) {
    struct turn turn = {TURN_NOW, search->has_found};
    run.arguments = search->arguments;
    run.directory = search->plan.directory;
    run.shows_names = search->shows_names;
    run.turn = &turn;
    search->tally.runs++;
    grep_start(&search->grep, &run);
    note_status(search, grep_finish(&search->grep), opens_files);
}

/* A text that is alone needs no alias. */
static void run_waiting(struct search *search) {
    struct operand *files = search->waiting;
    size_t count = search->waiting_count;
    if (count == 0)
        return;
    bool opens_files = false;
    for (size_t i = 0; i < count; i++)
        opens_files |= files[i].fd < 0;
    if (count == 1 && !opens_files)
        run_grep(search, (struct grep_run){.input = files->fd, .label = files->path}, false);
    else
        run_grep(search, (struct grep_run){.operands = files, .count = count}, opens_files);
    for (size_t i = 0; i < count; i++) {
        free(files[i].path);
        if (files[i].fd >= 0)
            (void)close(files[i].fd);
    }
    search->waiting_count = search->waiting_names = search->waiting_text = 0;
}

/* It takes over the path, and `text`, which is -1 for a file that grep can open by its path. */
static void put_off(struct search *search, struct task *task, int text) {
    search->waiting[search->waiting_count++] = (struct operand){task->path, text};
    search->waiting_names += text < 0 ? strlen(task->path) + 1 : 0;
    search->waiting_text += (size_t)task->tally.given;
    task->path = NULL;
}

/* ---- Tasks ---- */

static void search_plain(struct search *search, struct task *task) {
    if (task->path && strlen(task->path) < PATH_MAX && strcmp(task->path, "-") != 0) {
        put_off(search, task, -1);
        return;
    }
    run_waiting(search);
    if (!search_is_over(search))
        run_grep(search, (struct grep_run){.input = task->fd, .label = task->path}, false);
}

static void add_tally(struct tally *sum, const struct tally *more) {
    sum->files++;
    sum->indexed_files += more->indexed_files;
    sum->blocks += more->blocks;
    sum->skipped_blocks += more->skipped_blocks;
    sum->runs += more->runs;
    sum->skipped += more->skipped;
    sum->restored += more->restored;
    sum->given += more->given;
}

static void conclude(struct search *search, struct task *task) {
    if (task->left == LEFT_RUN)
        task->status = grep_finish(task->grep);
    if (task->status == FOUND && task->is_in_doubt && search->arguments->is_quiet)
        task->status = NOT_FOUND;
    if (!search_is_over(search)) {
        add_tally(&search->tally, &task->tally);
        search->had_trouble |= task->has_failed;
        if (task->left == LEFT_PLAIN_FILE)
            search_plain(search, task);
        else if (task->left == LEFT_EXCERPT)
            put_off(search, task, task->excerpt);
        else if (task->left != LEFT_NOTHING)
            note_status(search, task->status, false);
    } else if (task->left == LEFT_EXCERPT) {
        (void)close(task->excerpt);
    }
    if (search->waiting_count > 0)
        search->waiting_text +=
            (size_t)smaller(task->tally.restored / RESTORED_PER_WAITING, MAX_WAITING_TEXT);
    if (search->waiting_count == search->most_waiting ||
        search->waiting_names >= MAX_WAITING_NAMES || search->waiting_text >= MAX_WAITING_TEXT ||
        task->ends_run)
        run_waiting(search);
    free(task->grep);
    free(task->path);
}

static void conclude_all_but(struct search *search, size_t count) {
    struct crew *crew = &search->crew;
    while (crew->added - crew->removed > count) {
        if (crew_is_asked(crew))
            run_waiting(search);
        struct task *task = crew_remove(crew, search->has_found);
        conclude(search, task);
        (void)close(task->fd);
    }
}

void search_catch_up(struct search *search) {
    conclude_all_but(search, 0);
    run_waiting(search);
}

bool search_admits_message(struct search *search) {
    search_catch_up(search);
    return !search->arguments->hides_messages && !search_is_over(search);
}

void search_fail(struct search *search, const char *path, const char *cause) {
    search->had_trouble = true;
    if (search_admits_message(search))
        message(path, "%s", cause);
}

/* For a task that runs on this thread, after all others. */
static void take_turn(struct task *task, bool waits) {
    (void)waits;
    struct search *search = task->context;
    run_waiting(search);
    task->turn.follows_a_match = search->has_found;
    task->turn.state = search_is_over(search) ? TURN_NEVER : TURN_NOW;
}

/* The search would find its own output, and never end. */
static bool is_the_output(const struct search *search, const struct stat *file) {
    struct stat output;
    return !search->arguments->hides_lines && fstat(STDOUT_FILENO, &output) == 0 &&
           S_ISREG(output.st_mode) && same_file(file, &output);
}

void search_file(struct search *search, int fd, const char *path) {
    struct stat file;
    bool is_regular = fstat(fd, &file) == 0 && S_ISREG(file.st_mode);
    if (is_regular && is_the_output(search, &file)) {
        search_fail(search, path ? path : "standard input", "input file is also the output");
        return;
    }
    struct task task = {.plan = &search->plan, .shows_names = search->shows_names};
    if (path && !(task.path = strdup(path))) {
        search_fail(search, path, strerror(errno));
        return;
    }
    if (path && is_regular && search->shows_names && search->most_tasks > 1 &&
        (task.fd = fcntl(fd, F_DUPFD_CLOEXEC, 0)) >= 0) {
        task.is_one_of_many = true;
        if (crew_add(&search->crew, &task)) {
            conclude_all_but(search, search->most_tasks - 1);
            return;
        }
        (void)close(task.fd);
    }
    conclude_all_but(search, 0);
    task.fd = fd;
    task.ask = take_turn;
    task.context = search;
    if (!path || !is_regular || search_is_over(search))
        take_turn(&task, true);
    task_run(&task);
    conclude(search, &task);
}

static void print_stats(const struct tally *tally) {
    message(NULL,
            "files: %" PRIu64 ", %" PRIu64 " by an index; blocks skipped: %" PRIu64 " of %" PRIu64
            "; bytes skipped: %" PRIu64 ", restored: %" PRIu64 ", given to grep: %" PRIu64
            "; runs of grep: %" PRIu64,
            tally->files, tally->indexed_files, tally->skipped_blocks, tally->blocks,
            tally->skipped, tally->restored, tally->given, tally->runs);
}

/* A bad pattern is an error even if there was nothing to search. */
int search_finish(struct search *search) {
    bool has_doubts = search->arguments->may_be_refused || !search->plan.clues.formula;
    search_catch_up(search);
    crew_end(&search->crew);
    release_spare_decoder();
    free_clues(&search->plan.clues);
    if (search->tally.runs == 0 && !search->fatal_status && has_doubts)
        run_grep(search, (struct grep_run){.input = OWN_PIPE, .is_trial = true}, false);
    if (search->arguments->wants_stats && !search->fatal_status)
        print_stats(&search->tally);
    if (search->fatal_status)
        return search->fatal_status;
    if (search->had_trouble && !search_is_over(search))
        return TROUBLE;
    return search->has_found ? FOUND : NOT_FOUND;
}
