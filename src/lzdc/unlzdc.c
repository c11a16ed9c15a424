/* unlzdc.c - restore files: lzdc -d */
#include "command.h"

int main(int argc, char **argv) { return run_command("unlzdc", ROLE_DECOMPRESS, argc, argv); }
