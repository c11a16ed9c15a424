/* recover.c - lzd_recover, from a Python file to Python functions. Any exception ends it. */
#include "native.h"

struct recovery {
    struct source source; /* first, so that this is the context of source_read too */
    PyObject *write, *write_at, *on_loss;
};

static bool call(PyObject *function, const char *format, ...) {
    PyGILState_STATE state = PyGILState_Ensure();
    va_list values;
    va_start(values, format);
    PyObject *arguments = PyErr_Occurred() ? NULL : Py_VaBuildValue(format, values);
    va_end(values);
    PyObject *result = arguments ? PyObject_CallObject(function, arguments) : NULL;
    bool has_returned = result != NULL;
    Py_XDECREF(result);
    Py_XDECREF(arguments);
    PyGILState_Release(state);
    return has_returned;
}

static bool call_write(void *context, const void *text, size_t size) {
    return size == 0 || call(((struct recovery *)context)->write, "(y#)", text, (Py_ssize_t)size);
}

static bool call_write_at(void *context, uint64_t offset, const void *text, size_t size) {
    return call(((struct recovery *)context)->write_at, "Ky#", (unsigned long long)offset, text,
                (Py_ssize_t)size);
}

static void call_on_loss(void *context, const struct lzd_loss *loss) {
    call(((struct recovery *)context)->on_loss, "iKKKK", (int)loss->kind,
         (unsigned long long)loss->text_offset, (unsigned long long)loss->text_size,
         (unsigned long long)loss->archive_offset, (unsigned long long)loss->archive_size);
}

PyObject *recover(PyObject *Py_UNUSED(module), PyObject *arguments) {
    struct lzd_decoder_options options;
    struct recovery recovery = {.source = {.descriptor = -1, .at = -1}};
    if (!PyArg_ParseTuple(arguments, "O&OOOO", to_decoder_options, &options, &recovery.source.file,
                          &recovery.write, &recovery.write_at, &recovery.on_loss))
        return NULL;
    struct lzd_recovery_options choices = {.write_at =
                                               recovery.write_at == Py_None ? NULL : call_write_at};
    struct lzd_recovery_io io = {source_read, call_write, call_on_loss, &recovery};
    struct lzd_recovery_totals totals;
    enum lzd_status status;
    UNLOCKED(status = lzd_recover_with(&options, &choices, &io, &totals));
    if (status != LZD_OK || PyErr_Occurred())
        return raise_status(status, NULL);
    const struct lzd_fault *fault = &totals.first_fault;
    return Py_BuildValue("KN", (unsigned long long)totals.saved,
                         fault->status == LZD_OK ? Py_NewRef(Py_None)
                                                 : error_for(fault->status, fault));
}
