"""Text that an archive may copy from without holding it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from . import _native
from ._errors import UsageError

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer


class Dictionary:
    """Any bytes, prepared once for any number of calls and threads.

    With `old_version` the bytes are an earlier version of what is compressed, and archives are
    patches. To restore, either kind serves for both.
    """

    def __init__(self, data: ReadableBuffer, *, old_version: bool = False) -> None:
        self.__setstate__(
            (data if isinstance(data, bytes) else bytes(memoryview(data)), old_version)
        )

    @property
    def data(self) -> bytes:
        """The bytes, as `lzdc -D` reads them from a file."""
        return self._state[0]

    @property
    def id(self) -> int:
        """What archives record of it: the low 32 bits of its XXH3."""
        return self._prepared.id()

    def __getstate__(self) -> tuple[bytes, bool]:
        return self._state

    def __setstate__(self, state: tuple[bytes, bool]) -> None:
        self._state = state
        self._prepared = _native.Dictionary(*state)

    def __repr__(self) -> str:
        return f"<lzd.Dictionary {self.id:08x} of {len(self.data)} bytes>"


def train_dictionary(samples: Iterable[ReadableBuffer], size: int = 110 << 10) -> Dictionary:
    """Make a dictionary of at most `size` bytes from typical records."""
    if not 1 << 10 <= size <= 16 << 20:
        raise UsageError("size must be from 1 KiB to 16 MiB")
    pieces = [bytes(memoryview(sample)) for sample in samples]
    if not any(pieces):
        raise UsageError("the samples are empty")
    return Dictionary(_native.train(b"".join(pieces), tuple(map(len, pieces)), size))
