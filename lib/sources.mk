# The files of the library, from its lowest layer up.

libbulk_la_SOURCES += \
	lib/base/bytes.h lib/base/compare.h lib/base/cpu.c lib/base/cpu.h lib/base/crc.h \
	lib/base/entropy.h lib/base/fields.c lib/base/fields.h lib/base/galois.h lib/base/hash.c \
	lib/base/hash.h lib/base/hash_avx2.c lib/base/lanes_avx2.h lib/base/logarithm.h \
	lib/base/memory.c lib/base/memory.h lib/base/seed.c lib/base/seed.h lib/base/status.c \
	lib/base/word.h lib/base/xxh3.h

libbulk_la_SOURCES += \
	lib/trie/arena.c lib/trie/arena.h lib/trie/letters.c lib/trie/letters.h \
	lib/trie/core/change.c lib/trie/core/count.c lib/trie/core/cursor.c lib/trie/core/delete.c \
	lib/trie/core/insert.c lib/trie/core/keys.h lib/trie/core/place.h lib/trie/core/prefetch.c \
	lib/trie/core/query.c lib/trie/core/search.c lib/trie/core/tour.c lib/trie/core/tour.h \
	lib/trie/core/trie.c lib/trie/core/trie.h \
	lib/trie/dictionary/btree.c lib/trie/dictionary/btree.h lib/trie/dictionary/entry.h \
	lib/trie/dictionary/micro.c lib/trie/dictionary/micro.h lib/trie/dictionary/table.c \
	lib/trie/dictionary/table.h lib/trie/dictionary/xfast.c \
	lib/trie/marks/marks.c lib/trie/marks/marks.h lib/trie/marks/nma.c lib/trie/marks/nma.h \
	lib/trie/saved/keys.c lib/trie/saved/pieces.c lib/trie/saved/pieces.h \
	lib/trie/tuned/bloom.c lib/trie/tuned/bloom.h lib/trie/tuned/factors.h \
	lib/trie/tuned/lanes.h lib/trie/tuned/nma.h lib/trie/tuned/places.c lib/trie/tuned/places.h \
	lib/trie/tuned/table.h lib/trie/tuned/trie.c lib/trie/tuned/trie.h

libbulk_la_SOURCES += \
	lib/sst/build.c lib/sst/period.c lib/sst/query.c lib/sst/sampler.c lib/sst/sampler.h \
	lib/sst/saved.c lib/sst/tree.c lib/sst/tree.h

libbulk_la_SOURCES += \
	lib/match/branches.c lib/match/branches.h lib/match/dictionary.c lib/match/dictionary.h \
	lib/match/lazy.c lib/match/lazy.h lib/match/literals.h lib/match/matches.h \
	lib/match/method.h lib/match/near.h lib/match/offers.h lib/match/positions.h \
	lib/match/prefixes.h lib/match/prices.h lib/match/probe.c lib/match/probe.h \
	lib/match/slot_map.h \
	lib/match/optimal/finder.h lib/match/optimal/graph.h lib/match/optimal/key_prices.c \
	lib/match/optimal/key_prices.h lib/match/optimal/keys.h lib/match/optimal/keys_avx2.h \
	lib/match/optimal/optimal.c lib/match/optimal/optimal.h lib/match/optimal/path.h \
	lib/match/optimal/search.h lib/match/optimal/statistics.c lib/match/optimal/statistics.h

libbulk_la_SOURCES += \
	lib/factorize/engine.h lib/factorize/escapes.c lib/factorize/escapes.h \
	lib/factorize/general.c lib/factorize/general.h lib/factorize/greedy.h lib/factorize/guess.c \
	lib/factorize/guess.h lib/factorize/lister.c lib/factorize/lister.h \
	lib/factorize/lookahead.c lib/factorize/lookahead.h lib/factorize/pairs.h \
	lib/factorize/parser.c lib/factorize/parser.h lib/factorize/tuned.c

libbulk_la_SOURCES += \
	lib/filter/branches.c lib/filter/branches.h lib/filter/filter.c lib/filter/filter.h \
	lib/filter/layout.c lib/filter/lines.c lib/filter/lines.h lib/filter/records.c \
	lib/filter/records.h

libbulk_la_SOURCES += \
	lib/coding/window.h \
	lib/coding/entropy/aging_mixer.h lib/coding/entropy/aging_mixer_avx2.h \
	lib/coding/entropy/bits.h lib/coding/entropy/huffman.c lib/coding/entropy/huffman.h \
	lib/coding/entropy/mixer.h lib/coding/entropy/mixer_avx2.h lib/coding/entropy/range_coder.h \
	lib/coding/entropy/streams.c lib/coding/entropy/streams.h \
	lib/coding/match_model/bytes.h lib/coding/match_model/decode.c \
	lib/coding/match_model/encode.c lib/coding/match_model/ledger.h \
	lib/coding/match_model/match.h lib/coding/match_model/model.c lib/coding/match_model/model.h \
	lib/coding/match_model/noise.c lib/coding/match_model/numbers.h \
	lib/coding/match_model/prices.c lib/coding/match_model/rows.h lib/coding/match_model/slots.h \
	lib/coding/match_model/state.h \
	lib/coding/matches/array.h lib/coding/matches/array_reader.c \
	lib/coding/matches/array_writer.c lib/coding/matches/codes.c lib/coding/matches/codes.h \
	lib/coding/matches/decoder.c lib/coding/matches/decoder.h lib/coding/matches/encoder.c \
	lib/coding/matches/encoder.h lib/coding/matches/naming.h lib/coding/matches/naming_avx2.h \
	lib/coding/matches/rebuild.h lib/coding/matches/symbols.h lib/coding/matches/unpack.h \
	lib/coding/matches/unpack_avx2.h \
	lib/coding/pair_model/bytes.h lib/coding/pair_model/decode.c lib/coding/pair_model/encode.c \
	lib/coding/pair_model/groups.c lib/coding/pair_model/groups.h lib/coding/pair_model/half.h \
	lib/coding/pair_model/model.c lib/coding/pair_model/model.h lib/coding/pair_model/pass.h \
	lib/coding/pair_model/prices.c lib/coding/pair_model/routes.h lib/coding/pair_model/state.h \
	lib/coding/pairs/decoder.c lib/coding/pairs/decoder.h lib/coding/pairs/encoder.c \
	lib/coding/pairs/encoder.h lib/coding/pairs/near.h lib/coding/pairs/symbols.h \
	lib/coding/plain/plain.c lib/coding/plain/plain.h

libbulk_la_SOURCES += \
	lib/block/chunk.c lib/block/chunk.h lib/block/coder.c lib/block/coder.h lib/block/decision.h \
	lib/block/decoder.c lib/block/decoder.h lib/block/descriptor.h lib/block/encoder.c \
	lib/block/encoder.h lib/block/match_coder.c lib/block/match_coder.h lib/block/pair_decoder.c \
	lib/block/pair_decoder.h lib/block/records.c lib/block/records.h

libbulk_la_SOURCES += \
	lib/history/anchors.c lib/history/anchors.h lib/history/buffer.c lib/history/buffer.h \
	lib/history/cover.c lib/history/cover.h lib/history/dictionary.c lib/history/dictionary.h \
	lib/history/far.c lib/history/far.h lib/history/ring.c lib/history/ring.h \
	lib/history/train.c

libbulk_la_SOURCES += \
	lib/policy/block.c lib/policy/dictionary.c lib/policy/dictionary.h lib/policy/filters.c \
	lib/policy/filters.h lib/policy/frame.c lib/policy/guess.h lib/policy/guess_lines.c \
	lib/policy/guess_records.c lib/policy/levels.c lib/policy/levels.h lib/policy/look.c \
	lib/policy/look.h lib/policy/pairs.c lib/policy/pairs.h lib/policy/plan.c lib/policy/plan.h \
	lib/policy/policy.h lib/policy/repeats.c lib/policy/repeats.h lib/policy/review.c \
	lib/policy/trial.c lib/policy/trial.h lib/policy/tuning.h

libbulk_la_SOURCES += \
	lib/frame/buffers.h lib/frame/frame.c lib/frame/frame.h lib/frame/links.c lib/frame/links.h \
	lib/frame/map.c lib/frame/map.h lib/frame/needs.c lib/frame/needs.h lib/frame/record.c \
	lib/frame/record.h lib/frame/search.c lib/frame/search.h lib/frame/skim.h lib/frame/source.c \
	lib/frame/source.h lib/frame/walker.c lib/frame/walker.h

libbulk_la_SOURCES += \
	lib/protect/code.c lib/protect/code.h lib/protect/find.c lib/protect/group.c \
	lib/protect/group.h lib/protect/healer.c lib/protect/healer.h lib/protect/input.c \
	lib/protect/input.h lib/protect/locate.c lib/protect/mender.c lib/protect/mender.h \
	lib/protect/parity_set.c lib/protect/parity_set.h lib/protect/patches.c \
	lib/protect/protector.c lib/protect/protector.h lib/protect/rebuild.c lib/protect/rebuild.h

libbulk_la_SOURCES += \
	lib/stream/blocks.c lib/stream/blocks.h lib/stream/cut.c lib/stream/cut.h \
	lib/stream/decoder.c lib/stream/encoder.c lib/stream/index.c lib/stream/job.c \
	lib/stream/job.h lib/stream/one_call.c lib/stream/pool.c lib/stream/pool.h \
	lib/stream/reader.c lib/stream/repair.c lib/stream/settings.c lib/stream/settings.h \
	lib/stream/text_sum.c lib/stream/text_sum.h lib/stream/worker.c lib/stream/worker.h \
	lib/stream/recovery/first_chunk.c lib/stream/recovery/output.c lib/stream/recovery/output.h \
	lib/stream/recovery/recovery.c lib/stream/recovery/retrace.c lib/stream/recovery/state.h

libbulk_la_SOURCES += \
	lib/file/file.c lib/file/file.h lib/file/input.c lib/file/output.c lib/file/status.c

libbulk_la_SOURCES += \
	lib/index/catalog.c lib/index/catalog.h lib/index/notes.c lib/index/notes.h \
	lib/index/sketch.c lib/index/sketch.h lib/index/tar.c lib/index/writer.c lib/index/writer.h

pkginclude_HEADERS += \
	lib/include/lzd/base.h lib/include/lzd/dictionary.h lib/include/lzd/file.h \
	lib/include/lzd/index.h lib/include/lzd/lzd.h lib/include/lzd/protect.h \
	lib/include/lzd/sst.h lib/include/lzd/trie.h
