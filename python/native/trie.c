/*
 * trie.c - a trie from bytes to Python objects
 *
 * Each value is a pointer that owns a reference. Dropping a reference can run any code, which may
 * change the trie, so that is always the last thing that a call does. No cursor outlives a call.
 */
#include "native.h"

struct trie {
    PyObject base;
    struct lzd_trie *trie;
    struct spelling spelling;
    size_t longest; /* No key has had more letters, so no search needs more. */
};

static struct lzd_trie *trie_of(PyObject *object) { return ((struct trie *)object)->trie; }

static PyObject *object_of(uint64_t value) {
    return (PyObject *)(uintptr_t)value; /* NOLINT(performance-no-int-to-ptr) */
}

/* ---- Changes ---- */

static PyObject *trie_put(PyObject *object, PyObject *arguments) {
    struct trie *self = (struct trie *)object;
    PyObject *key, *value;
    struct spelled spelled;
    if (!PyArg_UnpackTuple(arguments, "put", 2, 2, &key, &value) ||
        !spell_whole(&self->spelling, key, &spelled))
        return NULL;
    struct lzd_insertion insertion;
    struct lzd_key old = {0};
    enum lzd_status status =
        lzd_trie_insert(self->trie, NULL, &spelled.letters, (uintptr_t)value, &insertion);
    if (status == LZD_OK && !insertion.added &&
        (status = lzd_trie_key_at(self->trie, &insertion.locus, &old)) == LZD_OK)
        status = lzd_trie_set_value(self->trie, &insertion.locus, (uintptr_t)value);
    self->longest = Py_MAX(self->longest, spelled.letters.length);
    if (status == LZD_OK)
        Py_INCREF(value);
    spelled_release(&spelled);
    if (status != LZD_OK)
        return raise_status(status, NULL);
    Py_XDECREF(object_of(old.value));
    Py_RETURN_NONE;
}

/* ---- Searches: each is given the string, and the locus to which it leads ---- */

struct search {
    struct lzd_letters letters;
    struct lzd_locus locus;
    bool is_whole; /* The locus is that of the whole string. */
};

typedef PyObject *answer_fn(struct trie *self, const struct search *search);

static PyObject *ask(PyObject *object, PyObject *string, answer_fn *answer) {
    struct trie *self = (struct trie *)object;
    struct spelled spelled;
    if (!spell(&self->spelling, string, self->longest + 1, &spelled))
        return NULL;
    struct search search = {.letters = spelled.letters};
    enum lzd_status status = lzd_trie_search(self->trie, NULL, &search.letters, &search.locus);
    search.is_whole = spelled.is_whole && search.locus.depth == search.letters.length;
    PyObject *result = status == LZD_OK ? answer(self, &search) : raise_status(status, NULL);
    spelled_release(&spelled);
    return result;
}

static struct lzd_key key_at(const struct trie *self, const struct search *search) {
    struct lzd_key key = {0};
    if (search->is_whole)
        (void)lzd_trie_key_at(self->trie, &search->locus, &key); /* The locus is fresh. */
    return key;
}

static PyObject *item_of(const struct trie *self, const struct lzd_key *key) {
    if (!key->found)
        Py_RETURN_NONE;
    PyObject *bytes = bytes_of(&self->spelling, &key->letters);
    return bytes ? Py_BuildValue("NN", bytes, Py_NewRef(object_of(key->value))) : NULL;
}

static PyObject *get(struct trie *self, const struct search *search) {
    struct lzd_key key = key_at(self, search);
    return key.found
               ? Py_BuildValue("NN", Py_NewRef(object_of(key.value)), PyBool_FromLong(key.marked))
               : Py_NewRef(Py_None);
}

static PyObject *discard(struct trie *self, const struct search *search) {
    struct lzd_key key = key_at(self, search);
    if (!key.found)
        Py_RETURN_FALSE;
    lzd_trie_delete(self->trie, &search->letters);
    Py_DECREF(object_of(key.value));
    Py_RETURN_TRUE;
}

static PyObject *first(struct trie *self, const struct search *search) {
    struct lzd_cursor cursor = {0};
    if (search->is_whole)
        lzd_trie_lower_bound(self->trie, &search->letters, &cursor);
    return item_of(self, &cursor.key);
}

static PyObject *longest(struct trie *self, const struct search *search) {
    struct lzd_key key;
    lzd_trie_longest_key(self->trie, &search->letters, &key);
    return item_of(self, &key);
}

static PyObject *count(struct trie *self, const struct search *search) {
    size_t keys = 0;
    enum lzd_status status =
        search->is_whole ? lzd_trie_count(self->trie, &search->locus, &keys) : LZD_OK;
    return status == LZD_OK ? PyLong_FromSize_t(keys) : raise_status(status, NULL);
}

static PyObject *nearest_marked(struct trie *self, const struct search *search) {
    struct lzd_key key;
    enum lzd_status status = lzd_trie_nearest_marked(self->trie, &search->locus, &key);
    return status == LZD_OK ? item_of(self, &key) : raise_status(status, NULL);
}

static PyObject *mark(struct trie *self, const struct search *search) {
    enum lzd_status status = lzd_trie_mark(self->trie, &search->locus);
    return status == LZD_OK ? Py_NewRef(Py_None) : raise_status(status, NULL);
}

static PyObject *unmark(struct trie *self, const struct search *search) {
    enum lzd_status status = lzd_trie_unmark(self->trie, &search->locus);
    return status == LZD_OK ? Py_NewRef(Py_None) : raise_status(status, NULL);
}

static PyObject *trie_get(PyObject *self, PyObject *it) { return ask(self, it, get); }
static PyObject *trie_delete(PyObject *self, PyObject *it) { return ask(self, it, discard); }
static PyObject *trie_first(PyObject *self, PyObject *it) { return ask(self, it, first); }
static PyObject *trie_longest(PyObject *self, PyObject *it) { return ask(self, it, longest); }
static PyObject *trie_count(PyObject *self, PyObject *it) { return ask(self, it, count); }
static PyObject *trie_nearest(PyObject *self, PyObject *it) {
    return ask(self, it, nearest_marked);
}
static PyObject *trie_mark(PyObject *self, PyObject *it) { return ask(self, it, mark); }
static PyObject *trie_unmark(PyObject *self, PyObject *it) { return ask(self, it, unmark); }

static PyObject *trie_after(PyObject *object, PyObject *key) {
    struct trie *self = (struct trie *)object;
    struct spelled spelled;
    struct lzd_cursor cursor;
    if (!spell_whole(&self->spelling, key, &spelled))
        return NULL;
    lzd_trie_upper_bound(self->trie, &spelled.letters, &cursor);
    PyObject *item = item_of(self, &cursor.key);
    spelled_release(&spelled);
    return item;
}

static Py_ssize_t trie_length(PyObject *object) {
    return (Py_ssize_t)lzd_trie_size(trie_of(object));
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

static PyObject *trie_new(PyTypeObject *type, PyObject *arguments, PyObject *Py_UNUSED(keywords)) {
    struct trie *self = (struct trie *)type->tp_alloc(type, 0);
    if (!self)
        return NULL;
    int variant, dictionary, marks;
    enum lzd_status status = LZD_ERR_USAGE;
    if (PyArg_ParseTuple(arguments, "O&iip", to_spelling, &self->spelling, &variant, &dictionary,
                         &marks))
        status = lzd_trie_new(
            &(struct lzd_trie_options){.letter_bits = self->spelling.bits,
                                       .variant = (enum lzd_trie_variant)variant,
                                       .dictionary = (enum lzd_trie_dictionary)dictionary,
                                       .marks = marks},
            &self->trie);
    if (status == LZD_OK)
        return &self->base;
    Py_DECREF(self);
    return raise_status(status, NULL);
}

static PyMethodDef methods[] = {{"get", trie_get, METH_O, NULL},
                                {"put", trie_put, METH_VARARGS, NULL},
                                {"delete", trie_delete, METH_O, NULL},
                                {"first", trie_first, METH_O, NULL},
                                {"after", trie_after, METH_O, NULL},
                                {"longest", trie_longest, METH_O, NULL},
                                {"count", trie_count, METH_O, NULL},
                                {"mark", trie_mark, METH_O, NULL},
                                {"unmark", trie_unmark, METH_O, NULL},
                                {"nearest_marked", trie_nearest, METH_O, NULL},
                                {0}};

static PyType_Slot slots[] = {{Py_tp_new, trie_new},           {Py_tp_dealloc, trie_free},
                              {Py_tp_traverse, trie_traverse}, {Py_mp_length, trie_length},
                              {Py_tp_methods, methods},        {0}};

PyType_Spec trie_spec = {"lzd._native.Trie", sizeof(struct trie), 0,
                         Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC, slots};
