"""The files that hold archives, and what each kind of them can do."""

from __future__ import annotations

import builtins
import contextlib
import io
import os
import stat
from collections.abc import Iterator
from typing import Any, Protocol, TypeAlias

from . import _native


class _Readable(Protocol):
    def read(self, size: int, /) -> bytes | None: ...


class _Writable(Protocol):
    def write(self, data: bytes, /) -> object: ...


Target: TypeAlias = "str | bytes | os.PathLike[str] | os.PathLike[bytes] | _Readable | _Writable"

_BUFFERED = (io.BufferedWriter, io.BufferedRandom, io.BufferedRWPair)


def is_path(target: object, method: str) -> bool:
    """If not, it is a file with this method."""
    if isinstance(target, str | bytes | os.PathLike):
        return True
    if not hasattr(target, method):
        raise TypeError(f"expected a path or a binary file, not {type(target).__name__}")
    return False


def can(file: object, ability: str) -> bool:
    """Ask seekable() or its kin, which the file need not have."""
    try:
        return bool(getattr(file, ability)())
    except AttributeError:
        return False


@contextlib.contextmanager
def continued(file: Any) -> Iterator[Any]:
    """A way to read what a file that is appended to holds, or None. Afterwards it is at its end."""
    can_read = is_on_disk = False
    if can(file, "seekable"):
        with contextlib.suppress(AttributeError, ValueError):  # So is io.UnsupportedOperation.
            file.seek(0, io.SEEK_END)
            with contextlib.suppress(AttributeError, ValueError):
                can_read = file.read(0) == b""  # Not every readable() is true to its word.
            facts = os.fstat(file.fileno())
            is_on_disk = stat.S_ISREG(facts.st_mode) and facts.st_size == file.tell() > 0
    if can_read:
        yield file
        file.seek(0, io.SEEK_END)
    elif is_on_disk:
        with builtins.open(_name_of(file), "rb", 0) as other:
            yield other
    else:
        yield None


def _name_of(file: Any) -> Any:
    with contextlib.suppress(AttributeError, OSError):
        if not isinstance(file.name, int) and os.path.samefile(file.name, file.fileno()):
            return file.name
    return f"/dev/fd/{file.fileno()}"


def attach(writer: _native.Writer, file: Any) -> None:
    """Have the writer send to the file in such a way that it knows what a failed write took."""
    tell = None
    if type(file) is not io.FileIO:
        with contextlib.suppress(AttributeError, OSError):
            file.tell()
            tell = file.tell
    is_raw, is_buffered = isinstance(file, io.RawIOBase), type(file) in _BUFFERED
    most = 4096 if is_buffered and not tell else 1 << 20  # What fits a buffer goes in whole or not.
    writer.attach(file.write, tell, most, is_raw, is_raw or is_buffered)
