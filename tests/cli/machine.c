/* machine.c - the default number of threads, on machines made up of a few files */
#include "lzdc/system/threads.h"
#include "support/runner.h"

#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define MIB ((uint64_t)1 << 20)

static char root[PATH_MAX];

static void put(const char *name, const char *content) {
    char path[2 * PATH_MAX];
    (void)snprintf(path, sizeof path, "%s/%s", root, name);
    for (char *slash = path + strlen(root); (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        (void)mkdir(path, S_IRWXU);
        *slash = '/';
    }
    FILE *file = fopen(path, "w");
    ck_assert_ptr_nonnull(file);
    ck_assert_int_ge(fputs(content, file), 0);
    ck_assert_int_eq(fclose(file), 0);
}

static void make_root(void) {
    const char *directory = getenv("TMPDIR");
    (void)snprintf(root, sizeof root, "%s/lzd-XXXXXX", directory ? directory : "/tmp");
    ck_assert_ptr_nonnull(mkdtemp(root));
    put("proc/meminfo", "MemTotal: 999999 kB\nMemFree: 1 kB\nMemAvailable:     204800 kB\n");
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static void remove_root(void) { ck_assert_int_eq(nftw(root, remove_entry, 8, FTW_DEPTH), 0); }

START_TEST(groups_without_limits_change_nothing) {
    unsigned cores = probe_machine(root).cores;
    put("proc/self/cgroup", "3:memory:/\n2:cpu:/\nnonsense\n0::/job\n");
    put("sys/fs/cgroup/job/cpu.max", "max 100000\n");
    put("sys/fs/cgroup/job/memory.max", "max\n");
    put("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n");
    put("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
    put("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
    ck_assert_uint_eq(probe_machine(root).cores, cores);
    ck_assert_uint_eq(probe_machine(root).memory, 200 * MIB);
}
END_TEST

START_TEST(the_tightest_unified_group_counts) {
    put("proc/self/cgroup", "0::/slice/job\n");
    put("sys/fs/cgroup/slice/cpu.max", "50000 100000\n");
    put("sys/fs/cgroup/slice/job/cpu.max", "400000 100000\n");
    put("sys/fs/cgroup/slice/memory.max", "104857600\n");
    put("sys/fs/cgroup/slice/job/memory.max", "157286400\n");
    ck_assert_uint_eq(probe_machine(root).cores, 1);
    ck_assert_uint_eq(probe_machine(root).memory, 100 * MIB);
    put("sys/fs/cgroup/slice/job/memory.high", "52428800\n");
    ck_assert_uint_eq(probe_machine(root).memory, 50 * MIB);
}
END_TEST

START_TEST(a_container_finds_its_group_at_the_mount) {
    put("proc/self/cgroup", "5:memory:/docker/1234\n4:cpuset:/\n3:cpuacct,cpu:/docker/1234\n");
    put("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "100000\n");
    put("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
    put("sys/fs/cgroup/memory/memory.limit_in_bytes", "67108864\n");
    ck_assert_uint_eq(probe_machine(root).cores, 1);
    ck_assert_uint_eq(probe_machine(root).memory, 64 * MIB);
}
END_TEST

START_TEST(capacity_counts_swap_and_only_hard_limits) {
    put("proc/meminfo", "MemTotal: 409600 kB\nMemAvailable: 1024 kB\nSwapTotal: 102400 kB\n");
    ck_assert_uint_eq(machine_capacity(probe_machine(root)), 500 * MIB);
    put("proc/self/cgroup", "0::/\n");
    put("sys/fs/cgroup/memory.high", "1048576\n");
    put("sys/fs/cgroup/memory.max", "67108864\n");
    ck_assert_uint_eq(machine_capacity(probe_machine(root)), 164 * MIB);
    put("sys/fs/cgroup/memory.swap.max", "0\n");
    ck_assert_uint_eq(machine_capacity(probe_machine(root)), 64 * MIB);
}
END_TEST

START_TEST(part_of_a_core_counts_as_one) {
    unsigned cores = probe_machine(root).cores;
    put("proc/self/cgroup", "0::/\n");
    put("sys/fs/cgroup/cpu.max", "150000 100000\n");
    ck_assert_uint_eq(probe_machine(root).cores, cores < 2 ? cores : 2);
}
END_TEST

static unsigned threads(int asked, unsigned cores, uint64_t memory, uint64_t limit) {
    struct options options = {.threads = asked, .memory_limit = limit * MIB};
    struct machine machine = {cores, memory * MIB, .address_space = UINT64_MAX};
    return threads_that_fit(plan_threads_on(&options, machine), 100 * MIB);
}

START_TEST(the_default_is_a_thread_per_core_up_to_eight) {
    ck_assert_uint_eq(threads(THREADS_DEFAULT, 3, 100000, 0), 3);
    ck_assert_uint_eq(threads(THREADS_DEFAULT, 64, 100000, 0), 8);
    ck_assert_uint_eq(threads(THREADS_PER_CORE, 64, 100000, 0), 64);
}
END_TEST

START_TEST(the_default_fits_a_quarter_of_the_memory) {
    ck_assert_uint_eq(threads(THREADS_DEFAULT, 64, 1200, 0), 3);
    ck_assert_uint_eq(threads(THREADS_DEFAULT, 64, 1199, 0), 2);
    ck_assert_uint_eq(threads(THREADS_PER_CORE, 64, 10, 0), 1);
}
END_TEST

START_TEST(a_given_number_yields_only_to_hard_limits) {
    ck_assert_uint_eq(threads(12, 1, 10, 0), 12);
    ck_assert_uint_eq(threads(12, 1, 10, 500), 5);
    struct machine confined = {1, 1200 * MIB, .address_space = 1200 * MIB};
    ck_assert_uint_eq(
        threads_that_fit(plan_threads_on(&(struct options){.threads = 12}, confined), 100 * MIB),
        3);
}
END_TEST

static void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, make_root, remove_root);
    tcase_add_test(tests, groups_without_limits_change_nothing);
    tcase_add_test(tests, the_tightest_unified_group_counts);
    tcase_add_test(tests, a_container_finds_its_group_at_the_mount);
    tcase_add_test(tests, capacity_counts_swap_and_only_hard_limits);
    tcase_add_test(tests, part_of_a_core_counts_as_one);
    tcase_add_test(tests, the_default_is_a_thread_per_core_up_to_eight);
    tcase_add_test(tests, the_default_fits_a_quarter_of_the_memory);
    tcase_add_test(tests, a_given_number_yields_only_to_hard_limits);
}

int main(void) { return run_tests("machine", add_tests); }
