/* help.h - the texts of --help, --version and --license */
#ifndef LZDC_HELP_H
#define LZDC_HELP_H

#include "common/printer.h"

void print_help(struct printer *out);
void print_version(struct printer *out);
void print_license(struct printer *out);

#endif
