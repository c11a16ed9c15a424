/*
 * command.h - lzdc, unlzdc and lzdcat: one command that starts with different flags
 *
 *     command    arguments/    the command line
 *       batch                  operands and directories
 *         job    files/        one file: what is read, and where it is written
 *         training             or, with --train, all files as one job
 *           work/              its bytes, between descriptors and the library
 *             system/          cores and memory
 */
#ifndef LZDC_COMMAND_H
#define LZDC_COMMAND_H

enum role { ROLE_COMPRESS, ROLE_DECOMPRESS, ROLE_CAT };

/* Run the whole command, once in a process, and return its exit status. */
int run_command(const char *name, enum role role, int argc, char **argv);

#endif
