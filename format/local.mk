EXTRA_DIST += format/FORMAT.md format/FILTERS.md format/HISTORY.md format/INDEX.md \
	format/MATCHES.md format/MATCH-MODEL.md format/MODEL.md format/PROTECTION.md format/SEARCH.md \
	format/match-model-scores.csv format/model-scores.csv

# The small decoder is for reading and for the tests; it is not installed. It sees none of lib/.
check_LIBRARIES += format/libsmall.a
format_libsmall_a_CPPFLAGS = -include config.h
format_libsmall_a_SOURCES = \
	format/decoder/arrays.c format/decoder/arrays.h \
	format/decoder/basics.c format/decoder/basics.h \
	format/decoder/bits.c format/decoder/bits.h \
	format/decoder/chunks.c format/decoder/chunks.h \
	format/decoder/codings.c format/decoder/codings.h \
	format/decoder/contexts.c format/decoder/contexts.h \
	format/decoder/decoder.c format/decoder/decoder.h \
	format/decoder/filters.c format/decoder/filters.h \
	format/decoder/matches.c format/decoder/matches.h \
	format/decoder/match_model.c format/decoder/match_model.h \
	format/decoder/history.c format/decoder/history.h \
	format/decoder/model.c format/decoder/model.h \
	format/decoder/symbols.c format/decoder/symbols.h

check_PROGRAMS += format/small-decoder
format_small_decoder_CPPFLAGS = -include config.h
format_small_decoder_SOURCES = format/decoder/main.c
format_small_decoder_LDADD = format/libsmall.a $(ZLIB_LIBS)
