/* raw-patch.c - a patch of standard input for a short file's own bytes, whatever those are */
#include <lzd/lzd.h>
#include <stdio.h>

enum { MOST = 1 << 20 };

int main(int argc, char **argv) {
    static uint8_t old[MOST], text[MOST], patch[MOST];
    FILE *file = argc == 2 ? fopen(argv[1], "rb") : NULL;
    if (!file)
        return 1;
    size_t old_size = fread(old, 1, MOST, file), size = fread(text, 1, MOST, stdin), room = MOST;
    struct lzd_dictionary_options options = {.is_old_version = true};
    struct lzd_dictionary *dictionary = NULL;
    bool is_done = fclose(file) == 0 &&
                   lzd_dictionary_new(&options, old, old_size, &dictionary) == LZD_OK &&
                   lzd_compress(&(struct lzd_encoder_options){.dictionary = dictionary}, text, size,
                                patch, &room) == LZD_OK &&
                   fwrite(patch, 1, room, stdout) == room;
    lzd_dictionary_free(dictionary);
    return !is_done;
}
