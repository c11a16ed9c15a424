/*
 * rights.c - reading, narrowing and setting permissions
 *
 * A user gets the first of these that fits: the owner's rights, a grant by name, the grants of the
 * user's groups, the rights of others. So a grant may also deny, and those whom it held back fall
 * into a wider class if it is dropped. We do not know who is in which group. Each class of one file
 * is therefore narrowed to the least that any of its possible members has on the other.
 */
#include "rights.h"

#include <acl/libacl.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { READ = 4, WRITE = 2, ALL = 7, CLASS_BITS = 3 };

static const acl_perm_t permissions[CLASS_BITS] = {ACL_EXECUTE, ACL_WRITE, ACL_READ};

/* ---- Reading ---- */

static bool take_entry(struct rights *rights, acl_entry_t entry) {
    acl_tag_t tag;
    acl_permset_t set;
    if (acl_get_tag_type(entry, &tag) != 0 || acl_get_permset(entry, &set) != 0)
        return false;
    mode_t allowed = 0;
    for (unsigned bit = 0; bit < CLASS_BITS; bit++)
        allowed |= (mode_t)(acl_get_perm(set, permissions[bit]) == 1) << bit;
    if (tag == ACL_USER_OBJ) {
        rights->for_owner = allowed;
    } else if (tag == ACL_GROUP_OBJ) {
        rights->grants[0].allowed = allowed;
    } else if (tag == ACL_OTHER) {
        rights->for_others = allowed;
    } else if (tag == ACL_MASK) {
        rights->has_list = true;
        rights->mask = allowed;
    } else {
        id_t *id = acl_get_qualifier(entry);
        if (!id)
            return false;
        rights->grants[rights->count++] = (struct grant){tag == ACL_GROUP, *id, allowed};
        acl_free(id);
    }
    return true;
}

/* File systems and sandboxes have many ways to say that there are no lists. */
static bool means_no_list(int error) {
    return error == ENOTSUP || error == ENOSYS || error == EINVAL || error == EPERM ||
           error == EACCES;
}

/* Frees the list. If it is NULL, errno says why. */
static bool take_list(struct rights *rights, acl_t list, const struct stat *status) {
    *rights = (struct rights){.owner = status->st_uid, .mask = ALL};
    if (!list && means_no_list(errno))
        list = acl_from_mode(status->st_mode);
    if (!list)
        return false;
    rights->grants = calloc((size_t)acl_entries(list), sizeof *rights->grants);
    bool is_taken = rights->grants;
    if (is_taken)
        rights->grants[rights->count++] = (struct grant){.is_group = true, .id = status->st_gid};
    acl_entry_t entry;
    for (int which = ACL_FIRST_ENTRY; is_taken && acl_get_entry(list, which, &entry) == 1;
         which = ACL_NEXT_ENTRY)
        is_taken = take_entry(rights, entry);
    acl_free(list);
    return is_taken;
}

static bool is_conduit(const struct stat *status) {
    return S_ISFIFO(status->st_mode) || S_ISSOCK(status->st_mode);
}

bool rights_of_file(struct rights *rights, int fd, const struct stat *status) {
    *rights = (struct rights){0};
    return is_conduit(status) || take_list(rights, acl_get_fd(fd), status);
}

bool rights_of_path(struct rights *rights, const char *path, const struct stat *status) {
    *rights = (struct rights){0};
    return is_conduit(status) || take_list(rights, acl_get_file(path, ACL_TYPE_ACCESS), status);
}

/* A directory's default list takes the place of the umask. */
bool rights_of_new_file(struct rights *rights, const char *directory, const struct stat *status) {
    struct stat plain = *status;
    mode_t mask = umask(0);
    umask(mask);
    plain.st_mode = DEFFILEMODE & ~mask;
    acl_t list = acl_get_file(directory, ACL_TYPE_DEFAULT);
    if (list && acl_entries(list) == 0) {
        acl_free(list);
        list = acl_from_mode(plain.st_mode);
    }
    if (!take_list(rights, list, &plain))
        return false;
    rights->for_owner &= READ | WRITE;
    rights->for_others &= READ | WRITE;
    *(rights->has_list ? &rights->mask : &rights->grants[0].allowed) &= READ | WRITE;
    return true;
}

void rights_free(struct rights *rights) {
    free(rights->grants);
    *rights = (struct rights){0};
}

/* ---- Narrowing ---- */

static const struct grant *find(const struct rights *rights, const struct grant *whom) {
    size_t count = rights->mask ? rights->count : 1; /* Linux ignores a list whose mask is empty. */
    for (size_t i = 0; i < count; i++)
        if (rights->grants[i].is_group == whom->is_group && rights->grants[i].id == whom->id)
            return &rights->grants[i];
    return NULL;
}

static bool is_owner(const struct rights *rights, const struct grant *whom) {
    return !whom->is_group && whom->id == rights->owner;
}

/* The least that `source` allows those who fall under `whom` in `file`. NULL stands for others. */
static mode_t least_allowed(const struct rights *source, const struct rights *file,
                            const struct grant *whom) {
    if (whom && is_owner(source, whom))
        return ALL; /* An owner can take any right. */
    const struct grant *same = whom ? find(source, whom) : NULL;
    mode_t least = same ? same->allowed & source->mask : source->for_others;
    for (size_t i = 0; i < source->count; i++) {
        const struct grant *grant = &source->grants[i];
        bool may_decide = grant->is_group ? !same && (whom || !find(file, grant))
                                          : (!whom || whom->is_group) && !find(file, grant) &&
                                                !is_owner(source, grant);
        if (may_decide)
            least &= grant->allowed & source->mask;
    }
    return least;
}

bool rights_change_group(struct rights *rights, gid_t group) {
    struct rights old = *rights;
    struct grant *grants = malloc(old.count * sizeof *grants);
    if (!grants)
        return false;
    rights->grants = memcpy(grants, old.grants, old.count * sizeof *grants);
    grants[0].id = group;
    grants[0].allowed &= least_allowed(&old, rights, grants);
    rights->for_others &= least_allowed(&old, rights, NULL);
    free(old.grants);
    return true;
}

static mode_t all_if_readable(mode_t allowed) { return allowed & READ ? ALL : 0; }

void rights_limit(struct rights *rights, const struct rights *source) {
    if (source->count == 0)
        return;
    mode_t left = rights->for_others &= all_if_readable(least_allowed(source, rights, NULL));
    for (size_t i = 0; i < rights->count; i++) {
        struct grant *grant = &rights->grants[i];
        left |= grant->allowed &= all_if_readable(least_allowed(source, rights, grant));
    }
    if (!left)
        rights->mask = 0; /* so that the mode, too, shows a private file */
}

bool rights_let_read(const struct rights *rights, uid_t user) {
    return rights->count == 0 || least_allowed(rights, rights, &(struct grant){.id = user}) & READ;
}

/* ---- Setting ---- */

static bool add_entry(acl_t *list, acl_tag_t tag, const id_t *id, mode_t allowed) {
    acl_entry_t entry;
    acl_permset_t set;
    bool is_added = acl_create_entry(list, &entry) == 0 && acl_set_tag_type(entry, tag) == 0 &&
                    (!id || acl_set_qualifier(entry, id) == 0) && acl_get_permset(entry, &set) == 0;
    for (unsigned bit = 0; bit < CLASS_BITS && is_added; bit++)
        is_added = !(allowed >> bit & 1) || acl_add_perm(set, permissions[bit]) == 0;
    return is_added;
}

static bool set_list(const struct rights *rights, int fd) {
    acl_t list = acl_init((int)rights->count);
    if (!list)
        return false;
    bool is_set = add_entry(&list, ACL_USER_OBJ, NULL, rights->for_owner) &&
                  add_entry(&list, ACL_GROUP_OBJ, NULL, rights->grants[0].allowed) &&
                  add_entry(&list, ACL_OTHER, NULL, rights->for_others) &&
                  (!rights->has_list || add_entry(&list, ACL_MASK, NULL, rights->mask));
    for (size_t i = 1; i < rights->count && is_set; i++) {
        struct grant grant = rights->grants[i];
        is_set = add_entry(&list, grant.is_group ? ACL_GROUP : ACL_USER, &grant.id, grant.allowed);
    }
    is_set = is_set && acl_set_fd(fd, list) == 0;
    acl_free(list);
    return is_set;
}

bool rights_apply(const struct rights *rights, int fd) {
    bool has_inherited_list = acl_extended_fd(fd) == 1;
    if ((rights->has_list || has_inherited_list) && set_list(rights, fd))
        return true;
    /* The mode alone must do. Its group bits would open an inherited list to all who are on it. */
    struct grant group = rights->grants[0];
    struct rights plain = {.mask = ALL, .grants = &group, .count = 1};
    mode_t for_group = least_allowed(rights, &plain, &group);
    mode_t mode = rights->for_owner << CLASS_BITS | (has_inherited_list ? 0 : for_group);
    return fchmod(fd, mode << CLASS_BITS | least_allowed(rights, &plain, NULL)) == 0;
}
