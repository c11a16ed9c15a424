/*
 * rights.h - who may do what with a file: its mode and its access list, as one value
 *
 * Every function that fails leaves the cause in errno.
 */
#ifndef COMMON_OUTPUT_RIGHTS_H
#define COMMON_OUTPUT_RIGHTS_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/stat.h>
#include <sys/types.h>

struct grant {
    bool is_group;
    id_t id;
    mode_t allowed; /* Here and below, three bits: read, write, execute. */
};

/* With no grants, as when zeroed, it limits nothing. Such are the rights of a pipe or a socket. */
struct rights {
    uid_t owner;
    mode_t for_owner, for_others;
    bool has_list;
    mode_t mask;          /* on all grants */
    struct grant *grants; /* the file's group, then those on the list */
    size_t count;
};

/* `status` is what stat says of the file. Whatever the result, call rights_free afterwards. */
bool rights_of_file(struct rights *rights, int fd, const struct stat *status);
bool rights_of_path(struct rights *rights, const char *path, const struct stat *status);

/* What the shell's > would give a file of this owner and group in that directory. */
bool rights_of_new_file(struct rights *rights, const char *directory, const struct stat *status);

/* Fit them to a file of another group, so that nobody gains by the change. */
bool rights_change_group(struct rights *rights, gid_t group);

/* Shut out whoever might be unable to read `source`. The owner is left as it is. */
void rights_limit(struct rights *rights, const struct rights *source);

/* Whether this user can read the file, whichever groups the user is in. */
bool rights_let_read(const struct rights *rights, uid_t user);

/* Where the list is refused, nobody gains by that. */
bool rights_apply(const struct rights *rights, int fd);

void rights_free(struct rights *rights);

#endif
