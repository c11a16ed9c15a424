"""Checks the options, and puts them in the order in which python/native/module.c reads them."""

from ._dictionary import Dictionary
from ._errors import UsageError

DEFAULT_LEVEL = 6
MOST_ROOM_ON_TRUST = 1 << 30  # An archive's word for its size is not checked until the text is.
_MAX_THREADS = 256
_MAX_LIMIT = (1 << 64) - 1

Options = tuple[object, ...]


def _within(name: str, value: int | None, low: int, high: int) -> int:
    """The value, or for None the library's zero."""
    if value is not None and not low <= value <= high:
        raise UsageError(f"{name} must be from {low} to {high}, not {value}")
    return value or 0


def _prepared(dictionary: Dictionary | None) -> object:
    if dictionary is None:
        return None
    if not isinstance(dictionary, Dictionary):
        raise TypeError(f"dictionary must be an lzd.Dictionary, not {type(dictionary).__name__}")
    return dictionary._prepared


def for_encoder(
    compresslevel: int,
    dictionary: Dictionary | None,
    threads: int,
    block_size: int | None,
    long_window: int | None,
    protection: float,
    rsyncable: bool,
    live: bool,
) -> Options:
    if protection != 0 and not 0.01 <= protection <= 100:
        raise UsageError(f"protection must be 0, or from 0.01 to 100 percent, not {protection}")
    return (
        _within("compresslevel", compresslevel, 1, 9),
        _within("threads", threads, 1, _MAX_THREADS),
        _within("block_size", block_size, 64 << 10, 256 << 20),
        rsyncable,
        live,
        _within("long_window", long_window, 64 << 10, 2 << 30),
        round(protection * 100),
        _prepared(dictionary),
    )


def for_decoder(
    dictionary: Dictionary | None,
    threads: int,
    memory_limit: int | None,
    output_limit: int | None,
    one_frame: bool = False,
) -> Options:
    return (
        _within("threads", threads, 1, _MAX_THREADS),
        _within("memory_limit", memory_limit, 1, _MAX_LIMIT),
        _within("output_limit", output_limit, 1, _MAX_LIMIT),
        one_frame,
        _prepared(dictionary),
    )
