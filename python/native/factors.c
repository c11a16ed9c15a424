/* factors.c - the LZD factorization of a text, as four 32-bit numbers for each factor */
#include "native.h"

struct table {
    uint32_t (*rows)[4];
    size_t count, capacity;
    bool has_failed;
};

static void add_factor(void *context, const struct lzd_factor *factor) {
    struct table *table = context;
    if (table->count == table->capacity && !table->has_failed) {
        table->capacity = 2 * table->count + 256;
        void *rows = PyMem_RawRealloc(table->rows, table->capacity * sizeof *table->rows);
        table->has_failed = !rows;
        table->rows = rows ? rows : table->rows;
    }
    uint32_t row[] = {(uint32_t)factor->offset, factor->length, factor->left, factor->right};
    if (!table->has_failed)
        memcpy(table->rows[table->count++], row, sizeof row);
}

PyObject *factorize(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Py_buffer text;
    if (!PyArg_ParseTuple(arguments, "y*", &text))
        return NULL;
    struct table table = {0};
    enum lzd_status status = LZD_ERR_TOO_LARGE;
    if ((size_t)text.len <= LZD_MAX_FACTORIZED)
        UNLOCKED(status = lzd_factorize(NULL, text.buf, (size_t)text.len, add_factor, &table));
    PyBuffer_Release(&text);
    const char *detail = status == LZD_ERR_TOO_LARGE ? "at most 2 GiB can be factorized" : "";
    status = table.has_failed ? LZD_ERR_MEMORY : status;
    PyObject *result =
        status == LZD_OK ? PyBytes_FromStringAndSize((const char *)table.rows,
                                                     (Py_ssize_t)(table.count * sizeof *table.rows))
                         : raise_status(status, &(struct lzd_fault){.detail = detail});
    PyMem_RawFree(table.rows);
    return result;
}
