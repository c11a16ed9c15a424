#!/bin/bash
# recipes.sh - the manual's recipes for backups and logs, run as they are printed
# shellcheck source=tests/cli/helpers.sh
. "$(dirname "$0")/helpers.sh"

# recipe PAGE LANGUAGE NUMBER: that block of code.
recipe() {
    awk -v fence="\`\`\`$2" -v wanted="$3" '/^```/ { inside = $0 == fence && ++count == wanted; next }
        inside' "$LZD_SOURCE/docs/$1"
}

# night DAY: the dump of that day of January 2027, and its backup.
night() {
    text 300000 | sed "$1~400s/$/ changed/" | tee "dump$1" >dump.sql
    DAY=2027-01-$1 bash -c "date() { command date -d \"\$DAY\" \"\$@\"; }; $(recipe repeats.md bash 1)"
}

test_week_of_backups() {
    for day in {11..18}; do
        silently night "$day"
    done
    week=backups/2027-W02
    (($(size_of "$week/2027-01-17.lzd") * 10 < $(size_of "$week/2027-01-11.lzd")))
    holds backups/2027-W03/2027-01-18.lzd dump18
    rm "$week/2027-01-17.lzd"
    cp "$week/2027-01-12.lzd" sound
    flip_middle_bit "$week/2027-01-12.lzd"
    complains 2 '12.lzd: damaged.*--repair' night 17
    bash -e -c "$(recipe repeats.md bash 2)"
    cmp sound "$week/2027-01-12.lzd"
    cmp "$week/dump.sql" dump13
    lzdcat --patch-from="$week"/2027-01-{11..16}.lzd "$week/2027-01-17.lzd" | cmp - dump17
    rm "$week/2027-01-17.lzd"
    head -c 20000 /dev/zero | overwrite "$week/2027-01-11.lzd" 1000
    complains 1 '11.lzd: damaged' night 17
}

test_week_of_backups_in_the_manual_page() {
    text 100000 >base
    dump() { cat base - <<<"$day"; }
    eval "$(sed -n '/^nights=/,/^\.EE/ { /^\./d; s/\\-/-/g; p; }' "$LZD_SOURCE/man/lzdc.1")"
    day=wed
    dump | cmp - wed.sql
    (($(size_of sun.lzd) * 10 < $(size_of mon.lzd)))
}

# rotate NUMBER: by that block of rules.
rotate() {
    need logrotate
    recipe from-gzip.md text "$1" | sed "s|/var/log/app|$PWD|" >../rules
    silently logrotate -f -s ../state ../rules
}

test_logrotate_compresses() {
    for number in 1 2; do
        echo "log $number" >app.log
        rotate 1
    done
    equal "$(lzdcat app.log.2.lzd app.log.1.lzd | xargs)" 'log 1 log 2'
    files_are app.log.1.lzd app.log.2.lzd
}

test_logrotate_copies_a_live_log() {
    feed input
    lzdc --flush=line <input >live.lzd 7>&- &
    writer=$!
    say 'before\n'
    eventually archive_shows live.lzd said
    rotate 2
    echo after >&7
    end_feed
    wait "$writer"
    complains 1 unfinished lzdcat live.1.lzd live.lzd
    stdout_is $'before\nafter'
}

run_cases "$@"
