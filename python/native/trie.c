/*
 * trie.c - a trie from bytes to Python objects
 *
 * Each value is a pointer that owns a reference. Dropping a reference can run any code, which may
 * change the trie, so that is always the last thing that a call does. No cursor outlives a call.
 */
#include "native.h"

#include <lzd/trie.h>

struct trie {
    PyObject base;
    struct lzd_trie *trie;
};

static struct lzd_trie *trie_of(PyObject *object) { return ((struct trie *)object)->trie; }

static PyObject *object_of(uint64_t value) {
    return (PyObject *)(uintptr_t)value; /* NOLINT(performance-no-int-to-ptr) */
}

static bool to_letters(PyObject *bytes, struct lzd_letters *letters) {
    char *data;
    Py_ssize_t size;
    if (PyBytes_AsStringAndSize(bytes, &data, &size) != 0)
        return false;
    *letters = (struct lzd_letters){data, 0, (size_t)size};
    return true;
}

/* ---- The mapping ---- */

static Py_ssize_t trie_length(PyObject *object) {
    return (Py_ssize_t)lzd_trie_size(trie_of(object));
}

static PyObject *trie_get(PyObject *object, PyObject *arguments) {
    PyObject *key, *otherwise;
    struct lzd_letters letters;
    uint64_t value;
    if (!PyArg_UnpackTuple(arguments, "get", 2, 2, &key, &otherwise) || !to_letters(key, &letters))
        return NULL;
    return Py_NewRef(lzd_trie_find(trie_of(object), &letters, &value) ? object_of(value)
                                                                      : otherwise);
}

static PyObject *trie_put(PyObject *object, PyObject *arguments) {
    PyObject *key, *value;
    struct lzd_letters letters;
    if (!PyArg_UnpackTuple(arguments, "put", 2, 2, &key, &value) || !to_letters(key, &letters))
        return NULL;
    struct lzd_trie *trie = trie_of(object);
    struct lzd_insertion insertion;
    struct lzd_key old = {0};
    enum lzd_status status = lzd_trie_insert(trie, NULL, &letters, (uintptr_t)value, &insertion);
    if (status == LZD_OK && !insertion.added &&
        (status = lzd_trie_key_at(trie, &insertion.locus, &old)) == LZD_OK)
        status = lzd_trie_set_value(trie, &insertion.locus, (uintptr_t)value);
    if (status != LZD_OK)
        return raise_status(status, NULL);
    Py_INCREF(value);
    Py_XDECREF(object_of(old.value));
    Py_RETURN_NONE;
}

static PyObject *trie_delete(PyObject *object, PyObject *key) {
    struct lzd_letters letters;
    uint64_t value;
    if (!to_letters(key, &letters))
        return NULL;
    if (!lzd_trie_find(trie_of(object), &letters, &value))
        Py_RETURN_FALSE;
    lzd_trie_delete(trie_of(object), &letters);
    Py_DECREF(object_of(value));
    Py_RETURN_TRUE;
}

/* ---- Searches ---- */

static PyObject *item_of(const struct lzd_key *key) {
    if (!key->found)
        Py_RETURN_NONE;
    const struct lzd_letters *letters = &key->letters;
    const char *start = letters->length ? (const char *)letters->bytes + letters->start : "";
    PyObject *bytes = PyBytes_FromStringAndSize(start, (Py_ssize_t)letters->length);
    return bytes ? Py_BuildValue("NN", bytes, Py_NewRef(object_of(key->value))) : NULL;
}

static PyObject *trie_first_from(PyObject *object, PyObject *string) {
    struct lzd_letters letters;
    struct lzd_cursor cursor;
    if (!to_letters(string, &letters))
        return NULL;
    lzd_trie_lower_bound(trie_of(object), &letters, &cursor);
    return item_of(&cursor.key);
}

static PyObject *trie_longest(PyObject *object, PyObject *string) {
    struct lzd_letters letters;
    struct lzd_key key;
    if (!to_letters(string, &letters))
        return NULL;
    lzd_trie_longest_key(trie_of(object), &letters, &key);
    return item_of(&key);
}

static PyObject *trie_count(PyObject *object, PyObject *prefix) {
    struct lzd_letters letters;
    if (!to_letters(prefix, &letters))
        return NULL;
    struct lzd_locus locus;
    size_t count = 0;
    enum lzd_status status = lzd_trie_search(trie_of(object), NULL, &letters, &locus);
    if (status == LZD_OK && locus.depth == letters.length)
        status = lzd_trie_count(trie_of(object), &locus, &count);
    return status == LZD_OK ? PyLong_FromSize_t(count) : raise_status(status, NULL);
}

/* ---- The type ---- */

struct traversal {
    visitproc visit;
    void *argument;
    int result;
};

static bool visit_value(void *context, const struct lzd_key *key, size_t Py_UNUSED(shared)) {
    struct traversal *traversal = context;
    traversal->result = traversal->visit(object_of(key->value), traversal->argument);
    return traversal->result == 0;
}

static int trie_traverse(PyObject *object, visitproc visit, void *arg) {
    Py_VISIT(Py_TYPE(object));
    struct traversal traversal = {visit, arg, 0};
    if (trie_of(object))
        lzd_trie_walk(trie_of(object), NULL, visit_value, &traversal);
    return traversal.result;
}

static bool drop_value(void *Py_UNUSED(context), const struct lzd_key *key,
                       size_t Py_UNUSED(shared)) {
    Py_DECREF(object_of(key->value));
    return true;
}

/* There is no tp_clear: every cycle passes through the Python object that holds this one. */
static void trie_free(PyObject *object) {
    PyObject_GC_UnTrack(object);
    if (trie_of(object))
        lzd_trie_walk(trie_of(object), NULL, drop_value, NULL);
    lzd_trie_free(trie_of(object));
    free_object(object);
}

static PyObject *trie_new(PyTypeObject *type, PyObject *Py_UNUSED(arguments),
                          PyObject *Py_UNUSED(keywords)) {
    struct trie *self = (struct trie *)type->tp_alloc(type, 0);
    if (!self)
        return NULL;
    enum lzd_status status = lzd_trie_new(NULL, &self->trie);
    if (status == LZD_OK)
        return &self->base;
    Py_DECREF(self);
    return raise_status(status, NULL);
}

static PyMethodDef methods[] = {{"get", trie_get, METH_VARARGS, NULL},
                                {"put", trie_put, METH_VARARGS, NULL},
                                {"delete", trie_delete, METH_O, NULL},
                                {"first_from", trie_first_from, METH_O, NULL},
                                {"longest", trie_longest, METH_O, NULL},
                                {"count", trie_count, METH_O, NULL},
                                {0}};

static PyType_Slot slots[] = {{Py_tp_new, trie_new},           {Py_tp_dealloc, trie_free},
                              {Py_tp_traverse, trie_traverse}, {Py_mp_length, trie_length},
                              {Py_tp_methods, methods},        {0}};

PyType_Spec trie_spec = {"lzd._native.Trie", sizeof(struct trie), 0,
                         Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC, slots};
