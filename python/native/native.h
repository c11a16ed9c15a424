/* native.h - what the parts of lzd._native share. python/lzd/_native.pyi describes its calls. */
#ifndef PYTHON_NATIVE_H
#define PYTHON_NATIVE_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <lzd/file.h>
#include <lzd/trie.h>

/* Run a statement that touches no Python object, while other threads run. */
#define UNLOCKED(statement)                                                                        \
    do {                                                                                           \
        PyThreadState *thread_state = PyEval_SaveThread();                                         \
        statement;                                                                                 \
        PyEval_RestoreThread(thread_state);                                                        \
    } while (0)

/* ---- module.c ---- */

extern PyType_Spec dictionary_spec, encoder_spec, decoder_spec, reader_spec, writer_spec, trie_spec,
    tree_spec;

PyObject *train(PyObject *module, PyObject *arguments);
PyObject *text_size(PyObject *module, PyObject *arguments);
PyObject *factorize(PyObject *module, PyObject *arguments);
PyObject *ask_index(PyObject *module, PyObject *arguments);
PyObject *recover(PyObject *module, PyObject *arguments);

/* The end of every type's tp_dealloc. */
void free_object(PyObject *object);

/* Raise the exception for `status`, unless a callback has raised one, and return NULL. */
PyObject *raise_status(enum lzd_status status, const struct lzd_fault *fault);
PyObject *raise_usage(const char *detail);
PyObject *error_for(enum lzd_status status, const struct lzd_fault *fault);

/*
 * Converters for "O&", from the tuples of _options.py. The tuple holds the dictionary, so it must
 * outlive whatever is made with the options.
 */
int to_encoder_options(PyObject *tuple, void *options);
int to_decoder_options(PyObject *tuple, void *options);

/* A converter for "O&", from a Dictionary or None. */
int to_dictionary(PyObject *object, void *dictionary);

/* ---- guard.c ---- */

struct guard {
    PyThread_type_lock turn;
    unsigned waiting;    /* threads */
    bool is_offered;     /* to them */
    unsigned long owner; /* the thread that is inside, or 0 */
    unsigned depth;      /* of its calls */
    unsigned forks;      /* that had led to the process that last used the object */
    bool stays_home;     /* The child of a fork cannot use the object. */
    bool is_paused;      /* A signal handler may enter. */
};

bool watch_forks(void);
bool guard_init(struct guard *guard, bool stays_home);

/* Whether the object is of no use in this process. Then it must not even be freed. */
bool guard_is_stranded(const struct guard *guard);

/* Wait for other threads to leave. False if an exception is set instead. */
bool guard_enter(struct guard *guard);
void guard_leave(struct guard *guard);

/* Run the handlers of signals, which may use the object. False if one raises. */
bool guard_pause(struct guard *guard);

void guard_release(struct guard *guard);

/* ---- source.c ---- */

struct source {
    PyObject *file;
    int descriptor; /* of a file that is ours alone and can seek; or -1 */
    long long at;   /* where the next read starts; negative if the file cannot seek */
    bool is_astray; /* The file may stand elsewhere. */
};

/* Those of lzd_file_io, for an unlocked interpreter. A failure leaves its exception set. */
bool source_read(void *source, void *buffer, size_t *size);
bool source_seek(void *source, int64_t offset, int whence, uint64_t *position);

PyObject *raise_would_block(void);

/* ---- letters.c ---- */

/* How the bytes of a string are letters: one each by an alphabet, or else packed as they are. */
struct spelling {
    unsigned bits;
    size_t size; /* of the alphabet, or 0 */
    char alphabet[256];
    uint16_t places[256]; /* in it, from 1 */
};

struct spelled {
    struct lzd_letters letters; /* up to the first byte that is not in the alphabet */
    bool is_whole;
    Py_buffer view;
    uint8_t *packed;
};

/* A converter for "O&", from the bits and the alphabet. */
int to_spelling(PyObject *tuple, void *spelling);

/* Of a longer string, `most` letters may be all. False if an exception is set. */
bool spell(const struct spelling *spelling, PyObject *string, size_t most, struct spelled *spelled);

/* Likewise, but a byte that is not in the alphabet is an error. */
bool spell_whole(const struct spelling *spelling, PyObject *string, struct spelled *spelled);

void spelled_release(struct spelled *spelled);
PyObject *bytes_of(const struct spelling *spelling, const struct lzd_letters *letters);

#endif
