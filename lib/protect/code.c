/*
 * code.c - three interleaved families of Reed-Solomon codes over GF(256)
 *
 * A codeword over GF(256) has room for 255 units, so at 3% it can lose 7. Thousands of units need
 * dozens of codewords, and scattered damage soon gives one of them an eighth loss while the others
 * have parity to spare. So each data unit stands in three codewords, each with a third of the
 * parity, and what one cannot mend the others can.
 *
 *     data      row 0     a b c d      A codeword takes one unit from every row. Each family turns
 *               row 1     d a b c      the rows by amounts of its own, so a burst spreads evenly,
 *               row 2     b c d a      and damage at any fixed stride acts as if it were random.
 *     parity    layer 0   a b c d      family 0, whose codewords are lettered here
 *               layer 1   . . . .      family 1
 *               layer 2   . . . .      family 2
 *               layer 3   a b c d      family 0 again
 *
 * The weight of a row in a layer is an entry of one Cauchy matrix, so a single column is a plain
 * Reed-Solomon code. Encoding costs one multiplication for each byte and layer, as it would with
 * one family. To solve, each parity unit gives an equation in the lost units, and Gauss-Jordan
 * elimination takes them all at once: (lost units) x (parity units) steps on a unit, at worst.
 */
#include "protect/code.h"

#include "base/galois.h"

#include <lzd/protect.h>

enum {
    FAMILIES = 3,
    FIELD_SIZE = 256,
    LOST_PER_PARITY = 2 /* With more losses than this, hardly any unit is determined. */
};

bool lzd_protection_is_available(void) { return true; }

static uint32_t columns_of(const struct lzd_code *code) {
    return lzd_code_columns(code->data_count, code->parity_count);
}

/* The unit of this row that is in the codeword. It may lie past the data, and then counts as 0. */
static uint32_t member(uint32_t family, uint32_t codeword, uint32_t row, uint32_t columns) {
    const uint32_t golden_ratio = 0x9E3779B1;
    uint32_t mixed = (family * FIELD_SIZE + row + 1) * golden_ratio;
    mixed = (mixed ^ mixed >> 15) * golden_ratio;
    return row * columns + (codeword + (mixed >> 16)) % columns;
}

/* Rows and layers are 256 at most together, so the two terms are never equal. */
static uint8_t weight(uint32_t layer, uint32_t row) {
    return lzd_galois_inverse((uint8_t)((FIELD_SIZE - 1 - layer) ^ row));
}

/* ---- Encoding ---- */

static void add_row(const struct lzd_code *code, uint32_t family, uint32_t row) {
    enum { MOST_LAYERS = FIELD_SIZE / FAMILIES + 1 };
    uint8_t weights[MOST_LAYERS], tables[MOST_LAYERS * LZD_WEIGHT_TABLE], *targets[MOST_LAYERS];
    uint32_t columns = columns_of(code), layers = 0;
    for (uint32_t layer = family; layer * columns < code->parity_count; layer += FAMILIES)
        weights[layers++] = weight(layer, row);
    lzd_galois_tabulate(weights, layers, tables);
    for (uint32_t codeword = 0; codeword < columns; codeword++) {
        uint32_t source = member(family, codeword, row, columns);
        uint32_t count = 0;
        for (uint32_t unit = family * columns + codeword; unit < code->parity_count;
             unit += FAMILIES * columns)
            targets[count++] = code->parity + unit * code->unit_size;
        if (count > 0 && source < code->data_count)
            lzd_galois_add(tables, count, code->data + source * code->unit_size, code->unit_size,
                           targets);
    }
}

/* Row by row, so the data is read in order, and the parity stays in the cache. */
void lzd_code_encode(const struct lzd_code *code) {
    memset(code->parity, 0, code->parity_count * code->unit_size);
    for (uint32_t row = 0; row * columns_of(code) < code->data_count; row++)
        for (uint32_t family = 0; family < FAMILIES; family++)
            add_row(code, family, row);
}

/* ---- Solving ---- */

/* An equation is a weight for each unknown, and then the unit that their sum must be. */
struct system {
    uint32_t unknowns, equations;
    size_t width;
    uint32_t *lost;    /* the data unit that each unknown stands for */
    uint8_t **order;   /* the equations, those with a pivot first */
    uint8_t **targets; /* These three serve one step of the elimination. */
    uint8_t *factors, *tables;
    uint8_t *matrix;
};

/* `known` is the parity of the data with zeros for what is lost. */
static void add_equation(struct system *system, const struct lzd_code *code, const uint8_t *known,
                         uint32_t parity_unit) {
    uint32_t columns = columns_of(code), layer = parity_unit / columns;
    uint8_t *equation = system->matrix + system->equations * system->width;
    for (uint32_t i = 0; i < system->unknowns; i++) {
        uint32_t row = system->lost[i] / columns;
        bool is_member =
            member(layer % FAMILIES, parity_unit % columns, row, columns) == system->lost[i];
        equation[i] = is_member ? weight(layer, row) : 0;
    }
    size_t at = parity_unit * code->unit_size;
    for (size_t i = 0; i < code->unit_size; i++)
        equation[system->unknowns + i] = code->parity[at + i] ^ known[at + i];
    system->order[system->equations++] = equation;
}

/* Take the unknown out of every equation but `pivot`, which has none before it. */
static void cancel(const struct system *system, uint8_t *pivot, uint32_t unknown) {
    uint8_t inverse = lzd_galois_inverse(pivot[unknown]);
    uint32_t count = 0;
    for (uint32_t i = 0; i < system->equations; i++) {
        uint8_t *equation = system->order[i];
        if (equation == pivot || equation[unknown] == 0)
            continue;
        system->factors[count] = lzd_galois_product(equation[unknown], inverse);
        system->targets[count++] = equation + unknown;
    }
    if (count == 0)
        return;
    lzd_galois_tabulate(system->factors, count, system->tables);
    lzd_galois_add(system->tables, count, pivot + unknown, system->width - unknown,
                   system->targets);
}

static void eliminate(const struct system *system) {
    for (uint32_t unknown = 0, rank = 0; unknown < system->unknowns; unknown++) {
        uint32_t found = rank;
        while (found < system->equations && system->order[found][unknown] == 0)
            found++;
        if (found == system->equations)
            continue;
        uint8_t *pivot = system->order[found];
        system->order[found] = system->order[rank];
        system->order[rank++] = pivot;
        cancel(system, pivot, unknown);
    }
}

/* An equation that is left with one unknown gives that unit. */
static void read_off(const struct system *system, const struct lzd_code *code, uint8_t *equation,
                     bool *is_data_lost) {
    uint32_t unknown = 0, count = 0;
    for (uint32_t i = 0; i < system->unknowns; i++)
        if (equation[i] != 0) {
            unknown = i;
            count++;
        }
    if (count != 1)
        return;
    uint8_t inverse = lzd_galois_inverse(equation[unknown]), *sum = equation + system->unknowns;
    uint8_t *unit = code->data + system->lost[unknown] * code->unit_size;
    lzd_galois_tabulate(&inverse, 1, system->tables);
    lzd_galois_add(system->tables, 1, sum, code->unit_size, &unit); /* It holds zeros. */
    is_data_lost[system->lost[unknown]] = false;
}

/* Lay the arrays out in one allocation, which starts at system->order. Returns its spare end. */
static uint8_t *allocate_system(struct system *system, const struct lzd_allocator *allocator,
                                size_t equations, size_t spare) {
    size_t each = 2 * sizeof(uint8_t *) + LZD_WEIGHT_TABLE + 1 + system->width;
    system->order =
        lzd_allocate(allocator, equations * each + system->unknowns * sizeof(uint32_t) + spare, 1);
    if (!system->order)
        return NULL;
    system->targets = system->order + equations;
    system->lost = (uint32_t *)(system->targets + equations);
    system->tables = (uint8_t *)(system->lost + system->unknowns);
    system->factors = system->tables + equations * LZD_WEIGHT_TABLE;
    system->matrix = system->factors + equations;
    return system->matrix + equations * system->width;
}

bool lzd_code_solve(const struct lzd_code *code, const struct lzd_allocator *allocator,
                    bool *is_data_lost, const bool *is_parity_lost) {
    struct system system = {0};
    for (uint32_t unit = 0; unit < code->data_count; unit++)
        system.unknowns += is_data_lost[unit];
    if (system.unknowns == 0 || system.unknowns > LOST_PER_PARITY * code->parity_count)
        return true;
    system.width = system.unknowns + code->unit_size;
    struct lzd_code known = *code;
    known.parity = allocate_system(&system, allocator, code->parity_count,
                                   code->parity_count * code->unit_size);
    if (!known.parity)
        return false;
    for (uint32_t unit = 0, count = 0; unit < code->data_count; unit++)
        if (is_data_lost[unit]) {
            system.lost[count++] = unit;
            memset(code->data + unit * code->unit_size, 0, code->unit_size);
        }
    lzd_code_encode(&known);
    for (uint32_t unit = 0; unit < code->parity_count; unit++)
        if (!is_parity_lost[unit])
            add_equation(&system, code, known.parity, unit);
    eliminate(&system);
    for (uint32_t i = 0; i < system.equations; i++)
        read_off(&system, code, system.order[i], is_data_lost);
    lzd_release(allocator, system.order);
    return true;
}
