# shellcheck shell=bash
# helpers.sh - inputs, damage, faults and terminals for the tests of lzdc and its relatives

# shellcheck source=tests/cli/harness.sh
. "$(dirname "${BASH_SOURCE[0]}")/harness.sh"

if [ ! -x "$LZD_BUILD/lzdc" ]; then
    echo "Bail out! There is no lzdc in $LZD_BUILD."
    exit 1
fi

# ---- Inputs ----

# shellcheck disable=SC2016,SC2034 # These must stay text, and are for other scripts.
ODD_NAMES=('two words' $'new\nline' '$(touch ran)' '`touch ran`' "';touch ran;'" '";touch ran;"'
    $'x\ntouch ran\n' 'a|b&c\1' '%s' '{a,b}*' $'\xff' '#!~')

# text SIZE: that many bytes of a made-up log, the same on every run and machine.
text() {
    local made=-1
    [ ! -e "$SCRATCH/text-size" ] || read -r made <"$SCRATCH/text-size"
    if ((made < $1)); then
        echo "$1" >"$SCRATCH/text-size"
        awk -v size="$1" 'BEGIN {
            split("accepted closed error from granted job lost new port queue retry user", word)
            for (x = 1; written < size; written += length(line) + 1) {
                line = "line " ++number ":"
                for (i = 0; i < 8; i++) {
                    x = x * 48271 % 2147483647
                    line = line " " (i % 4 == 3 ? x % 10000 : word[x % 12 + 1])
                }
                print line
            }
        }' >"$SCRATCH/text"
    fi
    head -c "$1" "$SCRATCH/text"
}

# sample SIZE: make the file "original", and the file "a" as a copy to work on.
sample() {
    text "$1" >original
    cp original a
}

# sample_archive SIZE: make the file "original", and its archive "a.lzd" with blocks of 64 KiB.
sample_archive() {
    text "$1" >original
    lzdc -B64K <original >a.lzd
}

size_of() { stat -c %s -- "$1"; }

# part FILE START LENGTH
part() { dd if="$1" iflag=skip_bytes,count_bytes skip="$2" count="$3" bs=64K status=none; }

# overwrite FILE OFFSET: put standard input there.
overwrite() { dd of="$1" oflag=seek_bytes seek="$2" conv=notrunc status=none; }

# flip_bit FILE OFFSET
flip_bit() {
    printf '%b' "\\0$(printf %o $(($(od -A n -t u1 -j "$2" -N 1 "$1") ^ 16)))" | overwrite "$1" "$2"
}

flip_middle_bit() { flip_bit "$1" $(($(size_of "$1") / 2)); }

# ---- Checks ----

# files_are NAME...: the directory holds these, in this order, and no temporary file.
files_are() {
    shopt -s dotglob globstar nullglob
    local names=(**)
    shopt -u dotglob globstar nullglob
    equal "${names[*]}" "$*"
}

# holds ARCHIVE FILE: the archive is sound, and is that of the file.
holds() { lzdcat -- "$1" | cmp - "$2"; }

# silently COMMAND...
silently() {
    expect 0 "$@"
    no_stdout
    no_stderr
}

# complains STATUS PATTERN COMMAND...: like stderr_has, without the cost of a process.
complains() {
    expect "$1" "${@:3}"
    local line
    while IFS= read -r line; do
        if [[ $line =~ $2 ]]; then return; fi
    done <"$ERR"
    fail "no '$2' on standard error"
}

# dies_by SIGNAL COMMAND...
dies_by() { expect $((128 + $(kill -l "$1"))) "${@:2}"; }

# ---- Circumstances ----

export FAULTS=$LZD_BUILD/tests/cli/faults.so

need_faults() { [ -e "$FAULTS" ] || skip "$FAULTS is not built"; }

# with_fault CALLS NTH ACTION COMMAND...: see faults.c.
with_fault() {
    need_faults
    env --default-signal LD_PRELOAD="$FAULTS" FAULT_CALLS="$1" FAULT_NTH="$2" FAULT_ACTION="$3" \
        ASAN_OPTIONS="${ASAN_OPTIONS-}:verify_asan_link_order=0" "${@:4}"
}

# threads_seen COMMAND...: the most threads that it has at any of its writes.
threads_seen() {
    # shellcheck disable=SC2016 # for the shell that the fault starts
    with_fault write 0 'ls /proc/$PPID/task | wc -l >>../threads' "$@" >/dev/null
    sort -n ../threads | tail -n 1
    rm ../threads
}

# in_shell CODE: for redirections and limits that must not touch the test itself.
in_shell() { env --default-signal bash -o pipefail -c "$1"; }

# on_terminal CODE: standard input is typed, and what the terminal shows is printed.
on_terminal() {
    need script
    script -qec true /dev/null </dev/null >/dev/null 2>&1 || skip "there are no pseudo-terminals"
    SHELL=$BASH TERM=xterm script -qec "$1" /dev/null
}

need_root() { ((EUID == 0)) || skip "only root can set this up"; }

NOBODY=65534

# unprivileged PROGRAM ARGUMENT...: run a program of ours as a user whom permissions bind.
unprivileged() {
    if ((EUID != 0)); then
        "$@"
        return
    fi
    need setpriv
    local become=(setpriv --reuid="$NOBODY" --regid="$NOBODY" --clear-groups)
    cp "$LZD_BUILD/$1" "$CASE/$1"
    "${become[@]}" "$CASE/$1" -V >/dev/null 2>&1 || skip "cannot run as another user"
    "${become[@]}" "$CASE/$1" "${@:2}"
}

# Give the directory and what it holds to the user of `unprivileged`.
hand_over() { ((EUID != 0)) || chown -R "$NOBODY:$NOBODY" . || skip "cannot give files away"; }

# feed NAME: make a fifo and hold it open as descriptor 7, which readers must close (7>&-).
feed() {
    mkfifo "$1"
    exec 7<>"$1"
}

end_feed() { exec 7>&-; }

# ---- Live logs ----

# archive_shows ARCHIVE FILE: the unfinished archive holds all of the file.
archive_shows() { cmp -s <(lzdcat "$1" 2>/dev/null) "$2"; }

# say TEXT: feed it to the writer, and note it in the file "said".
say() { printf '%b' "$1" | tee -a said >&7; }

# start_writer FLAG...: it reads what `say` feeds it, and appends to "log.lzd".
start_writer() {
    rm -f input
    feed input
    touch log.lzd
    env --default-signal lzdc "$@" <input >>log.lzd 7>&- &
    writer=$!
}

kill_writer() {
    kill -KILL "$writer"
    wait "$writer" || true
    end_feed
}
