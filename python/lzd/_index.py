"""Asking an archive without restoring all of it. Writing with index=True makes these quick."""

from __future__ import annotations

import contextlib
import io
import itertools
import os
import warnings
from collections.abc import Iterator
from typing import Any, NamedTuple

from . import _ends, _native, _options
from ._dictionary import Dictionary
from ._errors import DamagedError, ForeignError, TruncatedError, UsageError
from ._file import LzdFile

_MOST_LINES = (1 << 63) - 1
_TAR_FAULTS = {  # by enum lzd_tar_state
    0: (ForeignError, "the archive holds no tar"),
    2: (TruncatedError, "the tar ends inside a member"),
    3: (DamagedError, "the tar has a header that makes no sense"),
}


class IndexWarning(UserWarning):
    """An archive's index is damaged or another's. The answer is right, but came from the text."""


class Stretch(NamedTuple):
    """Whole lines of the original. The first line of all is 1."""

    offset: int
    size: int
    first_line: int


class Member(NamedTuple):
    """Its bytes of the original are a tar of their own. `link` is a hard link's target, or ""."""

    name: str
    link: str
    offset: int
    size: int
    type: bytes


@contextlib.contextmanager
def _opened(archive: Any) -> Iterator[Any]:
    with contextlib.ExitStack() as stack:
        is_path = _ends.is_path(archive, "read")
        file: Any = stack.enter_context(open(archive, "rb", 0)) if is_path else archive
        if not _ends.can(file, "seekable"):
            raise io.UnsupportedOperation("the archive must be able to seek")
        start = file.tell()
        try:
            yield file
        finally:
            file.seek(start)


def _ask(
    archive: Any, dictionary: Dictionary | None, string: bytes | None = None, line: int = 0
) -> tuple[list[Any], int]:
    options = _options.for_decoder(dictionary, 1, None, None)
    with _opened(archive) as file:
        start = file.tell()
        file.seek(0, io.SEEK_END)
        size = file.tell() - start
        answers, number, is_damaged = _native.ask(options, file, start, size, string, line)
    if is_damaged:
        warnings.warn("the archive's index is damaged or another's", IndexWarning, stacklevel=3)
    return answers, number


def candidates(archive: _ends.Target, string: bytes) -> list[Stretch]:
    """The stretches outside of which the string does not occur, in any case of ASCII letters."""
    blocks, text_size = _ask(archive, None, bytes(memoryview(string)))
    found = [Stretch(0, text_size, 1)] if text_size else []
    start = end = newlines = 0
    first_line, is_wanted = 1, False
    for number, (size, count, ends_line, may_hold) in enumerate(blocks, 1):
        end, newlines, is_wanted = end + size, newlines + count, is_wanted or may_hold
        if ends_line or number == len(blocks):
            if is_wanted:
                found.append(Stretch(start, end - start, first_line))
            start, first_line, is_wanted = end, newlines + 1, False
    return found


def read_lines(
    archive: _ends.Target,
    first: int,
    count: int | None = None,
    *,
    dictionary: Dictionary | None = None,
) -> list[bytes]:
    """So many lines, or all, from that one on. The first is 1, and the last is -1."""
    if first == 0 or (count is not None and count < 0):
        raise UsageError("lines count from 1 or from -1, and their count cannot be negative")
    with _opened(archive) as file:
        _, offset = _ask(file, dictionary, line=max(-_MOST_LINES, min(first, _MOST_LINES)))
        with LzdFile(file, "rb", dictionary=dictionary) as text:
            text.seek(offset)
            return list(itertools.islice(text, count))


def members(archive: _ends.Target, *, dictionary: Dictionary | None = None) -> list[Member]:
    """Those of the tar that the archive holds, in order."""
    listed, state = _ask(archive, dictionary)
    if state in _TAR_FAULTS:
        kind, message = _TAR_FAULTS[state]
        raise kind(message)
    return [
        Member(os.fsdecode(name), os.fsdecode(link), offset, size, kind)
        for name, link, offset, size, kind in listed
        if kind != b"g"
    ]
