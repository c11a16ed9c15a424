/* access_list.h - copying a POSIX access list, and keeping rights from growing where that fails */
#ifndef LZDC_ACCESS_LIST_H
#define LZDC_ACCESS_LIST_H

#include <sys/types.h>

/* Give `to` the list of `from`, or none. Returns `mode` less the rights that it would give away. */
mode_t copy_access_list(int from, int to, mode_t mode);

/* The group gets no more than others do. */
mode_t without_group_privilege(mode_t mode);

#endif
