"""Opening by name and mode: as text, and gzip's files too."""

from __future__ import annotations

import gzip
import io
from typing import Any, Literal, TypeAlias, overload

from . import _options
from ._dictionary import Dictionary
from ._ends import Target, continued
from ._errors import LimitError, UsageError
from ._file import SIZE, WHOLE_LINES, LzdFile

_BinaryMode: TypeAlias = Literal["r", "rb", "w", "wb", "a", "ab", "x", "xb"]
_TextMode: TypeAlias = Literal["rt", "wt", "at", "xt"]


class _GzipReader:
    """The calls of _native.Reader, on the standard library's gzip."""

    def __init__(self, file: Any, limit: int | None) -> None:
        self._file, self._limit = gzip.GzipFile(fileobj=file, mode="rb"), limit
        self.peek, self.seek, self.close = self._file.peek, self._file.seek, self._file.close

    @property
    def position(self) -> int:
        return self._file.tell()

    def _limited(self, read: Any, size: int | None) -> bytes:
        size = -1 if size is None else size
        if self._limit is None:
            return bytes(read(size))
        most = max(self._limit - self.position, 0) + 1
        data: bytes = read(most if size < 0 else min(size, most))
        if self.position > self._limit:
            raise LimitError("the output is larger than output_limit")
        return data

    def read(self, size: int | None, until: int) -> bytes:
        read = self._file.read if until == SIZE else self._file.read1
        return self._limited(read, io.DEFAULT_BUFFER_SIZE if until == WHOLE_LINES else size)

    def readline(self, size: int | None) -> bytes:
        return self._limited(self._file.readline, size)

    def next_line(self) -> bytes:
        if line := self.readline(-1):
            return line
        raise StopIteration


def _is_gzip(file: Any) -> bool:
    """By its first bytes, if looking at them disturbs nothing; or else by its name."""
    if type(file) in (io.FileIO, io.BufferedReader, io.BufferedRandom, io.BytesIO):
        if file.seekable():
            place, start = file.tell(), file.read(2)
            file.seek(place)
            return bool(start == b"\x1f\x8b")
    return str(getattr(file, "name", "")).endswith(".gz")


class _LzdOrGzipFile(LzdFile):
    def _new_reader(self, options: _options.Options, output_limit: int | None) -> Any:
        if _is_gzip(self._archive):
            return _GzipReader(self._archive, output_limit)
        return super()._new_reader(options, output_limit)


class _TextReader(io.TextIOWrapper):
    """io.TextIOWrapper forgets the start of a line if reading its rest raises, so it gets whole
    lines. Only read() does not wait for the end of one."""

    def __init__(self, file: LzdFile, encoding: str | None, *arguments: Any) -> None:
        super().__init__(file, encoding, *arguments)
        self._file = file
        self._gives_lines = file._gives_lines = "a\n".encode(self.encoding).endswith(b"a\n")

    def read(self, size: int | None = -1, /) -> str:
        self._file._gives_lines = False
        try:
            return super().read(size)
        finally:
            self._file._gives_lines = self._gives_lines

    def detach(self) -> Any:
        self._file._gives_lines = self._gives_lines = False
        return super().detach()


class _TextWriter(io.TextIOWrapper):
    def __init__(self, file: LzdFile, follows_text: bool, *arguments: Any) -> None:
        # A byte-order mark is written only to a file that can seek, and stands at 0.
        vars(file).update(seekable=lambda: True, tell=lambda: int(follows_text))
        super().__init__(file, *arguments, write_through=True)  # type: ignore[misc]
        del vars(file)["seekable"], vars(file)["tell"]

    def close(self) -> None:
        # The flush before the close would cost the archive some bytes, and gain nothing.
        if isinstance(self.buffer, LzdFile):
            self.buffer._is_closing = True
        super().close()


def _has_text(file: LzdFile) -> bool:
    """Whether the archive that the file continues has any."""
    with continued(file._archive) as archive:
        if archive is None:
            return False
        archive.seek(0)
        with LzdFile(archive) as earlier:
            return earlier.seek(0, io.SEEK_END) > 0


@overload
def open(
    filename: Target,
    mode: _BinaryMode = ...,
    compresslevel: int = ...,
    encoding: None = ...,
    errors: None = ...,
    newline: None = ...,
    *,
    dictionary: Dictionary | None = ...,
    threads: int = ...,
    block_size: int | None = ...,
    long_window: int | None = ...,
    protection: float = ...,
    rsyncable: bool = ...,
    live: bool = ...,
    parse: _options.Parse = ...,
    index: bool = ...,
    memory_limit: int | None = ...,
    output_limit: int | None = ...,
) -> LzdFile: ...


@overload
def open(
    filename: Target,
    mode: _TextMode,
    compresslevel: int = ...,
    encoding: str | None = ...,
    errors: str | None = ...,
    newline: str | None = ...,
    *,
    dictionary: Dictionary | None = ...,
    threads: int = ...,
    block_size: int | None = ...,
    long_window: int | None = ...,
    protection: float = ...,
    rsyncable: bool = ...,
    live: bool = ...,
    parse: _options.Parse = ...,
    index: bool = ...,
    memory_limit: int | None = ...,
    output_limit: int | None = ...,
) -> io.TextIOWrapper: ...


@overload
def open(
    filename: Target,
    mode: str,
    compresslevel: int = ...,
    encoding: str | None = ...,
    errors: str | None = ...,
    newline: str | None = ...,
    *,
    dictionary: Dictionary | None = ...,
    threads: int = ...,
    block_size: int | None = ...,
    long_window: int | None = ...,
    protection: float = ...,
    rsyncable: bool = ...,
    live: bool = ...,
    parse: _options.Parse = ...,
    index: bool = ...,
    memory_limit: int | None = ...,
    output_limit: int | None = ...,
) -> LzdFile | io.TextIOWrapper: ...


def open(
    filename: Target,
    mode: str = "rb",
    compresslevel: int = _options.DEFAULT_LEVEL,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    *,
    dictionary: Dictionary | None = None,
    threads: int = 1,
    block_size: int | None = None,
    long_window: int | None = None,
    protection: float = 0,
    rsyncable: bool = False,
    live: bool = False,
    parse: _options.Parse = "auto",
    index: bool = False,
    memory_limit: int | None = None,
    output_limit: int | None = None,
) -> LzdFile | io.TextIOWrapper:
    """Open an archive as a binary file, or with "t" in the mode as a text file.

    A gzip file is read too, by the gzip module. `encoding`, `errors` and `newline` are those of
    io.TextIOWrapper. See LzdFile for the rest.
    """
    is_text = mode in ("rt", "wt", "at", "xt")
    if is_text:  # Fail before a file is replaced.
        encoding = io.TextIOWrapper(io.BytesIO(), encoding, errors, newline).encoding
    elif (encoding, errors, newline) != (None, None, None):
        raise UsageError("encoding, errors and newline need a text mode, such as 'rt'")
    file = (_LzdOrGzipFile if mode in ("r", "rb", "rt") else LzdFile)(
        filename,
        mode[0] if is_text else mode,
        compresslevel,
        dictionary=dictionary,
        threads=threads,
        block_size=block_size,
        long_window=long_window,
        protection=protection,
        rsyncable=rsyncable,
        live=live,
        parse=parse,
        index=index,
        memory_limit=memory_limit,
        output_limit=output_limit,
    )
    if encoding is None:
        return file
    if mode == "rt":
        return _TextReader(file, encoding, errors, newline)
    has_mark = "".encode(encoding) != b""
    return _TextWriter(
        file, mode == "at" and has_mark and _has_text(file), encoding, errors, newline
    )
