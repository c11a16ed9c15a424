#!/bin/sh
# lzdless - page through archives and plain files, as zless does
#
# less runs lzdc through a shell, so this script's job is to see that a file's name stays text.

case ${1-} in
--help)
    exec cat <<'END'
Usage: lzdless [OPTION]... [FILE]...
Like less, but each FILE that is compressed is restored first.
With no FILE, read standard input. The options are those of less, and:
  -D, --dictionary=FILE  the dictionary that the archives were made with
  --patch-from=OLD       the old file that they are patches to, or its chain
END
    ;;
--version)
    exec echo 'lzdless (lzd) @VERSION@'
    ;;
esac

# The lzdc that was installed with this script, or else the one on the path.
export LZDLESS_LZDC="${0%/*}/lzdc"
[ -x "$LZDLESS_LZDC" ] || LZDLESS_LZDC=lzdc

# Take our own options out. less has a -D too, whose value is a colour and no file.
flags='' flag_count=0
pass_on() {
    flag_count=$((flag_count + 1))
    export "LZDLESS_FLAG$flag_count=$1"
    flags="$flags \"\$LZDLESS_FLAG$flag_count\""
}
take_option() {
    case $1 in
    -D) [ -e "$2" ] && pass_on "-D$2" && taken=2 ;;
    -D*) [ -e "${1#-D}" ] && pass_on "$1" && taken=1 ;;
    --dictionary | --patch-from) [ -n "$2" ] && pass_on "$1=$2" && taken=2 ;;
    --dictionary=* | --patch-from=*) pass_on "$1" && taken=1 ;;
    *) false ;;
    esac
}
case " $*" in
*' -D'* | *' --dictionary'* | *' --patch-from'*)
    left=$# options_ended=
    while [ "$left" -gt 0 ]; do
        [ "$1" != -- ] || options_ended=yes
        if [ "$left" = 1 ]; then value=; else value=$2; fi
        if [ -n "$options_ended" ] || ! take_option "$1" "$value"; then
            set -- "$@" "$1"
            taken=1
        fi
        shift "$taken"
        left=$((left - taken))
    done
    ;;
esac

newline='
'
# less puts a backslash before each of these, and older versions know too few of them.
export LESSMETACHARS=" 	$newline'\"\`\\;*?!()<>[]{}|&^#\$%=~,"
# shellcheck disable=SC2016,SC2089 # The shell that less starts expands the variables.
restore='||-"$LZDLESS_LZDC"'"$flags"' --all-layers -f -- %s'
unset LESSCLOSE LESSMETAESCAPE
export SHELL=/bin/sh # Other shells have other rules.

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

# On a screen, a message stands where the text was lost.
if [ -t 1 ]; then
    export LESSOPEN="$restore 2>&1 || { echo; echo '[lzdless: the text is not whole; see above]'; }"
    [ -n "$links" ] || exec less "$@"
    less "$@"
    exit
fi

# Elsewhere less only copies, and minds no failure to restore or to write. Each leaves a line on 9.
# shellcheck disable=SC2090
export LESSOPEN="$restore || echo failed >&9"
{ failures=$({ { less "$@" || echo failed >&9; } | cat >&8 || echo failed >&9; } 9>&1); } 8>&1
[ -z "$failures" ]
