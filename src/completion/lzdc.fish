# Fish completion for the lzd commands. It is loaded under each of their names.
set -q __lzd_is_completed; and return
set -g __lzd_is_completed

set -l c -c lzdc -c unlzdc -c lzdcat
complete $c -s z -l compress -d Compress
complete $c -s d -l decompress -l uncompress -d Restore
complete $c -s t -l test -d 'Verify archives'
complete $c -s l -l list -d 'Show sizes'
complete $c -l convert -d 'Turn compressed files into archives, or rewrite one'
complete $c -l all-layers -d 'Print the text behind every layer of compression'
complete $c -l repair -d 'Mend a protected archive'
complete $c -l recover -d 'Save all that is sound in a damaged archive'
complete $c -l train -d 'Make a dictionary from samples'
complete $c -l factors -d 'Print the LZD parse'
complete $c -s c -l stdout -l to-stdout -d 'Write to standard output'
complete $c -s o -l output -r -d 'Write to this file'
complete $c -s k -l keep -d 'Keep the input'
complete $c -l rm -d 'Delete the input, also with -o or --patch-from'
complete $c -s f -l force -d 'Overwrite, and take links'
complete $c -s r -l recursive -d 'Walk directories'
complete $c -s S -l suffix -x -d 'Use this in place of .lzd'
complete $c -l synchronous -d 'Sync every output, even if the input is kept'
complete $c -l no-sync -d 'Do not wait for the disk before deleting the input'
complete $c -l no-sparse -d 'Write zeros instead of making holes'
complete $c -s n -l no-name -s N -l name -d 'No effect'
complete $c -s 1 -l fast -d 'Fastest level'
complete $c -s 2 -s 3 -s 4 -s 5 -s 6 -s 7 -s 8 -d Level
complete $c -s 9 -l best -d 'Smallest level'
complete $c -s B -l block-size -x -a '64K 256K 1M 4M 16M 64M 256M' -d 'Size of a block'
complete $c -l parse -x -a 'auto greedy free' -d 'How to cut the text'
complete $c -l trie -x -a 'tuned general hashed' -d 'Which trie parses'
complete $c -l rsyncable -d 'Keep local changes local'
complete $c -l protect -d 'Add parity that heals damage'
complete $c -l long -d 'Find far repeats'
complete $c -s D -l dictionary -r -d 'Use a dictionary'
complete $c -l patch-from -r -d 'Write or apply a difference from this file'
complete $c -s T -l threads -x -d 'Use at most so many threads'
complete $c -l memlimit -x -d 'Cap the memory for restoring'
complete $c -l range -x -d 'Restore only these bytes'
complete $c -l index -d 'Add an index for searches, lines and members'
complete $c -l lines -x -d 'Restore only these lines'
complete $c -l members -d 'List the members of a tar'
complete $c -l member -x -d 'Write a tar of this file or folder'
complete $c -l flush -x -a 'line 100 1000' -d 'Keep the archive of a live stream up to date'
complete $c -l follow -f -a 'name descriptor' -d 'Read an archive while it is being written'
complete $c -s v -l verbose -d 'Print a line for each file'
complete $c -s q -l quiet -l silent -d 'Hide warnings'
complete $c -s L -l license -d 'Print the license'

set c -c lzdfind
complete $c -s e -l pattern -x -d 'Search for this'
complete $c -s f -l file -r -d 'Search for each line of this file'
complete $c -l words -d 'Find occurrences at the starts of words'
complete $c -l every -x -d 'Find them at multiples of this offset'
complete $c -l utf8 -d 'Find them at every character'
complete $c -l code -r -d 'Find them at every word of a prefix code'
complete $c -l save -r -d 'Write the index to this file'
complete $c -l load -r -d 'Search this saved index'
complete $c -s D -l dictionary -r -d 'Use a dictionary'
complete $c -l patch-from -r -d 'Apply the archive to this old file'
complete $c -l all -d 'With --every, find them at any offset'
complete $c -s c -l count -d 'Print counts'

set c -c lzdbench
complete $c -s c -l contenders -x -a 'lzdc gzip pigz libdeflate-gzip zstd lz4 bzip2 xz' -d 'What to compare'
complete $c -l full -d 'Every level of lzdc, and several of each peer'
complete $c -l sample -x -d 'Measure at most this much'
complete $c -l raw -d 'Measure compressed files as they are'
complete $c -s T -l threads -x -d 'Threads for the tools that have them'
complete $c -s r -l runs -x -d 'Keep the best of so many runs'
complete $c -l time -x -d 'Stop repeating after this long'
complete $c -l cpu -d 'Count CPU time'
complete $c -s s -l summary -d 'Print the means only'
complete $c -l csv -d 'Print rows'
complete $c -l markdown -d 'Print Markdown tables'
complete $c -l plot -r -d 'Draw ratio against speed'

set c -c lzdc -c unlzdc -c lzdcat -c lzdfind
complete $c -l progress -d 'Always show progress'
complete $c -l no-progress -d 'Never show progress'
complete $c -c lzdbench -s h -l help -d 'Print the help'
complete $c -c lzdbench -s V -l version -d 'Print the version'

complete -c lzdgrep -w grep
complete -c lzdgrep -l stats -d 'Say how much of the text was skipped'
complete -c lzdless -w less
set c -c lzdgrep -c lzdless
complete $c -l dictionary -r -d 'Use a dictionary'
complete $c -l patch-from -r -d 'Apply the archive to this old file'
