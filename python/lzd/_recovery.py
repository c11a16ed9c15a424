"""Saving what can be verified of a damaged archive."""

from __future__ import annotations

import contextlib
import errno
import io
import os
from typing import Any, Literal, NamedTuple

from . import _ends, _native, _options
from ._dictionary import Dictionary
from ._errors import ForeignError, LzdError

_KINDS: Any = (None, "filled", "unknown", "mixed", "doubtful")  # enum lzd_loss_kind


class Loss(NamedTuple):
    """A stretch of the output that is not to be trusted, and its place in the archive.

    filled     It is lost, and zeros stand in for it.
    unknown    Text may be missing here, and how much is not known.
    mixed      It is made of pieces of different texts.
    doubtful   From here on, the dictionary is not the right one.
    """

    kind: Literal["filled", "unknown", "mixed", "doubtful"]
    offset: int
    size: int
    archive_offset: int
    archive_size: int


class Recovery(NamedTuple):
    """The bytes that were verified, the losses, and the first fault if the archive has one."""

    saved: int
    losses: list[Loss]
    fault: LzdError | None


class _Output:
    def __init__(self, file: Any) -> None:
        self._file = file
        mode = getattr(file, "mode", "")
        self.can_go_back = _ends.can(file, "seekable") and isinstance(mode, str) and "a" not in mode
        self._start = file.tell() if self.can_go_back else 0

    def write(self, data: bytes) -> None:
        while data:
            count = self._file.write(data)
            if count is None and isinstance(self._file, io.RawIOBase):
                raise BlockingIOError(errno.EAGAIN, "the output must block")
            if count is not None and not count:
                raise OSError(f"write() returned {count!r} for {len(data)} bytes")
            data = data[count:] if type(count) is int else b""

    def write_at(self, offset: int, data: bytes) -> None:
        end = self._file.tell()
        self._file.seek(self._start + offset)
        self.write(data)
        self._file.seek(end)


def recover(
    archive: _ends.Target,
    output: _ends.Target,
    *,
    dictionary: Dictionary | None = None,
    memory_limit: int | None = None,
    output_limit: int | None = None,
) -> Recovery:
    """Write all of the original that can be verified. It is whole only if there are no losses.

    Each of the two is a path or a binary file. An output's path must be new.
    """
    options = _options.for_decoder(dictionary, 1, memory_limit, output_limit)
    losses: list[Loss] = []

    def note(kind: int, *places: int) -> None:
        if kind:
            losses.append(Loss(_KINDS[kind], *places))

    def opened(target: Any, method: str, mode: str) -> Any:
        is_path = _ends.is_path(target, method)
        return open(os.fspath(target), mode) if is_path else contextlib.nullcontext(target)

    with opened(archive, "read", "rb") as source, opened(output, "write", "xb") as file:
        sink = _Output(file)
        try:
            write_at = sink.write_at if sink.can_go_back else None
            saved, fault = _native.recover(options, source, sink.write, write_at, note)
            if not saved and isinstance(fault, ForeignError):
                raise fault
        except BaseException:
            if file is not output and file.tell() == 0:  # It would stand in the way of a new try.
                os.unlink(file.name)
            raise
    return Recovery(saved, losses, fault)
