/* factors.c - the steps that each factor of the greedy parse takes on the general trie */
#include "base/word.h"
#include "factorize/general.h"
#include "harness.h"

#include <stdio.h>
#include <stdlib.h>

enum { SMALL_BLOCK = 256 << 10, LARGE_BLOCK = 4 << 20 };

static const char *const files[] = {"english-gcide.txt", "source-cgal.tar", "xml-kanjidic2.xml"};

static void print_row(const char *name, struct file text, uint32_t size, enum lzd_engine engine) {
    struct lzd_allocator allocator = lzd_allocator_or_default(NULL);
    struct lzd_parser parser;
    lzd_parser_init(&parser, &allocator, &(struct lzd_parse_options){.engine = engine});
    double start = cpu_seconds();
    require_ok(lzd_parser_begin(&parser, (const uint8_t *)text.bytes, size));
    parser.pairs.size = size;
    require_ok(lzd_parser_run(&parser, size));
    double seconds = cpu_seconds() - start, factors = parser.pairs.halves / 2.0;
    struct lzd_general_steps steps = lzd_general_steps(&parser);
    printf("| %s | %u | %s | %.1f | %.1f | %.1f | %.1f | %.0f |\n", name, size >> 10,
           engine == LZD_ENGINE_HASHED ? "hashed" : "general", size / factors,
           (double)steps.words / factors, (double)steps.seeks / factors,
           (double)steps.ancestors / factors, seconds * 1e9 / factors);
    lzd_parser_release(&parser);
}

int main(int argc, char **argv) {
    require(argc == 2, "give the directory of the modern corpus");
    printf("| File | KiB | Engine | Bytes a factor | Word steps | Predecessor searches "
           "| Ancestor steps | ns |\n|---|--:|---|--:|--:|--:|--:|--:|\n");
    for (size_t i = 0; i < LZD_COUNT(files); i++) {
        struct file text = read_corpus_file(argv[1], files[i]);
        require(text.size >= LARGE_BLOCK, "a file is too short");
        print_row(files[i], text, SMALL_BLOCK, LZD_ENGINE_HASHED);
        print_row("", text, LARGE_BLOCK, LZD_ENGINE_HASHED);
        print_row("", text, LARGE_BLOCK, LZD_ENGINE_GENERAL);
        free(text.bytes);
    }
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
