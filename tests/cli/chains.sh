#!/bin/bash
# chains.sh - compressed files and chains of patches, given to --patch-from and -D
# shellcheck source=tests/cli/helpers.sh
. "$(dirname "$0")/helpers.sh"

CHAIN=(--patch-from=mon.lzd --patch-from=tue.lzd)

# The texts mon to thu, mon.lzd, and for each later day a patch for the day before.
nights() {
    text 200000 >mon
    lzdc -k "$@" mon
    local before=mon day
    for day in tue wed thu; do
        sed "0~500s/$/ $day/" "$before" >"$day"
        lzdc "$@" --patch-from="$before" "$day"
        before=$day
    done
}

test_compressed_file_stands_for_its_text() {
    need gzip xz zstd
    nights
    gzip -k mon
    xz <mon >no-suffix
    zstd -q <mon.gz >mon.gz.zst
    for flag in --patch-from --dictionary; do
        lzdc "$flag=mon" <tue >expected
        for old in mon.lzd mon.gz no-suffix mon.gz.zst; do
            lzdc "$flag=$old" <tue | cmp - expected
            lzdcat "$flag"=<(cat "$old") expected | cmp - tue
        done
    done
}

test_format_that_is_not_read_stands_for_itself() {
    { printf 'PK\3\4' && text 3000; } >old.zip
    cat old.zip <(echo more) >new.zip
    silently lzdc --patch-from=old.zip new.zip
    (($(size_of new.zip.lzd) < 100))
    lzdc old.zip
    lzdcat --patch-from=old.zip.lzd new.zip.lzd | cmp - new.zip
}

test_chain_serves_every_command() {
    nights
    lzdc "${CHAIN[@]}" <wed | cmp - wed.lzd
    lzdcat "${CHAIN[@]}" wed.lzd | cmp - wed
    lzdcat --patch-from=mon --patch-from=tue.lzd --patch-from=wed.lzd thu.lzd | cmp - thu
    silently lzdc -t "${CHAIN[@]}" wed.lzd
    lzdcat "${CHAIN[@]}" --range=100000:50 wed.lzd | cmp - <(part wed 100000 50)
    equal "$(lzdgrep -c "${CHAIN[@]}" 'tue wed' wed.lzd)" "$(grep -c 'tue wed' wed)"
    equal "$(lzdfind -c "${CHAIN[@]}" -e 'tue wed' wed.lzd)" "$(lzdfind -c -e 'tue wed' wed)"
    need less
    lzdless "${CHAIN[@]}" wed.lzd | cmp - wed
}

test_wrong_link_is_named() {
    nights
    for job in '-dc thu.lzd' '-t thu.lzd' '-c thu' '--range=5:5 thu.lzd'; do
        read -r -a job <<<"$job"
        complains 1 'wed.lzd: .*does not follow mon.lzd' \
            lzdc --patch-from={mon,wed,tue}.lzd "${job[@]}"
        not grep tue.lzd "$ERR"
        complains 1 'wed.lzd: .*does not follow mon.lzd' lzdc --patch-from={mon,wed}.lzd "${job[@]}"
        no_stdout
        complains 1 'tue.lzd: .*oldest first' lzdc --patch-from={tue,mon}.lzd "${job[@]}"
        complains 1 'sun.lzd: .*No such' lzdc --patch-from={mon,sun,wed}.lzd "${job[@]}"
    done
    complains 1 'thu.lzd: .*another old file than tue.lzd' lzdcat "${CHAIN[@]}" thu.lzd
    complains 2 'tue.lzd: .*oldest first' lzdgrep --patch-from=tue.lzd x wed.lzd
}

test_damaged_file_is_an_error_even_if_no_archive_needs_it() {
    need gzip
    nights
    cp mon.lzd flipped.lzd
    flip_middle_bit flipped.lzd
    gzip <mon | head -c 1000 >short || true
    cp thu plain.gz
    : >empty.lzd
    cat mon.lzd <(echo garbage) >long.lzd
    for old in flipped.lzd short plain.gz empty.lzd long.lzd; do
        for job in '-c tue' '-dc tue.lzd' '-t mon.lzd' '--patch-from=tue.lzd -dc wed.lzd'; do
            read -r -a job <<<"$job"
            complains 1 "^lzdc: $old: " lzdc --patch-from="$old" "${job[@]}"
            no_stdout
        done
        complains 2 "$old: " lzdgrep -D "$old" line mon
        complains 2 "$old: " lzdfind -D "$old" -e line mon
    done
}

test_link_is_healed_by_its_parity() {
    nights --protect
    flip_middle_bit mon.lzd
    complains 2 'mon.lzd: damaged; healed' lzdc -t "${CHAIN[@]}" wed.lzd
    complains 0 'mon.lzd: damaged; healed' lzdcat "${CHAIN[@]}" wed.lzd
    cmp "$OUT" wed
}

# The library takes any bytes as they are, as the commands of the first releases did.
test_archive_of_a_compressed_files_own_bytes_still_opens() {
    need gzip
    nights
    gzip -k mon
    head -c 1000 mon.gz >cut.gz
    for old in mon.gz mon.lzd tue.lzd cut.gz; do
        cat <(echo added) "$old" >new
        "$LZD_BUILD/tests/cli/raw-patch" "$old" <new >new.lzd
        (($(size_of new.lzd) < 100))
        for reading in -c --range=0 --recover; do
            expect 0 lzdcat "$reading" --patch-from="$old" new.lzd
            no_stderr
            cmp "$OUT" new
        done
        lzdcat -D <(cat "$old") new.lzd | cmp - new
        equal "$(lzdgrep -ahc -D "$old" added new.lzd new.lzd | xargs)" '1 1'
    done
    "$LZD_BUILD/tests/cli/raw-patch" mon.lzd <tue >raw.lzd
    lzdcat --patch-from=mon.lzd tue.lzd raw.lzd | cmp - <(cat tue tue)
    lzdcat --patch-from=mon.lzd --patch-from=raw.lzd wed.lzd | cmp - wed
}

test_no_link_is_overwritten_or_removed() {
    nights
    cksum mon* tue* >sums
    for link in mon.lzd tue.lzd; do
        complains 1 "$link: is needed" unlzdc -f "${CHAIN[@]}" -o "$link" wed.lzd
        complains 1 "$link: is needed" lzdc -f "${CHAIN[@]}" -o "$link" wed
        complains 1 "$link: is needed" lzdc -f "${CHAIN[@]}" "${link%.lzd}"
        complains 2 "$link: is needed" unlzdc -f "${CHAIN[@]}" "$link"
        complains 1 "$link: is the same file" in_shell "lzdc -c ${CHAIN[*]} wed >>$link"
        complains 2 "$link" lzdfind "${CHAIN[@]}" --save "$link" wed.lzd
    done
    complains 1 'mon.lzd: is needed' unlzdc -f --patch-from=mon.lzd -o mon.lzd tue.lzd
    complains 1 'mon: is needed' unlzdc -f --patch-from={mon,tue.lzd} -o mon wed.lzd
    cksum mon* tue* | cmp - sums
}

test_each_link_must_last_and_limits_the_rights() {
    nights
    for link in mon.lzd tue.lzd; do
        chmod 600 "$link"
        unlzdc -f "${CHAIN[@]}" -o out wed.lzd
        lzdfind "${CHAIN[@]}" --save index wed.lzd
        equal "$(stat -c %a out index | xargs)" '600 600'
        chmod 644 "$link"
        for moment in write fsync; do
            complains 2 changed with_fault "$moment" 1 "touch $link" \
                lzdc --rm "${CHAIN[@]}" -o new.lzd wed
            rm new.lzd
        done
    done
    complains 2 'wed: kept' lzdc --rm --patch-from=<(cat mon.lzd) --patch-from=tue.lzd -o new.lzd wed
    holds <(lzdcat "${CHAIN[@]}" new.lzd | lzdc) wed
}

test_chain_holds_two_texts() {
    need_plain_build lzdc
    head -c 40M /dev/urandom >night
    lzdc -1 <night >0.lzd
    for day in 1 2 3 4; do
        echo "$day" | cat night - | lzdc -1 --patch-from=night >"$day.lzd"
        echo "$day" >>night
    done
    in_shell "ulimit -v $((115 << 10)); lzdcat -T1 $(echo --patch-from={0..3}.lzd) 4.lzd" |
        cmp - night
}

run_cases "$@"
