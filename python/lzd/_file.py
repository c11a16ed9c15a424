"""Archives as binary files. What must not be cut short by an exception is in python/native."""

from __future__ import annotations

import builtins
import functools
import io
import operator
import os
from typing import IO, TYPE_CHECKING, Any, NoReturn

from . import _ends, _native, _options
from ._dictionary import Dictionary
from ._errors import UsageError, warn_of_healing

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer, WriteableBuffer

SIZE, _SOME, WHOLE_LINES = 0, 1, 3  # enum until
_PIECE = 64 << 10
_LONGEST_AWAITED_LINE = 16 << 20


class _Absent:
    """Stands for the reader or writer that a file lacks, and for both once it is closed."""

    def __init__(self, kind: type[Exception], message: str) -> None:
        self._kind, self._message = kind, message

    def __getattr__(self, name: str) -> NoReturn:
        raise AttributeError(name) if name.startswith("_") else self._kind(self._message)


_CLOSED: Any = _Absent(UsageError, "I/O operation on a closed file")
_NO_READER: Any = _Absent(io.UnsupportedOperation, "the file is not open for reading")
_NO_WRITER: Any = _Absent(io.UnsupportedOperation, "the file is not open for writing")


class LzdFile(io.BufferedIOBase, IO[bytes]):  # type: ignore[misc]
    """A binary file that reads or writes the original of an archive.

    `filename` is a path, or a binary file that stands where the archive starts and is left open.
    `mode` is "r", "w", "a" to add a frame, or "x" for a file that must be new; "b" may follow.
    """

    _reader: _native.Reader = _CLOSED
    _writer: _native.Writer = _CLOSED
    _is_closing = False
    _gives_lines = False

    def __init__(
        self,
        filename: _ends.Target,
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
        parse: _options.Parse = "auto",
        index: bool = False,
        memory_limit: int | None = None,
        output_limit: int | None = None,
    ) -> None:
        if mode not in ("r", "rb", "w", "wb", "a", "ab", "x", "xb"):
            raise UsageError(f"invalid mode: {mode!r}")
        self._mode = mode[0] + "b"
        self._owns_archive = _ends.is_path(filename, "read" if mode[0] == "r" else "write")
        if mode[0] == "r":
            options = _options.for_decoder(dictionary, threads, memory_limit, output_limit)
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
                parse,
                index,
            )
        # A file is replaced only once the library has accepted the options.
        writer = _native.Writer(options, None) if mode[0] in "wx" else None
        target: Any = filename
        self._archive: Any = (
            builtins.open(os.fspath(target), self._mode, 0) if self._owns_archive else target
        )
        try:
            if mode[0] == "r":
                self._reader, self._writer = self._new_reader(options, output_limit), _NO_WRITER
                return
            if writer is None:
                with _ends.continued(self._archive) as archive:
                    writer = _native.Writer(options, archive)
            _ends.attach(writer, self._archive)
            self._reader, self._writer = _NO_READER, writer
        except BaseException:
            if self._owns_archive:
                self._archive.close()
            raise

    def _new_reader(self, options: _options.Options, output_limit: int | None) -> _native.Reader:
        file = self._archive
        place = file.tell() if _ends.can(file, "seekable") else -1
        is_plain = isinstance(file, io.FileIO | io.BufferedReader | io.BytesIO)
        on_healed = functools.partial(warn_of_healing, getattr(file, "name", None))
        descriptor = file.fileno() if self._owns_archive and place >= 0 else -1
        return _native.Reader(options, file, descriptor, place, is_plain, on_healed)

    @property
    def closed(self) -> bool:
        return self._reader is _CLOSED

    @property
    def mode(self) -> str:
        return self._mode

    @property
    def name(self) -> Any:
        """That of the archive's file."""
        return self._archive.name

    def fileno(self) -> int:
        """That of the archive's file."""
        self.tell()
        return int(self._archive.fileno())

    def readable(self) -> bool:
        if self.closed:
            raise UsageError("I/O operation on a closed file")
        return self._mode == "rb"

    def writable(self) -> bool:
        return not self.readable()

    def seekable(self) -> bool:
        return self.readable() and _ends.can(self._archive, "seekable")

    def read(self, size: int | None = -1) -> bytes:
        return self._reader.read(size, SIZE)

    def read1(self, size: int = -1) -> bytes:
        if self._gives_lines:
            return self._reader.read(_LONGEST_AWAITED_LINE, WHOLE_LINES)
        return self._reader.read(_PIECE if operator.index(size) < 0 else size, _SOME)

    def readinto(self, buffer: WriteableBuffer, /) -> int:
        return self._read_into(buffer, SIZE)

    def readinto1(self, buffer: WriteableBuffer, /) -> int:
        return self._read_into(buffer, _SOME)

    def _read_into(self, buffer: WriteableBuffer, until: int) -> int:
        with memoryview(buffer) as whole, whole.cast("B") as view:
            if view.readonly:
                raise TypeError("the buffer must be writable")
            data = self._reader.read(len(view), until)
            view[: (size := len(data))] = data
            return size

    def readline(self, size: int | None = -1) -> bytes:
        return self._reader.readline(size)

    def readlines(self, size: int | None = -1, *, hint: int | None = None) -> list[bytes]:
        most = operator.index(hint or size or 0)
        if most > 0:
            return super().readlines(most)
        return io.BytesIO(self.read()).readlines()  # One read, so that an exception loses no line.

    def peek(self, size: int = 0) -> bytes:
        """Some of the next bytes, without taking them: at least one, or none at the end."""
        return self._reader.peek(max(size, io.DEFAULT_BUFFER_SIZE))

    if TYPE_CHECKING:

        def write(self, data: ReadableBuffer, /) -> int: ...

    else:
        # A signal could raise on entry to a Python method, and io.TextIOWrapper would then forget
        # the lines that it is handing over.
        write = _native.forward("_writer", "write")
        __next__ = _native.forward("_reader", "next_line")

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        """Go to a place in the original, through the index. Writing can only go forward."""
        offset, here = operator.index(offset), self.tell()
        if whence not in (io.SEEK_SET, io.SEEK_CUR, io.SEEK_END):
            raise UsageError(f"invalid whence: {whence!r}")
        if self.seekable():
            return self._reader.seek(offset, whence)
        target = offset if whence == io.SEEK_SET else here + offset
        if target < here or (whence == io.SEEK_END and self.readable()):
            raise io.UnsupportedOperation("this file can only seek forward")
        if self.readable():
            return self._reader.seek(offset, whence)
        for start in range(here, target, _PIECE):
            self.write(bytes(min(target - start, _PIECE)))
        return target

    def tell(self) -> int:
        return self._reader.position if self._mode == "rb" else self._writer.position

    def flush(self) -> None:
        """Write out so much that a reader gets all that has been written."""
        if self.writable() and not self._is_closing:
            self._writer.flush()
            if hasattr(self._archive, "flush"):
                self._archive.flush()

    def close(self) -> None:
        """End the frame, if writing. After a BlockingIOError, call it again to write the rest."""
        reader, writer = self._reader, self._writer
        if reader is _CLOSED or writer is _CLOSED:
            return
        if writer is _NO_WRITER:
            reader.close()
            return self._let_go()
        try:
            writer.close()
        finally:
            if writer.is_done:
                self._let_go()

    def _let_go(self) -> None:
        self._reader = self._writer = _CLOSED
        if self._owns_archive:
            self._archive.close()

    def __repr__(self) -> str:
        return f"<lzd.LzdFile {self._mode!r} on {self._archive!r}>"
