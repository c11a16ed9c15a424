#!/usr/bin/env python3
"""How the archives in this folder were made:  make_archives.py LZDC OUT_DIR

Each is a text made up here, piped through lzdc with the flags in ARCHIVES, and checked to have the
coding or filter that it stands for. A later encoder may choose other bytes, so do not replace the
archives: they stand for what users have on their disks.
"""

import hashlib
import itertools
import shutil
import subprocess
import sys
import tempfile
import time
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, NamedTuple

TESTDATA = Path(__file__).resolve().parent.parent
PROSE = (TESTDATA / "prose.txt").read_bytes()
SOURCE = (TESTDATA / "source.txt").read_bytes()
BYTES = bytes(range(256))

# ---- Texts ----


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


def words(text: bytes, count: int) -> bytes:
    """Many short copies."""
    vocabulary = text.split()[:200]
    picks = numbers(len(vocabulary))
    return b" ".join(vocabulary[next(picks)] for _ in range(count))


def drifting(size: int) -> bytes:
    """Copies of one record, each with a byte raised by one: firsts are cheaper held apart."""
    record, picks = bytearray(letters(BYTES, 701)), numbers(30)
    text, at = bytearray(), 0
    while len(text) < size:
        while (at := at + 10 + next(picks)) < len(record):
            record[at] = (record[at] + 1) % 256
        at -= len(record)
        text += record
    return bytes(text)


def word(value: int) -> bytes:
    return (value % 2**32).to_bytes(4, "little")


def call(machine: Literal["x86", "arm64", "riscv"], at: int, target: int, is_data: bool) -> bytes:
    gap = target - at
    if machine == "x86":
        return (b"\x48\x8d\x3d" if is_data else b"\xe8") + word(gap)
    if machine == "arm64" and is_data:
        pages = target // 4096 - at // 4096
        return word(0x90000000 | pages % 4 << 29 | pages // 4 % 2**19 << 5)
    if machine == "arm64":
        return word(0x94000000 | gap // 4 % 2**26)
    if is_data:
        return word((gap + 0x800) >> 12 << 12 | 0x517) + word(gap << 20 | 0x50513)
    bits = (gap >> 20 & 1) << 31 | (gap >> 1 & 0x3FF) << 21 | (gap >> 11 & 1) << 20
    return word(bits | gap & 0xFF000 | 0x0EF)


def code(machine: Literal["x86", "arm64", "riscv"], size: int) -> bytes:
    text, picks = bytearray(), numbers(4)
    while len(text) < size:
        text += PROSE[: 4 * (4 + next(picks))]
        text += call(machine, len(text), 4000 * next(picks), next(picks) == 0)
    return bytes(text)


def walk(width: int, channels: int, order: Literal["little", "big"] = "little") -> bytes:
    reach = 6 if width == 1 else 100
    levels, steps = [0x5050 * channel for channel in range(channels)], numbers(2 * reach + 1)
    samples = bytearray()
    for i in range(4200 // width):
        levels[i % channels] += next(steps) - reach
        samples += (levels[i % channels] % 256**width).to_bytes(width, order)
    return bytes(samples) + b"."


def sound(channels: int, order: Literal["little", "big"], reach: int) -> bytes:
    """Samples of 16 bits, with steps that are more often small than large."""
    levels, steps, samples = [0, 5000], numbers(reach + 1), bytearray()
    for i in range(4500):
        levels[i % channels] += next(steps) + next(steps) - reach
        samples += (levels[i % channels] % 2**16).to_bytes(2, order)
    return bytes(samples)


def table(rows: int) -> bytes:
    """Records of a counter, a column that is best kept as it is, and a slow level."""
    picks = numbers(4)
    return b"#" + b"".join(
        word(1000 * row + next(picks)) + word(0x01234567 << next(picks)) + word(row * row // 50)
        for row in range(rows)
    )


def picture(width: int, height: int) -> bytes:
    """Three colours that move together, in rows that are like the one above."""
    picks = numbers(21)
    row = list(itertools.accumulate(next(picks) - 10 for _ in range(width)))
    pixels = bytearray()
    for _ in range(height):
        rises = itertools.accumulate(next(picks) // 7 - 1 for _ in range(width))
        row = [level + rise for level, rise in zip(row, rises, strict=True)]
        pixels += bytes((level + 40 * colour) % 256 for level in row for colour in range(3))
    return bytes(pixels)


def sorted_lines(count: int) -> bytes:
    text = letters(b"abcdefgh", 6 * count)
    return b"".join(sorted(text[i : i + 6] + b"\n" for i in range(0, len(text), 6)))


def log(count: int) -> bytes:
    times = itertools.accumulate(numbers(3), initial=1700000000)
    return b"".join(b"at %d job %d ok\n" % (next(times), 7 * job) for job in range(count))


# ---- Archives ----


class Archive(NamedTuple):
    pieces: list[bytes]  # of the text, with a pause after each
    flags: str
    coding: int | None = None  # Some chunk must have this coding,
    filter: int = 0  # and this filter.


LONG = repeats(70000) * 2
MIXED = words(PROSE, 4000) + SOURCE + words(SOURCE.upper(), 4000)
NOISE = letters(BYTES, 2000)
MORE_NOISE = letters(BYTES[:128], 7000)
LINES = PROSE.splitlines(keepends=True)
EDITED = SOURCE[:900] + PROSE[:200] + SOURCE[1000:]
PLAIN, TRAINED = f"-D {TESTDATA}/prose.txt", "-D trained.dictionary"
PATCH = f"--patch-from={TESTDATA}/source.txt"

ARCHIVES = {
    "empty": Archive([b""], "-6"),
    "short": Archive([LINES[0]], "-6"),
    "stored": Archive([NOISE[:300]], "-6", 1),
    "huffman": Archive([walk(2, 1)[:1001]], "-6", 2),
    "huffman-groups": Archive([letters(b"ACGT", 4201)], "-6", 2),
    "slots": Archive([LONG], "-6 --parse=greedy", 3),
    "model-light": Archive([PROSE], "-8 --parse=greedy", 4),
    "model-full": Archive([PROSE + LONG], "-9 --parse=greedy", 4),
    "free-built-in-codes": Archive([PROSE[:400]], "-6", 5),
    "free-no-slots": Archive([MIXED], "-1", 5),
    "free-slots": Archive([MIXED], "-3 --parse=free", 5),
    "free-parts": Archive([MIXED + NOISE], "-7", 5),
    "free-chunks": Archive([words(PROSE, 2000) + repeats(600000)], "-5", 5),
    "free-firsts": Archive([drifting(30000)], "-6", 5),
    "free-far-tops": Archive([NOISE + PROSE + bytes(2**24) + NOISE + PROSE], "-3 --long=32M", 5),
    "free-and-plain": Archive([repeats(65536) + letters(b"ACGT", 65536) + LONG], "-1", 2),
    "free-model-light": Archive([PROSE + SOURCE + drifting(5000)], "-8", 6),
    "free-model-full": Archive([PROSE + SOURCE + drifting(5000) + LONG], "-9", 6),
    "free-model-noise": Archive([MORE_NOISE[:6000], MORE_NOISE[6000:]], "-8 --flush=50", 6),
    "blocks": Archive([LONG], "-6 -B 64K", 5),
    "blocks-modelled": Archive([LONG], "-8 -B 64K", 6),
    "rsyncable": Archive([LONG], "-6 -B 64K --rsyncable", 5),
    "flushed-model": Archive(LINES[:20], "-6 --flush=line", 6),
    "flushed-free": Archive([LONG * 2, *LINES[:5]], "-1 --flush=line", 5),
    "long": Archive([NOISE + LONG + NOISE], "-6 -B 64K --long=1M", 5),
    "long-modelled": Archive([SOURCE + LONG + SOURCE], "-9 -B 64K --long=1M", 6),
    "plain-dictionary": Archive([PROSE[500:900] + SOURCE[:200]], f"-6 {PLAIN}", 5),
    "plain-dictionary-blocks": Archive([LONG], f"-8 -B 64K {PLAIN}", 6),
    "trained-dictionary": Archive([words(PROSE, 60)], f"-6 {TRAINED}", 5),
    "trained-dictionary-blocks": Archive([LONG], f"-3 -B 64K {TRAINED}", 5),
    "trained-dictionary-modelled": Archive([SOURCE + LONG], f"-9 {TRAINED}", 6),
    "patch": Archive([EDITED], f"-6 {PATCH}", 5),
    "patch-modelled": Archive([EDITED + LONG], f"-9 {PATCH}", 6),
    "protected": Archive([MIXED + LONG], "-6 -B 64K --protect=20", 5),
    "protected-flushed": Archive(LINES[:5], "-6 --flush=line --protect"),
    "filter-x86": Archive([code("x86", 70000)], "-6", filter=1),
    "filter-delta-1": Archive([walk(1, 1)], "-6", filter=3),
    "filter-delta-2": Archive([walk(1, 2)], "-6", filter=4),
    "filter-delta-3": Archive([walk(1, 3)], "-6", filter=5),
    "filter-delta-4": Archive([walk(1, 4)], "-6", filter=6),
    "filter-delta-16le": Archive([sound(1, "little", 4)], "-6", filter=7),
    "filter-delta-16le-stereo": Archive([sound(2, "little", 4)], "-6", filter=8),
    "filter-delta-16be": Archive([sound(1, "big", 1000)], "-6", filter=9),
    "filter-records": Archive([table(1500)], "-7", filter=10),
    "filter-records-big-endian": Archive([walk(4, 2, "big")], "-9", filter=10),
    "filter-records-picture": Archive([picture(100, 60)], "-7", filter=10),
    "filter-riscv": Archive([code("riscv", 70000)], "-6", filter=11),
    "filter-sorted": Archive([sorted_lines(2000)], "-7", filter=12),
    "filter-counters": Archive([log(1000)], "-6", filter=13),
    "filter-arm64-pages": Archive([code("arm64", 70000)], "-6", filter=14),
}


def train(lzdc: str, out: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        names = []
        for start in range(0, len(MIXED) // 2, 300):
            names.append(f"{start:06}")
            (Path(folder) / names[-1]).write_bytes((PROSE + MIXED)[start : start + 300])
        subprocess.run([lzdc, "--train=4K", "-o", "trained", *names], cwd=folder, check=True)
        shutil.copyfile(Path(folder) / "trained", out / "trained.dictionary")


def make(lzdc: str, path: Path, archive: Archive) -> None:
    command = [lzdc, *archive.flags.split()]
    with path.open("wb") as file:
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=file, cwd=path.parent)
        assert process.stdin is not None
        for piece in archive.pieces:
            process.stdin.write(piece)
            process.stdin.flush()
            time.sleep(0.2 if len(archive.pieces) > 1 else 0)
        process.stdin.close()
        if process.wait() != 0:
            sys.exit(f"lzdc failed on {path.name}")


def make_arm64_calls(path: Path) -> bytes:
    """lzdc takes filter 14 in place of filter 2, so this short frame is put together here."""
    targets = [4000 * (i % 3) for i in range(30)]
    text = b"".join(call("arm64", 4 * i, target, False) for i, target in enumerate(targets))
    coded = b"".join(call("arm64", 0, target, False) for target in targets)
    head = bytes([0x92, len(text), len(text)])  # stored, filter 2
    chunk = head + bytes((byte + 0x55) % 256 for byte in coded)
    header = b"\x89LZD" + bytes([0x80 + sum(head) % 31])
    path.write_bytes(header + chunk + word(zlib.crc32(text + chunk)))
    return text


# ---- What an archive holds ----


def varint(data: bytes, at: int) -> tuple[int, int]:
    """The value, and where it ends."""
    size = next(i for i, byte in enumerate(data[at : at + 9], 1) if byte < 0x80)
    return sum(data[at + i] % 0x80 << 7 * i for i in range(size)), at + size


def first_block(data: bytes) -> Iterator[tuple[int, int]]:
    """The coding and filter of each chunk. The frame id finds the end of a long header."""
    is_short = data[4] >= 0x80
    for start in [9 if data[4] & 0x20 else 5] if is_short else range(10, 18):
        size, at = varint(data, varint(data, start + 1)[1])
        if is_short or data[at + size : at + size + 4] == data[start - 4 : start]:
            break
    while start < len(data) and data[start] & 0x70:
        yield data[start] >> 4 & 7, data[start] & 15
        size, at = varint(data, varint(data, start + 1)[1])
        start = at + size + 4


def holds_its_kind(path: Path, archive: Archive) -> bool:
    return (archive.coding is None and archive.filter == 0) or any(
        archive.coding in (None, coding) and archive.filter == kind
        for coding, kind in first_block(path.read_bytes())
    )


def main() -> None:
    lzdc, out = str(Path(sys.argv[1]).resolve()), Path(sys.argv[2])
    train(lzdc, out)
    texts = {"filter-arm64": make_arm64_calls(out / "filter-arm64.lzd")}
    for name, archive in ARCHIVES.items():
        make(lzdc, out / f"{name}.lzd", archive)
        texts[name] = b"".join(archive.pieces)
    sums = [f"{hashlib.sha256(text).hexdigest()}  {name}\n" for name, text in texts.items()]
    (out / "texts.sha256").write_text("".join(sums))
    wrong = [name for name in ARCHIVES if not holds_its_kind(out / f"{name}.lzd", ARCHIVES[name])]
    if wrong:
        sys.exit(f"these lack their coding or filter: {', '.join(wrong)}")


if __name__ == "__main__":
    main()
