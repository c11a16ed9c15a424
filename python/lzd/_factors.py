"""The LZD factorization by itself."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from . import _native

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

_NO_HALF = 0xFFFFFFFF


class Factor(NamedTuple):
    """Halves 0-255 are bytes, and factors count from 256. The last may have no right half."""

    offset: int
    length: int
    left: int
    right: int | None


def factors(data: ReadableBuffer) -> Iterator[Factor]:
    """The exact greedy factors of the whole of `data`, which may have up to 2 GiB."""
    return (
        Factor(offset, length, left, None if right == _NO_HALF else right)
        for offset, length, left, right in struct.iter_unpack("=4I", _native.factorize(data))
    )
