/* index.c - one question to lzd/index.h about a Python file that can seek */
#include "native.h"

#include <lzd/index.h>

struct asking {
    struct source source;
    long long start; /* of the archive in the file */
    struct lzd_index *index;
    PyObject *list; /* of the answers */
};

static bool read_at(void *context, uint64_t offset, void *buffer, size_t size) {
    struct asking *asking = context;
    uint64_t position;
    source_seek(&asking->source, asking->start + (int64_t)offset, SEEK_SET, &position);
    for (size_t done = 0, count; done < size; done += count) {
        count = size - done;
        if (!source_read(&asking->source, (char *)buffer + done, &count) || count == 0)
            return false;
    }
    return true;
}

static bool add_answer(struct asking *asking, const char *format, ...) {
    PyGILState_STATE state = PyGILState_Ensure();
    va_list values;
    va_start(values, format);
    PyObject *answer = Py_VaBuildValue(format, values);
    va_end(values);
    bool is_added = answer && PyList_Append(asking->list, answer) == 0;
    Py_XDECREF(answer);
    PyGILState_Release(state);
    return is_added;
}

static bool add_member(void *asking, const struct lzd_member *member) {
    return add_answer(asking, "yyKKc", member->name, member->link,
                      (unsigned long long)member->offset, (unsigned long long)member->size,
                      member->type);
}

/* Without an index, *size is that of the text. */
static enum lzd_status add_blocks(struct asking *asking, const char *string, size_t string_size,
                                  uint64_t *size) {
    const struct lzd_index_block *block;
    if (lzd_index_block_count(asking->index) == 0)
        return lzd_reader_size(lzd_index_reader(asking->index), size);
    for (size_t i = 0; (block = lzd_index_block(asking->index, i)); i++) {
        bool may_hold;
        enum lzd_status status =
            lzd_index_may_hold(asking->index, i, string, string_size, &may_hold);
        if (status != LZD_OK ||
            !add_answer(asking, "KKii", (unsigned long long)block->size,
                        (unsigned long long)block->newlines, block->ends_line, may_hold))
            return status != LZD_OK ? status : LZD_ERR_MEMORY;
    }
    return LZD_OK;
}

PyObject *ask_index(PyObject *Py_UNUSED(module), PyObject *arguments) {
    struct lzd_decoder_options options;
    struct asking asking = {.source.descriptor = -1};
    long long size, line;
    const char *string;
    Py_ssize_t string_size;
    if (!PyArg_ParseTuple(arguments, "O&OLLz#L", to_decoder_options, &options, &asking.source.file,
                          &asking.start, &size, &string, &string_size, &line) ||
        !(asking.list = PyList_New(0)))
        return NULL;
    enum lzd_tar_state state = LZD_TAR_NONE;
    uint64_t number = 0;
    enum lzd_status status;
    UNLOCKED(status = lzd_index_new(&options, read_at, &asking, (uint64_t)size, &asking.index));
    if (status == LZD_OK)
        UNLOCKED(status = string ? add_blocks(&asking, string, (size_t)string_size, &number)
                          : line ? lzd_index_find_line(asking.index, line, &number)
                                 : lzd_index_members(asking.index, add_member, &asking, &state));
    const struct lzd_index *index = asking.index;
    PyObject *result =
        status == LZD_OK && !PyErr_Occurred()
            ? Py_BuildValue("OKi", asking.list,
                            (unsigned long long)(string || line ? number : state),
                            lzd_index_is_damaged(index))
            : raise_status(status, index ? lzd_reader_fault(lzd_index_reader(asking.index)) : NULL);
    Py_DECREF(asking.list);
    lzd_index_free(asking.index);
    return result;
}
