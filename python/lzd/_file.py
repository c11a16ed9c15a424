"""Archives as files."""

from __future__ import annotations

import builtins
import contextlib
import errno
import io
import os
import threading
from collections.abc import Iterator
from typing import IO, TYPE_CHECKING, Any, Literal, Protocol, TypeAlias, overload

from . import _native, _options
from ._dictionary import Dictionary
from ._errors import LzdError, UsageError

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer, WriteableBuffer


class _Readable(Protocol):
    def read(self, size: int, /) -> bytes | None: ...


class _Writable(Protocol):
    def write(self, data: bytes, /) -> object: ...


_Target: TypeAlias = "str | bytes | os.PathLike[str] | os.PathLike[bytes] | _Readable | _Writable"
_BinaryMode: TypeAlias = Literal["r", "rb", "w", "wb", "a", "ab", "x", "xb"]
_TextMode: TypeAlias = Literal["rt", "wt", "at", "xt"]

_BUFFER_SIZE = 64 << 10


class _Archive:
    """The file that holds the archive, as the library calls it."""

    def __init__(self) -> None:
        self.file: Any = None

    def read(self, size: int) -> bytes:
        # read1 does not wait for more than a pipe or a socket has.
        try:
            data: bytes | None = getattr(self.file, "read1", self.file.read)(size)
        except io.UnsupportedOperation:
            data = self.file.read(size)
        if data is None:
            raise BlockingIOError(errno.EAGAIN, "the archive's file must block")
        return data

    def write(self, data: bytes) -> None:
        while data:
            count = self.file.write(data)
            if count is None and isinstance(self.file, io.RawIOBase):
                raise BlockingIOError(errno.EAGAIN, "the archive's file must block")
            data = b"" if count is None else data[count:]

    def seek(self, offset: int, whence: int) -> int:
        self.file.seek(offset, whence)
        return int(self.file.tell())


class _Text(io.RawIOBase):
    """The original, without a buffer."""

    def __init__(self, file: _native.File, can_seek: bool, is_cheap_to_size: bool) -> None:
        self._file, self._can_seek, self._is_cheap_to_size = file, can_seek, is_cheap_to_size

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._can_seek

    def readinto(self, buffer: WriteableBuffer, /) -> int:
        return self._file.readinto(buffer)

    def readall(self) -> bytes:
        size = _BUFFER_SIZE
        if self._is_cheap_to_size and self._file.tell() == 0:
            with contextlib.suppress(LzdError):  # Reading will meet the fault in its turn.
                size = min(self._file.seek(0, io.SEEK_END), _options.MOST_ROOM_ON_TRUST)
            self._file.seek(0, io.SEEK_SET)
        return self._file.readall(size + 1)  # Room that is left over shows the end.

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        return self._file.seek(offset, whence)

    def tell(self) -> int:
        return self._file.tell()


def _can_seek(file: object) -> bool:
    try:
        return bool(file.seekable())  # type: ignore[attr-defined]
    except AttributeError:
        return False


class LzdFile(io.BufferedIOBase, IO[bytes]):  # type: ignore[misc]
    """A binary file that reads or writes the original of an archive.

    `filename` is a path, or a binary file that stands where the archive starts and is left open.
    `mode` is "r", "w", "a" to add a frame, or "x" for a file that must be new; "b" may follow.
    """

    _file: _native.File | None = None
    _reader: io.BufferedReader | None = None
    _is_closing = False

    def __init__(
        self,
        filename: _Target,
        mode: str = "r",
        compresslevel: int = _options.DEFAULT_LEVEL,
        *,
        dictionary: Dictionary | None = None,
        threads: int = 1,
        block_size: int | None = None,
        long_window: int | None = None,
        protection: float = 0,
        rsyncable: bool = False,
        live: bool = False,
        memory_limit: int | None = None,
        output_limit: int | None = None,
    ) -> None:
        if mode not in ("r", "rb", "w", "wb", "a", "ab", "x", "xb"):
            raise UsageError(f"invalid mode: {mode!r}")
        self._mode = mode[0] + "b"
        self._lock = threading.RLock()
        self._archive = archive = _Archive()
        self._owns_archive = isinstance(filename, str | bytes | os.PathLike)
        if not self._owns_archive and not hasattr(filename, "read" if mode[0] == "r" else "write"):
            raise TypeError(f"expected a path or a binary file, not {type(filename).__name__}")
        if mode[0] == "r":
            options = _options.for_decoder(dictionary, threads, memory_limit, output_limit)
            self._attach(filename)
            seek = archive.seek if _can_seek(archive.file) else None
            self._file = _native.File(options, archive.read, None, seek)
            is_plain = isinstance(archive.file, io.FileIO | io.BufferedReader | io.BytesIO)
            text = _Text(self._file, bool(seek), bool(seek) and is_plain and output_limit is None)
            self._reader = io.BufferedReader(text, _BUFFER_SIZE)
        else:
            options = _options.for_encoder(
                compresslevel,
                dictionary,
                threads,
                block_size,
                long_window,
                protection,
                rsyncable,
                live,
            )
            # A file is replaced only once the library has accepted the options.
            file = _native.File(options, None, archive.write, None)
            self._attach(filename)
            self._file = file

    def _attach(self, target: Any) -> None:
        self._archive.file = builtins.open(target, self._mode, 0) if self._owns_archive else target

    def _opened(self) -> _native.File:
        if self._file is None:
            raise UsageError("I/O operation on a closed file")
        return self._file

    def _reading(self) -> io.BufferedReader:
        if self._reader is None:
            self._opened()
            raise io.UnsupportedOperation("the file is not open for reading")
        return self._reader

    @property
    def closed(self) -> bool:
        return self._file is None

    @property
    def mode(self) -> str:
        return self._mode

    @property
    def name(self) -> Any:
        """That of the archive's file."""
        return self._archive.file.name

    def fileno(self) -> int:
        """That of the archive's file."""
        self._opened()
        return int(self._archive.file.fileno())

    def readable(self) -> bool:
        self._opened()
        return self._reader is not None

    def writable(self) -> bool:
        return not self.readable()

    def seekable(self) -> bool:
        return self.readable() and self._reading().seekable()

    def read(self, size: int | None = -1, /) -> bytes:
        return self._reading().read(size)

    def read1(self, size: int = -1, /) -> bytes:
        return self._reading().read1(size)

    def readinto(self, buffer: WriteableBuffer, /) -> int:
        return self._reading().readinto(buffer)

    def readline(self, size: int | None = -1, /) -> bytes:
        return self._reading().readline(size)

    def peek(self, size: int = 0, /) -> bytes:
        """Some of the next bytes, without taking them: at least one, or none at the end."""
        return self._reading().peek(size)

    def __iter__(self) -> Iterator[bytes]:
        # This keeps the file alive. `yield from` would close it when a loop is left early.
        for line in self._reading():  # noqa: UP028
            yield line

    def write(self, data: ReadableBuffer, /) -> int:
        if self._reader is not None:
            raise io.UnsupportedOperation("the file is not open for writing")
        with self._lock:
            return self._opened().write(data)

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        """Go to a place in the original, through the index. Writing can only go forward."""
        if self._reader is not None:
            return self._reader.seek(offset, whence)
        with self._lock:
            return self._opened().seek(offset, whence)

    def tell(self) -> int:
        if self._reader is not None:
            return self._reader.tell()
        with self._lock:
            return self._opened().tell()

    def flush(self) -> None:
        """Write out so much that a reader gets all that has been written."""
        with self._lock:
            if self.writable() and not self._is_closing:
                self._opened().flush()
                if hasattr(self._archive.file, "flush"):
                    self._archive.file.flush()

    def close(self) -> None:
        """End the frame, if writing. An archive is complete only after this."""
        if self._file is None:
            return
        with self._lock:
            file, self._file, reader, self._reader = self._file, None, self._reader, None
            try:
                if reader is not None:
                    reader.close()
                if file is not None:
                    file.close()
            finally:
                if self._owns_archive:
                    self._archive.file.close()

    def __repr__(self) -> str:
        return f"<lzd.LzdFile {self._mode!r} on {self._archive.file!r}>"


class _TextWriter(io.TextIOWrapper):
    def close(self) -> None:
        # The flush before the close would cost the archive some bytes, and gain nothing.
        if isinstance(self.buffer, LzdFile):
            self.buffer._is_closing = True
        super().close()


@overload
def open(
    filename: _Target,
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
    memory_limit: int | None = ...,
    output_limit: int | None = ...,
) -> LzdFile: ...


@overload
def open(
    filename: _Target,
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
    memory_limit: int | None = ...,
    output_limit: int | None = ...,
) -> io.TextIOWrapper: ...


@overload
def open(
    filename: _Target,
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
    memory_limit: int | None = ...,
    output_limit: int | None = ...,
) -> LzdFile | io.TextIOWrapper: ...


def open(
    filename: _Target,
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
    memory_limit: int | None = None,
    output_limit: int | None = None,
) -> LzdFile | io.TextIOWrapper:
    """Open an archive as a binary file, or with "t" in the mode as a text file.

    `encoding`, `errors` and `newline` are those of io.TextIOWrapper. See LzdFile for the rest.
    """
    is_text = mode in ("rt", "wt", "at", "xt")
    if is_text:
        io.TextIOWrapper(io.BytesIO(), encoding, errors, newline)  # Fail before a file is replaced.
    elif (encoding, errors, newline) != (None, None, None):
        raise UsageError("encoding, errors and newline need a text mode, such as 'rt'")
    file = LzdFile(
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
        memory_limit=memory_limit,
        output_limit=output_limit,
    )
    if not is_text:
        return file
    return (io.TextIOWrapper if mode == "rt" else _TextWriter)(file, encoding, errors, newline)
