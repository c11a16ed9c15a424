/* tree.c - a sparse suffix tree, which grows while other threads run */
#include "native.h"

#include <lzd/sst.h>

struct tree {
    PyObject base;
    struct guard guard;
    struct spelling spelling;
    struct lzd_sst *tree;
};

static PyObject *append(struct tree *self, const struct spelled *piece) {
    enum { STEP = 1 << 20 }; /* letters between two turns for signals */
    size_t length = piece->letters.length;
    if (length > LZD_SST_MAX_LENGTH - lzd_sst_text(self->tree).length)
        return raise_status(LZD_ERR_TOO_LARGE, NULL);
    for (size_t at = 0; at < length; at += STEP) {
        struct lzd_letters part = {piece->letters.bytes, at, Py_MIN(length - at, (size_t)STEP)};
        enum lzd_status status;
        if (at > 0 && PyErr_CheckSignals() != 0)
            return NULL;
        UNLOCKED(status = lzd_sst_append(self->tree, &part));
        if (status != LZD_OK)
            return raise_status(status, NULL);
    }
    Py_RETURN_NONE;
}

static PyObject *contains(struct tree *self, const struct spelled *pattern) {
    return PyBool_FromLong(pattern->is_whole && lzd_sst_contains(self->tree, &pattern->letters));
}

static PyObject *count(struct tree *self, const struct spelled *pattern) {
    return PyLong_FromSize_t(pattern->is_whole ? lzd_sst_count(self->tree, &pattern->letters) : 0);
}

static bool add_position(void *list, size_t position) {
    PyObject *number = PyLong_FromSize_t(position);
    bool is_added = number && PyList_Append(list, number) == 0;
    Py_XDECREF(number);
    return is_added;
}

static PyObject *locate(struct tree *self, const struct spelled *pattern) {
    PyObject *list = PyList_New(0);
    if (list && pattern->is_whole &&
        !lzd_sst_locate(self->tree, &pattern->letters, add_position, list))
        Py_CLEAR(list);
    return list;
}

static PyObject *apply(PyObject *object, PyObject *string,
                       PyObject *(*call)(struct tree *, const struct spelled *)) {
    struct tree *self = (struct tree *)object;
    struct spelled spelled;
    if (!(call == append ? spell_whole(&self->spelling, string, &spelled)
                         : spell(&self->spelling, string, SIZE_MAX, &spelled)))
        return NULL;
    PyObject *result = NULL;
    if (guard_enter(&self->guard)) {
        result = call(self, &spelled);
        guard_leave(&self->guard);
    }
    spelled_release(&spelled);
    return result;
}

static PyObject *tree_append(PyObject *self, PyObject *piece) { return apply(self, piece, append); }
static PyObject *tree_contains(PyObject *self, PyObject *it) { return apply(self, it, contains); }
static PyObject *tree_count(PyObject *self, PyObject *it) { return apply(self, it, count); }
static PyObject *tree_locate(PyObject *self, PyObject *it) { return apply(self, it, locate); }

static Py_ssize_t tree_length(PyObject *object) {
    struct tree *self = (struct tree *)object;
    if (!guard_enter(&self->guard))
        return -1;
    size_t length = lzd_sst_text(self->tree).length;
    guard_leave(&self->guard);
    return (Py_ssize_t)length;
}

/* ---- The type ---- */

static void tree_free(PyObject *object) {
    struct tree *self = (struct tree *)object;
    if (!guard_is_stranded(&self->guard))
        lzd_sst_free(self->tree);
    guard_release(&self->guard);
    free_object(object);
}

/* `words` are those of a code, or one string of delimiters. False if an exception is set. */
static bool plant(struct tree *self, struct lzd_sst_options options, PyObject *words) {
    size_t count = (size_t)PyTuple_GET_SIZE(words), done = 0;
    struct spelled *spelled = PyMem_Calloc(count + 1, sizeof *spelled);
    struct lzd_letters *letters = PyMem_Calloc(count + 1, sizeof *letters);
    enum lzd_status status = LZD_ERR_MEMORY;
    struct lzd_code_clash clash = {0};
    for (; spelled && letters && done < count &&
           spell_whole(&self->spelling, PyTuple_GET_ITEM(words, (Py_ssize_t)done), &spelled[done]);
         done++)
        letters[done] = spelled[done].letters;
    options.code = options.sampling == LZD_SAMPLE_CODE ? letters : NULL;
    options.code_words = options.code ? count : 0;
    options.delimiters = options.sampling == LZD_SAMPLE_WORDS ? letters : NULL;
    if (spelled && letters && done == count)
        status = lzd_sst_new(&options, &self->tree, &clash);
    while (done > 0)
        spelled_release(&spelled[--done]);
    PyMem_Free(spelled);
    PyMem_Free(letters);
    char detail[80] = "";
    if (status == LZD_ERR_PREFIX_CLASH)
        PyOS_snprintf(detail, sizeof detail, "word %zu begins word %zu", clash.prefix, clash.word);
    return status == LZD_OK || raise_status(status, &(struct lzd_fault){.detail = detail});
}

static PyObject *tree_new(PyTypeObject *type, PyObject *arguments, PyObject *Py_UNUSED(keywords)) {
    struct tree *self = (struct tree *)type->tp_alloc(type, 0);
    int variant, dictionary, sampling;
    Py_ssize_t every;
    PyObject *words;
    if (self &&
        PyArg_ParseTuple(arguments, "O&iiinO!", to_spelling, &self->spelling, &variant, &dictionary,
                         &sampling, &every, &PyTuple_Type, &words) &&
        guard_init(&self->guard, false) &&
        plant(self,
              (struct lzd_sst_options){.sampling = (enum lzd_sampling)sampling,
                                       .letter_bits = self->spelling.bits,
                                       .every = (size_t)every,
                                       .variant = (enum lzd_trie_variant)variant,
                                       .dictionary = (enum lzd_trie_dictionary)dictionary},
              words))
        return &self->base;
    Py_XDECREF(self);
    return NULL;
}

static PyMethodDef methods[] = {{"append", tree_append, METH_O, NULL},
                                {"contains", tree_contains, METH_O, NULL},
                                {"count", tree_count, METH_O, NULL},
                                {"locate", tree_locate, METH_O, NULL},
                                {0}};

static PyType_Slot slots[] = {{Py_tp_new, tree_new},
                              {Py_tp_dealloc, tree_free},
                              {Py_mp_length, tree_length},
                              {Py_tp_methods, methods},
                              {0}};

PyType_Spec tree_spec = {"lzd._native.Tree", sizeof(struct tree), 0, Py_TPFLAGS_DEFAULT, slots};
