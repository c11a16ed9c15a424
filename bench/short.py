#!/usr/bin/env python3
"""Draw short files of many kinds from the installed Debian packages, and set lzdc beside gzip.

    short.py DIRECTORY [SEED]

A directory that exists already is only measured. Each size class gets as many files, with as many
different suffixes as can be found. The files belong to their authors; do not commit them.
"""

import bisect
import gzip
import random
import statistics
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

SHORTEST: int = 64
LIMITS: list[int] = [512, 2 << 10, 8 << 10, 32 << 10, 128 << 10, 512 << 10]
FILES_PER_CLASS: int = 100


def installed_files() -> list[Path]:
    lists = sorted(Path("/var/lib/dpkg/info").glob("*.list"))
    names = {name for one in lists for name in one.read_text().splitlines()}
    paths = (Path(name) for name in sorted(names) if name.startswith("/usr/"))
    return [path for path in paths if path.is_file() and not path.is_symlink()]


def draw(directory: Path, seed: int) -> None:
    generator = random.Random(seed)
    kinds: list[dict[str, list[Path]]] = [defaultdict(list) for _ in LIMITS]
    for path in installed_files():
        if SHORTEST <= (size := path.stat().st_size) <= LIMITS[-1]:
            kinds[bisect.bisect_left(LIMITS, size)][path.suffix or path.parent.name].append(path)
    directory.mkdir(parents=True)
    for limit, of_kind in zip(LIMITS, kinds, strict=True):
        # A kind's chance grows with the root of its number of files.
        paths = [path for group in of_kind.values() for path in group]
        weights = [len(group) ** -0.5 for group in of_kind.values() for _ in group]
        for i, path in enumerate(generator.choices(paths, weights, k=FILES_PER_CLASS)):
            data = path.read_bytes()
            text = gzip.decompress(data) if path.suffix == ".gz" else data
            if SHORTEST <= len(text) <= LIMITS[-1]:
                (directory / f"{limit}-{i}-{path.name.removesuffix('.gz')}").write_bytes(text)


def packed_size(command: str, text: bytes) -> int:
    return len(subprocess.run([command], input=text, stdout=subprocess.PIPE, check=True).stdout)


def measure(directory: Path) -> None:
    leads: list[list[float]] = [[] for _ in LIMITS]
    for path in directory.iterdir():
        text = path.read_bytes()
        lead = packed_size("gzip", text) / packed_size("lzdc", text)
        leads[bisect.bisect_left(LIMITS, len(text))].append(lead)
    print("| Up to, KiB |", " | ".join(f"{limit / 1024:g}" for limit in LIMITS), "|")
    print("|---|" + "--:|" * len(LIMITS))
    means = (f"{statistics.geometric_mean(some):.2f}" for some in leads)
    print("| Ratio over `gzip -6`'s |", " | ".join(means), "|")
    losses = (f"{sum(lead < 1 for lead in some)} of {len(some)}" for some in leads)
    print("| Files larger than gzip's |", " | ".join(losses), "|")


def main() -> int:
    if len(sys.argv) not in (2, 3):
        print("usage: short.py DIRECTORY [SEED]", file=sys.stderr)
        return 2
    directory = Path(sys.argv[1])
    if not directory.exists():
        draw(directory, int(sys.argv[2]) if len(sys.argv) == 3 else 1)
    measure(directory)
    return 0


if __name__ == "__main__":
    sys.exit(main())
