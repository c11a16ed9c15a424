"""Archives in memory: in one call, or a piece at a time."""

from __future__ import annotations

import sys
import threading
from typing import TYPE_CHECKING, Final

from . import _native, _options
from ._dictionary import Dictionary
from ._errors import LzdError, UsageError

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

_RUN, _DRAIN, _FLUSH, _FINISH = range(4)  # enum lzd_action
_NO_LIMIT = -1


def _room_for_archive(data: ReadableBuffer) -> int:
    """Enough for all but rare cases, in which the output grows."""
    return memoryview(data).nbytes + 256


def compress(
    data: ReadableBuffer,
    compresslevel: int = _options.DEFAULT_LEVEL,
    *,
    dictionary: Dictionary | None = None,
    threads: int = 1,
    block_size: int | None = None,
    long_window: int | None = None,
    protection: float = 0,
    rsyncable: bool = False,
) -> bytes:
    """The archive of `data`, at a level from 1 (fastest) to 9 (smallest)."""
    options = _options.for_encoder(
        compresslevel, dictionary, threads, block_size, long_window, protection, rsyncable, False
    )
    return _native.Encoder(*options).run(data, _FINISH, _room_for_archive(data), _NO_LIMIT)[0]


def decompress(
    data: ReadableBuffer,
    *,
    dictionary: Dictionary | None = None,
    threads: int = 1,
    memory_limit: int | None = None,
    output_limit: int | None = None,
) -> bytes:
    """The original of an archive, or of several that follow one another."""
    options = _options.for_decoder(dictionary, threads, memory_limit, output_limit)
    try:
        room = min(
            _native.text_size(data), output_limit or sys.maxsize, _options.MOST_ROOM_ON_TRUST
        )
    except LzdError:
        room = 0  # Decoding mends the fault, or says more about it.
    return _native.Decoder(*options).run(data, _FINISH, room, _NO_LIMIT)[0]


def decompressed_size(data: ReadableBuffer) -> int:
    """The size of an archive's original, without decoding or checking it."""
    return _native.text_size(data)


class LzdCompressor:
    """Compresses a piece at a time. After a frame is finished, it starts another."""

    FLUSH: Final = _FLUSH
    FINISH: Final = _FINISH

    def __init__(
        self,
        compresslevel: int = _options.DEFAULT_LEVEL,
        *,
        dictionary: Dictionary | None = None,
        threads: int = 1,
        block_size: int | None = None,
        long_window: int | None = None,
        protection: float = 0,
        rsyncable: bool = False,
        live: bool = False,
    ) -> None:
        options = _options.for_encoder(
            compresslevel, dictionary, threads, block_size, long_window, protection, rsyncable, live
        )
        self._encoder = _native.Encoder(*options)
        self._lock = threading.Lock()
        self._is_broken = False

    def compress(self, data: ReadableBuffer, /) -> bytes:
        """Take more of the original, and return what is ready of the archive, often nothing."""
        return self._run(data, _RUN)

    def flush(self, mode: int = FINISH, /) -> bytes:
        """Return the rest of the frame; or with FLUSH, enough to decode all input so far."""
        if mode not in (_FLUSH, _FINISH):
            raise UsageError("mode must be LzdCompressor.FLUSH or LzdCompressor.FINISH")
        return self._run(b"", mode)

    def _run(self, data: ReadableBuffer, action: int) -> bytes:
        room = _room_for_archive(data)
        with self._lock:
            if self._is_broken:
                raise UsageError("an earlier call failed, and its output is lost")
            self._is_broken = True
            output = self._encoder.run(data, action, room, _NO_LIMIT)[0]
            if action == _FINISH:
                self._encoder.reset()
            self._is_broken = False
            return output


class LzdDecompressor:
    """Restores one frame, a piece at a time.

    `eof` tells whether the frame has ended, and `unused_data` holds what followed it.
    `needs_input` is false while more output may come without more input.
    """

    eof: bool
    needs_input: bool
    unused_data: bytes

    def __init__(
        self,
        *,
        dictionary: Dictionary | None = None,
        memory_limit: int | None = None,
        output_limit: int | None = None,
    ) -> None:
        options = _options.for_decoder(dictionary, 1, memory_limit, output_limit, one_frame=True)
        self._decoder = _native.Decoder(*options)
        self._lock = threading.Lock()
        self.reset()

    def reset(self) -> None:
        """Start on another frame, with the memory that it has."""
        with self._lock:
            self._decoder.reset()
            self._input = memoryview(b"")
            self._is_broken = False
            self.eof, self.needs_input, self.unused_data = False, True, b""

    def decompress(self, data: ReadableBuffer, max_length: int = -1) -> bytes:
        """Take more of the archive, and return up to `max_length` bytes, unless it is negative."""
        view = memoryview(data)
        with self._lock:
            if self.eof:
                raise _EndedError("the frame has already ended")
            if self._is_broken:
                raise UsageError("an earlier call failed, and its output is lost")
            self._is_broken = True
            output = self._run(view, max_length)
            self._is_broken = False
            return output

    def _run(self, data: memoryview, max_length: int) -> bytes:
        if not data.nbytes:
            data = self._input
        elif self._input or not isinstance(data.obj, bytes):
            data = memoryview(b"".join((self._input, data)))  # The caller may change its own.
        output, left, is_drained = self._decoder.run(data, _DRAIN, 4 * data.nbytes, max_length)
        self._input = data.cast("B")[data.nbytes - left :]
        self.eof = is_drained and self._decoder.run(b"", _RUN, 0, 0)[2]
        self.needs_input = is_drained and not self.eof
        if self.eof:
            self.unused_data, self._input = bytes(self._input), memoryview(b"")
        return output


class _EndedError(UsageError, EOFError):
    """The standard decompressors raise EOFError when they are called after the end."""
