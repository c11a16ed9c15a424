/* random.c - seeded random operations on tries of every kind, beside the model */
#include "base/word.h"
#include "support/allocator.h"
#include "trie/expect.h"
#include "trie/trial.h"

enum { WIDTHS = 4, KINDS = WIDTHS * 2 * 2 * 2 };

static const unsigned alphabets[] = {1, 2, 4, 256};

static uint32_t choose(void *random, uint32_t limit) { return random_below(random, limit); }

static struct trial trial_of_kind(int kind, struct random *random, struct ledger *ledger) {
    return (struct trial){
        .options = {.letter_bits = 1U << kind % WIDTHS,
                    .variant = kind / WIDTHS & 1 ? LZD_TRIE_ORDERED : LZD_TRIE_HASHED,
                    .dictionary = kind / WIDTHS & 2 ? LZD_TRIE_Y_FAST : LZD_TRIE_B_TREE,
                    .marks = kind / WIDTHS & 4,
                    .allocator = ledger_allocator(ledger)},
        .alphabet = alphabets[(size_t)kind / KINDS % LZD_COUNT(alphabets)],
        .choose = choose,
        .context = random};
}

/* Half of the operations are `favoured`. Audits are frequent while the trie is small. */
static void run(struct trial *trial, enum trial_operation favoured, uint32_t steps) {
    for (uint32_t step = 0; step < steps; step++) {
        uint32_t pick = choose(trial->context, 2 * TRIAL_OPERATIONS);
        expect_no_fault(
            trial_step(trial, pick < TRIAL_OPERATIONS ? (enum trial_operation)pick : favoured));
        if (choose(trial->context, (uint32_t)trial->model.size / 2 + 1) == 0)
            expect_no_fault(trial_audit(trial));
    }
}

START_TEST(a_trie_grows_and_shrinks_as_the_model_does) {
    struct random random = random_for_case(_i);
    struct ledger ledger = {0};
    struct trial trial = trial_of_kind(_i, &random, &ledger);
    ck_assert_int_eq(trial_start(&trial), LZD_OK);
    run(&trial, TRIAL_INSERT, 3000);
    run(&trial, TRIAL_QUERY, 250);
    expect_no_fault(trial_reload(&trial));
    run(&trial, TRIAL_MOVE, 250);
    while (trial.model.size)
        run(&trial, TRIAL_DELETE, 10);
    run(&trial, TRIAL_INSERT, 100);
    trial_clear(&trial);
    run(&trial, TRIAL_INSERT, 50);
    trial_end(&trial);
    ck_assert_uint_eq(ledger.live_bytes, 0);
}
END_TEST

/* Every allocation fails when it is first tried, as the call after a failure is let through. */
START_TEST(a_failed_allocation_leaves_the_trie_as_it_was) {
    struct random random = random_for_case(_i);
    struct ledger ledger = {0};
    struct trial trial = trial_of_kind(_i + 3 * KINDS, &random, &ledger);
    trial.may_fail = true;
    for (ledger.fail_at = 1; trial_start(&trial) != LZD_OK; ledger.fail_at++) {
        ck_assert_ptr_null(trial.trie);
        ck_assert_uint_eq(ledger.live_bytes, 0);
        ledger.calls = 0;
    }
    for (uint32_t step = 0; step < 1500; step++) {
        uint64_t failures = trial.failures;
        if (ledger.calls >= ledger.fail_at)
            ledger.fail_at = ledger.calls + 2;
        expect_no_fault(trial_step(&trial, step % 4 ? TRIAL_INSERT : TRIAL_ALTER));
        if (trial.failures != failures)
            expect_no_fault(trial_audit(&trial));
    }
    ck_assert_uint_ge(trial.failures, 10);
    while (trial.model.size) { /* Now it is the rebuilding that fails, at one point or another. */
        ledger.fail_at = ledger.calls + 1 + random_below(&random, 8);
        run(&trial, TRIAL_DELETE, 1);
    }
    trial_end(&trial);
    ck_assert_uint_eq(ledger.live_bytes, 0);
}
END_TEST

static void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_trie_grows_and_shrinks_as_the_model_does, 0,
                        KINDS * (int)LZD_COUNT(alphabets));
    tcase_add_loop_test(tests, a_failed_allocation_leaves_the_trie_as_it_was, 0, KINDS);
}

int main(void) { return run_tests("random", add_tests); }
