/* Copy the lines that hold a word from one archive to another: lines WORD FROM TO */
#include <lzd/file.h>
#include <stdio.h>
#include <string.h>

static enum lzd_status copy_lines(const char *word, struct lzd_file *from, struct lzd_file *to) {
    const char *line;
    size_t size;
    enum lzd_status status;
    while ((status = lzd_fgetline(from, &line, &size)) == LZD_OK)
        if (strstr(line, word) && (status = lzd_fwrite(to, line, size)) != LZD_OK)
            break;
    return status == LZD_DONE ? LZD_OK : status;
}

int main(int argc, char **argv) {
    struct lzd_file *from = NULL, *to = NULL;
    enum lzd_status status = argc == 4 ? lzd_fopen(argv[2], "r", NULL, &from) : LZD_ERR_USAGE;
    if (status == LZD_OK)
        status = lzd_fopen(argv[3], "w7", NULL, &to);
    if (status == LZD_OK)
        status = copy_lines(argv[1], from, to);
    enum lzd_status closing = lzd_fclose(to);
    lzd_fclose(from);
    if (status == LZD_OK)
        status = closing;
    if (status != LZD_OK)
        fprintf(stderr, "lines: %s\n", lzd_status_message(status));
    return status != LZD_OK;
}
