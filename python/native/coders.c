/*
 * coders.c - the stream encoder and decoder
 *
 * Both write straight into a bytes object, which grows when it is full and is cut to size at the
 * end. They take their input in steps, between which a signal such as Ctrl-C may get its turn. A
 * coder that threads share is used inside its own `with` block.
 */
#include "native.h"

enum { STEP = 8 << 20, LEAST_ROOM = 16 << 10 };

struct coder {
    PyObject base;
    PyObject *options;
    struct lzd_encoder *encoder; /* One of these two is NULL. */
    struct lzd_decoder *decoder;
    struct guard guard;
};

/* ---- Running ---- */

struct run {
    struct lzd_buffers buffers;
    enum lzd_action action;
    enum lzd_status status;
    PyObject *output;
    size_t limit; /* of the output's size */
    int can_stop; /* for a signal */
};

static size_t output_size(const struct run *run) {
    return (size_t)PyBytes_GET_SIZE(run->output) - run->buffers.out_size;
}

static bool grow(struct run *run) {
    size_t size = output_size(run), room = Py_MIN(Py_MAX(size, LEAST_ROOM), run->limit - size);
    if (_PyBytes_Resize(&run->output, (Py_ssize_t)(size + room)) != 0)
        return false;
    run->buffers.out = (uint8_t *)PyBytes_AS_STRING(run->output) + size;
    run->buffers.out_size = room;
    return true;
}

static void step(const struct coder *coder, struct run *run) {
    size_t later = run->buffers.in_size - Py_MIN(run->buffers.in_size, (size_t)STEP);
    enum lzd_action action = later > 0 ? LZD_RUN : run->action;
    run->buffers.in_size -= later;
    UNLOCKED(run->status = coder->encoder ? lzd_encode(coder->encoder, &run->buffers, action)
                                          : lzd_decode(coder->decoder, &run->buffers, action));
    run->buffers.in_size += later;
}

/* Until the action is complete, or the output is at its limit. False if an exception is set. */
static bool pump(const struct coder *coder, struct run *run) {
    for (;;) {
        step(coder, run);
        if (run->status > LZD_DONE)
            return raise_status(run->status,
                                coder->decoder ? lzd_decoder_fault(coder->decoder) : NULL);
        bool is_full = run->buffers.out_size == 0;
        if (run->status == LZD_DONE || output_size(run) == run->limit ||
            (run->action == LZD_RUN && run->buffers.in_size == 0 && !is_full))
            return true;
        if ((run->can_stop && PyErr_CheckSignals() != 0) || (is_full && !grow(run)))
            return false;
    }
}

static PyObject *run_on(const struct coder *coder, const Py_buffer *input, enum lzd_action action,
                        Py_ssize_t room, Py_ssize_t limit, int can_stop) {
    struct run run = {.action = action,
                      .can_stop = can_stop,
                      .limit = (size_t)(limit < 0 ? PY_SSIZE_T_MAX : limit)};
    size_t size = Py_MIN((size_t)room, run.limit);
    if (!(run.output = PyBytes_FromStringAndSize(NULL, (Py_ssize_t)size)))
        return NULL;
    run.buffers = (struct lzd_buffers){input->buf, (size_t)input->len,
                                       (uint8_t *)PyBytes_AS_STRING(run.output), size};
    if (!pump(coder, &run) || _PyBytes_Resize(&run.output, (Py_ssize_t)output_size(&run)) != 0) {
        Py_XDECREF(run.output);
        return NULL;
    }
    return Py_BuildValue("NnO", run.output, (Py_ssize_t)run.buffers.in_size,
                         run.status == LZD_DONE ? Py_True : Py_False);
}

static PyObject *coder_run(PyObject *object, PyObject *arguments) {
    struct coder *self = (struct coder *)object;
    Py_buffer input;
    int action, can_stop;
    Py_ssize_t room, limit;
    if (!PyArg_ParseTuple(arguments, "y*innp", &input, &action, &room, &limit, &can_stop))
        return NULL;
    PyObject *result = run_on(self, &input, (enum lzd_action)action, room, limit, can_stop);
    PyBuffer_Release(&input);
    if (result && self->encoder && action == LZD_FINISH && !can_stop) /* on to the next frame */
        (void)lzd_encoder_reset(self->encoder);
    return result;
}

static PyObject *coder_reset(PyObject *object, PyObject *Py_UNUSED(nothing)) {
    enum lzd_status status = lzd_decoder_reset(((struct coder *)object)->decoder);
    return status == LZD_OK ? Py_NewRef(Py_None) : raise_status(status, NULL);
}

static PyObject *coder_healed(PyObject *object, PyObject *Py_UNUSED(nothing)) {
    const struct lzd_decoder *decoder = ((struct coder *)object)->decoder;
    return PyLong_FromUnsignedLongLong(decoder ? lzd_decoder_summary(decoder)->healed : 0);
}

static PyObject *coder_enter(PyObject *object, PyObject *Py_UNUSED(nothing)) {
    return guard_enter(&((struct coder *)object)->guard) ? Py_NewRef(Py_None) : NULL;
}

static PyObject *coder_exit(PyObject *object, PyObject *Py_UNUSED(arguments)) {
    guard_leave(&((struct coder *)object)->guard);
    Py_RETURN_NONE;
}

/* ---- The types ---- */

static void coder_free(PyObject *object) {
    struct coder *self = (struct coder *)object;
    if (!guard_is_stranded(&self->guard)) {
        lzd_encoder_free(self->encoder);
        lzd_decoder_free(self->decoder);
    }
    guard_release(&self->guard);
    Py_XDECREF(self->options);
    free_object(object);
}

static PyObject *coder_new(PyTypeObject *type, PyObject *arguments, bool encodes) {
    struct lzd_encoder_options writing;
    struct lzd_decoder_options reading;
    if (!(encodes ? to_encoder_options(arguments, &writing)
                  : to_decoder_options(arguments, &reading)))
        return NULL;
    struct coder *self = (struct coder *)type->tp_alloc(type, 0);
    if (!self)
        return NULL;
    self->options = Py_NewRef(arguments);
    enum lzd_status status = encodes ? lzd_encoder_new(&writing, &self->encoder)
                                     : lzd_decoder_new(&reading, &self->decoder);
    if (status == LZD_OK &&
        guard_init(&self->guard, (encodes ? writing.threads : reading.threads) > 1))
        return &self->base;
    Py_DECREF(self);
    return raise_status(status, NULL);
}

static PyObject *encoder_new(PyTypeObject *type, PyObject *arguments,
                             PyObject *Py_UNUSED(keywords)) {
    return coder_new(type, arguments, true);
}

static PyObject *decoder_new(PyTypeObject *type, PyObject *arguments,
                             PyObject *Py_UNUSED(keywords)) {
    return coder_new(type, arguments, false);
}

static PyMethodDef methods[] = {
    {"run", coder_run, METH_VARARGS, NULL},       {"reset", coder_reset, METH_NOARGS, NULL},
    {"healed", coder_healed, METH_NOARGS, NULL},  {"__enter__", coder_enter, METH_NOARGS, NULL},
    {"__exit__", coder_exit, METH_VARARGS, NULL}, {0}};

static PyType_Slot encoder_slots[] = {
    {Py_tp_new, encoder_new}, {Py_tp_dealloc, coder_free}, {Py_tp_methods, methods}, {0}};
static PyType_Slot decoder_slots[] = {
    {Py_tp_new, decoder_new}, {Py_tp_dealloc, coder_free}, {Py_tp_methods, methods}, {0}};

PyType_Spec encoder_spec = {"lzd._native.Encoder", sizeof(struct coder), 0, Py_TPFLAGS_DEFAULT,
                            encoder_slots};
PyType_Spec decoder_spec = {"lzd._native.Decoder", sizeof(struct coder), 0, Py_TPFLAGS_DEFAULT,
                            decoder_slots};

PyObject *text_size(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Py_buffer archive;
    if (!PyArg_ParseTuple(arguments, "y*", &archive))
        return NULL;
    uint64_t size;
    enum lzd_status status;
    UNLOCKED(status = lzd_text_size(NULL, archive.buf, (size_t)archive.len, &size));
    PyBuffer_Release(&archive);
    return status == LZD_OK ? PyLong_FromUnsignedLongLong(size) : raise_status(status, NULL);
}
