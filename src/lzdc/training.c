/* training.c - --train: the one job that has many inputs and a single output */
#include "training.h"

#include "common/io.h"
#include "common/report.h"
#include "common/signals.h"
#include "lzdc/files/target.h"
#include "lzdc/work/train.h"

static const struct input no_input = {.name = "the samples", .fd = -1};

static struct samples samples;
static struct target target;
static bool would_lose_a_sample;

bool begin_training(const struct options *options) {
    if (target_open(&target, options, &no_input))
        return true;
    target_free(&target);
    return false;
}

void train_on(const struct options *options, const struct input *input) {
    if (target.replaces && same_file(&target.replaced, &input->status)) {
        report_error(input->name, "is the same file as the output, %s", target.name);
        would_lose_a_sample = true;
        return;
    }
    struct transfer transfer;
    transfer_init(&transfer, options, input, -1, NULL);
    if (samples_add(&samples, &transfer) &&
        (starts_like_lzd(transfer.head, transfer.head_size) ||
         identify_foreign_format(transfer.head, transfer.head_size)))
        report_warning(input->name, "is compressed, which makes it a poor sample");
}

static bool write_dictionary(const struct options *options) {
    struct transfer transfer;
    transfer_init(&transfer, options, &no_input, target.fd, target.name);
    return samples_train(&samples, &transfer) == RESULT_COMPLETE &&
           target_close(&target, &no_input);
}

void finish_training(const struct options *options) {
    if (!would_lose_a_sample && write_dictionary(options) && target.kind == TARGET_TEMPORARY) {
        defer_signals();
        (void)target_publish(&target); /* It reports its failure. */
        allow_signals();
    }
    target_free(&target);
    samples_free(&samples);
}
