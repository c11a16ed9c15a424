/*
 * file.c - an lzd_file over three Python functions that read, write and seek the archive
 *
 * The library runs with the interpreter unlocked, and each callback locks it for its own time. An
 * exception that one raises stays set, and is the one that the caller gets.
 */
#include "native.h"

#include <lzd/file.h>

struct file {
    PyObject base;
    PyObject *arguments; /* They hold the options and the functions. */
    PyObject *read, *write, *seek;
    PyThreadState *thread; /* while the library runs */
    struct lzd_file *file; /* NULL once it is closed */
    bool is_busy;
};

/* ---- Callbacks ---- */

static bool copy_result(PyObject *result, void *buffer, size_t *size) {
    Py_buffer view;
    if (!result || PyObject_GetBuffer(result, &view, PyBUF_SIMPLE) != 0)
        return false;
    bool fits = (size_t)view.len <= *size;
    if (fits)
        memcpy(buffer, view.buf, *size = (size_t)view.len);
    else
        PyErr_SetString(PyExc_OSError, "read() returned more than was asked for");
    PyBuffer_Release(&view);
    return fits;
}

static bool call_read(void *context, void *buffer, size_t *size) {
    struct file *self = context;
    PyEval_RestoreThread(self->thread);
    PyObject *result =
        PyErr_Occurred() ? NULL : PyObject_CallFunction(self->read, "n", (Py_ssize_t)*size);
    bool has_read = copy_result(result, buffer, size);
    Py_XDECREF(result);
    self->thread = PyEval_SaveThread();
    return has_read;
}

static bool call_write(void *context, const void *buffer, size_t size) {
    struct file *self = context;
    if (!self->thread) /* The object is being freed without a close. */
        return false;
    PyEval_RestoreThread(self->thread);
    PyObject *result = PyObject_CallFunction(self->write, "y#", buffer, (Py_ssize_t)size);
    bool has_written = result != NULL;
    Py_XDECREF(result);
    self->thread = PyEval_SaveThread();
    return has_written;
}

static bool call_seek(void *context, int64_t offset, int whence, uint64_t *position) {
    struct file *self = context;
    PyEval_RestoreThread(self->thread);
    PyObject *result = PyErr_Occurred()
                           ? NULL
                           : PyObject_CallFunction(self->seek, "Li", (long long)offset, whence);
    *position = result ? PyLong_AsUnsignedLongLong(result) : 0;
    Py_XDECREF(result);
    bool has_moved = !PyErr_Occurred();
    self->thread = PyEval_SaveThread();
    return has_moved;
}

/* ---- Calls ---- */

/* Unlock the interpreter for a call of the library. False if an exception is set instead. */
static bool enter(struct file *self) {
    if (!self->file)
        return raise_status(LZD_ERR_USAGE, &(struct lzd_fault){.detail = "the file is closed"});
    if (!claim(&self->is_busy))
        return false;
    self->thread = PyEval_SaveThread();
    return true;
}

static bool leave(struct file *self, enum lzd_status status) {
    PyEval_RestoreThread(self->thread);
    self->thread = NULL;
    self->is_busy = false;
    if (status != LZD_OK)
        raise_status(status, self->file && status != LZD_ERR_USAGE ? lzd_ferror(self->file) : NULL);
    return !PyErr_Occurred();
}

/* What is ready, so that it waits for no more input than it must. */
static enum lzd_status read_some(struct lzd_file *file, const Py_buffer *buffer, size_t *count) {
    const uint8_t *text;
    enum lzd_status status = lzd_fpeek(file, &text, count);
    return status == LZD_OK
               ? lzd_fread(file, buffer->buf, Py_MIN(*count, (size_t)buffer->len), count)
               : status;
}

static PyObject *file_readinto(PyObject *object, PyObject *argument) {
    struct file *self = (struct file *)object;
    Py_buffer buffer;
    if (!PyArg_Parse(argument, "w*", &buffer))
        return NULL;
    size_t count = 0;
    bool has_read = enter(self) && leave(self, read_some(self->file, &buffer, &count));
    PyBuffer_Release(&buffer);
    return has_read ? PyLong_FromSize_t(count) : NULL;
}

static PyObject *file_readall(PyObject *object, PyObject *argument) {
    struct file *self = (struct file *)object;
    Py_ssize_t first_room;
    if (!PyArg_Parse(argument, "n", &first_room))
        return NULL;
    PyObject *text = PyBytes_FromStringAndSize(NULL, Py_MAX(first_room, 1));
    for (size_t size = 0, count; text;) {
        char *to = PyBytes_AS_STRING(text) + size;
        size_t room = (size_t)PyBytes_GET_SIZE(text) - size;
        if (!enter(self) || !leave(self, lzd_fread(self->file, to, room, &count)))
            break;
        size += count;
        size_t wanted = count < room ? size : Py_MIN(2 * size, (size_t)PY_SSIZE_T_MAX);
        if (_PyBytes_Resize(&text, (Py_ssize_t)wanted) != 0 || count < room)
            return text;
    }
    Py_XDECREF(text);
    return NULL;
}

static PyObject *file_write(PyObject *object, PyObject *argument) {
    struct file *self = (struct file *)object;
    Py_buffer text;
    if (!PyArg_Parse(argument, "y*", &text))
        return NULL;
    size_t size = (size_t)text.len;
    bool has_written = enter(self) && leave(self, lzd_fwrite(self->file, text.buf, size));
    PyBuffer_Release(&text);
    return has_written ? PyLong_FromSize_t(size) : NULL;
}

static PyObject *file_flush(PyObject *object, PyObject *Py_UNUSED(nothing)) {
    struct file *self = (struct file *)object;
    return enter(self) && leave(self, lzd_fflush(self->file)) ? Py_NewRef(Py_None) : NULL;
}

static PyObject *file_seek(PyObject *object, PyObject *arguments) {
    struct file *self = (struct file *)object;
    long long offset;
    int whence;
    if (!PyArg_ParseTuple(arguments, "Li", &offset, &whence) || !enter(self))
        return NULL;
    enum lzd_status status = lzd_fseek(self->file, offset, whence);
    uint64_t position = lzd_ftell(self->file);
    return leave(self, status) ? PyLong_FromUnsignedLongLong(position) : NULL;
}

static PyObject *file_tell(PyObject *object, PyObject *Py_UNUSED(nothing)) {
    struct file *self = (struct file *)object;
    if (!enter(self))
        return NULL;
    uint64_t position = lzd_ftell(self->file);
    return leave(self, LZD_OK) ? PyLong_FromUnsignedLongLong(position) : NULL;
}

static PyObject *file_close(PyObject *object, PyObject *Py_UNUSED(nothing)) {
    struct file *self = (struct file *)object;
    if (!enter(self))
        return NULL;
    enum lzd_status status = lzd_fclose(self->file);
    PyEval_RestoreThread(self->thread);
    self->thread = NULL;
    self->file = NULL;
    return status == LZD_OK ? Py_NewRef(Py_None) : raise_status(status, NULL);
}

/* ---- The type ---- */

static int file_traverse(PyObject *object, visitproc visit, void *arg) {
    Py_VISIT(Py_TYPE(object));
    Py_VISIT(((struct file *)object)->arguments);
    return 0;
}

static void file_free(PyObject *object) {
    struct file *self = (struct file *)object;
    PyObject_GC_UnTrack(object);
    lzd_fclose(self->file);
    Py_XDECREF(self->arguments);
    free_object(object);
}

static enum lzd_status open_file(struct file *self, PyObject *tuple) {
    struct lzd_encoder_options writing = {0};
    struct lzd_decoder_options reading = {0};
    bool reads = self->read != Py_None;
    if (!(reads ? to_decoder_options(tuple, &reading) : to_encoder_options(tuple, &writing)))
        return LZD_ERR_USAGE;
    struct lzd_file_io io = {call_read, call_write, self->seek == Py_None ? NULL : call_seek, self};
    return lzd_fopen_io(&io, reads ? "r" : "w", &(struct lzd_file_options){&writing, &reading},
                        &self->file);
}

static PyObject *file_new(PyTypeObject *type, PyObject *arguments, PyObject *Py_UNUSED(keywords)) {
    struct file *self = (struct file *)type->tp_alloc(type, 0);
    if (!self)
        return NULL;
    self->arguments = Py_NewRef(arguments);
    PyObject *options;
    enum lzd_status status = LZD_ERR_USAGE;
    if (PyArg_ParseTuple(arguments, "O!OOO", &PyTuple_Type, &options, &self->read, &self->write,
                         &self->seek))
        status = open_file(self, options);
    if (status == LZD_OK)
        return &self->base;
    Py_DECREF(self);
    return raise_status(status, NULL);
}

static PyMethodDef methods[] = {
    {"readinto", file_readinto, METH_O, NULL}, {"readall", file_readall, METH_O, NULL},
    {"write", file_write, METH_O, NULL},       {"flush", file_flush, METH_NOARGS, NULL},
    {"seek", file_seek, METH_VARARGS, NULL},   {"tell", file_tell, METH_NOARGS, NULL},
    {"close", file_close, METH_NOARGS, NULL},  {0}};

static PyType_Slot slots[] = {{Py_tp_new, file_new},
                              {Py_tp_dealloc, file_free},
                              {Py_tp_traverse, file_traverse},
                              {Py_tp_methods, methods},
                              {0}};

PyType_Spec file_spec = {"lzd._native.File", sizeof(struct file), 0,
                         Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC, slots};
