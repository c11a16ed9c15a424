/* xxh3.h - all of xxHash, compiled into the file that includes this */
#ifndef LZD_BASE_XXH3_H
#define LZD_BASE_XXH3_H

#ifndef __clang__
#pragma GCC optimize("O2") /* It insists on inlining, which gcc -Og refuses. */
#endif

#define XXH_INLINE_ALL
#include <xxhash.h>

#endif
