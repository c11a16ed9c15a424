/* factors.c - print the LZD factorization of the first argument, with the paper's own trie */
#include <inttypes.h>
#include <lzd/lzd.h>
#include <stdio.h>
#include <string.h>

static void print_factor(void *context, const struct lzd_factor *factor) {
    const char *text = context;
    printf("%.*s = %" PRIu32, (int)factor->length, text + factor->offset, factor->left);
    if (factor->right != LZD_NO_HALF)
        printf(" + %" PRIu32, factor->right);
    putchar('\n');
}

int main(int argc, char **argv) {
    char *text = argc > 1 ? argv[1] : "abaaabababaabbabab";
    struct lzd_factorize_options options = {.engine = LZD_ENGINE_HASHED};
    enum lzd_status status = lzd_factorize(&options, text, strlen(text), print_factor, text);
    if (status != LZD_OK)
        (void)fprintf(stderr, "%s\n", lzd_status_message(status));
    return status != LZD_OK;
}
