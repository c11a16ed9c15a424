/* walk.h - from operands and directories to the files that are searched */
#ifndef LZDGREP_WALK_H
#define LZDGREP_WALK_H

#include "search.h"

void search_operands(struct search *search);

#endif
