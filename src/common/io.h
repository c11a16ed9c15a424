/*
 * io.h - descriptor I/O that survives signals, short transfers and non-blocking descriptors
 *
 * Every function that fails leaves the cause in errno.
 */
#ifndef COMMON_IO_H
#define COMMON_IO_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/stat.h>
#include <sys/types.h>

enum { WAIT_FOREVER = -1 };

/*
 * Call first. Fill any of descriptors 0 to 2 that is closed, so that no file opened later takes
 * its number. Reading or writing it still fails with EBADF.
 */
bool reserve_standard_descriptors(void);

/* Wait for at least one byte and return how many were read: 0 at the end, -1 on failure. */
ssize_t read_some(int fd, void *buffer, size_t size);

/* Read exactly `size` bytes from `offset`. A file that ends too soon fails with ENODATA. */
bool read_exactly_at(int fd, void *buffer, size_t size, uint64_t offset);

bool write_all(int fd, const void *buffer, size_t size);

bool write_all_at(int fd, const void *buffer, size_t size, uint64_t offset);

/* False if a read would still block after this many milliseconds. */
bool wait_for_input(int fd, int milliseconds);

/* The same for two descriptors, of which the second may be -1. */
bool wait_for_either_input(int fd, int other, int milliseconds);

/* How many bytes a pipe, socket or terminal holds for reading; 0 if that cannot be told. */
size_t bytes_waiting(int fd);

bool same_file(const struct stat *a, const struct stat *b);

/* Whether the file is served by another machine or program, as with NFS, SMB and FUSE. */
bool is_on_a_server(int fd);

/* A clock that never goes back, for deadlines and speeds. */
uint64_t monotonic_milliseconds(void);

#endif
