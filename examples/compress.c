/* Compress standard input to standard output. */
#include <lzd/lzd.h>
#include <stdio.h>

static enum lzd_status compress_stream(struct lzd_encoder *encoder, FILE *from, FILE *to) {
    uint8_t in[1 << 16], out[1 << 16];
    struct lzd_buffers buffers = {0};
    enum lzd_status status = LZD_OK;
    while (status == LZD_OK) {
        if (buffers.in_size == 0 && !feof(from)) {
            buffers.in = in;
            buffers.in_size = fread(in, 1, sizeof in, from);
            if (ferror(from))
                return LZD_ERR_IO;
        }
        buffers.out = out;
        buffers.out_size = sizeof out;
        status = lzd_encode(encoder, &buffers, feof(from) ? LZD_FINISH : LZD_RUN);
        size_t size = sizeof out - buffers.out_size;
        if (fwrite(out, 1, size, to) != size)
            return LZD_ERR_IO;
    }
    return fflush(to) == 0 ? status : LZD_ERR_IO;
}

int main(void) {
    struct lzd_encoder_options options = {0};
    options.level = 7;
    options.threads = 4;
    struct lzd_encoder *encoder;
    enum lzd_status status = lzd_encoder_new(&options, &encoder);
    if (status == LZD_OK) {
        status = compress_stream(encoder, stdin, stdout);
        lzd_encoder_free(encoder);
    }
    if (status != LZD_DONE)
        fprintf(stderr, "compress: %s\n", lzd_status_message(status));
    return status != LZD_DONE;
}
