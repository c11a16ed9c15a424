/*
 * dictionary.c - goes through a chain of old versions, of which a dictionary is the shortest
 *
 * Each link is restored with the text of the one before, which is then let go. So two texts are
 * held at most, and only the last is indexed.
 */
#include "dictionary.h"

#include "io.h"
#include "message.h"
#include "output/output.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

bool dictionary_name(struct dictionary_file *file, const char *path, bool is_old_version) {
    if (!is_old_version || !file->is_old_version)
        (void)dictionary_unload(file); /* Nothing is loaded yet. */
    file->is_old_version = is_old_version;
    if (words_add(&file->paths, "", 0, path))
        return true;
    message_errno(path, NULL);
    return false;
}

/* A regular file may serve as both, if it is given by a name of its own. */
static bool is_standard_input(const char *path) {
    struct stat file, input;
    return stat(path, &file) == 0 && fstat(STDIN_FILENO, &input) == 0 && same_file(&file, &input) &&
           (S_ISFIFO(file.st_mode) || descriptor_behind(path, &file) == STDIN_FILENO);
}

/* The descriptor, or -1. */
static int open_file(struct dictionary_file *file, size_t number, struct dictionary_use use) {
    const char *path = file->paths.items[number], *failure = link_failure(file->is_old_version);
    struct original *original = &file->files[number];
    if (!place_of_path(&original->place, path))
        return -1;
    if (use.input_is_standard && is_standard_input(path)) {
        message(path, "%s: standard input cannot be both that and the input", failure);
        return -1;
    }
    int fd = open(path, O_RDONLY | O_NOCTTY | O_CLOEXEC);
    if (fd >= 0 && fstat(fd, &original->status) == 0 && lstat(path, &original->entry) == 0 &&
        rights_of_file(&file->rights[number], fd, &original->status))
        return fd;
    message_errno(path, failure);
    if (fd >= 0)
        (void)close(fd); /* It was only read. */
    return -1;
}

bool dictionary_load(struct dictionary_file *file, struct dictionary_use use) {
    size_t count = file->paths.count;
    if (count > 0 && (!(file->files = calloc(count, sizeof *file->files)) ||
                      !(file->rights = calloc(count, sizeof *file->rights)))) {
        message_errno(NULL, link_failure(file->is_old_version));
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        struct link *before = file->last;
        int fd = open_file(file, i, use);
        file->last = fd < 0 ? NULL : link_open(fd, &file->files[i], file->is_old_version);
        bool is_read = file->last && link_read(file->last, before, use);
        if (!link_close(before) || !is_read ||
            !(file->prepared = link_prepare(file->last, use.to_compress && i + 1 == count))) {
            link_discard(file->last);
            file->last = NULL, file->prepared = NULL;
            return false;
        }
    }
    return true;
}

bool dictionary_unload(struct dictionary_file *file) {
    bool is_sound = link_close(file->last);
    for (size_t i = 0; file->rights && i < file->paths.count; i++) {
        place_free(&file->files[i].place);
        rights_free(&file->rights[i]);
    }
    free(file->files);
    free(file->rights);
    words_free(&file->paths);
    *file = (struct dictionary_file){0};
    return is_sound;
}

bool dictionary_is_file(const struct dictionary_file *file, const struct stat *status) {
    for (size_t i = 0; i < file->paths.count; i++)
        if (same_file(&file->files[i].status, status))
            return true;
    return false;
}
