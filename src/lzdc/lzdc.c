/* lzdc.c - compress files */
#include "command.h"

int main(int argc, char **argv) { return run_command("lzdc", ROLE_COMPRESS, argc, argv); }
