/*
 * output.h - the one way in which a command writes a file, replaces one, or removes an input
 *
 *     output_at ──> write to fd ──> output_copy_attributes ──> output_submit ──> commit_outputs
 *     output_beside                 output_holds_text_of        (or output_discard)
 *     output_over
 *     output_standard
 *
 * A regular file is written as a draft, and gets its name in one step once it is complete. Until
 * then an old file of that name is untouched. Nothing in the ledger is overwritten. An input is
 * removed or replaced only when the output and its name are on disk: see commit.c.
 *
 * Every failure is reported here, through report.h.
 */
#ifndef COMMON_OUTPUT_OUTPUT_H
#define COMMON_OUTPUT_OUTPUT_H

#include "draft.h"
#include "original.h"
#include "rights.h"

#define STANDARD_OUTPUT_NAME "standard output"

enum syncing {
    SYNC_IF_AT_STAKE, /* when the output costs another file: its input, or one that it replaces */
    SYNC_ALWAYS,
    SYNC_NEVER
};

struct output_rules {
    /*
     * With a signature, a file is replaced unasked if it is empty or starts with that, and
     * otherwise never; `what` names its kind, and links are followed. Without one, it takes
     * `force` or the user's yes, and a link is itself replaced.
     */
    const char *signature, *what;
    bool force;
    enum syncing syncing;
    bool is_exclusive; /* A second writer would ruin it, so a file that has a name is locked. */
    bool is_nameless;  /* a wish for the draft: worth it among many, or if it stands for long */
};

enum output_kind {
    OUTPUT_DRAFT,
    OUTPUT_DIRECT,   /* a fifo, a device, or a file that has its name already */
    OUTPUT_INHERITED /* such as standard output: not ours to close */
};

struct output;

struct output_ending {
    bool is_partial;   /* It may lack something, so it replaces no file and removes no input. */
    bool is_only_copy; /* Its input was a stream. If it cannot have its name, it gets another. */

    /* The file that it was made from, or NULL. If that has changed, the output is partial. */
    const struct original *input;
    bool removes_input;
    const struct original *needed; /* the files that must stay as they are for the input to go */
    size_t needed_count;

    /* If set, it is called once, just before the output is freed. */
    void (*tell)(const struct output *output, void *context);
    void *context;
};

struct output {
    enum output_kind kind;
    const char *name; /* for messages */
    int fd;
    bool has_failed, has_removed_input;

    /* The rest is for the files in this directory. */
    struct output_rules rules;
    struct stat status; /* of `fd`, when it was opened */
    struct place place; /* Its directory is a descriptor of our own, or AT_FDCWD. */
    struct draft draft;
    bool replaces, replaces_input; /* We have leave to replace the file that has the name. */
    struct stat replaced;
    struct rights rights;
    uid_t owner;
    bool lacks_attributes;
    struct output_ending ending;
    struct original input; /* what ending.input points to */
};

/* ---- Opening. Each gives NULL on failure. ---- */

/* A name from the user: "-", a fifo, a device and a name like /dev/fd/3 are written to directly. */
struct output *output_at(const struct output_rules *rules, const char *path);

/* Always a draft, whatever has the name now. */
struct output *output_beside(const struct output_rules *rules, const struct place *place);

/* A draft that takes the place of the input at `place`, or of the file behind that link. */
struct output *output_over(const struct output_rules *rules, const struct place *place);

struct output *output_standard(const struct output_rules *rules);

/* False if the output is this very file, which writing would destroy or never finish. */
bool output_spares(const struct output *output, const struct stat *input, const char *input_name);

/* ---- Attributes. They concern only drafts, which otherwise get what the shell's > gives. ---- */

/* After the last write: take on a regular file's owner, group, rights, times and user.* values. */
void output_copy_attributes(struct output *output, int fd, const struct stat *status);

/* After that: let nobody read the output who cannot read this source. */
void output_holds_text_of(struct output *output, const struct rights *source);

/* ---- Ending ---- */

/* Give a draft its rights and its name before it is written. It is then never removed. */
bool output_publish_now(struct output *output);

/* Hand over a finished output, to be committed and freed. ending.input is copied. */
void output_submit(struct output *output, struct output_ending ending);

/* Submit and commit a command's last output, which has no input to mind. False if that fails. */
bool output_finish(struct output *output);

/* Free one that was not submitted, or NULL. A draft is removed. */
void output_discard(struct output *output);

/* Finish all that was submitted. Call it before the process ends, and with the inputs closed. */
void commit_outputs(void);

/* The same, unless they can as well wait for more. Call it after each submission. */
void commit_if_due(void);

/* The same, unless they can wait while this file or directory is read. */
void commit_before_reading(int fd, const struct stat *status);

/* Whether a commit may remove or replace this file. */
bool awaits_commit(const struct stat *file);

/* Whether another process has this file as an exclusive output. */
bool is_held_by_a_writer(int fd);

/* ---- Names that stand for an open file, such as /dev/fd/3, and cannot be replaced ---- */

enum { NO_DESCRIPTOR = -1, FOREIGN_DESCRIPTOR = -2 /* another process's */ };

/* The descriptor of ours that `path` stands for, or one of the above. `file` is what stat says. */
int descriptor_behind(const char *path, const struct stat *file);

/* ---- For the files in this directory ---- */

/*
 * Lock an exclusive output that is a regular file, until it is closed or the process ends. False,
 * and reported, if another writer does not leave within some seconds.
 */
bool lock_output(const struct output *output);

/* A draft's last attributes. What cannot be set is a warning. */
void set_rights(struct output *output);

/* It comes last, as the file is then no longer ours to change or to link. */
void set_owner(const struct output *output);

#endif
