"""Checks the options, and puts them in the order in which python/native/module.c reads them."""

import operator
from typing import Literal, TypeAlias

from ._dictionary import Dictionary
from ._errors import UsageError

DEFAULT_LEVEL = 6
MOST_ROOM_ON_TRUST = 1 << 30  # An archive's word for its size is not checked until the text is.
_MAX_THREADS = 256
_MAX_LIMIT = (1 << 64) - 1

Options = tuple[object, ...]
Parse: TypeAlias = Literal["auto", "greedy", "free"]
Variant: TypeAlias = Literal["hashed", "ordered"]
Predecessors: TypeAlias = Literal["b-tree", "y-fast"]


def choice(name: str, value: object, *names: object) -> int:
    """The value's place among the names, which are in the order of the library's enum."""
    if value not in names:
        raise UsageError(f"{name} must be one of {', '.join(map(repr, names))}, not {value!r}")
    return names.index(value)


def _within(name: str, value: int | None, low: int, high: int) -> int:
    """The value, or for None the library's zero."""
    if value is not None and not low <= operator.index(value) <= high:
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
    parse: Parse,
    index: bool,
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
        choice("parse", parse, "auto", "greedy", "free"),
        index,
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


def for_letters(
    letter_bits: int, alphabet: str | bytes | None, variant: Variant, predecessors: Predecessors
) -> Options:
    """Those that tries and suffix trees share."""
    choice("letter_bits", letter_bits, 1, 2, 4, 8)
    letters = alphabet.encode() if isinstance(alphabet, str) else bytes(memoryview(alphabet or b""))
    if alphabet is not None and not 0 < len(alphabet) == len(set(letters)) == len(letters):
        raise UsageError("an alphabet is one or more different bytes or ASCII characters")
    if len(letters) > 1 << letter_bits:
        raise UsageError(f"{len(letters)} letters do not fit letter_bits={letter_bits}")
    return (
        (letter_bits, letters),
        choice("variant", variant, "hashed", "ordered"),
        choice("predecessors", predecessors, "b-tree", "y-fast"),
    )
