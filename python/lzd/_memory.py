"""Archives in memory: in one call, or a piece at a time."""

from __future__ import annotations

import itertools
import operator
import sys
from typing import TYPE_CHECKING, Final

from . import _native, _options
from ._dictionary import Dictionary
from ._errors import LzdError, UsageError, warn_of_healing

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

_RUN, _DRAIN, _FLUSH, _FINISH = range(4)  # enum lzd_action
_NO_LIMIT = -1
_STEP = 8 << 20  # of text between two turns for signals


def _bytes_of(data: ReadableBuffer) -> memoryview:
    view = memoryview(data)
    if not view.c_contiguous:
        raise BufferError("the buffer is not contiguous")
    return view.cast("B") if view.nbytes else memoryview(b"")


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
    parse: _options.Parse = "auto",
    index: bool = False,
) -> bytes:
    """The archive of `data`, at a level from 1 (fastest) to 9 (smallest)."""
    options = _options.for_encoder(
        compresslevel,
        dictionary,
        threads,
        block_size,
        long_window,
        protection,
        rsyncable,
        False,
        parse,
        index,
    )
    return _native.Encoder(*options).run(data, _FINISH, _room_for_archive(data), _NO_LIMIT, True)[0]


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
    decoder = _native.Decoder(*options)
    text = decoder.run(data, _FINISH, room, _NO_LIMIT, True)[0]
    if decoder.healed():
        warn_of_healing(None, decoder.healed())
    return text


def decompressed_size(data: ReadableBuffer) -> int:
    """The size of an archive's original, without decoding or checking it."""
    return _native.text_size(data)


def _run_into(results: list[tuple[bytes, int, bool]], coder: _native._Coder, *how: object) -> None:
    """Run a coder and store the result, with no bytecode between at which a signal could raise."""
    results.extend(itertools.starmap(coder.run, [(*how, False)]))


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
        parse: _options.Parse = "auto",
        index: bool = False,
    ) -> None:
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
        self._encoder = _native.Encoder(*options)
        self._results: list[tuple[bytes, int, bool]] = []

    def compress(self, data: ReadableBuffer, /) -> bytes:
        """Take more of the original, and return what is ready of the archive, often nothing."""
        return self._run(data, _RUN)

    def flush(self, mode: int = FINISH, /) -> bytes:
        """Return the rest of the frame; or with FLUSH, enough to decode all input so far."""
        if mode not in (_FLUSH, _FINISH):
            raise UsageError("mode must be LzdCompressor.FLUSH or LzdCompressor.FINISH")
        return self._run(b"", mode)

    def _run(self, data: ReadableBuffer, action: int) -> bytes:
        view = _bytes_of(data)
        with self._encoder:
            for start in range(0, len(view) or 1, _STEP):
                part = view[start : start + _STEP]
                _run_into(self._results, self._encoder, part, action, len(part) + 256, _NO_LIMIT)
            output = b"".join([result[0] for result in self._results])
            self._results = []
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
        self.reset()

    def reset(self) -> None:
        """Start on another frame, with the memory that it has."""
        with self._decoder:
            self._decoder.reset()
            self._input, self._output = memoryview(b""), b""
            self._results: list[tuple[bytes, int, bool]] = []
            self._is_drained = self._has_warned = False
            self.eof, self.needs_input, self.unused_data = False, True, b""

    def decompress(self, data: ReadableBuffer, max_length: int = -1) -> bytes:
        """Take more of the archive, and return up to `max_length` bytes, unless it is negative."""
        view, max_length = _bytes_of(data), operator.index(max_length)
        if max_length > sys.maxsize:
            raise OverflowError("max_length is too large")
        with self._decoder:
            if self.eof:
                raise _EndedError("the frame has already ended")
            self._settle()
            if view and (self._input or not isinstance(view.obj, bytes)):
                view = memoryview(b"".join((self._input, view)))  # The caller may change its own.
            self._input = view or self._input
            limit = _NO_LIMIT if max_length < 0 else max(max_length - len(self._output), 0)
            _run_into(self._results, self._decoder, self._input, _DRAIN, 4 * len(view), limit)
            self._settle()
            if not self._has_warned and self._decoder.healed():
                self._has_warned = True
                warn_of_healing(None, self._decoder.healed())
            return self._hand_out(len(self._output) if max_length < 0 else max_length)

    def _settle(self) -> None:
        """Account for the latest run. Its output stays here until a call returns."""
        if self._results:
            output, left, self._is_drained = self._results[0]
            self._output, self._input, self._results = (
                b"".join((self._output, output)) if self._output else output,
                self._input[len(self._input) - left :],
                [],
            )

    def _hand_out(self, size: int) -> bytes:
        output, rest = self._output[:size], self._output[size:]
        is_idle = self._is_drained and not rest
        has_ended = is_idle and self._decoder.run(b"", _RUN, 0, 0, False)[2]
        if has_ended:
            self.unused_data, self._input = bytes(self._input), memoryview(b"")
        self._output, self.eof, self.needs_input = rest, has_ended, is_idle and not has_ended
        return output


class _EndedError(UsageError, EOFError):
    """The standard decompressors raise EOFError when they are called after the end."""
