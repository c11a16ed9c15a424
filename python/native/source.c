/*
 * source.c - a Python file as the library's input
 *
 * No bytecode runs between the file's return and the library's getting the bytes, so no signal
 * handler can lose them. A file that can seek is put back in its place after any failure.
 */
#include "native.h"

#include <errno.h>
#include <unistd.h>

PyObject *raise_would_block(void) {
    errno = EAGAIN;
    return PyErr_SetFromErrno(PyExc_BlockingIOError);
}

static bool move(const struct source *source, long long offset, int whence) {
    PyObject *result = PyObject_CallMethod(source->file, "seek", "Li", offset, whence);
    Py_XDECREF(result);
    return result != NULL;
}

/* read1 waits for no more than a pipe has. Its b"" may also mean "not yet", which read tells. */
static PyObject *read_some(PyObject *file, Py_ssize_t size) {
    PyObject *data = PyObject_CallMethod(file, "read1", "n", size);
    if (data && (!PyBytes_Check(data) || PyBytes_GET_SIZE(data) > 0))
        return data;
    /* io.UnsupportedOperation is the one that is both of these. */
    if (!data && !PyErr_ExceptionMatches(PyExc_AttributeError) &&
        !(PyErr_ExceptionMatches(PyExc_OSError) && PyErr_ExceptionMatches(PyExc_ValueError)))
        return NULL;
    PyErr_Clear();
    size = data ? 1 : size;
    Py_XDECREF(data);
    return PyObject_CallMethod(file, "read", "n", size);
}

static bool copy_result(PyObject *data, void *buffer, size_t *size) {
    Py_buffer view;
    if (data == Py_None)
        return raise_would_block();
    if (!data || PyObject_GetBuffer(data, &view, PyBUF_SIMPLE) != 0)
        return false;
    bool fits = (size_t)view.len <= *size;
    if (fits)
        memcpy(buffer, view.buf, *size = (size_t)view.len);
    else
        PyErr_SetString(PyExc_OSError, "read() returned more than was asked for");
    PyBuffer_Release(&view);
    return fits;
}

/* The descriptor's own position is not used, as the child of a fork shares it. */
static bool read_directly(struct source *source, void *buffer, size_t *size) {
    ssize_t count = pread(source->descriptor, buffer, *size, source->at);
    source->is_astray = true;
    if (count < 0)
        return false; /* The file will raise the error. */
    source->at += count;
    *size = (size_t)count;
    return true;
}

bool source_read(void *context, void *buffer, size_t *size) {
    struct source *source = context;
    if (source->descriptor >= 0 && read_directly(source, buffer, size))
        return true;
    PyGILState_STATE state = PyGILState_Ensure();
    bool is_placed =
        !PyErr_Occurred() && (!source->is_astray || move(source, source->at, SEEK_SET));
    PyObject *data = is_placed ? read_some(source->file, (Py_ssize_t)*size) : NULL;
    bool has_read = copy_result(data, buffer, size);
    Py_XDECREF(data);
    if (source->at >= 0) {
        source->at += has_read ? (long long)*size : 0;
        source->is_astray = !has_read;
    }
    PyGILState_Release(state);
    return has_read;
}

static long long find_end(const struct source *source) {
    PyGILState_STATE state = PyGILState_Ensure();
    PyObject *place = !PyErr_Occurred() && move(source, 0, SEEK_END)
                          ? PyObject_CallMethod(source->file, "tell", NULL)
                          : NULL;
    long long end = place ? PyLong_AsLongLong(place) : -1;
    Py_XDECREF(place);
    PyGILState_Release(state);
    return end;
}

/* The file itself moves at the next read. */
bool source_seek(void *context, int64_t offset, int whence, uint64_t *position) {
    struct source *source = context;
    source->is_astray = true;
    long long base = whence == SEEK_END ? find_end(source) : whence == SEEK_CUR ? source->at : 0;
    if (base >= 0)
        *position = (uint64_t)(source->at = base + offset);
    return base >= 0;
}
