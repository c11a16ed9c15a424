/* code.c - the code and the records, against a naive reading of format/PROTECTION.md */
#include "base/crc.h"
#include "protect/group.h"
#include "protect/harm.h"
#include "protect/tests.h"

#include <stdlib.h>

static uint8_t times(unsigned a, unsigned b) {
    unsigned product = 0;
    for (; b > 0; b /= 2, a = a & 0x80 ? a * 2 ^ 0x11D : a * 2)
        product ^= b % 2 ? a : 0;
    return (uint8_t)product;
}

static uint8_t inverse(unsigned a) {
    uint8_t power = (uint8_t)a, result = 1;
    for (int bit = 1; bit < 8; bit++) /* to the power of 254 */
        result = times(result, power = times(power, power));
    return result;
}

static uint32_t turn(uint32_t f, uint32_t r) {
    uint32_t x = (256 * f + r + 1) * 0x9E3779B1U;
    return (x ^ x >> 15) * 0x9E3779B1U >> 16;
}

/* Whether `unit` is unit q of code(d, m), where d is `data` filled up to n units with zeros. */
static bool is_parity_unit(struct bytes unit, uint32_t q, struct bytes data, uint32_t n,
                           uint32_t m) {
    uint32_t c = (n + m + 254) / 255, layer = q / c;
    struct bytes sum = zeroed_bytes(unit.size);
    for (uint32_t r = 0; r < (n + c - 1) / c; r++) {
        size_t start = (c * r + (q + turn(layer % 3, r)) % c) * unit.size;
        uint8_t weight = inverse((255 - layer) ^ r);
        for (size_t i = 0; i < unit.size && start + i < data.size; i++)
            sum.data[i] ^= times(data.data[start + i], weight);
    }
    bool is_equal = memcmp(sum.data, unit.data, unit.size) == 0;
    free(sum.data);
    return is_equal;
}

static uint32_t u16(const uint8_t *bytes) { return bytes[0] + 256U * bytes[1]; }

START_TEST(records_are_as_specified) {
    struct random random = random_for_case(_i);
    struct sample sample = make_sample(_i ? 700000 : 3000, 5 * PERCENT, &random);
    struct lzd_record head, end;
    struct bytes group = {sample.archive.data,
                          find_record(sample.archive, LZD_RECORD_PARITY, 0, &head)};
    size_t end_at = find_record(sample.archive, LZD_RECORD_END, 0, &end);
    uint32_t m = (uint32_t)((end_at - group.size) / head.size), k = (m + 1) / 2;
    size_t u = (size_t)1 << group.data[group.size + 36];
    uint32_t n = (uint32_t)((group.size + u - 1) / u), v = (4 * n + k - 1) / k;
    struct bytes table = zeroed_bytes(k * v);
    for (size_t i = 0; i < n; i++)
        lzd_store32(table.data + 4 * i,
                    lzd_crc(0, group.data + i * u, LZD_MIN(u, group.size - i * u)));
    ck_assert_uint_eq(head.size, 69 + v + u + 4);
    for (uint32_t q = 0; q < m; q++) {
        uint8_t *record = group.data + group.size + q * head.size;
        ck_assert(u16(record + 6) == 5 * PERCENT && lzd_load64(record + 8) == 0);
        ck_assert(lzd_load32(record + 16) == group.size && lzd_load32(record + 20) == group.size);
        ck_assert_uint_eq(lzd_load32(record + 24), lzd_crc(0, table.data, 4 * n));
        ck_assert(lzd_load32(record + 28) == 0 && u16(record + 32) == m && u16(record + 34) == q);
        ck_assert(record[37] == end.size);
        for (size_t i = 0; i < 31; i++)
            ck_assert((record[38 + i] ^ 0x55) == (i < end.size ? group.data[end_at + i] : 0));
        ck_assert(q < k ? memcmp(record + 69, table.data + q * v, v) == 0
                        : is_parity_unit((struct bytes){record + 69, v}, q - k, table, k, m - k));
        ck_assert(is_parity_unit((struct bytes){record + 69 + v, u}, q, group, n, m));
    }
    free(table.data);
    free_sample(sample);
}

static enum lzd_status status_of_record(struct lzd_group group, size_t at, uint8_t value) {
    struct lzd_allocator allocator = lzd_allocator_or_default(NULL);
    struct bytes bytes = zeroed_bytes(group.size + lzd_unit_size(&group));
    struct lzd_bytes out = {0};
    ck_assert(lzd_group_write(&group, bytes.data, &allocator, &out));
    lzd_bytes_data(&out)[at] = value;
    lzd_seal(lzd_bytes_data(&out), lzd_parity_record_size(&group) - LZD_CHECK_SIZE, 0);
    enum lzd_status status =
        lzd_parity_record_read(lzd_bytes_view(&out), &(struct lzd_parity_record){0});
    lzd_bytes_release(&allocator, &out);
    free(bytes.data);
    return status;
}

START_TEST(a_record_that_breaks_a_rule_is_refused) {
    const struct lzd_group group = {
        .protection = 1, .size = 200, .distance = 200, .records = 2, .unit_log = 6};
    const struct {
        size_t at;
        uint8_t value;
    } flaws[] = {{1, 'M'}, {4, 0},  {6, 0},  {7, 40}, {16, 0}, {19, 2},  {20, 199},
                 {23, 2},  {32, 1}, {33, 4}, {34, 2}, {36, 5}, {36, 14}, {37, 32}};
    ck_assert_int_eq(status_of_record(group, 20, 201), LZD_OK);
    for (size_t i = 0; i < LZD_COUNT(flaws); i++)
        ck_assert_msg(status_of_record(group, flaws[i].at, flaws[i].value) == LZD_ERR_DAMAGED,
                      "flaw %zu", i);
    struct lzd_group last = group;
    last.is_last = true;
    last.end_size = 1;
    ck_assert_int_eq(status_of_record(last, 20, 200), LZD_OK);
    ck_assert_int_eq(status_of_record(last, 20, 201), LZD_ERR_DAMAGED);
}

/* One codeword mends as many units as it has parity; a longer code, surely half as many. */
START_TEST(lost_units_are_solved_for_and_never_wrongly) {
    struct random random = random_for_case(_i);
    struct lzd_allocator allocator = lzd_allocator_or_default(NULL);
    bool is_long = _i % 2, is_overloaded = _i % 4 >= 2;
    struct lzd_code code = {.unit_size = 1 + random_below(&random, 200),
                            .data_count = is_long ? 2000 : 60 + random_below(&random, 160),
                            .parity_count = is_long ? 60 : 1 + random_below(&random, 30)};
    struct bytes data = make_text(TEXT_NOISE, code.data_count * code.unit_size, &random);
    struct bytes units = join(data, data);
    code.data = units.data;
    code.parity = units.data + data.size;
    lzd_code_encode(&code);
    bool is_lost[2060] = {0};
    uint32_t count = is_overloaded ? code.parity_count + 1 : code.parity_count >> is_long;
    while (count > 0) {
        uint32_t unit = random_below(&random, code.data_count + code.parity_count);
        count -= !is_lost[unit];
        is_lost[unit] = true;
        spoil(units, unit * code.unit_size, code.unit_size, &random);
    }
    ck_assert(lzd_code_solve(&code, &allocator, is_lost, is_lost + code.data_count));
    for (size_t unit = 0, at = 0; unit < code.data_count; unit++, at += code.unit_size)
        if (is_lost[unit])
            count++;
        else if (memcmp(units.data + at, data.data + at, code.unit_size) != 0)
            ck_abort_msg("unit %zu is wrong", unit);
    ck_assert_int_eq(count > 0, is_overloaded);
    free(units.data);
    free(data.data);
}

void add_code_tests(TCase *tests) {
    tcase_add_loop_test(tests, records_are_as_specified, 0, 2);
    tcase_add_test(tests, a_record_that_breaks_a_rule_is_refused);
    tcase_add_loop_test(tests, lost_units_are_solved_for_and_never_wrongly, 0, 16);
}
