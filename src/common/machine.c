/*
 * machine.c - the cores and memory that this process may use, container limits included
 *
 * Each source can only lower a figure, and one that cannot be read says nothing. A control group
 * is bound by all the groups above it too. Walking up to the root also finds the limits of a
 * container that sees its own group mounted there, under another path than /proc gives.
 */
#include "machine.h"

#include <ctype.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { MAX_FILE = 4096, KIBIBYTE = 1024 };

#define UNLIMITED UINT64_MAX

struct text {
    char bytes[MAX_FILE];
};

/* The start of a small file; empty if it cannot be read. */
static char *read_text(struct text *text, const char *directory, const char *name) {
    char path[PATH_MAX];
    int length = snprintf(path, sizeof path, "%s/%s", directory, name);
    int fd = length > 0 && length < PATH_MAX ? open(path, O_RDONLY) : -1;
    ssize_t size = fd < 0 ? 0 : pread(fd, text->bytes, MAX_FILE - 1, 0);
    if (fd >= 0)
        (void)close(fd);
    text->bytes[size > 0 ? size : 0] = '\0';
    return text->bytes;
}

/* The kernel writes "max" or "-1" for no limit. */
static uint64_t number_at(const char *text) {
    text += strspn(text, " ");
    return isdigit((unsigned char)*text) ? strtoull(text, NULL, 10) : UNLIMITED;
}

static uint64_t read_number(const char *directory, const char *name) {
    struct text text;
    return number_at(read_text(&text, directory, name));
}

static void lower(uint64_t *figure, uint64_t limit) {
    if (limit < *figure)
        *figure = limit;
}

static void limit_cores(struct machine *machine, uint64_t quota, uint64_t period) {
    if (quota == UNLIMITED || quota == 0 || period == UNLIMITED || period == 0)
        return;
    uint64_t cores = (quota - 1) / period + 1;
    if (cores < machine->cores)
        machine->cores = (unsigned)cores;
}

/* ---- Control groups ---- */

typedef void group_reader(struct machine *machine, const char *group);

static void read_unified_group(struct machine *machine, const char *group) {
    struct text text;
    const char *quota = read_text(&text, group, "cpu.max");
    limit_cores(machine, number_at(quota), number_at(quota + strcspn(quota, " ")));
    lower(&machine->installed, read_number(group, "memory.max"));
    lower(&machine->memory, read_number(group, "memory.high"));
    if (machine->swap)
        lower(&machine->swap, read_number(group, "memory.swap.max"));
}

static void read_cpu_group(struct machine *machine, const char *group) {
    limit_cores(machine, read_number(group, "cpu.cfs_quota_us"),
                read_number(group, "cpu.cfs_period_us"));
}

static void read_memory_group(struct machine *machine, const char *group) {
    lower(&machine->installed, read_number(group, "memory.limit_in_bytes"));
}

static void read_groups_upwards(struct machine *machine, const char *root, const char *mount,
                                const char *path, group_reader *read_group) {
    char group[PATH_MAX];
    int length = snprintf(group, sizeof group, "%s/sys/fs/cgroup%s%s", root, mount, path);
    if (length < 0 || length >= PATH_MAX)
        return;
    char *below_mount = group + length - strlen(path);
    if (path[0] && path[1])
        read_group(machine, group);
    for (char *slash; (slash = strrchr(below_mount, '/'));) {
        *slash = '\0';
        read_group(machine, group);
    }
}

/* A line is "ID:CONTROLLER,...:PATH", with no controllers in version 2. */
static void read_membership(struct machine *machine, const char *root, char *line) {
    (void)strsep(&line, ":");
    char *controllers = strsep(&line, ":");
    if (!line)
        return;
    for (const char *controller; (controller = strsep(&controllers, ","));) {
        if (!controller[0])
            read_groups_upwards(machine, root, "", line, read_unified_group);
        else if (strcmp(controller, "cpu") == 0)
            read_groups_upwards(machine, root, "/cpu", line, read_cpu_group);
        else if (strcmp(controller, "memory") == 0)
            read_groups_upwards(machine, root, "/memory", line, read_memory_group);
    }
}

/* ---- The machine and the process ---- */

static unsigned count_cores(void) {
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return (unsigned)CPU_COUNT(&allowed);
    long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 0 ? (unsigned)online : 1;
}

static uint64_t memory_figure(const char *table, const char *label) {
    const char *line = strstr(table, label);
    uint64_t kibibytes = line ? number_at(line + strlen(label)) : UNLIMITED;
    return kibibytes < UNLIMITED / KIBIBYTE ? kibibytes * KIBIBYTE : UNLIMITED;
}

static void read_memory(struct machine *machine, const char *root) {
    struct text text;
    const char *table = read_text(&text, root, "proc/meminfo");
    machine->memory = memory_figure(table, "MemAvailable:");
    machine->installed = memory_figure(table, "MemTotal:");
    machine->swap = memory_figure(table, "SwapTotal:");
    if (machine->installed != UNLIMITED)
        return;
    long pages = sysconf(_SC_PHYS_PAGES), page_size = sysconf(_SC_PAGESIZE);
    if (pages > 0 && page_size > 0)
        machine->installed = (uint64_t)pages * (uint64_t)page_size;
}

/* What ulimit and the size of a pointer allow. */
static uint64_t probe_address_space(void) {
    uint64_t space = SIZE_MAX;
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur < space)
        space = limit.rlim_cur;
    if (getrlimit(RLIMIT_DATA, &limit) == 0 && limit.rlim_cur < space)
        space = limit.rlim_cur;
    return space;
}

struct machine probe_machine(const char *root) {
    struct machine machine = {.cores = count_cores(), .address_space = probe_address_space()};
    read_memory(&machine, root);
    struct text text;
    char *lines = read_text(&text, root, "proc/self/cgroup");
    for (char *line; (line = strsep(&lines, "\n"));)
        read_membership(&machine, root, line);
    lower(&machine.memory, machine.installed);
    lower(&machine.memory, machine.address_space);
    return machine;
}

static struct machine probed;

static void probe(void) { probed = probe_machine(""); }

struct machine this_machine(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    (void)pthread_once(&once, probe); /* It fails only for invalid arguments. */
    return probed;
}

uint64_t machine_capacity(struct machine machine) {
    return machine.swap < UNLIMITED - machine.installed ? machine.installed + machine.swap
                                                        : UNLIMITED;
}
