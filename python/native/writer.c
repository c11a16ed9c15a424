/*
 * writer.c - writes an archive so that no exception loses or repeats a byte of it
 *
 *     text -> staged, if it is short -> the library -> backlog -> the Python file
 *
 * The library never meets the file, so it never fails by it. Text is taken before anything that can
 * raise, and the backlog shrinks by just what the file took. The next call sends the rest.
 */
#include "native.h"

#include <structmember.h>

enum { STAGE = 32 << 10, STEP = 1 << 20 /* of text between two turns for signals */ };

struct writer {
    PyObject base;
    PyObject *arguments; /* They hold the options. */
    PyObject *sink;      /* They are those of `attach`. */
    PyObject *write, *tell;
    Py_ssize_t most;
    int is_raw;
    int is_exact;      /* If its write raises, it is known how much it took. */
    PyObject *failure; /* after which that is not known, so that nothing more can be sent */
    struct guard guard;
    struct source source;  /* of an archive that is continued */
    struct lzd_file *file; /* NULL once the frame has ended */
    unsigned long long position;
    char *backlog;
    size_t sent, size, capacity;
    size_t staged;
    char stage[STAGE];
};

/* ---- To the file ---- */

static bool add_to_backlog(void *source, const void *bytes, size_t size) {
    struct writer *self = (struct writer *)((char *)source - offsetof(struct writer, source));
    if (size > self->capacity - self->size) {
        size_t capacity = 2 * self->size + size;
        char *larger = PyMem_RawRealloc(self->backlog, capacity);
        if (!larger)
            return false;
        self->backlog = larger;
        self->capacity = capacity;
    }
    memcpy(self->backlog + self->size, bytes, size);
    self->size += size;
    return true;
}

/* An integer, whose reference is dropped; or -1, with an exception set. */
static long long number_from(PyObject *object) {
    long long number = object ? PyLong_AsLongLong(object) : -1;
    Py_XDECREF(object);
    return number;
}

/* How much the file took before it raised, by its position or the exception's own word. */
static long long taken_in_spite(struct writer *self, long long before) {
    PyObject *type, *error, *traceback;
    PyErr_Fetch(&type, &error, &traceback);
    PyErr_NormalizeException(&type, &error, &traceback);
    long long taken = before >= 0
                          ? number_from(PyObject_CallNoArgs(self->tell)) - before
                          : number_from(PyObject_GetAttrString(error, "characters_written"));
    /* Ctrl-C and its like are taken to have come before the file took anything. */
    if (taken < 0 && !self->is_exact && PyErr_GivenExceptionMatches(error, PyExc_Exception) &&
        !PyErr_GivenExceptionMatches(error, PyExc_BlockingIOError))
        Py_XSETREF(self->failure, Py_NewRef(error));
    PyErr_Restore(type, error, traceback);
    return Py_MAX(taken, 0);
}

/* What a call of write says that it took. Only an integer that is no bool is a count. */
static long long count_from(const struct writer *self, PyObject *result, Py_ssize_t size) {
    if (result == Py_None && self->is_raw) {
        raise_would_block();
        return 0;
    }
    if (result != Py_False && (PyBool_Check(result) || !PyIndex_Check(result)))
        return size;
    Py_ssize_t count = PyNumber_AsSsize_t(result, NULL);
    if (count > 0 && count <= size)
        return count;
    if (!PyErr_Occurred())
        PyErr_Format(PyExc_OSError, "write() returned %R for %zd bytes", result, size);
    return 0;
}

/* A write may wait for ever, so signals that have come can be given their turn before each. */
static bool send(struct writer *self, bool heeds_signals) {
    while (self->sent < self->size) {
        if (heeds_signals && !guard_pause(&self->guard))
            return false;
        if (self->sent == self->size) /* A handler has sent it. */
            break;
        if (self->failure) {
            PyErr_SetObject((PyObject *)Py_TYPE(self->failure), self->failure);
            return false;
        }
        Py_ssize_t size = Py_MIN((Py_ssize_t)(self->size - self->sent), self->most);
        long long before =
            self->tell == Py_None ? -1 : number_from(PyObject_CallNoArgs(self->tell));
        if (PyErr_Occurred())
            return false;
        PyObject *result =
            PyObject_CallFunction(self->write, "y#", self->backlog + self->sent, size);
        long long taken = result ? count_from(self, result, size) : taken_in_spite(self, before);
        Py_XDECREF(result);
        self->sent += (size_t)Py_MIN(taken, size);
        if (PyErr_Occurred())
            return false;
    }
    self->sent = self->size = 0;
    return true;
}

/* ---- To the library ---- */

static bool succeeded(enum lzd_status status) {
    return status == LZD_OK || raise_status(status == LZD_ERR_IO ? LZD_ERR_MEMORY : status, NULL);
}

static bool is_open(const struct writer *self) {
    return (self->file && self->sink) || raise_usage("the file is closed");
}

/* The library keeps an error, so the call after this one returns it. */
static void unstage(struct writer *self) {
    (void)lzd_fwrite(self->file, self->stage, self->staged);
    self->staged = 0;
}

static bool take(struct writer *self, const char *text, size_t size, size_t *taken) {
    if (size <= STAGE - self->staged) {
        if (size > 0)
            memcpy(self->stage + self->staged, text, size);
        self->staged += size;
        self->position += size;
        return true;
    }
    while (*taken < size) {
        size_t part = Py_MIN(size - *taken, (size_t)STEP);
        enum lzd_status status;
        if (!is_open(self))
            return false;
        UNLOCKED(unstage(self); status = lzd_fwrite(self->file, text + *taken, part));
        if (!succeeded(status))
            return false;
        *taken += part;
        self->position += part;
        if (!send(self, true) || (*taken < size && !guard_pause(&self->guard)))
            return false;
    }
    return true;
}

/* A BlockingIOError is to say how much of the text was taken, not of the archive. */
static void note_taken(size_t taken) {
    PyObject *type, *error, *traceback;
    PyErr_Fetch(&type, &error, &traceback);
    PyErr_NormalizeException(&type, &error, &traceback);
    if (PyErr_GivenExceptionMatches(error, PyExc_BlockingIOError))
        ((PyOSErrorObject *)error)->written = (Py_ssize_t)taken;
    PyErr_Restore(type, error, traceback);
}

/* ---- Calls ---- */

static PyObject *writer_write(PyObject *object, PyObject *argument) {
    struct writer *self = (struct writer *)object;
    Py_buffer text;
    if (PyObject_GetBuffer(argument, &text, PyBUF_SIMPLE) != 0)
        return NULL;
    size_t size = (size_t)text.len, taken = 0;
    bool has_written = guard_enter(&self->guard);
    if (has_written) {
        has_written = is_open(self) && take(self, text.buf, size, &taken);
        guard_leave(&self->guard);
    }
    PyBuffer_Release(&text);
    if (!has_written)
        note_taken(taken);
    return has_written ? PyLong_FromSize_t(size) : NULL;
}

static PyObject *writer_flush(PyObject *object, PyObject *Py_UNUSED(nothing)) {
    struct writer *self = (struct writer *)object;
    if (!guard_enter(&self->guard))
        return NULL;
    enum lzd_status status = LZD_OK;
    if (self->file)
        UNLOCKED(unstage(self); status = lzd_fflush(self->file));
    bool has_flushed = succeeded(status) && send(self, true);
    guard_leave(&self->guard);
    return has_flushed ? Py_NewRef(Py_None) : NULL;
}

/* One exception, such as a signal's, is put off until the archive is complete. A second is not. */
static bool send_last(struct writer *self) {
    if (send(self, true))
        return true;
    if (PyErr_ExceptionMatches(PyExc_BlockingIOError))
        return false;
    PyObject *type, *error, *traceback;
    PyErr_Fetch(&type, &error, &traceback);
    if (send(self, false)) {
        PyErr_Restore(type, error, traceback);
    } else {
        Py_XDECREF(type);
        Py_XDECREF(error);
        Py_XDECREF(traceback);
    }
    return false;
}

static PyObject *writer_close(PyObject *object, PyObject *Py_UNUSED(nothing)) {
    struct writer *self = (struct writer *)object;
    if (guard_is_stranded(&self->guard) || !self->sink)
        Py_RETURN_NONE;
    if (!guard_enter(&self->guard))
        return NULL;
    enum lzd_status status = LZD_OK;
    if (self->file)
        UNLOCKED(unstage(self); status = lzd_fclose(self->file));
    self->file = NULL;
    bool has_closed = succeeded(status) && send_last(self);
    if (has_closed || !PyErr_ExceptionMatches(PyExc_BlockingIOError)) {
        PyMem_RawFree(self->backlog);
        self->backlog = NULL;
        Py_CLEAR(self->failure);
        self->sent = self->size = self->capacity = 0;
    }
    guard_leave(&self->guard);
    return has_closed ? Py_NewRef(Py_None) : NULL;
}

static PyObject *writer_attach(PyObject *object, PyObject *arguments) {
    struct writer *self = (struct writer *)object;
    if (self->sink)
        return raise_usage("the writer has its file");
    if (!PyArg_ParseTuple(arguments, "OOnpp", &self->write, &self->tell, &self->most, &self->is_raw,
                          &self->is_exact))
        return NULL;
    self->sink = Py_NewRef(arguments);
    Py_RETURN_NONE;
}

/* ---- The type ---- */

static int writer_traverse(PyObject *object, visitproc visit, void *arg) {
    Py_VISIT(Py_TYPE(object));
    Py_VISIT(((struct writer *)object)->arguments);
    Py_VISIT(((struct writer *)object)->sink);
    Py_VISIT(((struct writer *)object)->failure);
    return 0;
}

static void writer_free(PyObject *object) {
    struct writer *self = (struct writer *)object;
    PyObject_GC_UnTrack(object);
    if (!guard_is_stranded(&self->guard)) {
        lzd_fclose(self->file);
        PyMem_RawFree(self->backlog);
    }
    guard_release(&self->guard);
    Py_XDECREF(self->failure);
    Py_XDECREF(self->sink);
    Py_XDECREF(self->arguments);
    free_object(object);
}

static PyObject *writer_new(PyTypeObject *type, PyObject *arguments,
                            PyObject *Py_UNUSED(keywords)) {
    struct writer *self = (struct writer *)type->tp_alloc(type, 0);
    if (!self)
        return NULL;
    self->arguments = Py_NewRef(arguments);
    self->source.descriptor = -1;
    struct lzd_encoder_options options;
    enum lzd_status status = LZD_ERR_USAGE;
    if (PyArg_ParseTuple(arguments, "O&O", to_encoder_options, &options, &self->source.file) &&
        guard_init(&self->guard, true)) {
        struct lzd_file_io io = {source_read, add_to_backlog, source_seek, &self->source};
        const char *mode = self->source.file == Py_None ? "w" : "a";
        UNLOCKED(status = lzd_fopen_io(&io, mode, &(struct lzd_file_options){&options, NULL},
                                       &self->file));
    }
    if (status == LZD_OK)
        return &self->base;
    Py_DECREF(self);
    const char *detail = status > LZD_ERR_MEMORY ? "what is appended could not be read" : "";
    return raise_status(status, &(struct lzd_fault){.detail = detail});
}

static PyMethodDef methods[] = {{"attach", writer_attach, METH_VARARGS, NULL},
                                {"write", writer_write, METH_O, NULL},
                                {"flush", writer_flush, METH_NOARGS, NULL},
                                {"close", writer_close, METH_NOARGS, NULL},
                                {0}};

static PyObject *writer_is_done(PyObject *object, void *Py_UNUSED(nothing)) {
    const struct writer *self = (struct writer *)object;
    return PyBool_FromLong(guard_is_stranded(&self->guard) || (!self->file && self->size == 0));
}

static PyGetSetDef properties[] = {{"is_done", writer_is_done, NULL, NULL, NULL}, {0}};

static PyMemberDef members[] = {
    {"position", T_ULONGLONG, offsetof(struct writer, position), READONLY, NULL}, {0}};

static PyType_Slot slots[] = {{Py_tp_new, writer_new},
                              {Py_tp_dealloc, writer_free},
                              {Py_tp_traverse, writer_traverse},
                              {Py_tp_methods, methods},
                              {Py_tp_members, members},
                              {Py_tp_getset, properties},
                              {0}};

PyType_Spec writer_spec = {"lzd._native.Writer", sizeof(struct writer), 0,
                           Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC, slots};
