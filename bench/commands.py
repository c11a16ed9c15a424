#!/usr/bin/env python3
"""Measure what lzdbench does not, and print the table of commands in docs/benchmarks.md.

Usage: commands.py CORPUS [small|tree|threads|memory|range|rsync|live]...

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
SMALL_SIZES, SMALL_RUNS = (1000, 4000, 50_000, 400_000), 200
TREES = {
    "2,000 files of 1 KB": [1000] * 2000,
    "600 files of 64 bytes to 512 KB": [round(64 * 8000 ** (i % 100 / 99)) for i in range(600)],
}
TREE_RUNS = 5
RANGE_TEXT_SIZE, RANGE_RUNS = 10**9, 50
LONG_TEXT_SIZE, THREAD_RUNS = 256 * 10**6, 3
FLUSHES, LINES_PER_FLUSH = 2000, 10


def seconds(*commands: str) -> float:
    """The elapsed time of whole processes, run side by side. Their output is thrown away."""
    lines = [command.split() for command in commands]
    programs = [shutil.which(words[0]) or words[0] for words in lines]
    discard = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    environment: dict[str, str] = {}
    start = time.perf_counter()
    children = [
        os.posix_spawn(program, words, environment, file_actions=discard)
        for program, words in zip(programs, lines)
    ]
    if any([os.waitpid(child, 0)[1] for child in children]):
        sys.exit(f"failed: {' & '.join(commands)}")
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


def time_beside_gzip(arguments: str, runs: int) -> str:
    """SUFFIX in the arguments stands for each one's own."""
    ours = "lzdc " + arguments.replace("SUFFIX", ".lzd")
    theirs = "gzip " + arguments.replace("SUFFIX", ".gz")
    turns = [(seconds(ours), seconds(theirs)) for _ in range(runs)]
    our_time, their_time = (statistics.median(times) for times in zip(*turns))
    return f"{1000 * our_time:.1f} ms (gzip {1000 * their_time:.1f})"


def measure_small(corpus: Path) -> Iterator[Row]:
    for size in SMALL_SIZES:
        write_text(corpus, "small", size)
        seconds("lzdc -kf small", "gzip -kf small")
        there = time_beside_gzip("-c small", SMALL_RUNS)
        back = time_beside_gzip("-dc smallSUFFIX", SMALL_RUNS)
        yield f"Compress, and restore, {size // 1000} KB", f"{there}, and {back}"


def measure_tree(corpus: Path) -> Iterator[Row]:
    steps, tools = ("-r", "-tr", "-dr"), ("lzdc", "lzdc --no-sync", "gzip")
    for title, sizes in TREES.items():
        write_text(corpus, "pieces", sum(sizes))
        os.mkdir("tree")
        with open("pieces", "rb") as pieces:
            for number, size in enumerate(sizes):
                Path(f"tree/{number}").write_bytes(pieces.read(size))
        times: dict[tuple[str, str], list[float]] = {}
        for _, tool, flags in itertools.product(range(TREE_RUNS), tools, steps):
            times.setdefault((tool, flags), []).append(seconds(f"{tool} {flags} tree"))
        shutil.rmtree("tree")
        synced, unsynced = (
            ", ".join(f"{min(times[tool, f]) / min(times['gzip', f]):.2f}" for f in steps)
            for tool in tools[:2]
        )
        yield f"`-r`, `-tr`, `-dr` on {title}", f"{synced} of gzip's time; `--no-sync` {unsynced}"


def measure_range(corpus: Path) -> Iterator[Row]:
    write_text(corpus, "large", RANGE_TEXT_SIZE)
    seconds("lzdc large")
    whole = min(seconds("lzdcat large.lzd") for _ in range(3))
    starts = random.Random(0).sample(range(RANGE_TEXT_SIZE), RANGE_RUNS)
    slowest = max(
        min(seconds(f"lzdcat --range={start}:4K large.lzd") for _ in range(3)) for start in starts
    )
    yield "4 KiB from 1 GB of text", f"{slowest / whole:.1%} of the time to restore it all"


def measure_threads(corpus: Path) -> Iterator[Row]:
    write_text(corpus, "text", LONG_TEXT_SIZE)
    seconds("lzdc -k text")
    for task, command in [("Compress", "lzdc -c text"), ("Restore", "lzdcat text.lzd")]:
        t1, t2 = f"{command} -T1", f"{command} -T2"
        turns = [(seconds(t1), seconds(t2), seconds(t1, t1)) for _ in range(THREAD_RUNS)]
        one, two, pair = (min(times) for times in zip(*turns))
        yield (
            f"{task} 256 MB with `-T2`",
            f"{one / two:.2f} times the speed of `-T1`; two processes reach {2 * one / pair:.2f}",
        )


def measure_memory(corpus: Path) -> Iterator[Row]:
    for size in (RANGE_TEXT_SIZE // 10, RANGE_TEXT_SIZE):
        write_text(corpus, "text", size)
        peaks = peak_mebibytes("lzdc -f -T1 text"), peak_mebibytes("unlzdc -T1 text.lzd")
        yield (
            f"Peak memory for {size // 10**6:,} MB of text, one thread",
            f"{peaks[0]:.1f} MiB to compress, {peaks[1]:.1f} MiB to restore",
        )


def measure_rsync(corpus: Path) -> Iterator[Row]:
    write_text(corpus, "old", LONG_TEXT_SIZE)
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


def flush_each(pieces: list[bytes]) -> list[float]:
    """Write live.lzd. A piece goes in when the one before has come out; returns their delays."""
    delays = []
    with (
        subprocess.Popen(
            ["lzdc", "--flush=line"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
        ) as lzdc,
        subprocess.Popen(
            "tee live.lzd | unlzdc", shell=True, stdin=lzdc.stdout, stdout=subprocess.PIPE
        ) as unlzdc,
    ):
        assert lzdc.stdin and unlzdc.stdout
        for piece in pieces:
            start = time.perf_counter()
            lzdc.stdin.write(piece)
            if unlzdc.stdout.read(len(piece)) != piece:
                sys.exit("the live log came back changed")
            delays.append(time.perf_counter() - start)
        lzdc.stdin.close()
    return delays


def measure_live(_corpus: Path) -> Iterator[Row]:
    log = access_log()
    pieces = [b"".join(itertools.islice(log, LINES_PER_FLUSH)) for _ in range(FLUSHES)]
    peer = zlib.compressobj(6)
    theirs = sum(len(peer.compress(piece) + peer.flush(zlib.Z_SYNC_FLUSH)) for piece in pieces)
    delays = flush_each(pieces)
    ours = os.path.getsize("live.lzd")
    yield (
        "A made-up web log, flushed every 10 lines",
        f"{ours / theirs:.2f} times the size from zlib 6 with `Z_SYNC_FLUSH`",
    )
    tenth = FLUSHES // 10
    first, last = (statistics.median(part) * 1e6 for part in (delays[:tenth], delays[-tenth:]))
    yield (
        "A flush, from `lzdc`'s input to `unlzdc`'s output",
        f"{first:.0f} µs in the first tenth of that log, {last:.0f} µs in the last",
    )


MEASURES: dict[str, Callable[[Path], Iterator[Row]]] = {
    "small": measure_small,
    "tree": measure_tree,
    "threads": measure_threads,
    "memory": measure_memory,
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
