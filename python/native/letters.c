/* letters.c - between Python's bytes and the packed letters of tries and trees */
#include "native.h"

int to_spelling(PyObject *tuple, void *spelling) {
    struct spelling *to = spelling;
    const char *alphabet;
    Py_ssize_t size;
    if (!PyArg_ParseTuple(tuple, "Iy#", &to->bits, &alphabet, &size))
        return 0;
    to->size = Py_MIN((size_t)size, sizeof to->alphabet);
    memcpy(to->alphabet, alphabet, to->size);
    for (size_t i = 0; i < to->size; i++)
        to->places[(uint8_t)alphabet[i]] = (uint16_t)(i + 1);
    return 1;
}

/* The first letter of a byte is in its highest bits. */
static unsigned shift_of(const struct spelling *spelling, size_t letter) {
    return 8 - spelling->bits - (unsigned)(letter * spelling->bits % 8);
}

bool spell(const struct spelling *spelling, PyObject *string, size_t most,
           struct spelled *spelled) {
    *spelled = (struct spelled){.is_whole = true};
    if (PyObject_GetBuffer(string, &spelled->view, PyBUF_SIMPLE) != 0)
        return false;
    const uint8_t *bytes = spelled->view.buf;
    size_t size = (size_t)spelled->view.len, length = 0;
    spelled->letters = (struct lzd_letters){bytes, 0, size * (8 / spelling->bits)};
    if (spelling->size == 0)
        return true;
    most = Py_MIN(most, size);
    if (!(spelled->packed = PyMem_Calloc(most * spelling->bits / 8 + 1, 1))) {
        spelled_release(spelled);
        return PyErr_NoMemory();
    }
    for (; length < most && spelling->places[bytes[length]]; length++)
        spelled->packed[length * spelling->bits / 8] |=
            (uint8_t)((spelling->places[bytes[length]] - 1) << shift_of(spelling, length));
    spelled->letters = (struct lzd_letters){spelled->packed, 0, length};
    spelled->is_whole = length == size;
    return true;
}

bool spell_whole(const struct spelling *spelling, PyObject *string, struct spelled *spelled) {
    if (!spell(spelling, string, SIZE_MAX, spelled))
        return false;
    if (spelled->is_whole)
        return true;
    char detail[80];
    PyOS_snprintf(detail, sizeof detail, "byte 0x%02x, at %zu, is not in the alphabet",
                  ((const uint8_t *)spelled->view.buf)[spelled->letters.length],
                  spelled->letters.length);
    spelled_release(spelled);
    return raise_usage(detail);
}

void spelled_release(struct spelled *spelled) {
    PyMem_Free(spelled->packed);
    PyBuffer_Release(&spelled->view);
}

PyObject *bytes_of(const struct spelling *spelling, const struct lzd_letters *letters) {
    const char *packed = letters->length ? letters->bytes : "";
    size_t start = letters->length ? letters->start : 0, bits = spelling->bits;
    if (spelling->size == 0)
        return PyBytes_FromStringAndSize(packed + start * bits / 8,
                                         (Py_ssize_t)(letters->length * bits / 8));
    PyObject *bytes = PyBytes_FromStringAndSize(NULL, (Py_ssize_t)letters->length);
    for (size_t i = 0; bytes && i < letters->length; i++) {
        unsigned byte = (uint8_t)packed[(start + i) * bits / 8];
        PyBytes_AS_STRING(bytes)[i] =
            spelling->alphabet[byte >> shift_of(spelling, start + i) & ((1U << bits) - 1)];
    }
    return bytes;
}
