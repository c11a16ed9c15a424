/* Print 64 bytes of the original from the middle of an archive: range ARCHIVE OFFSET */
#include <lzd/lzd.h>
#include <stdio.h>
#include <stdlib.h>

static bool read_at(void *file, uint64_t offset, void *buffer, size_t size) {
    return fseek(file, (long)offset, SEEK_SET) == 0 && fread(buffer, 1, size, file) == size;
}

static enum lzd_status print_range(FILE *file, uint64_t offset) {
    long archive_size = fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    if (archive_size < 0)
        return LZD_ERR_IO;
    struct lzd_reader *reader;
    enum lzd_status status = lzd_reader_new(NULL, read_at, file, (uint64_t)archive_size, &reader);
    if (status != LZD_OK)
        return status;
    char text[64];
    size_t count;
    status = lzd_reader_read(reader, offset, text, sizeof text, &count);
    lzd_reader_free(reader);
    return fwrite(text, 1, count, stdout) == count && fflush(stdout) == 0 ? status : LZD_ERR_IO;
}

int main(int argc, char **argv) {
    FILE *file = argc == 3 ? fopen(argv[1], "rb") : NULL;
    if (!file) {
        fputs("usage: range ARCHIVE OFFSET, with an archive that can be read\n", stderr);
        return 1;
    }
    enum lzd_status status = print_range(file, strtoull(argv[2], NULL, 10));
    fclose(file);
    if (status != LZD_OK)
        fprintf(stderr, "range: %s\n", lzd_status_message(status));
    return status != LZD_OK;
}
