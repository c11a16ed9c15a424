/*
 * reader.c - the text of an archive, read so that no exception loses a byte
 *
 * A read gathers its result in `held`, and hands it out only when nothing more can fail. So what
 * a timeout, a signal or a warning has cut short is the start of the next result.
 *
 *     held: [ handed out | start .. end: taken from the library | room ]
 */
#include "native.h"

#include <structmember.h>

enum until { SIZE, SOME, LINE, LINES }; /* A read ends at its size, or sooner as it says here. */

enum { SOME_LINES = 16 << 10 };

struct reader {
    PyObject base;
    PyObject *arguments; /* They hold the options, the source's file and `on_healed`. */
    PyObject *on_healed; /* NULL once it has been called */
    struct guard guard;
    struct source source;
    struct lzd_file *file; /* NULL once it is closed */
    bool can_measure;      /* Finding the size of the text is cheap. */
    size_t ready;          /* The library has so many bytes that it can give without work. */
    PyObject *held;
    size_t start, end;
    unsigned long long position;
};

static bool enter(struct reader *self) {
    if (!guard_enter(&self->guard))
        return false;
    if (!self->file)
        guard_leave(&self->guard);
    return self->file || raise_usage("the file is closed");
}

static bool report_healing(struct reader *self) {
    unsigned long long healed = lzd_fhealed(self->file);
    PyObject *on_healed = self->on_healed;
    if (!on_healed || healed == 0)
        return true;
    self->on_healed = NULL;
    PyObject *result = PyObject_CallFunction(on_healed, "K", healed);
    Py_XDECREF(result);
    return result != NULL;
}

/* After a call of the library that may have read. False if an exception is set. */
static bool conclude(struct reader *self, enum lzd_status status) {
    if (status != LZD_OK || PyErr_Occurred())
        return raise_status(status, lzd_ferror(self->file));
    return report_healing(self);
}

/* ---- Gathering ---- */

static char *held_text(const struct reader *self) {
    return self->held ? PyBytes_AS_STRING(self->held) + self->start : "";
}

static void drop(struct reader *self, size_t size) {
    self->position += size;
    self->start += size;
    if (self->start == self->end) {
        Py_CLEAR(self->held);
        self->start = self->end = 0;
    }
}

/* If this fails the held text is lost, and so nothing after it may be read. */
static bool resize(struct reader *self, size_t size) {
    if (_PyBytes_Resize(&self->held, (Py_ssize_t)size) == 0)
        return true;
    self->end = 0;
    lzd_fclose(self->file);
    self->file = NULL;
    return false;
}

/* Make room for `more` bytes. If the store must grow, it is to hold `wanted`. */
static bool make_room(struct reader *self, size_t more, size_t wanted) {
    size_t size = self->end - self->start;
    if (self->held && more <= (size_t)PyBytes_GET_SIZE(self->held) - self->end)
        return true;
    size_t room = Py_MAX(size + more, wanted);
    if (!self->held)
        return (self->held = PyBytes_FromStringAndSize(NULL, (Py_ssize_t)room)) != NULL;
    memmove(PyBytes_AS_STRING(self->held), held_text(self), size);
    self->start = 0;
    self->end = size;
    return resize(self, room);
}

/* How much of this text completes a result, or 0 if it does not. */
static size_t find_stop(const char *text, size_t size, enum until until) {
    const char *newline = until == LINE ? memchr(text, '\n', size) : NULL;
    if (until != LINES)
        return until == SOME ? size : newline ? (size_t)(newline - text) + 1 : 0;
    while (size > 0 && text[size - 1] != '\n')
        size--;
    return size;
}

/* Point at the library's next text. After the wait for it, signals get their turn. */
static bool fetch(struct reader *self, const uint8_t **text) {
    if (self->ready > 0)
        return lzd_fpeek(self->file, text, &self->ready) == LZD_OK ||
               raise_status(LZD_ERR_USAGE, NULL);
    enum lzd_status status;
    UNLOCKED(status = lzd_fpeek(self->file, text, &self->ready));
    return conclude(self, status) && PyErr_CheckSignals() == 0;
}

/* Have the next result in `held`, and store its size. False if an exception is set. */
static bool gather(struct reader *self, size_t most, enum until until, size_t expected,
                   size_t *size) {
    *size = Py_MIN(self->end - self->start, most);
    size_t stop = find_stop(held_text(self), *size, until);
    while (stop == 0 && *size < most) {
        const uint8_t *text;
        if (!fetch(self, &text))
            return false;
        if (self->ready == 0)
            break;
        size_t part = Py_MIN(self->ready, most - *size);
        part = until == LINES ? Py_MIN(part, (size_t)SOME_LINES) : part;
        stop = find_stop((const char *)text, part, until);
        part = stop ? stop : part;
        if (!make_room(self, part, Py_MIN(most, Py_MAX(expected, 2 * *size))))
            return false;
        (void)lzd_fread(self->file, held_text(self) + *size, part, &part); /* It only copies. */
        self->ready -= part;
        self->end += part;
        *size += part;
        stop = stop ? *size : 0;
    }
    *size = stop ? stop : *size;
    return true;
}

static PyObject *hand_out(struct reader *self, size_t size) {
    PyObject *result = self->held && self->start == 0 && size == self->end
                           ? (resize(self, size) ? Py_NewRef(self->held) : NULL)
                           : PyBytes_FromStringAndSize(held_text(self), (Py_ssize_t)size);
    if (!result)
        return NULL;
    drop(self, size);
    return result;
}

/* The room that a read of `most` bytes should take at once. */
static bool expect(struct reader *self, size_t most, size_t *expected) {
    enum { ON_ASKING = 64 << 20, ON_TRUST = 1 << 30 };
    *expected = most <= ON_ASKING ? most : 0;
    if (*expected == most || !self->can_measure || lzd_ftell(self->file) > 0 || self->ready > 0)
        return true;
    enum lzd_status status;
    UNLOCKED(status =
                 lzd_fseek(self->file, 0, SEEK_END)); /* Reading meets any fault in its turn. */
    *expected = status == LZD_OK ? (size_t)Py_MIN(lzd_ftell(self->file), ON_TRUST) : 0;
    UNLOCKED(status = lzd_fseek(self->file, 0, SEEK_SET));
    return conclude(self, status);
}

/* ---- Reading ---- */

static int to_size(PyObject *object, void *most) {
    Py_ssize_t size = object == Py_None ? -1 : PyNumber_AsSsize_t(object, PyExc_OverflowError);
    *(size_t *)most = (size_t)(size < 0 ? PY_SSIZE_T_MAX : size);
    return size != -1 || !PyErr_Occurred();
}

static PyObject *read_until(struct reader *self, size_t most, enum until until) {
    size_t expected = 0, size;
    if (!enter(self))
        return NULL;
    bool is_gathered = (until != SIZE || expect(self, most, &expected)) &&
                       gather(self, most, until, expected, &size);
    PyObject *result = is_gathered ? hand_out(self, size) : NULL;
    guard_leave(&self->guard);
    return result;
}

static PyObject *reader_read(PyObject *object, PyObject *arguments) {
    size_t most;
    int until;
    if (!PyArg_ParseTuple(arguments, "O&i", to_size, &most, &until))
        return NULL;
    return read_until((struct reader *)object, most, (enum until)until);
}

static PyObject *reader_readline(PyObject *object, PyObject *size) {
    size_t most;
    return to_size(size, &most) ? read_until((struct reader *)object, most, LINE) : NULL;
}

static PyObject *reader_next_line(PyObject *object, PyObject *Py_UNUSED(nothing)) {
    PyObject *line = read_until((struct reader *)object, PY_SSIZE_T_MAX, LINE);
    if (line && PyBytes_GET_SIZE(line) == 0) {
        Py_CLEAR(line);
        PyErr_SetNone(PyExc_StopIteration);
    }
    return line;
}

static PyObject *reader_peek(PyObject *object, PyObject *argument) {
    struct reader *self = (struct reader *)object;
    size_t most, size;
    if (!to_size(argument, &most) || !enter(self))
        return NULL;
    PyObject *result = gather(self, most, SOME, 0, &size)
                           ? PyBytes_FromStringAndSize(held_text(self), (Py_ssize_t)size)
                           : NULL;
    guard_leave(&self->guard);
    return result;
}

/* ---- The position ---- */

static bool jump(struct reader *self, long long offset, int whence) {
    uint64_t before = lzd_ftell(self->file);
    enum lzd_status status;
    UNLOCKED(status = lzd_fseek(self->file, offset, whence));
    self->ready = 0;
    if (status == LZD_OK || lzd_ftell(self->file) != before) {
        drop(self, self->end - self->start);
        self->position = lzd_ftell(self->file);
    }
    return conclude(self, status);
}

static bool seek(struct reader *self, long long offset, int whence) {
    if (whence == SEEK_END && !jump(self, 0, SEEK_END))
        return false;
    long long here = (long long)self->position, base = whence == SEEK_SET ? 0 : here;
    long long target = Py_MAX(base + Py_MIN(offset, LLONG_MAX - base), 0);
    if (target < here || (unsigned long long)(target - here) >= self->end - self->start)
        return jump(self, target, SEEK_SET);
    drop(self, (size_t)(target - here));
    return true;
}

static PyObject *reader_seek(PyObject *object, PyObject *arguments) {
    struct reader *self = (struct reader *)object;
    long long offset;
    int whence;
    if (!PyArg_ParseTuple(arguments, "Li", &offset, &whence) || !enter(self))
        return NULL;
    bool has_moved = seek(self, offset, whence);
    guard_leave(&self->guard);
    return has_moved ? PyLong_FromUnsignedLongLong(self->position) : NULL;
}

/* ---- The type ---- */

static PyObject *reader_close(PyObject *object, PyObject *Py_UNUSED(nothing)) {
    struct reader *self = (struct reader *)object;
    if (guard_is_stranded(&self->guard))
        Py_RETURN_NONE;
    if (!guard_enter(&self->guard))
        return NULL;
    struct lzd_file *file = self->file;
    self->file = NULL;
    UNLOCKED(lzd_fclose(file));
    drop(self, self->end - self->start);
    guard_leave(&self->guard);
    Py_RETURN_NONE;
}

static int reader_traverse(PyObject *object, visitproc visit, void *arg) {
    Py_VISIT(Py_TYPE(object));
    Py_VISIT(((struct reader *)object)->arguments);
    return 0;
}

static void reader_free(PyObject *object) {
    struct reader *self = (struct reader *)object;
    PyObject_GC_UnTrack(object);
    if (!guard_is_stranded(&self->guard))
        lzd_fclose(self->file);
    guard_release(&self->guard);
    Py_XDECREF(self->held);
    Py_XDECREF(self->arguments);
    free_object(object);
}

static PyObject *reader_new(PyTypeObject *type, PyObject *arguments,
                            PyObject *Py_UNUSED(keywords)) {
    struct reader *self = (struct reader *)type->tp_alloc(type, 0);
    if (!self)
        return NULL;
    self->arguments = Py_NewRef(arguments);
    struct lzd_decoder_options options;
    int can_measure;
    enum lzd_status status = LZD_ERR_USAGE;
    if (PyArg_ParseTuple(arguments, "O&OiLpO", to_decoder_options, &options, &self->source.file,
                         &self->source.descriptor, &self->source.at, &can_measure,
                         &self->on_healed) &&
        guard_init(&self->guard, options.threads > 1)) {
        struct lzd_file_io io = {source_read, NULL, self->source.at < 0 ? NULL : source_seek,
                                 &self->source};
        self->can_measure = can_measure && io.seek && options.output_limit == 0;
        status = lzd_fopen_io(&io, "r", &(struct lzd_file_options){NULL, &options}, &self->file);
    }
    if (status == LZD_OK)
        return &self->base;
    Py_DECREF(self);
    return raise_status(status, NULL);
}

static PyMethodDef methods[] = {{"read", reader_read, METH_VARARGS, NULL},
                                {"readline", reader_readline, METH_O, NULL},
                                {"next_line", reader_next_line, METH_NOARGS, NULL},
                                {"peek", reader_peek, METH_O, NULL},
                                {"seek", reader_seek, METH_VARARGS, NULL},
                                {"close", reader_close, METH_NOARGS, NULL},
                                {0}};

static PyMemberDef members[] = {
    {"position", T_ULONGLONG, offsetof(struct reader, position), READONLY, NULL}, {0}};

static PyType_Slot slots[] = {{Py_tp_new, reader_new},           {Py_tp_dealloc, reader_free},
                              {Py_tp_traverse, reader_traverse}, {Py_tp_methods, methods},
                              {Py_tp_members, members},          {0}};

PyType_Spec reader_spec = {"lzd._native.Reader", sizeof(struct reader), 0,
                           Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC, slots};
