/* trie.c - operations and failing allocations chosen by the input, on a trie and on its model */
#include "fuzz/fuzz.h"
#include "support/allocator.h"
#include "trie/trial.h"

enum { MAX_ALPHABET = 16, MAX_FAILURE_DELAY = 8, AUDIT_INTERVAL = 32 };

static uint32_t choose(void *tape, uint32_t limit) { return (uint32_t)take_below(tape, limit); }

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    struct tape tape = {data, size};
    struct ledger ledger = {0};
    struct trial trial = {.choose = choose, .context = &tape};
    trial.options.letter_bits = 8U >> take_below(&tape, 4);
    trial.options.variant = take_below(&tape, 2) ? LZD_TRIE_ORDERED : LZD_TRIE_HASHED;
    trial.options.dictionary = take_below(&tape, 2) ? LZD_TRIE_Y_FAST : LZD_TRIE_B_TREE;
    trial.options.marks = take_below(&tape, 2);
    trial.options.allocator = ledger_allocator(&ledger);
    trial.alphabet = 1 + choose(&tape, MAX_ALPHABET);
    trial.may_fail = take_below(&tape, 2);
    REQUIRE(trial_start(&trial) == LZD_OK);
    for (size_t step = 1; tape.size > 0; step++) {
        if (trial.may_fail)
            ledger.fail_at = ledger.calls + take_below(&tape, MAX_FAILURE_DELAY);
        REQUIRE_NO_FAULT(trial_step(&trial, (enum trial_operation)choose(&tape, TRIAL_OPERATIONS)));
        if (step % AUDIT_INTERVAL == 0 || tape.size == 0)
            REQUIRE_NO_FAULT(trial_audit(&trial));
    }
    trial_end(&trial);
    REQUIRE(ledger.live_bytes == 0);
    return 0;
}
