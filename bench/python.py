"""The Python package beside the C library that it wraps: python.py LIBLZD.SO FILE...

The C calls go through ctypes, and like a C program they allocate their output on each call.
"""

import ctypes
import io
import math
import sys
import time
from collections.abc import Callable
from pathlib import Path

import lzd

RUNS = 5
SIZES = (1_000_000, 8 << 20)
LEVELS = (1, 6)

Work = Callable[[], object]


def c_call(function: Callable[..., int], level: int, data: bytes, room: int) -> None:
    """Zeroed options are the defaults, and an encoder's begin with the level."""
    system = ctypes.pythonapi
    system.PyMem_RawMalloc.restype = ctypes.c_void_p
    options = (ctypes.c_int * 64)(level)
    out = ctypes.c_void_p(system.PyMem_RawMalloc(ctypes.c_size_t(room)))
    size = ctypes.c_size_t(room)
    status = function(options, data, ctypes.c_size_t(len(data)), out, ctypes.byref(size))
    system.PyMem_RawFree(out)
    if status != 0:
        sys.exit(f"the library returned status {status}")


def share(ours: Work, theirs: Work) -> float:
    """Our speed over theirs, by the best CPU time of runs that take turns."""
    best = [math.inf, math.inf]
    for _ in range(RUNS):
        for number, work in enumerate((ours, theirs)):
            start = time.process_time()
            work()
            best[number] = min(best[number], time.process_time() - start)
    return best[1] / best[0]


def measure(library: ctypes.CDLL, text: bytes, level: int) -> list[float]:
    archive = lzd.compress(text, level)

    def c_compress() -> None:
        c_call(library.lzd_compress, level, text, len(text) + len(text) // 100 + 256)

    def c_decompress() -> None:
        c_call(library.lzd_decompress, 0, archive, len(text))

    def write() -> None:
        with lzd.open(io.BytesIO(), "w", level) as file:
            file.write(text)

    def read() -> None:
        with lzd.open(io.BytesIO(archive)) as file:
            file.read()

    return [
        share(lambda: lzd.compress(text, level), c_compress),
        share(lambda: lzd.decompress(archive), c_decompress),
        share(write, c_compress),
        share(read, c_decompress),
    ]


def main(library_path: str, *paths: str) -> None:
    library = ctypes.CDLL(library_path)
    print("| Up to | Level | `compress` | `decompress` | `write` | `read` |")
    print("|--:|--:|--:|--:|--:|--:|")
    for size in SIZES:
        for level in LEVELS:
            rows = [measure(library, Path(path).read_bytes()[:size], level) for path in paths]
            cells = (f"{math.prod(c) ** (1 / len(c)):.2f} ({min(c):.2f})" for c in zip(*rows))
            print(f"| {size / 1e6:.0f} MB | {level} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
