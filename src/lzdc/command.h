/*
 * command.h - lzdc, unlzdc and lzdcat: one command that starts with different flags
 *
 *     command     options, help     the command line
 *       batch                       operands and directories
 *         job   input, target       one file: what is read, what is written, what is deleted
 *           compress, restore, range, recover, list     the work itself
 *             transfer              bytes between descriptors and the library
 */
#ifndef LZDC_COMMAND_H
#define LZDC_COMMAND_H

enum role { ROLE_COMPRESS, ROLE_DECOMPRESS, ROLE_CAT };

/* Run the whole command, once in a process, and return its exit status. */
int run_command(const char *name, enum role role, int argc, char **argv);

#endif
