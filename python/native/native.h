/* native.h - what the parts of lzd._native share. python/lzd/_native.pyi describes its calls. */
#ifndef PYTHON_NATIVE_H
#define PYTHON_NATIVE_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <lzd/lzd.h>

/* Run a statement that touches no Python object, while other threads run. */
#define UNLOCKED(statement)                                                                        \
    do {                                                                                           \
        PyThreadState *thread_state = PyEval_SaveThread();                                         \
        statement;                                                                                 \
        PyEval_RestoreThread(thread_state);                                                        \
    } while (0)

extern PyType_Spec dictionary_spec, encoder_spec, decoder_spec, file_spec, trie_spec;

/* The end of every type's tp_dealloc. */
void free_object(PyObject *object);

/* Raise the exception for `status`, unless a callback has raised one, and return NULL. */
PyObject *raise_status(enum lzd_status status, const struct lzd_fault *fault);

/* Mark an object as in use while the interpreter is unlocked, or raise if it is so already. */
bool claim(bool *is_busy);

/*
 * Converters for "O&", from the tuples of _options.py. The tuple holds the dictionary, so it must
 * outlive whatever is made with the options.
 */
int to_encoder_options(PyObject *tuple, void *options);
int to_decoder_options(PyObject *tuple, void *options);

/* A converter for "O&", from a Dictionary or None. */
int to_dictionary(PyObject *object, void *dictionary);

PyObject *train(PyObject *module, PyObject *arguments);
PyObject *text_size(PyObject *module, PyObject *arguments);

#endif
