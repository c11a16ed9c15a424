#!/bin/bash
# documents.sh - the help, the manual pages, the completion and the magic agree with the commands
# shellcheck source=tests/cli/helpers.sh
. "$(dirname "$0")/helpers.sh"

COMMANDS=(lzdc unlzdc lzdcat lzdgrep lzdless lzdfind lzdbench)

# Every flag in lzdc's tables but the levels between -1 and -9.
lzdc_flags() {
    sed -n '/struct flag flags/,/{0}}/p' "$LZD_SOURCE/src/lzdc/arguments/options.c" |
        sed -n -E -e 'h; s/^ *\{"([a-z-]*)".*/--\1/p' -e "g; s/^ *\{\"[^']*'([[:alpha:]19])'.*/-\1/p"
}

# The flags that start a line of a command's help.
flags_in_help() {
    "$1" --help | grep -E -o '^ +-[^ ]*(,? -[^ ]*)*' | grep -E -o -e ' --?[[:alpha:]][a-z0-9-]*'
}

flags_of() { if [ "$1" = lzdc ]; then lzdc_flags; else flags_in_help "$1"; fi; }

# completions WORD...: what the shell offers for the last word.
completions() {
    # shellcheck source=src/completion/lzdc.bash
    . "$LZD_SOURCE/src/completion/lzdc.bash"
    COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
    "$(complete -p "$1" | sed 's/.*-F \([^ ]*\).*/\1/')" "$1" "${*: -1}" "${*: -2:1}"
    printf '%s\n' "${COMPREPLY[@]}" | sort | xargs -d '\n'
}

test_help_fits_one_screen() {
    for command in lzdc unlzdc lzdcat lzdgrep lzdless; do
        expect 0 "$command" --help
        [ "$(wc -l <"$OUT")" -lt 24 ]
        [ "$(wc -L <"$OUT")" -lt 80 ]
    done
}

test_help_and_manual_warn_of_slower_decompression() {
    lzdc --help | grep -e '-8 and -9 also decompress more slowly'
    grep 'also decompress more slowly' "$LZD_SOURCE/man/lzdc.1"
}

test_manual_states_the_default_block_size() {
    mebibytes=$(sed -n 's/^The default is \([0-9]*\)M at$/\1/p' "$LZD_SOURCE/man/lzdc.1")
    for extra in 0 1; do
        head -c $(((mebibytes << 20) + extra)) /dev/zero | lzdc >a.lzd
        equal "$(lzdc -lv a.lzd | awk 'NR == 2 { print $2 }')" $((1 + extra))
    done
}

test_every_command_has_a_version_and_a_clean_manual_page() {
    need groff
    mkdir man1
    cp "$LZD_SOURCE"/man/*.1 man1
    for command in "${COMMANDS[@]}"; do
        expect 0 "$command" --version
        stdout_has "^$command .*[0-9]+\.[0-9]+"
        release=$(grep -m1 -E -o '[0-9]+\.[0-9]+' "$OUT" | head -n 1)
        expect 0 groff -man -ww -Tascii -P-cbou "man1/$command.1"
        no_stderr
        stdout_has "^lzd $release "
        stdout_has "$command"
    done
}

test_every_flag_has_an_entry_in_its_manual_page() {
    [ "$(lzdc_flags | wc -l)" -gt 50 ]
    for command in lzdc lzdfind lzdbench; do
        sed -n '/^\.TP/ { n; s/\\f[A-Z]//g; s/\\//g; p; }' \
            "$LZD_SOURCE/man/$command.1" >entries
        flags=$(flags_of "$command")
        for flag in $flags; do
            grep -q -E -e "(^|[^a-z-])$flag($|[^a-z-])" entries || fail "$command.1 lacks $flag"
        done
    done
}

# fish_completions LINE: what fish offers at the end of the line.
fish_completions() {
    # shellcheck disable=SC2016 # for fish
    HOME=$CASE fish --no-config -c 'source $argv[1]; complete -C $argv[2]' \
        "$LZD_SOURCE/src/completion/lzdc.fish" "$1" | cut -f 1 | xargs -d '\n'
}

# zsh_completions LINE: what zsh's functions add when Tab is typed at the end of the line.
zsh_completions() {
    cat >"$CASE/.zshrc" <<'END'
fpath=($LZD_SOURCE/src/completion $fpath)
autoload -U compinit && compinit -u -d $SCRATCH/zcompdump
compadd() {
    local -a found
    [[ ${@[1,(i)(-|--)]} == *-[OAD]\ * ]] || builtin compadd -O found "$@"
    print -rl -- $found >>$CASE/offered
    builtin compadd "$@"
}
complete-and-leave() { zle complete-word; BUFFER=exit; zle accept-line }
zle -N complete-and-leave && bindkey '^I' complete-and-leave
END
    : >"$CASE/offered"
    export CASE SCRATCH LZD_SOURCE
    printf '%s\t' "$1" | ZDOTDIR=$CASE on_terminal 'zsh -d -i' >/dev/null
    sort -u "$CASE/offered" | grep . | xargs -d '\n'
}

bash_completions() {
    local words
    read -r -a words <<<"$1"
    completions "${words[@]}"
}

# completes_every_long_flag SHELL
completes_every_long_flag() {
    need "$1"
    for command in lzdc lzdfind lzdbench; do
        offered=" $("$1_completions" "$command --") "
        flags=$(flags_of "$command" | grep -e --)
        for flag in $flags; do
            [[ $offered == *" $flag"[\ =]* ]] || fail "$command $flag is not completed"
        done
    done
}

test_bash_completes_every_long_flag() { completes_every_long_flag bash; }

test_fish_completes_every_long_flag_and_values() {
    completes_every_long_flag fish
    equal "$(fish_completions 'lzdc --parse=g')" --parse=greedy
}

test_zsh_completes_every_long_flag_and_the_files_that_suit() {
    completes_every_long_flag zsh
    touch f f.gz f.lzd
    equal "$(zsh_completions 'lzdc -kd f')" 'f.gz f.lzd'
    equal "$(zsh_completions 'lzdc --convert f')" 'f.gz f.lzd'
}

test_completion_offers_the_files_that_suit_the_job() {
    mkdir directory
    touch plain 'two words.lzd'
    equal "$(completions lzdc '')" 'directory plain'
    equal "$(completions lzdc -kd '')" 'directory two words.lzd'
    equal "$(completions unlzdc t)" 'two words.lzd'
    equal "$(completions unlzdc -o p)" plain
    equal "$(completions lzdgrep x '')" 'directory plain two words.lzd'
    touch old.gz
    equal "$(completions lzdc --convert '')" 'directory old.gz two words.lzd'
    equal "$(completions lzdcat --follow = n)" name
    equal "$(completions lzdcat --follow t)" 'two words.lzd'
    equal "$(completions lzdc --trie = g)" general
    equal "$(completions lzdc --trie =)" 'general hashed tuned'
}

test_file_knows_an_archive_by_the_magic() {
    need file
    sample_archive 3000
    magic=$LZD_SOURCE/format/lzd.magic
    lzdc -B64K </dev/null >empty.lzd
    expect 0 file -b -m "$magic" empty.lzd
    stdout_has '^lzd compressed data, version 3, blocks up to 64 KiB$'
    equal "$(file -b -m "$magic" a.lzd)" 'lzd compressed data, version 3, short'
    expect 0 file -b -m "$magic" "$LZD_SOURCE/testdata/v1/blocks.lzd"
    stdout_has 'version 1, blocks up to'
    equal "$(file -b --mime-type -m "$magic" a.lzd)" application/x-lzd
}

run_cases "$@"
