/* dictionary.c - a prepared dictionary, over a bytes object that it keeps alive; and training */
#include "native.h"

struct dictionary {
    PyObject base;
    PyObject *bytes;
    struct lzd_dictionary *prepared;
};

static void dictionary_free(PyObject *object) {
    struct dictionary *self = (struct dictionary *)object;
    lzd_dictionary_free(self->prepared);
    Py_XDECREF(self->bytes);
    free_object(object);
}

static PyObject *dictionary_new(PyTypeObject *type, PyObject *arguments,
                                PyObject *Py_UNUSED(keywords)) {
    PyObject *bytes;
    int is_old_version;
    if (!PyArg_ParseTuple(arguments, "Sp", &bytes, &is_old_version))
        return NULL;
    struct dictionary *self = (struct dictionary *)type->tp_alloc(type, 0);
    if (!self)
        return NULL;
    self->bytes = Py_NewRef(bytes);
    struct lzd_dictionary_options options = {.is_old_version = is_old_version,
                                             .by_reference = true};
    const char *data = PyBytes_AS_STRING(bytes);
    size_t size = (size_t)PyBytes_GET_SIZE(bytes);
    enum lzd_status status;
    UNLOCKED(status = lzd_dictionary_new(&options, data, size, &self->prepared));
    if (status == LZD_OK)
        return &self->base;
    Py_DECREF(self);
    return raise_status(status, NULL);
}

static PyObject *dictionary_id(PyObject *object, PyObject *Py_UNUSED(nothing)) {
    return PyLong_FromUnsignedLong(lzd_dictionary_id(((struct dictionary *)object)->prepared));
}

static PyMethodDef methods[] = {{"id", dictionary_id, METH_NOARGS, NULL}, {0}};

static PyType_Slot slots[] = {
    {Py_tp_new, dictionary_new}, {Py_tp_dealloc, dictionary_free}, {Py_tp_methods, methods}, {0}};

PyType_Spec dictionary_spec = {"lzd._native.Dictionary", sizeof(struct dictionary), 0,
                               Py_TPFLAGS_DEFAULT, slots};

int to_dictionary(PyObject *object, void *dictionary) {
    if (object == Py_None)
        return 1;
    if (Py_TYPE(object)->tp_dealloc != dictionary_free) {
        PyErr_SetString(PyExc_TypeError, "expected a Dictionary");
        return 0;
    }
    *(const struct lzd_dictionary **)dictionary = ((struct dictionary *)object)->prepared;
    return 1;
}

/* Whether the tuple holds sizes that add up to `total`. If not, an exception is set. */
static bool read_sizes(PyObject *tuple, size_t *sizes, size_t total) {
    for (Py_ssize_t i = 0; i < PyTuple_GET_SIZE(tuple); i++) {
        sizes[i] = PyLong_AsSize_t(PyTuple_GET_ITEM(tuple, i));
        if (sizes[i] > total)
            return raise_status(LZD_ERR_USAGE, NULL);
        total -= sizes[i];
    }
    return true;
}

PyObject *train(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *samples, *tuple;
    Py_ssize_t most;
    if (!PyArg_ParseTuple(arguments, "SO!n", &samples, &PyTuple_Type, &tuple, &most))
        return NULL;
    size_t count = (size_t)PyTuple_GET_SIZE(tuple), size = (size_t)most;
    size_t *sizes = PyMem_Calloc(count + 1, sizeof *sizes);
    char *out = PyMem_Malloc(size);
    enum lzd_status status = LZD_ERR_MEMORY;
    const char *text = PyBytes_AS_STRING(samples);
    if (sizes && out && read_sizes(tuple, sizes, (size_t)PyBytes_GET_SIZE(samples)))
        UNLOCKED(status = lzd_train(NULL, text, sizes, count, out, &size));
    PyObject *result = status == LZD_OK ? PyBytes_FromStringAndSize(out, (Py_ssize_t)size)
                                        : raise_status(status, NULL);
    PyMem_Free(out);
    PyMem_Free(sizes);
    return result;
}
