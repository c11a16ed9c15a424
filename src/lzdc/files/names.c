/* names.c - which suffixes suit a job, and what its output is called */
#include "names.h"

static struct ending lzd_ending(const struct options *options, const char *path) {
    size_t size = suffix_size(path, options->suffix);
    return (struct ending){size ? size : suffix_size(path, DEFAULT_SUFFIX), "", &lzd_format};
}

bool has_lzd_suffix(const struct options *options, const char *path) {
    return lzd_ending(options, path).size > 0;
}

static struct ending ending_to_remove(const struct options *options, const char *path) {
    return has_lzd_suffix(options, path) ? lzd_ending(options, path) : ending_of(path);
}

bool suffix_suits(const struct options *options, const char *path) {
    switch (options->operation) {
    case OPERATION_COMPRESS:
        return !has_lzd_suffix(options, path);
    case OPERATION_REPAIR:
        return !options->recursive || has_lzd_suffix(options, path);
    case OPERATION_TRAIN:
        return true;
    default:
        return has_lzd_suffix(options, path) ||
               (ending_of(path).format && !ending_of(path).format->opener);
    }
}

static bool suffix_matters(const struct options *options, enum origin origin) {
    bool streams = options->destination == TO_STANDARD_OUTPUT;
    if (options->force && (streams || options->operation == OPERATION_COMPRESS))
        return false;
    if (streams)
        return origin == ORIGIN_WALK;
    return options->destination == TO_SIBLING || options->recursive;
}

bool has_wrong_suffix(const struct options *options, const struct place *place,
                      enum origin origin) {
    if (options->operation == OPERATION_CONVERT && origin == ORIGIN_WALK &&
        has_lzd_suffix(options, place->path))
        return !shapes_archive(options);
    return suffix_matters(options, origin) && !suffix_suits(options, place->path);
}

bool place_of_output(struct place *output, const struct options *options,
                     const struct place *input) {
    if (options->operation == OPERATION_COMPRESS)
        return place_with_suffix(output, input, options->suffix);
    if (options->operation == OPERATION_REPAIR)
        return place_with_suffix(output, input, "");
    struct ending ending = ending_to_remove(options, input->path);
    if (options->operation != OPERATION_CONVERT)
        return place_with_other_suffix(output, input, ending.size, ending.restored);
    struct place restored;
    bool made = place_with_other_suffix(&restored, input, ending.size, ending.restored) &&
                place_with_suffix(output, &restored, options->suffix);
    place_free(&restored);
    return made;
}
