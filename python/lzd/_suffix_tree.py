"""The online sparse suffix tree."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from typing import TYPE_CHECKING, Literal, TypeAlias

from . import _native, _options
from ._errors import UsageError

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

_String: TypeAlias = "ReadableBuffer | str"


class SuffixTree:
    """An index of the sampled positions of a text, which can be searched while the text grows.

    `sampling` says which positions: with "every", the multiples of `every`, by default all; with
    "words", those after one of the `delimiters`, by default white space; with "utf8", the starts of
    characters; with "code", the starts of the words of a prefix-free `code`. Any of those three
    arguments implies its sampling. The other options are Trie's.

    Strings are bytes, or with an `alphabet` also str. Positions and lengths count letters.
    """

    def __init__(
        self,
        text: _String = b"",
        *,
        sampling: Literal["every", "words", "utf8", "code"] | None = None,
        every: int | None = None,
        delimiters: _String | None = None,
        code: Iterable[_String] | None = None,
        letter_bits: int = 8,
        alphabet: str | bytes | None = None,
        variant: _options.Variant = "hashed",
        predecessors: _options.Predecessors = "b-tree",
    ) -> None:
        options = _options.for_letters(letter_bits, alphabet, variant, predecessors)
        self._has_alphabet = alphabet is not None
        has_bytes = letter_bits == 8 and alphabet is None
        arguments = {"every": every, "words": delimiters, "code": code}
        implied = [name for name, value in arguments.items() if value is not None]
        name = sampling or [*implied, "every"][0]
        number = _options.choice("sampling", name, "words", "every", "utf8", "code")
        if implied not in ([], [name]):
            raise UsageError("every, delimiters and code each go with their own sampling only")
        if every is not None and operator.index(every) < 1:
            raise UsageError(f"every must be at least 1, not {every}")
        if not has_bytes and (name == "utf8" or (name == "words" and delimiters is None)):
            raise UsageError("UTF-8 and white space need letters of 8 bits, and no alphabet")
        if name == "words":
            code = [b" \t\r\n" if delimiters is None else delimiters]
        words = tuple(map(self._encode, code or ()))
        if name == "code" and not (words and all(words)):
            raise UsageError("a code has one or more words, none of them empty")
        self._tree = _native.Tree(*options, number, every or 1, words)
        self.append(text)

    def _encode(self, string: _String) -> ReadableBuffer:
        if not isinstance(string, str):
            return string
        if not self._has_alphabet:
            raise TypeError("without an alphabet, strings are bytes: encode the str")
        return string.encode("utf-8", "surrogatepass")

    def append(self, piece: _String) -> None:
        """Add to the text. After an exception, len() tells how much of it there is."""
        self._tree.append(self._encode(piece))

    def find(self, pattern: _String) -> list[int]:
        """The sampled positions at which `pattern` starts, in order."""
        return sorted(self._tree.locate(self._encode(pattern)))

    def count(self, pattern: _String) -> int:
        """The number of those positions, without listing them."""
        return self._tree.count(self._encode(pattern))

    def __contains__(self, pattern: _String) -> bool:
        return self._tree.contains(self._encode(pattern))

    def __len__(self) -> int:
        return len(self._tree)
