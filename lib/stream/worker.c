/* worker.c - takes a piece of a block through the policy and the block encoder */
#include "stream/worker.h"

void lzd_worker_init(struct lzd_worker *worker, const struct lzd_allocator *allocator,
                     uint32_t block_size, struct lzd_lister lister, const atomic_bool *stopping) {
    worker->stopping = stopping, worker->lister = lister, worker->unlisted = (struct lzd_bytes){0};
    lzd_block_encoder_init(&worker->encoder, allocator, block_size);
    lzd_plan_init(&worker->plan, allocator, &worker->encoder.coder);
}

void lzd_worker_release(struct lzd_worker *worker) {
    lzd_bytes_release(worker->encoder.records.allocator, &worker->unlisted);
    lzd_plan_release(&worker->plan);
    lzd_block_encoder_release(&worker->encoder);
}

/* A caller who listens gets a block's factors at its end, from a parse of their own. */
static enum lzd_status list_factors(struct lzd_worker *worker, const struct lzd_block *block,
                                    uint32_t size, bool is_last) {
    const struct lzd_allocator *allocator = worker->encoder.records.allocator;
    struct lzd_view piece = {block->text + block->done, size - block->done};
    worker->unlisted.size = block->done;
    if (!lzd_bytes_append(allocator, &worker->unlisted, piece, 0))
        return LZD_ERR_MEMORY;
    return is_last ? lzd_list_factors(worker->lister, allocator, block->text_offset,
                                      lzd_bytes_view(&worker->unlisted))
                   : LZD_OK;
}

enum lzd_status lzd_worker_encode(struct lzd_worker *worker, const struct lzd_frame_decision *frame,
                                  struct lzd_block *block, uint32_t size, bool is_last) {
    struct lzd_block_encoder *encoder = &worker->encoder;
    enum lzd_status status =
        worker->lister.on_factor ? list_factors(worker, block, size, is_last) : LZD_OK;
    if (status == LZD_OK)
        status = lzd_decide_block(frame, &worker->plan, block, size, is_last);
    lzd_records_forget(&encoder->records);
    while (status == LZD_OK && block->done < size) {
        if (*worker->stopping)
            return LZD_ERR_USAGE; /* Nobody is left to see the error. */
        status = lzd_block_encode_chunk(encoder, block);
        lzd_review_chunk(frame->policy, encoder, block);
    }
    return status == LZD_OK && is_last ? lzd_review_block(frame->policy, encoder, block) : status;
}

struct lzd_block_report lzd_report_on(const struct lzd_block *block, uint64_t coded_size) {
    const struct lzd_decision *decision = &block->decision;
    bool is_parsed = block->parsed > 0;
    return (struct lzd_block_report){
        .offset = block->text_offset,
        .size = block->done,
        .coded_size = coded_size,
        .parser = is_parsed ? decision->setup.recipe->name : "no parse",
        .coding = is_parsed ? lzd_coding_of(&decision->setup) : 0,
        .reason = is_parsed ? decision->reason : "no segment repeats enough",
        .filtered = block->filtered,
        .far = lzd_far_cover(block->far, 0, block->done),
        .unparsed = block->done - block->parsed,
        .taken_back = block->taken_back};
}
