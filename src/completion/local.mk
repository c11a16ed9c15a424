# bash-completion loads the file that has a command's name, so each name is a link to one script.
completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = src/completion/lzdc.bash
COMPLETED_COMMANDS = lzdbench lzdc lzdcat lzdfind lzdgrep lzdless unlzdc

.PHONY: install-completion-links uninstall-completion-links

install-data-local: install-completion-links
install-completion-links:
	$(MKDIR_P) '$(DESTDIR)$(completiondir)'
	cd '$(DESTDIR)$(completiondir)' && for name in $(COMPLETED_COMMANDS); do \
		rm -f $$name && $(LN_S) lzdc.bash $$name || exit; done

uninstall-local: uninstall-completion-links
uninstall-completion-links:
	for name in $(COMPLETED_COMMANDS); do rm -f '$(DESTDIR)$(completiondir)'/$$name; done
