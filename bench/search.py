#!/usr/bin/env python3
"""The figures of docs/search.md: lzdgrep beside `rg -z` and zgrep, the index's cost, and pixz.

Usage: search.py LOGS [WORK [RUNS]]

LOGS is a folder of logs, some of which hold UUIDs. Their archives are made in WORK, and are used
again if they are there; by default that is a temporary folder. The commands are taken from the
path, run in turns with their own default threads, and must print the same lines. The tar is
made of the first 25,000 files under /usr/share.
"""

import itertools
import os
import re
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

# For each folder: how its files are made, their suffix, and what searches them.
CONTENDERS = {
    "indexed": ("lzdc --index", ".lzd", "lzdgrep -hE"),
    "unindexed": ("lzdc", ".lzd", "lzdgrep -hE"),
    "zstd": ("zstd -6 -q", ".zst", "rg --no-config -Iz"),
    "gzip": ("gzip", ".gz", "zgrep -hE"),
}
COMPANIONS = ["", "--protect", "--rsyncable", "--long", "-B1M", "-1", "-9"]
MEMBERS = 25_000
UUID = rb"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}"


def pack(logs: list[Path], work: Path, name: str) -> list[str]:
    command, suffix, _ = CONTENDERS[name]
    (work / name).mkdir(parents=True, exist_ok=True)
    archives = [work / name / (log.name + suffix) for log in logs]
    for log, archive in zip(logs, archives):
        if not archive.exists():
            packed = subprocess.check_output([*command.split(), "-c", str(log)])
            archive.write_bytes(packed)
    return [str(archive) for archive in archives]


def searches(logs: list[Path]) -> dict[str, list[str]]:
    """The ids are taken from the log that has the most different ones."""
    ids = max((sorted(set(re.findall(UUID, log.read_bytes()))) for log in logs), key=len)
    one = ids[len(ids) // 2].decode()
    return {
        "one request id": [one],
        "the same, with `-in`": ["-in", one.upper()],
        "20 ids": [f"-e{id.decode()}" for id in ids[:: len(ids) // 20][:20]],
        "an absent phrase, with `-i`": ["-i", "connection reset by peer"],
        "a short, common string": ["-w", "404"],
        "an expression with no long string": ["[0-9]{4}x[a-z]"],
        "an expression with no string": ["[A-Z]{12}"],
        "a string in a third of the lines": ["HTTP/1.1"],
    }


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(command: list[str]) -> tuple[float, float, int]:
    """Elapsed and CPU milliseconds, and a hash of the lines in any order.

    They go to a file in memory, as grep would stop at the first for /dev/null.
    """
    with open(os.memfd_create("lines"), "w+b") as out:
        start, cpu = time.perf_counter(), cpu_seconds()
        if subprocess.run(command, stdout=out, check=False).returncode > 1:
            sys.exit(f"failed: {command[:4]}")
        elapsed, cpu = time.perf_counter() - start, cpu_seconds() - cpu
        out.seek(0)
        return 1000 * elapsed, 1000 * cpu, sum(map(hash, out))


def race(commands: list[list[str]], runs: int, must_agree: bool = True) -> list[str]:
    """A table's cell for each command."""
    turns = [[run(command) for command in commands] for _ in range(runs)]
    if must_agree and len({lines for turn in turns for _, _, lines in turn}) != 1:
        sys.exit(f"the answers differ: {commands[0][:4]}")
    medians = [[statistics.median(each) for each in zip(*cell)] for cell in zip(*turns)]
    return [f"{ms:.0f} ({cpu:.0f})" for ms, cpu, _ in medians]


def print_row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def print_head(*cells: str) -> None:
    print()
    print_row(*cells)
    print("|---|" + "--:|" * (len(cells) - 1))


def measure_searches(logs: list[Path], work: Path, runs: int) -> None:
    archives = {name: pack(logs, work, name) for name in CONTENDERS}
    print_head("Median ms (CPU ms)", "With an index", "Without", "`rg -z`", "`zgrep`")
    for title, arguments in searches(logs).items():
        commands = [CONTENDERS[name][2].split() + arguments + archives[name] for name in CONTENDERS]
        print_row(title, *race(commands, runs))


def measure_costs(logs: list[Path], runs: int) -> None:
    print_head("With", "Larger by", "Compressing, ms (CPU ms)", "and without an index")
    for flags in COMPANIONS:
        plain = ["lzdc", "-c", *flags.split(), *map(str, logs)]
        commands = [[*plain, "--index"], plain]
        larger, smaller = (len(subprocess.check_output(command)) for command in commands)
        cells = race(commands, 1 if flags == "-9" else runs, must_agree=False)
        print_row(f"`{flags}`" if flags else "no other flag", f"{larger / smaller - 1:.1%}", *cells)


def measure_members(work: Path, runs: int) -> None:
    files = (path for path in Path("/usr/share").rglob("*") if path.is_file())
    names = [str(path)[1:] for path in itertools.islice(files, MEMBERS)]
    tar, one = work / "share.tar", names[len(names) * 3 // 4]
    subprocess.run(["tar", "-cC/", "-T-", "-f", tar], input="\n".join(names).encode(), check=True)
    for packer, suffix in (["lzdc", "--index"], "indexed"), (["lzdc"], "lzd"), (["pixz"], "xz"):
        with tar.open("rb") as text, open(f"{tar}.{suffix}", "wb") as archive:
            subprocess.run(packer, stdin=text, stdout=archive, check=True)
    ours = [f"{tar}.indexed", f"{tar}.lzd"]
    title = f"{len(names):,} members, {tar.stat().st_size / 1e6:.0f} MB"
    print_head(title, "With an index", "Without", "`pixz`")
    listers = [["lzdc", "--members", archive] for archive in ours]
    print_row("list them", *race([*listers, ["pixz", "-l", f"{tar}.xz"]], runs, must_agree=False))
    takers = [["lzdcat", f"--member={one}", archive] for archive in ours]
    pixz = ["pixz", "-x", "-i", f"{tar}.xz", one]
    print_row("take one out", *race([*takers, pixz], runs, must_agree=False))


def main() -> None:
    if not 2 <= len(sys.argv) <= 4:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as temporary:
        logs, work, runs = sys.argv[1:] + [temporary, "5"][len(sys.argv) - 2 :]
        measure_searches(sorted(Path(logs).iterdir()), Path(work), int(runs))
        measure_costs(sorted(Path(logs).iterdir()), int(runs))
        measure_members(Path(work), int(runs))


if __name__ == "__main__":
    main()
