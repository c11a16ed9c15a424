#!/usr/bin/env python3
"""Compare lzdc --protect with par2 at 3%, and print the tables of docs/protection.md.

For each file: what parity costs in size and in CPU time. With --damage: what damage is survived,
and how long a repair takes. lzdc and par2 are taken from the path.
"""

import argparse
import os
import random
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

SECTOR, RUNS = 4096, 7
SHARES = (0.5, 0.75, 0.9)
PAR2_CREATE = "par2 create -qq -t1 -r3 plain.lzd"

Files = dict[Path, bytes]
Stretch = tuple[int, int]


def cpu_seconds(command: str) -> float | None:
    """None if the command fails."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, shell=True, capture_output=True, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    spent = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return spent if done.returncode == 0 else None


def must_run(command: str) -> float:
    spent = cpu_seconds(command)
    if spent is None:
        sys.exit(f"failed: {command}")
    return spent


def extra_time(plain: str, protected: str) -> tuple[float, str]:
    """The time of the first command, and how much longer the second takes, run in turns."""
    runs = [(must_run(plain), must_run(protected)) for _ in range(RUNS)]
    base, other = (min(column) for column in zip(*runs))
    return base, f"{other / base - 1:+.0%}"


def make_archives() -> tuple[Files, Files, float]:
    """The files of lzdc and of par2, and the time that par2 took."""
    must_run("rm -f ./*.lzd* && lzdc -T1 <text >plain.lzd && lzdc -T1 --protect <text >healing.lzd")
    spent = must_run(PAR2_CREATE)
    ours, theirs = (sorted(Path().glob(names)) for names in ("healing.lzd", "plain.lzd*"))
    return {p: p.read_bytes() for p in ours}, {p: p.read_bytes() for p in theirs}, spent


def size_of(files: Files) -> int:
    return sum(map(len, files.values()))


def print_cost(name: str) -> None:
    ours, theirs, par2_time = make_archives()
    plain = len(theirs[Path("plain.lzd")])
    base, writing = extra_time("lzdc -T1 <text >/dev/null", "lzdc -T1 --protect <text >/dev/null")
    cells = [name, f"{plain / 1e6:.1f} MB"]
    cells += [f"{size_of(files) / plain - 1:+.2%}" for files in (ours, theirs)]
    cells += [writing, f"{par2_time / base:+.0%}"]
    for reading in ("lzdc -T1 -dc {} >/dev/null", "cat {} | lzdc -T1 -d >/dev/null"):
        cells.append(extra_time(reading.format("plain.lzd"), reading.format("healing.lzd"))[1])
    print(f"| {' | '.join(cells)} |")


def repair_time(files: Files, stretches: list[Stretch], command: str) -> float | None:
    """Zero these stretches of the files, laid end to end. None unless the archive comes back."""
    disk = bytearray(b"".join(files.values()))
    for start, size in stretches:
        disk[start : start + size] = bytes(size)
    for path, content in files.items():
        path.write_bytes(disk[: len(content)])
        del disk[: len(content)]
    spent = cpu_seconds(command)
    archive, original = next(iter(files.items()))
    Path(f"{archive}.1").unlink(missing_ok=True)
    return spent if archive.read_bytes() == original else None


def longest_burst(survives: Callable[[int], bool], limit: int) -> int:
    """In sectors, by bisection."""
    good, bad = 0, limit
    while bad - good > 1:
        middle = (good + bad) // 2
        good, bad = (middle, bad) if survives(middle) else (good, middle)
    return good


def print_survival(name: str, files: Files, plain: int, count: int, command: str) -> None:
    chooser, size, parity = random.Random(1), size_of(files), plain * 3 // 100 // SECTOR

    def burst(sectors: int) -> float | None:
        return repair_time(files, [(plain // 2, sectors * SECTOR)], command)

    def scattered(share: float, step: int) -> str:
        places = range(0, size - SECTOR, step)
        trials = [chooser.sample(places, int(parity * share)) for _ in range(count)]
        times = [repair_time(files, [(at, SECTOR) for at in trial], command) for trial in trials]
        return f"{count - times.count(None)}/{count}"

    longest = longest_burst(lambda sectors: burst(sectors) is not None, 2 * parity)
    cells = [f"{plain / 1e6:.1f} MB", name, f"{longest * SECTOR // 1024} KiB"]
    cells += [scattered(share, SECTOR) for share in SHARES] + [scattered(SHARES[0], 1)]
    print(f"| {' | '.join(cells)} | {burst(longest // 2):.2f} s |")


def print_damage(count: int) -> None:
    ours, theirs, _ = make_archives()
    plain = len(theirs[Path("plain.lzd")])
    print_survival("lzdc", ours, plain, count, "lzdc --repair healing.lzd")
    print_survival("par2", theirs, plain, count, "par2 repair -qq -t1 plain.lzd.par2")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--damage", type=int, metavar="TRIALS")
    parser.add_argument("files", type=Path, nargs="+")
    arguments = parser.parse_args()
    paths = [path.resolve() for path in arguments.files]
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for path in paths:
            Path("text").unlink(missing_ok=True)
            Path("text").symlink_to(path)
            if arguments.damage:
                print_damage(arguments.damage)
            else:
                print_cost(path.name)


if __name__ == "__main__":
    main()
