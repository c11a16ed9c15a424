/* module.c - the module lzd._native: its contents, its errors and its options */
#include "native.h"

#include <lzd/protect.h>

void free_object(PyObject *object) {
    PyTypeObject *type = Py_TYPE(object);
    type->tp_free(object);
    Py_DECREF(type);
}

PyObject *error_for(enum lzd_status status, const struct lzd_fault *fault) {
    struct lzd_fault cause = fault ? *fault : (struct lzd_fault){.detail = ""};
    PyObject *errors = PyImport_ImportModule("lzd._errors");
    PyObject *error = errors ? PyObject_CallMethod(errors, "error_for", "issKK", (int)status,
                                                   lzd_status_message(status), cause.detail,
                                                   (unsigned long long)cause.offset,
                                                   (unsigned long long)cause.memory_needed)
                             : NULL;
    Py_XDECREF(errors);
    return error;
}

PyObject *raise_status(enum lzd_status status, const struct lzd_fault *fault) {
    if (PyErr_Occurred())
        return NULL;
    if (status == LZD_ERR_MEMORY)
        return PyErr_NoMemory();
    PyObject *error = error_for(status, fault);
    if (error)
        PyErr_SetObject((PyObject *)Py_TYPE(error), error);
    Py_XDECREF(error);
    return NULL;
}

PyObject *raise_usage(const char *detail) {
    return raise_status(LZD_ERR_USAGE, &(struct lzd_fault){.detail = detail});
}

int to_encoder_options(PyObject *tuple, void *options) {
    struct lzd_encoder_options *to = options;
    int rsyncable, live, parse, index;
    unsigned block_size, protection;
    unsigned long long long_window;
    *to = (struct lzd_encoder_options){0};
    if (!PyArg_ParseTuple(tuple, "iIIppKIipO&", &to->level, &to->threads, &block_size, &rsyncable,
                          &live, &long_window, &protection, &parse, &index, to_dictionary,
                          &to->dictionary))
        return 0;
    to->block_size = block_size;
    to->rsyncable = rsyncable;
    to->live = live;
    to->index = index;
    to->parse = (enum lzd_parse)parse;
    to->long_window = long_window;
    to->protection = protection;
    return 1;
}

int to_decoder_options(PyObject *tuple, void *options) {
    struct lzd_decoder_options *to = options;
    int is_one_frame;
    unsigned long long memory_limit, output_limit;
    *to = (struct lzd_decoder_options){0};
    if (!PyArg_ParseTuple(tuple, "IKKpO&", &to->threads, &memory_limit, &output_limit,
                          &is_one_frame, to_dictionary, &to->dictionary))
        return 0;
    to->memory_limit = memory_limit;
    to->output_limit = output_limit;
    to->flags = is_one_frame ? LZD_ONE_FRAME : 0;
    return 1;
}

static bool add_type(PyObject *module, PyType_Spec *spec) {
    PyObject *type = PyType_FromSpec(spec);
    bool is_added = type && PyModule_AddType(module, (PyTypeObject *)type) == 0;
    Py_XDECREF(type);
    return is_added;
}

/* `names` are those of an attribute of the first argument, and of its method that gets the rest. */
static PyObject *call_forward(PyObject *names, PyObject *const *arguments, Py_ssize_t count) {
    if (count < 1 || count > 2)
        return PyErr_Format(PyExc_TypeError, "%U() got too many arguments",
                            PyTuple_GET_ITEM(names, 1));
    PyObject *passed[] = {PyObject_GetAttr(arguments[0], PyTuple_GET_ITEM(names, 0)),
                          arguments[count - 1]};
    PyObject *result = passed[0] ? PyObject_VectorcallMethod(PyTuple_GET_ITEM(names, 1), passed,
                                                             (size_t)count, NULL)
                                 : NULL;
    Py_XDECREF(passed[0]);
    return result;
}

static PyObject *forward(PyObject *Py_UNUSED(module), PyObject *names) {
    static PyMethodDef definition = {"method", (PyCFunction)(void (*)(void))call_forward,
                                     METH_FASTCALL, NULL};
    PyObject *attribute, *name;
    PyObject *function = PyArg_ParseTuple(names, "UU", &attribute, &name)
                             ? PyCFunction_New(&definition, names)
                             : NULL;
    PyObject *method = function ? PyInstanceMethod_New(function) : NULL;
    Py_XDECREF(function);
    return method;
}

static int fill_module(PyObject *module) {
    PyType_Spec *specs[] = {&dictionary_spec, &encoder_spec, &decoder_spec, &reader_spec,
                            &writer_spec,     &trie_spec,    &tree_spec};
    for (size_t i = 0; i < sizeof specs / sizeof(PyType_Spec *); i++)
        if (!add_type(module, specs[i]))
            return -1;
    PyObject *can_protect = lzd_protection_is_available() ? Py_True : Py_False;
    bool is_filled = watch_forks() &&
                     PyModule_AddStringConstant(module, "VERSION", lzd_version()) == 0 &&
                     PyModule_AddObjectRef(module, "CAN_PROTECT", can_protect) == 0;
    return is_filled ? 0 : -1;
}

static PyMethodDef functions[] = {{"train", train, METH_VARARGS, NULL},
                                  {"text_size", text_size, METH_VARARGS, NULL},
                                  {"factorize", factorize, METH_VARARGS, NULL},
                                  {"recover", recover, METH_VARARGS, NULL},
                                  {"forward", forward, METH_VARARGS, NULL},
                                  {"ask", ask_index, METH_VARARGS, NULL},
                                  {0}};

static PyModuleDef_Slot slots[] = {{Py_mod_exec, fill_module}, {0}};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "lzd._native",
                                 .m_methods = functions, .m_slots = slots};

PyMODINIT_FUNC PyInit__native(void);
PyMODINIT_FUNC PyInit__native(void) { return PyModuleDef_Init(&definition); }
