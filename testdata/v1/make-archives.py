#!/usr/bin/env python3
"""How the archives in this folder were made:  make-archives.py LZDC OUT_DIR

Each is a text made up here, piped through lzdc with the flags in ARCHIVES. A later encoder may
choose other bytes, so do not replace the archives: they stand for what users have on their disks.
"""

import hashlib
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Literal

PROSE = (Path(__file__).parent.parent / "prose.txt").read_bytes()


def numbers(limit: int) -> Iterator[int]:
    """The same on every machine and in every Python."""
    state = 1
    while True:
        state = (state * 6364136223846793005 + 1442695040888963407) % 2**64
        yield (state >> 33) % limit


def letters(alphabet: bytes, size: int) -> bytes:
    picks = numbers(len(alphabet))
    return bytes(alphabet[next(picks)] for _ in range(size))


def repeats(size: int) -> bytes:
    """Long, and yet small when compressed."""
    lines = PROSE.splitlines(keepends=True)[:12]
    picks = numbers(len(lines))
    return b"".join(lines[next(picks)] for _ in range(size // 20))[:size]


def calls(machine: Literal["x86", "arm64"], size: int) -> bytes:
    code, picks = bytearray(), numbers(4)
    while len(code) < size:
        code += PROSE[: 4 * (4 + next(picks))]
        distance = 4000 * next(picks) - len(code)
        if machine == "arm64":
            code += (0x94000000 | distance // 4 % 2**26).to_bytes(4, "little")
        else:
            code += b"\x48\x8d\x3d" if next(picks) == 0 else b"\xe8"
            code += (distance % 2**32).to_bytes(4, "little")
    return bytes(code)


def walk(width: int, channels: int, order: Literal["little", "big"] = "little") -> bytes:
    reach = 6 if width == 1 else 100
    levels, steps = [0x5050 * channel for channel in range(channels)], numbers(2 * reach + 1)
    samples = bytearray()
    for i in range(4200 // width):
        levels[i % channels] += next(steps) - reach
        samples += (levels[i % channels] % 256**width).to_bytes(width, order)
    return bytes(samples) + b"."


# The pieces of the text, with a pause after each, and the flags.
ARCHIVES: dict[str, tuple[list[bytes], str]] = {
    "empty": ([b""], "-6"),
    "stored": ([letters(bytes(range(256)), 300)], "-6"),
    "huffman": ([letters(bytes(range(48, 80)), 4200)], "-6"),
    "huffman-groups": ([letters(b"ACGT", 4201)], "-6"),
    "slots": ([repeats(70000)], "-1"),
    "slots-flexible": ([repeats(70000) * 15], "-7"),
    "slots-and-plain": ([repeats(65536) + letters(b"ACGT", 65536) + repeats(9000)], "-1"),
    "model-light": ([PROSE], "-6"),
    "model-full": ([PROSE + repeats(300000)], "-9"),
    "blocks": ([repeats(70000) * 2], "-6 -B 64K"),
    "blocks-modelled": ([repeats(70000) * 2], "-8 -B 64K"),
    "rsyncable": ([repeats(70000) * 2], "-6 -B 64K --rsyncable"),
    "flushed-model": (PROSE.splitlines(keepends=True)[:20], "-6 --flush=line"),
    "flushed-slots": ([repeats(70000) * 4] + [b"one more line\n"] * 5, "-1 -B 1M --flush=line"),
    "filter-x86": ([calls("x86", 70000)], "-1"),
    "filter-arm64": ([calls("arm64", 5000)], "-6"),
    "filter-delta-1": ([walk(1, 1)], "-6"),
    "filter-delta-2": ([walk(1, 2)], "-6"),
    "filter-delta-3": ([walk(1, 3)], "-6"),
    "filter-delta-4": ([walk(1, 4)], "-6"),
    "filter-delta-16le": ([walk(2, 1)], "-6"),
    "filter-delta-16le-stereo": ([walk(2, 2)], "-6"),
    "filter-delta-16be": ([walk(2, 1, "big")], "-6"),
}


def make(lzdc: str, path: Path, pieces: list[bytes], flags: str) -> None:
    with path.open("wb") as archive:
        process = subprocess.Popen([lzdc, *flags.split()], stdin=subprocess.PIPE, stdout=archive)
        assert process.stdin is not None
        for piece in pieces:
            process.stdin.write(piece)
            process.stdin.flush()
            time.sleep(0.2)
        process.stdin.close()
        if process.wait() != 0:
            sys.exit(f"lzdc failed on {path.name}")


def main() -> None:
    lzdc, out = sys.argv[1], Path(sys.argv[2])
    with (out / "texts.sha256").open("w") as sums:
        for name, (pieces, flags) in ARCHIVES.items():
            make(lzdc, out / f"{name}.lzd", pieces, flags)
            print(f"{hashlib.sha256(b''.join(pieces)).hexdigest()}  {name}", file=sums)


if __name__ == "__main__":
    main()
