#!/usr/bin/env python3
"""Measure small files, ranges, rsync and live logs, and print the table of docs/commands.md.

Usage: commands.py CORPUS [small|range|rsync|live]...

CORPUS is the folder of the modern corpus. lzdc and its relatives are taken from the path, and up
to 1.5 GB of files are made in TMPDIR.
"""

import itertools
import os
import random
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path

Row = tuple[str, str]

TEXT_SUFFIXES = {".txt", ".html", ".json", ".tar", ".tsv", ".xml"}
SMALL_SIZE, SMALL_RUNS = 1000, 1000
RANGE_TEXT_SIZE, RANGE_RUNS = 10**9, 50
RSYNC_TEXT_SIZE = 256 * 10**6
FLUSHES, LINES_PER_FLUSH = 2000, 10


def seconds(command: str) -> float:
    """The elapsed time of a whole process, whose output is thrown away."""
    words = command.split()
    program = shutil.which(words[0]) or words[0]
    discard = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    environment: dict[str, str] = {}
    start = time.perf_counter()
    _, status = os.waitpid(os.posix_spawn(program, words, environment, file_actions=discard), 0)
    if status != 0:
        sys.exit(f"failed: {command}")
    return time.perf_counter() - start


def peak_mebibytes(command: str) -> float:
    """By GNU time, since a child of this process would start with Python's own peak."""
    report = subprocess.run(["time", "-f", "%M", *command.split()], capture_output=True, check=True)
    return int(report.stderr) / 1024


def write_text(corpus: Path, name: str, size: int) -> None:
    """The corpus's text files, repeated as often as it takes. No block sees a repeat."""
    files = sorted(file for file in corpus.iterdir() if file.suffix in TEXT_SUFFIXES)
    with open(name, "wb") as out:
        for file in itertools.cycle(files):
            if out.tell() == size:
                return
            out.write(file.read_bytes()[: size - out.tell()])


def measure_small(corpus: Path) -> Iterator[Row]:
    write_text(corpus, "small", SMALL_SIZE)
    for task, ours, theirs in [
        ("Compress 1 KB to a file", "lzdc -kf small", "gzip -kf small"),
        ("Restore 1 KB to a file", "lzdc -dkf small.lzd", "gzip -dkf small.gz"),
        ("Compress 1 KB to standard output", "lzdc -c small", "gzip -c small"),
        ("Restore 1 KB to standard output", "lzdc -dc small.lzd", "gzip -dc small.gz"),
    ]:
        turns = [(seconds(ours), seconds(theirs)) for _ in range(SMALL_RUNS)]
        our_time, their_time = (statistics.median(times) for times in zip(*turns))
        yield task, f"{our_time / their_time:.2f} times gzip's time, {peak_mebibytes(ours):.1f} MiB"


def measure_range(corpus: Path) -> Iterator[Row]:
    write_text(corpus, "large", RANGE_TEXT_SIZE)
    seconds("lzdc large")
    whole = min(seconds("lzdcat large.lzd") for _ in range(3))
    starts = random.Random(0).sample(range(RANGE_TEXT_SIZE), RANGE_RUNS)
    slowest = max(
        min(seconds(f"lzdcat --range={start}:4K large.lzd") for _ in range(3)) for start in starts
    )
    yield "4 KiB from 1 GB of text", f"{slowest / whole:.1%} of the time to restore it all"


def measure_rsync(corpus: Path) -> Iterator[Row]:
    write_text(corpus, "old", RSYNC_TEXT_SIZE)
    text = Path("old").read_bytes()
    Path("new").write_bytes(text[:1000] + b"x" + text[1000:])
    seconds("lzdc -o default.lzd new")
    seconds("lzdc --rsyncable old new")
    report = subprocess.check_output(
        "rsync --no-whole-file --ignore-times --stats --no-human-readable new.lzd old.lzd".split(),
        text=True,
    )
    sent = sum(int(count) for count in re.findall(r"Total bytes (?:sent|received): (\d+)", report))
    size = os.path.getsize("new.lzd")
    growth = size / os.path.getsize("default.lzd") - 1
    yield (
        "`--rsyncable`, a byte inserted into 256 MB",
        f"rsync moves {sent / size:.1%} of the archive, which is {growth:.1%} larger",
    )


def access_log() -> Iterator[bytes]:
    """A made-up web server log, in which a few clients and pages are far more common than most."""
    dice = random.Random(0)
    clients = [".".join(str(byte) for byte in dice.randbytes(4)) for _ in range(2000)]
    folders = ["api/v1/orders", "api/v1/users", "blog", "images", "search", "static/js"]
    pages = [f"/{dice.choice(folders)}/{dice.getrandbits(24):x}" for _ in range(2000)]
    agents = ["curl/8.5.0", "Mozilla/5.0 (X11; Linux x86_64) Firefox/128.0", "Go-http-client/2.0"]
    now = 1.7e9
    while True:
        now += dice.expovariate(2)
        client, page = (items[int(len(items) ** dice.random()) - 1] for items in (clients, pages))
        stamp = time.strftime("%d/%b/%Y:%H:%M:%S +0000", time.gmtime(now))
        status = dice.choices([200, 304, 404, 500], [85, 10, 4, 1])[0]
        yield (
            f'{client} - - [{stamp}] "GET {page} HTTP/1.1" {status} {dice.randrange(200, 50000)} '
            f'"-" "{dice.choice(agents)}"\n'
        ).encode()


def flushed_size(pieces: list[bytes]) -> int:
    """Each piece goes in only when the one before it has come out."""
    with subprocess.Popen(
        ["lzdc", "--flush=line"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
    ) as lzdc, subprocess.Popen(
        "tee live.lzd | unlzdc", shell=True, stdin=lzdc.stdout, stdout=subprocess.PIPE
    ) as unlzdc:
        assert lzdc.stdin and unlzdc.stdout
        for piece in pieces:
            lzdc.stdin.write(piece)
            if unlzdc.stdout.read(len(piece)) != piece:
                sys.exit("the live log came back changed")
        lzdc.stdin.close()
    return os.path.getsize("live.lzd")


def measure_live(_corpus: Path) -> Iterator[Row]:
    log = access_log()
    pieces = [b"".join(itertools.islice(log, LINES_PER_FLUSH)) for _ in range(FLUSHES)]
    peer = zlib.compressobj(6)
    theirs = sum(len(peer.compress(piece) + peer.flush(zlib.Z_SYNC_FLUSH)) for piece in pieces)
    yield (
        "A made-up web log, flushed every 10 lines",
        f"{flushed_size(pieces) / theirs:.2f} times the size from zlib 6 with `Z_SYNC_FLUSH`",
    )


MEASURES: dict[str, Callable[[Path], Iterator[Row]]] = {
    "small": measure_small,
    "range": measure_range,
    "rsync": measure_rsync,
    "live": measure_live,
}


def main() -> None:
    names = sys.argv[2:] or list(MEASURES)
    if len(sys.argv) < 2 or not set(names) <= set(MEASURES):
        sys.exit(__doc__)
    corpus = Path(sys.argv[1]).resolve()
    print("| Task | Result |\n| --- | --- |")
    for name in names:
        with tempfile.TemporaryDirectory() as scratch:
            os.chdir(scratch)
            for task, result in MEASURES[name](corpus):
                print(f"| {task} | {result} |", flush=True)


if __name__ == "__main__":
    main()
