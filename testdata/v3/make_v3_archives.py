#!/usr/bin/env python3
"""How the archives in this folder were made:  make_v3_archives.py LZDC OUT_DIR

The texts and flags are those of some archives of version 2. It needs xxhsum. A later encoder may
choose other bytes, so do not replace the archives: they stand for what users have on their disks.
"""

import hashlib
import io
import re
import runpy
import subprocess
import sys
import tarfile
import zlib
from pathlib import Path

VERSION_2 = Path(__file__).resolve().parent.parent / "v2"
NAMES = [
    "empty",
    "short",
    "slots",
    "blocks",
    "blocks-modelled",
    "rsyncable",
    "flushed-model",
    "flushed-free",
    "long",
    "plain-dictionary",
    "plain-dictionary-blocks",
    "trained-dictionary",
    "patch",
    "protected",
    "protected-flushed",
]
SEAL_SIZE = 10


def with_check(data: bytes) -> bytes:
    printed = subprocess.run(["xxhsum", "-H3"], input=data, capture_output=True, check=True).stdout
    return data + bytes.fromhex(re.findall("[0-9a-f]{16}", printed.decode())[0])[:3:-1]


def varint(value: int) -> bytes:
    return bytes([value]) if value < 128 else bytes([value % 128 + 128]) + varint(value // 128)


def note(body: bytes) -> bytes:
    return with_check(with_check(b"\x80LZDdemo" + varint(len(body))) + body)


def with_notes(archive: bytes, text_size: int) -> bytes:
    """A frame of one block, with a note before its chunks, its seal, its hash and its end."""
    header, frame_id = archive[:10], archive[6:10]
    end = archive.rindex(b"\x04" + frame_id)
    seal, text_hash = end - 2 * SEAL_SIZE, end - SEAL_SIZE
    parts = [archive[10:seal], archive[seal:text_hash], archive[text_hash:end], b""]
    frame = header + b"".join(note(b"." * 100 * i) + part for i, part in enumerate(parts))
    numbers = varint(text_size) + varint(0) + varint(len(frame))
    check = (zlib.crc32(numbers) + int.from_bytes(frame_id, "little") % 127) % 128
    return frame + b"\x04" + frame_id + bytes([check]) + numbers


def make_tar(log: bytes) -> bytes:
    """With a global header, a long name, a hard link, and a member that crosses blocks."""
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode="w", pax_headers={"comment": "frozen"}) as tar:
        for name, data in [("etc/log", log), ("etc/" + "\u00e9" * 60, b"long\n"), ("empty", b"")]:
            member = tarfile.TarInfo(name)
            member.size = len(data)
            tar.addfile(member, io.BytesIO(data))
        link = tarfile.TarInfo("link")
        link.type, link.linkname = tarfile.LNKTYPE, "etc/log"
        tar.addfile(link)
    return out.getvalue()


def make_indexed(lzdc: str, out: Path) -> dict[str, bytes]:
    log = b"".join(b"request %08x %s\n" % (i**5 % 2**32, b"." * 200) for i in range(700))
    cases: dict[str, tuple[bytes, list[str]]] = {
        "indexed": (log, ["-B64K"]),
        "indexed-one-block": (log[:3000], []),
        "indexed-tar": (make_tar(log), ["-B64K", "--protect"]),
    }
    for name, (text, flags) in cases.items():
        with (out / f"{name}.lzd").open("wb") as archive:
            subprocess.run([lzdc, "--index", *flags], input=text, stdout=archive, check=True)
    return {name: text for name, (text, _) in cases.items()}


def main() -> None:
    lzdc, out = str(Path(sys.argv[1]).resolve()), Path(sys.argv[2])
    earlier = runpy.run_path(str(VERSION_2 / "make_archives.py"))
    texts = {}
    for name in NAMES:
        archive = earlier["ARCHIVES"][name]
        flags = archive.flags.replace("trained.", f"{VERSION_2}/trained.")
        earlier["make"](lzdc, out / f"{name}.lzd", archive._replace(flags=flags))
        texts[name] = b"".join(archive.pieces)
    texts["notes"] = texts["slots"]
    noted = with_notes((out / "slots.lzd").read_bytes(), len(texts["slots"]))
    (out / "notes.lzd").write_bytes(noted)
    texts.update(make_indexed(lzdc, out))
    sums = [f"{hashlib.sha256(text).hexdigest()}  {name}\n" for name, text in texts.items()]
    (out / "texts.sha256").write_text("".join(sums))


if __name__ == "__main__":
    main()
