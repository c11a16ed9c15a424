/* place.c - where a file is, and the names that follow from its own */
#include "place.h"

#include "report.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum { MAX_LINKS = 40 };

/* The path is the first `kept` bytes of `front`, then `separator`, then `back`. */
static bool join(struct place *place, const char *front, size_t kept, const char *separator,
                 const char *back) {
    place->name = place->path = malloc(kept + strlen(separator) + strlen(back) + 1);
    if (!place->path) {
        report_status(front, LZD_ERR_MEMORY);
        return false;
    }
    memcpy(place->path, front, kept);
    (void)stpcpy(stpcpy(place->path + kept, separator), back);
    return true;
}

static bool derive(struct place *place, const struct place *other, size_t kept, const char *back) {
    if (!join(place, other->path, kept, "", back))
        return false;
    place->directory = other->directory;
    place->name += other->name - other->path;
    return true;
}

static const char *last_component(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool place_of_path(struct place *place, const char *path) {
    place->directory = AT_FDCWD;
    return join(place, path, strlen(path), "", "");
}

bool place_inside(struct place *place, const struct place *parent, int directory,
                  const char *name) {
    const char *separator = *last_component(parent->path) ? "/" : "";
    if (!join(place, parent->path, strlen(parent->path), separator, name))
        return false;
    place->directory = directory;
    place->name = last_component(place->path);
    return true;
}

bool place_with_suffix(struct place *place, const struct place *other, const char *suffix) {
    return derive(place, other, strlen(other->path), suffix);
}

bool place_with_other_suffix(struct place *place, const struct place *other, size_t old_size,
                             const char *suffix) {
    return derive(place, other, strlen(other->path) - old_size, suffix);
}

bool place_beside(struct place *place, const struct place *other, const char *name) {
    return derive(place, other, (size_t)(last_component(other->path) - other->path), name);
}

void place_free(struct place *place) {
    free(place->path);
    place->name = place->path = NULL;
}

bool place_look(const struct place *place, struct stat *entry) {
    return fstatat(place->directory, place->name, entry, AT_SYMLINK_NOFOLLOW) == 0;
}

/* The system goes first: it knows loops, and links that this user must not follow. */
bool place_follow_links(struct place *place) {
    if (fstatat(place->directory, place->name, &(struct stat){0}, 0) != 0 && errno != ENOENT)
        return report_errno(place->path, NULL);
    for (unsigned links = 0; links <= MAX_LINKS; links++) {
        char target[PATH_MAX + 1];
        ssize_t size = readlinkat(place->directory, place->name, target, PATH_MAX);
        if (size < 0)
            return errno == EINVAL || errno == ENOENT || report_errno(place->path, NULL);
        target[size] = '\0';
        struct place link = *place;
        bool is_made =
            target[0] == '/' ? place_of_path(place, target) : place_beside(place, &link, target);
        place->directory = link.directory;
        free(link.path);
        if (!is_made)
            return false;
    }
    errno = ELOOP;
    return report_errno(place->path, NULL);
}

size_t suffix_size(const char *path, const char *suffix) {
    const char *name = last_component(path);
    size_t name_size = strlen(name), size = strlen(suffix);
    return name_size > size && strcasecmp(name + name_size - size, suffix) == 0 ? size : 0;
}
