/* help.c - the texts of --help, --version and --license */
#include "help.h"

#include "common/message.h"

/* With the usage line and the prompt after it, this fills a screen of 24 lines by 80 columns. */
static const char help[] =
    "Replace each FILE by FILE.lzd, or back. With no FILE, or with -, be a filter.\n"
    "  -d, --decompress  .lzd, .gz, .xz, ...  -c, --stdout     to standard output\n"
    "  -k, --keep, --rm  keep input, or not   -f, --force      overwrite, take links\n"
    "  -t, --test        verify archives      -l, --list       show sizes\n"
    "  -r, --recursive   walk directories     -o FILE          write to FILE\n"
    "  -v, --verbose     a line per file      -q, --quiet      hide warnings\n"
    "  -T, --threads=N   0: one per core      -S, --suffix=SUF in place of .lzd\n"
    "  -1 to -9  --fast to --best, default -6; -8 and -9 also decompress more slowly\n"
    "  --convert         any archive to .lzd  --long[=SIZE]    find far repeats\n"
    "  --protect[=PCT]   add parity (3%)      --repair         mend by that parity\n"
    "  --train -o FILE   make a dictionary    -D FILE          use a dictionary\n"
    "  --patch-from=OLD  difference from OLD  --recover        save what is sound\n"
    "  --flush=MS|line   for a live stream    --follow[=name]  read as it grows\n"
    "  --range=START:LENGTH, --lines=FIRST:COUNT  a part; -N counts from the end\n"
    "  --index  for quick searches  --members  list a tar  --member=NAME  part of it\n"
    "  -B, --block-size=SIZE  --memlimit=SIZE  --rsyncable  --synchronous  --factors\n"
    "  --parse=auto|greedy|free  --trie=tuned|general|hashed  --no-sparse  --no-sync\n"
    "  --progress --no-progress --all-layers -z,--compress -h,--help -V,--version -L\n"
    "Examples:  lzdc -k notes.txt             lzdc --convert -r /var/log/app\n"
    "  tar -I lzdc -cf src.tar.lzd src        lzdcat --range=1G:4K big.lzd\n"
    "  server | lzdc --flush=line >log.lzd    lzdcat --follow log.lzd\n"
    "Exit status: 0 success, 1 error, 2 warning. The whole manual: man lzdc\n";

void print_help(struct printer *out) {
    print_format(out, "Usage: %s [OPTION]... [FILE]...\n%s", message_program(), help);
}

void print_version(struct printer *out) {
    print_format(out, "%s (lzd) %s\n", message_program(), lzd_version());
}

void print_license(struct printer *out) {
    print_version(out);
    print_text(out, "No license has been chosen for lzd yet.\n"
                    "There is no warranty, to the extent permitted by law.\n");
}
