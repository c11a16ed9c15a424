/* locate.h - finds a group's sound units in damaged input, wherever they have moved */
#ifndef LZD_PROTECT_LOCATE_H
#define LZD_PROTECT_LOCATE_H

#include "protect/parity_set.h"

/*
 * Set places[u] to where in `input` unit u is, or to LZD_NOWHERE. The group is expected at `start`,
 * which may lie before the input. Returns false if memory ran out.
 */
bool lzd_locate_units(const struct lzd_group *group, const uint8_t *table, struct lzd_view input,
                      int32_t start, const struct lzd_allocator *allocator, uint32_t *places);

#endif
