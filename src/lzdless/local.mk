bin_SCRIPTS += lzdless
dist_man_MANS += man/lzdless.1
EXTRA_DIST += src/lzdless/lzdless.sh
CLEANFILES += lzdless

lzdless: src/lzdless/lzdless.sh Makefile
	$(AM_V_GEN)$(SED) 's/[@]VERSION@/$(VERSION)/' $(srcdir)/src/lzdless/lzdless.sh >$@.tmp \
		&& chmod +x $@.tmp && mv $@.tmp $@
