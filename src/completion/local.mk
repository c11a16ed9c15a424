# Bash and fish load the file that has a command's name, so each name is a link to one script.
completiondir = $(datadir)/bash-completion/completions
fishcompletiondir = $(datadir)/fish/vendor_completions.d
zshcompletiondir = $(datadir)/zsh/site-functions
dist_completion_DATA = src/completion/lzdc.bash
dist_fishcompletion_DATA = src/completion/lzdc.fish
dist_zshcompletion_DATA = src/completion/_lzd
OTHER_COMMANDS = lzdbench lzdcat lzdfind lzdgrep lzdless unlzdc

.PHONY: install-completion-links uninstall-completion-links

install-data-local: install-completion-links
install-completion-links:
	$(MKDIR_P) '$(DESTDIR)$(completiondir)' '$(DESTDIR)$(fishcompletiondir)'
	cd '$(DESTDIR)$(completiondir)' && for name in lzdc $(OTHER_COMMANDS); do \
		rm -f $$name && $(LN_S) lzdc.bash $$name || exit; done
	cd '$(DESTDIR)$(fishcompletiondir)' && for name in $(OTHER_COMMANDS); do \
		rm -f $$name.fish && $(LN_S) lzdc.fish $$name.fish || exit; done

uninstall-local: uninstall-completion-links
uninstall-completion-links:
	for name in lzdc $(OTHER_COMMANDS); do \
		rm -f '$(DESTDIR)$(completiondir)'/$$name '$(DESTDIR)$(fishcompletiondir)'/$$name.fish; done
