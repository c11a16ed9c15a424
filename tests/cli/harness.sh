# shellcheck shell=bash
# harness.sh - runs the cases of a shell test and reports each of them as TAP
#
# A test script sources this file, defines a function test_NAME for each case, and ends with
# `run_cases "$@"`. A case runs in a subshell, in an empty directory of its own, and fails at the
# first command that fails. Write `not COMMAND`, never `! COMMAND`, and no checks joined by &&:
# the shell lets both of those fail unnoticed.
#
# To run some cases by hand, from the build directory:  bash ../tests/cli/SCRIPT.sh NAME...

# A shell cannot undo what nohup or & made it ignore, so the script starts anew without that.
if [ -z "${LZD_HANGUP+set}" ]; then
    exec env --default-signal LZD_HANGUP="$(trap -p HUP)" "$BASH" "$0" "$@"
fi
[ -z "$LZD_HANGUP" ] || trap '' HUP # Only the cases need it back.
unset LZD_HANGUP

# A case that takes more seconds than this has hung.
CASE_TIME_LIMIT=${CASE_TIME_LIMIT:-300}

LZD_BUILD=${LZD_BUILD:-$PWD}
LZD_SOURCE=${LZD_SOURCE:-$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)}
export PATH=$LZD_BUILD:$PATH LC_ALL=C
umask 022

# ---- Ending a case ----

fail() {
    printf '%s\n' "$*" >&"$LOG_FD"
    exit 1
}

skip() {
    printf '%s' "$*" >"$CASE/skipped"
    exit 0
}

# need COMMAND...: skip the case unless all of these are installed.
need() {
    local command
    for command; do
        command -v "$command" >/dev/null || skip "$command is not installed"
    done
}

# need_plain_build PROGRAM: skip the case if PROGRAM is built with a sanitizer, whose run-time
# library cannot live under a memory limit, a tracer or a preloaded library.
need_plain_build() {
    if grep -q -a -E '__(a|t|m)san_init' "$LZD_BUILD/$1"; then
        skip "$1 is built with a sanitizer"
    fi
}

# ---- Checks ----

not() {
    if "$@"; then fail "should have failed: $*"; fi
}

# expect STATUS COMMAND...: run COMMAND, keeping what it prints in the files $OUT and $ERR.
expect() {
    local status=0
    "${@:2}" >"$OUT" 2>"$ERR" || status=$?
    [ "$status" = "$1" ] || fail "status $status, not $1, from: ${*:2}"
}

# equal ACTUAL EXPECTED
equal() { [ "$1" = "$2" ] || fail "got '$1', not '$2'"; }

# The last command given to `expect` printed exactly this, a last newline aside.
stdout_is() { equal "$(<"$OUT")" "$1"; }

# It printed a line that matches this extended regular expression.
stdout_has() { grep -q -a -E -e "$1" "$OUT" || fail "no '$1' on standard output"; }
stderr_has() { grep -q -a -E -e "$1" "$ERR" || fail "no '$1' on standard error"; }

no_stdout() { [ ! -s "$OUT" ] || fail "standard output is not empty"; }
no_stderr() { [ ! -s "$ERR" ] || fail "standard error is not empty"; }

# eventually COMMAND...: wait until COMMAND succeeds. The limit is only there to end a hang.
eventually() {
    local deadline=$((SECONDS + 60))
    until "$@"; do
        ((SECONDS < deadline)) || fail "never came true: $*"
        sleep 0.02
    done
}

# ---- Running the cases ----

enter_case() {
    set +o monitor
    trap - HUP
    { sleep "$CASE_TIME_LIMIT" && echo "timed out after $CASE_TIME_LIMIT s" && kill -KILL 0; } &
    disown
    exec {LOG_FD}>&2
    set -o errexit -o errtrace -o nounset -o pipefail
    trap 'echo "${BASH_SOURCE[0]##*/}:$LINENO: failed: $BASH_COMMAND" >&"$LOG_FD"' ERR
    cd "$CASE/work"
    "test_$1"
}

# A case is a process group, so that nothing it started can outlive it.
end_case() {
    [ -z "${CASE_GROUP-}" ] || kill -KILL -- "-$CASE_GROUP" 2>/dev/null
    CASE_GROUP=
}

run_case() {
    set -o monitor
    enter_case "$1" &
    set +o monitor
    CASE_GROUP=$!
    wait "$CASE_GROUP"
    local status=$?
    end_case
    return "$status"
}

# report_case NUMBER NAME STATUS: a skip counts even if it ended only one part of a pipeline.
report_case() {
    if [ -e "$CASE/skipped" ]; then
        echo "ok $1 - ${2//_/ } # SKIP $(cat "$CASE/skipped")"
    elif [ "$3" = 0 ]; then
        echo "ok $1 - ${2//_/ }"
    else
        echo "not ok $1 - ${2//_/ }"
        cat -v "$CASE/log" "$ERR" 2>/dev/null | tail -n 30 | awk '{ print "# " $0 }'
        return 1
    fi
}

# run_cases [NAME...]: run these cases, or all of them.
run_cases() {
    local names=("$@") name number=0 result=0
    ((${#names[@]})) || mapfile -t names < <(compgen -A function test_)
    SCRATCH=$(mktemp -d) || exit
    trap 'end_case; chmod -R u+rwx "$SCRATCH"; rm -rf "$SCRATCH"' EXIT
    chmod 755 "$SCRATCH"
    (cd "$SCRATCH" && seq -f %g/work "${#names[@]}" | xargs mkdir -p)
    echo "1..${#names[@]}"
    for name in "${names[@]#test_}"; do
        CASE=$SCRATCH/$((++number))
        OUT=$CASE/stdout ERR=$CASE/stderr
        run_case "$name" </dev/null >"$CASE/log" 2>&1
        report_case "$number" "$name" $? || result=1
    done
    exit "$result"
}
