# shellcheck shell=bash
# Bash completion for the lzd commands. It needs nothing from the bash-completion package.

# _lzd_offer_words WORD LIST
_lzd_offer_words() {
    mapfile -t COMPREPLY < <(compgen -W "$2" -- "$1")
    if [[ ${COMPREPLY[*]} == *= && ${#COMPREPLY[@]} == 1 ]]; then
        compopt -o nospace 2>/dev/null || true
    fi
}

# _lzd_offer_files WORD [KINDS]: of lzd, packed and other. Directories are always offered.
_lzd_offer_files() {
    local name kind
    COMPREPLY=()
    compopt -o filenames 2>/dev/null || true
    while IFS= read -r name; do
        case $name in
        *.lzd) kind=lzd ;;
        *.[gxl]z | *.t[gx]z | *.lzma | *.zst | *.tzst | *.bz2 | *.tbz2 | *.lz4 | *.Z) kind=packed ;;
        *) kind=other ;;
        esac
        if [[ ${2:-$kind} == *$kind* || -d ${name/#\~/$HOME} ]]; then COMPREPLY+=("$name"); fi
    done < <(compgen -f -- "$1")
}

# Set the caller's `word`, and `flag` to the word before it. The shell splits --flag=value in three.
_lzd_find_context() {
    word=$1 flag=${COMP_WORDS[COMP_CWORD - 1]}
    if [[ $word == = ]]; then
        word=
    elif [[ $flag == = ]]; then
        flag=${COMP_WORDS[COMP_CWORD - 2]}
    fi
}

# _lzd_offer_flags_or_files WORD FLAGS [KINDS]
_lzd_offer_flags_or_files() {
    if [[ $1 == -* ]]; then _lzd_offer_words "$1" "$2"; else _lzd_offer_files "$1" "${3-}"; fi
}

_lzd_lzdc() {
    local word flag given wanted='lzd packed'
    _lzd_find_context "$2"
    [[ ${1##*/} != lzdc ]] || wanted='packed other'
    for given in "${COMP_WORDS[@]:1}"; do
        case $given in
        --decompress | --uncompress | --test | --list | --range | --follow) wanted='lzd packed' ;;
        --lines | --member | --members) wanted='lzd packed' ;;
        --recover | --repair) wanted=lzd ;;
        --convert | --all-layers) wanted='lzd packed' ;;
        --*) ;;
        -*[dlt]*) wanted='lzd packed' ;;
        esac
    done
    [[ $flag != --follow || ${COMP_WORDS[*]:COMP_CWORD-1:2} == *=* ]] || flag= # Its value is optional.
    case $flag in
    --follow) _lzd_offer_words "$word" 'name descriptor' ;;
    -B | --block-size) _lzd_offer_words "$word" '64K 256K 1M 4M 16M 64M 256M' ;;
    --flush) _lzd_offer_words "$word" 'line 100 1000' ;;
    --trie) _lzd_offer_words "$word" 'tuned general hashed' ;;
    --parse) _lzd_offer_words "$word" 'auto greedy free' ;;
    -o | --output | -D | --dictionary | --patch-from) _lzd_offer_files "$word" ;;
    -S | --suffix | -T | --threads | --memlimit | --range | --lines | --member) COMPREPLY=() ;;
    *)
        _lzd_offer_flags_or_files "$word" '--all-layers --best --block-size= --compress --convert
            --decompress --dictionary= --factors --fast --flush= --follow --force --help --keep
            --license --list --long --memlimit= --name --no-name --no-progress --no-sparse
            --index --lines= --member= --members --no-sync --output= --parse=
            --patch-from= --progress --protect --quiet --range= --recover --recursive --repair --rm
            --rsyncable --silent --stdout --suffix= --synchronous --test --threads= --to-stdout
            --train --trie= --uncompress --verbose --version' "$wanted"
        ;;
    esac
}

_lzd_lzdfind() {
    local word flag
    _lzd_find_context "$2"
    case $flag in
    -e | --pattern | --every) COMPREPLY=() ;;
    *)
        _lzd_offer_flags_or_files "$word" '--all --code= --count --dictionary= --every= --file=
            --help --load= --no-progress --patch-from=
            --pattern= --progress --save= --utf8 --version --words'
        ;;
    esac
}

_lzd_lzdbench() {
    local word flag
    _lzd_find_context "$2"
    case $flag in
    -c | --contenders)
        _lzd_offer_words "$word" 'lzdc gzip pigz libdeflate-gzip zstd lz4 bzip2 xz'
        ;;
    -r | --runs | --sample | -T | --threads | --time) COMPREPLY=() ;;
    *)
        _lzd_offer_flags_or_files "$word" '--contenders= --cpu --csv --full --help --markdown
            --plot= --raw --runs= --sample= --summary --threads= --time= --version'
        ;;
    esac
}

_lzd_viewer() {
    local word flag
    _lzd_find_context "$2"
    local flags='--dictionary= --help --patch-from= --version'
    [[ $1 != *lzdgrep ]] || flags+=' --stats'
    _lzd_offer_flags_or_files "$word" "$flags"
}

complete -F _lzd_lzdc lzdc unlzdc lzdcat
complete -F _lzd_lzdfind lzdfind
complete -F _lzd_lzdbench lzdbench
complete -F _lzd_viewer lzdgrep lzdless
