/*
 * search.c - searching open files one after another, and the exit status that comes of it
 *
 * Starting grep, and preparing its patterns, costs more than searching a short file. So files that
 * follow one another share a run: plain ones by their names, and archives as restored texts in
 * memory. A text that is long for the patterns, or damaged, or a stream, has a run of its own.
 */
#include "search.h"

#include "common/io.h"
#include "common/message.h"
#include "common/reader/source.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    MAX_WAITING_NAMES = 32 << 10, /* With the aliases, that is below any limit on arguments. */
    MAX_WAITING_TEXT = 32 << 20,
    SHORT_FOR_ANY_PATTERN = 512 << 10,
    TEXT_PER_PATTERN_BYTE = 64, /* Grep searches about so much while it prepares one. */
    SPARE_DESCRIPTORS = 12
};

static uint64_t smaller(uint64_t a, uint64_t b) { return a < b ? a : b; }

bool search_begin(struct search *search, const struct arguments *arguments,
                  const struct lzd_dictionary *dictionary) {
    search->arguments = arguments;
    search->dictionary = dictionary;
    search->directory = open(".", O_PATH | O_CLOEXEC); /* If not, no walk can leave it either. */
    struct rlimit files, size;
    if (getrlimit(RLIMIT_NOFILE, &files) != 0 || getrlimit(RLIMIT_FSIZE, &size) != 0) {
        message_errno(NULL, "cannot start");
        search->fatal_status = TROUBLE;
        return false;
    }
    size_t room = (size_t)smaller(files.rlim_cur / 2, MAX_WAITING);
    search->most_waiting = room > SPARE_DESCRIPTORS ? room - SPARE_DESCRIPTORS : 1;
    search->short_text =
        (size_t)smaller(SHORT_FOR_ANY_PATTERN + TEXT_PER_PATTERN_BYTE * arguments->pattern_size,
                        smaller(MAX_WAITING_TEXT, size.rlim_cur));
    return true;
}

bool search_is_over(const struct search *search) {
    return search->fatal_status || (search->has_found && search->arguments->is_quiet);
}

/* ---- Runs of grep ---- */

static void start_run(struct search *search, struct grep_run run) {
    run.arguments = search->arguments;
    run.directory = search->directory;
    run.shows_names = search->shows_names;
    run.follows_a_match = search->has_found;
    search->has_run = true;
    grep_start(&run);
}

/* With no file to open, grep can fail only for its options or its output, and so would again. */
static bool finish_run(struct search *search, bool opens_files) {
    int status = grep_finish();
    search->had_trouble |= status == TROUBLE;
    if (status > TROUBLE || (status == TROUBLE && !opens_files))
        search->fatal_status = status;
    return status == FOUND;
}

/* A text that is alone needs no alias. */
void search_catch_up(struct search *search) {
    struct operand *files = search->waiting;
    size_t count = search->waiting_count;
    if (count == 0)
        return;
    bool opens_files = false;
    for (size_t i = 0; i < count; i++)
        opens_files |= files[i].fd < 0;
    if (count == 1 && !opens_files)
        start_run(search, (struct grep_run){.input = files->fd, .label = files->path});
    else
        start_run(search, (struct grep_run){.operands = files, .count = count});
    search->has_found |= finish_run(search, opens_files);
    for (size_t i = 0; i < count; i++) {
        free(files[i].path);
        if (files[i].fd >= 0)
            (void)close(files[i].fd);
    }
    search->waiting_count = search->waiting_names = search->waiting_text = 0;
}

bool search_admits_message(void *context) {
    struct search *search = context;
    search_catch_up(search);
    return !search->arguments->hides_messages && !search_is_over(search);
}

void search_fail(struct search *search, const char *path, const char *cause) {
    search->had_trouble = true;
    if (search_admits_message(search))
        message(path, "%s", cause);
}

/* It takes over `text`, which is -1 for a file that grep can open by its path. */
static void put_off(struct search *search, const char *path, int text, size_t size) {
    char *copy = strdup(path);
    if (!copy) {
        search_fail(search, path, strerror(errno));
        return;
    }
    search->waiting[search->waiting_count++] = (struct operand){copy, text};
    search->waiting_names += text < 0 ? strlen(path) + 1 : 0;
    search->waiting_text += size;
    if (search->waiting_count == search->most_waiting ||
        search->waiting_names >= MAX_WAITING_NAMES || search->waiting_text >= MAX_WAITING_TEXT)
        search_catch_up(search);
}

/* ---- One file ---- */

/* The start of a text: so many bytes in a file in memory, and then those that the source lends. */
struct opening {
    int copy;
    size_t copied;
    const uint8_t *next;
    size_t next_size;
};

/* True if that is all of the text. */
static bool copy_opening(const struct search *search, struct source *source,
                         struct opening *opening) {
    while (opening->next_size <= search->short_text - opening->copied &&
           write_all_at(opening->copy, opening->next, opening->next_size, opening->copied)) {
        opening->copied += opening->next_size;
        if ((opening->next_size = source_view(source, &opening->next)) == 0)
            return !source->has_failed;
    }
    return false;
}

static bool write_opening(struct search *search, const struct opening *opening, const char *name) {
    void *text = opening->copied
                     ? mmap(NULL, opening->copied, PROT_READ, MAP_SHARED, opening->copy, 0)
                     : NULL;
    if (text == MAP_FAILED) {
        search_fail(search, name, strerror(errno));
        return false;
    }
    bool wants_more = grep_write(text, opening->copied);
    if (text)
        (void)munmap(text, opening->copied);
    return wants_more && grep_write(opening->next, opening->next_size);
}

/* Grep may be content early. But a line counts as found only once it has passed its check. */
static void search_alone(struct search *search, struct source *source, const char *label,
                         struct opening *opening) {
    search_catch_up(search);
    if (search_is_over(search))
        return;
    start_run(search, (struct grep_run){.input = OWN_PIPE, .label = label});
    source->wait = grep_await;
    bool wants_more = write_opening(search, opening, source->name);
    for (size_t size; wants_more && (size = source_view(source, &opening->next)) > 0;)
        wants_more = grep_write(opening->next, size);
    bool is_found = finish_run(search, false);
    if (!search->fatal_status)
        source_stop(source);
    search->has_found |= is_found && !(search->arguments->is_quiet && source->has_failed &&
                                       reader_is_in_doubt(source->reader));
}

static void search_source(struct search *search, struct source *source, const char *path) {
    struct opening opening = {.copy = -1};
    opening.next_size = source_view(source, &opening.next);
    if (opening.next_size == 0 && source->has_failed)
        return;
    if (path && source->is_regular)
        opening.copy = memfd_create("text", 0);
    if (path && opening.copy >= 0 && copy_opening(search, source, &opening)) {
        put_off(search, path, opening.copy, opening.copied);
        return;
    }
    search_alone(search, source, path, &opening);
    if (opening.copy >= 0)
        (void)close(opening.copy);
}

static void search_plain(struct search *search, int fd, const char *path) {
    if (path && strlen(path) < PATH_MAX && strcmp(path, "-") != 0) {
        put_off(search, path, -1, 0);
        return;
    }
    search_catch_up(search);
    if (search_is_over(search))
        return;
    start_run(search, (struct grep_run){.input = fd, .label = path});
    search->has_found |= finish_run(search, false);
}

/* The search would find its own output, and never end. */
static bool is_the_output(const struct search *search, int fd) {
    struct stat file, output;
    return !search->arguments->hides_lines && fstat(STDOUT_FILENO, &output) == 0 &&
           S_ISREG(output.st_mode) && fstat(fd, &file) == 0 && same_file(&file, &output);
}

void search_file(struct search *search, int fd, const char *path) {
    struct source source = {.fd = fd,
                            .name = path ? path : "standard input",
                            .dictionary = search->dictionary,
                            .admits_message = search_admits_message,
                            .context = search};
    if (!path)
        search_catch_up(search);
    if (search_is_over(search))
        return;
    if (is_the_output(search, fd))
        search_fail(search, source.name, "input file is also the output");
    else if (source_open(&source) && source.is_plain)
        search_plain(search, fd, path);
    else if (!source.has_failed)
        search_source(search, &source, path);
    search->had_trouble |= source.has_failed;
    source_close(&source);
}

/* A bad pattern is an error even if there was nothing to search. */
int search_finish(struct search *search) {
    search_catch_up(search);
    release_spare_decoder();
    if (!search->has_run && !search->fatal_status) {
        start_run(search, (struct grep_run){.input = OWN_PIPE, .is_trial = true});
        (void)finish_run(search, false);
    }
    if (search->fatal_status)
        return search->fatal_status;
    if (search->had_trouble && !search_is_over(search))
        return TROUBLE;
    return search->has_found ? FOUND : NOT_FOUND;
}
