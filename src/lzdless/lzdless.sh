#!/bin/sh
# lzdless - page through archives and plain files, as zless does
#
# less runs lzdc through a shell, so this script's job is to see that a file's name stays text.

case ${1-} in
--help)
    exec cat <<'END'
Usage: lzdless [OPTION]... [FILE]...
Like less, but each FILE that is an lzd archive is restored first.
With no FILE, read standard input. The options are those of less.
END
    ;;
--version)
    exec echo 'lzdless (lzd) @VERSION@'
    ;;
esac

# The lzdc that was installed with this script, or else the one on the path.
export LZDLESS_LZDC="${0%/*}/lzdc"
[ -x "$LZDLESS_LZDC" ] || LZDLESS_LZDC=lzdc

newline='
'
# less puts a backslash before each of these, and older versions know too few of them.
export LESSMETACHARS=" 	$newline'\"\`\\;*?!()<>[]{}|&^#\$%=~,"
# shellcheck disable=SC2016 # The shell that less starts expands the variable.
export LESSOPEN='||-"$LZDLESS_LZDC" -cdfq -- %s'
unset LESSCLOSE LESSMETAESCAPE

# No backslash can protect a newline, so a name that holds one is shown through a link.
links=
link_count=0
replace_by_link() {
    if [ -z "$links" ]; then
        links=$(mktemp -d) || exit
        trap 'rm -rf "$links"' EXIT
        trap 'exit 1' HUP TERM
        trap : INT QUIT
    fi
    link_count=$((link_count + 1))
    link=$links/$link_count/$(printf %s "${argument##*/}" | LC_ALL=C tr '\n' '?')
    case $argument in /*) ;; *) argument=$PWD/$argument ;; esac
    mkdir "$links/$link_count" && ln -s "$argument" "$link" || exit
    argument=$link
}

# Rebuilding the arguments takes time that grows with their square, so it is done only if needed.
case $* in
*"$newline"*)
    for argument; do
        shift
        case $argument in *"$newline"*) replace_by_link ;; esac
        set -- "$@" "$argument"
    done
    ;;
esac

[ -n "$links" ] || exec less "$@"
less "$@"
