/* lzdcat.c - restore files to standard output: lzdc -dc */
#include "command.h"

int main(int argc, char **argv) { return run_command("lzdcat", ROLE_CAT, argc, argv); }
