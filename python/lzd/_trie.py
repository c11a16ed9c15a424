"""The packed compact trie, as a mapping with marks."""

from __future__ import annotations

import functools
import reprlib
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping, MutableMapping
from typing import TYPE_CHECKING, Any, AnyStr, TypeVar

from . import _native, _options

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

_Value = TypeVar("_Value")
_Self = TypeVar("_Self", bound="_Trie[Any, Any]")


class _Trie(MutableMapping[AnyStr, _Value]):
    _trie: _native.Trie
    _has_marks: bool

    def __init__(
        self,
        items: Mapping[AnyStr, _Value] | Iterable[tuple[AnyStr, _Value]] = (),
        /,
        *,
        letter_bits: int = 8,
        alphabet: str | bytes | None = None,
        variant: _options.Variant = "hashed",
        predecessors: _options.Predecessors = "b-tree",
    ) -> None:
        self._options = _options.for_letters(letter_bits, alphabet, variant, predecessors)
        self._keywords: dict[str, Any] = {
            name: value
            for name, value, default in [
                ("letter_bits", letter_bits, 8),
                ("alphabet", alphabet, None),
                ("variant", variant, "hashed"),
                ("predecessors", predecessors, "b-tree"),
            ]
            if value != default
        }
        self.clear()
        self.update(items)

    @abstractmethod
    def _encode(self, key: object) -> ReadableBuffer: ...

    @abstractmethod
    def _decode(self, key: bytes) -> AnyStr: ...

    def _found(self, key: AnyStr) -> tuple[_Value, bool]:
        found = self._trie.get(self._encode(key))
        if found is None:
            raise KeyError(key)
        return found

    def __len__(self) -> int:
        return len(self._trie)

    def __contains__(self, key: object) -> bool:
        return self._trie.get(self._encode(key)) is not None

    def __getitem__(self, key: AnyStr) -> _Value:
        return self._found(key)[0]

    def __setitem__(self, key: AnyStr, value: _Value) -> None:
        self._trie.put(self._encode(key), value)

    def __delitem__(self, key: AnyStr) -> None:
        if not self._trie.delete(self._encode(key)):
            raise KeyError(key)

    def __iter__(self) -> Iterator[AnyStr]:
        return (key for key, _ in self._below(b""))

    def _below(self, prefix: bytes) -> Iterator[tuple[AnyStr, _Value]]:
        # Each step searches anew, so the trie may change between two.
        item = self._trie.first(prefix)
        while item and item[0].startswith(prefix):
            yield self._decode(item[0]), item[1]
            item = self._trie.after(item[0])

    def items_with_prefix(self, prefix: AnyStr) -> Iterator[tuple[AnyStr, _Value]]:
        """The keys that start with `prefix` and their values, in order."""
        return self._below(bytes(self._encode(prefix)))

    def keys_with_prefix(self, prefix: AnyStr) -> Iterator[AnyStr]:
        """The keys that start with `prefix`, in order."""
        return (key for key, _ in self.items_with_prefix(prefix))

    def count_with_prefix(self, prefix: AnyStr) -> int:
        """The number of keys that start with `prefix`."""
        return self._trie.count(self._encode(prefix))

    def longest_prefix(self, string: AnyStr) -> tuple[AnyStr, _Value] | None:
        """The longest key with which `string` starts and its value, if there is one."""
        item = self._trie.longest(self._encode(string))
        return None if item is None else (self._decode(item[0]), item[1])

    def mark(self, key: AnyStr) -> None:
        """Mark a key. Marks slow down insertion, so a trie is rebuilt for them at its first."""
        self._found(key)
        if not self._has_marks:
            trie = _native.Trie(*self._options, True)
            for other, value in self._below(b""):
                trie.put(self._encode(other), value)
            self._trie, self._has_marks = trie, True
        self._trie.mark(self._encode(key))

    def unmark(self, key: AnyStr) -> None:
        if self.is_marked(key):
            self._trie.unmark(self._encode(key))

    def is_marked(self, key: AnyStr) -> bool:
        return self._found(key)[1]

    def nearest_marked(self, string: AnyStr | memoryview) -> tuple[AnyStr, _Value] | None:
        """Follow `string` down, and give the nearest marked ancestor of where that ends, if any."""
        letters = self._encode(string)
        item = self._trie.nearest_marked(letters) if self._has_marks else None
        return None if item is None else (self._decode(item[0]), item[1])

    def clear(self) -> None:
        self._trie, self._has_marks = _native.Trie(*self._options, False), False

    def _marked(self) -> list[tuple[AnyStr, _Value]]:
        items = self._below(b"") if self._has_marks else iter(())
        return [item for item in items if self.is_marked(item[0])]

    def copy(self: _Self) -> _Self:
        other = type(self)(self._below(b""), **self._keywords)
        other.__setstate__(self._marked())
        return other

    def __reduce__(self) -> tuple[Any, ...]:
        make = functools.partial(type(self), **self._keywords)
        return make, (), self._marked(), None, self._below(b"")

    def __setstate__(self, marked: list[tuple[AnyStr, _Value]]) -> None:
        for key, value in marked:
            self[key] = value
            self.mark(key)

    @reprlib.recursive_repr()
    def __repr__(self) -> str:
        keywords = "".join(f", {name}={value!r}" for name, value in self._keywords.items())
        return f"{type(self).__name__}({dict(self._below(b''))!r}{keywords})"


class Trie(_Trie[str, _Value]):
    """A mutable mapping from str to anything, in the order of its keys, with prefix search.

    Letters have `letter_bits` bits. With an `alphabet`, such as "ACGT", each character of a key is
    one letter, and keys are in the alphabet's order. Without, a key's bytes are packed letters.
    `variant` and `predecessors` choose among the paper's structures, and change no answer.
    """

    def _encode(self, key: object) -> bytes:
        if not isinstance(key, str):
            raise TypeError(f"keys are str, not {type(key).__name__}")
        return key.encode("utf-8", "surrogatepass")

    def _decode(self, key: bytes) -> str:
        return key.decode("utf-8", "surrogatepass")


class BytesTrie(_Trie[bytes, _Value]):
    """A Trie whose keys are bytes."""

    def _encode(self, key: Any) -> ReadableBuffer:
        if isinstance(key, bytes):
            return key
        view = memoryview(key)
        return view if view.c_contiguous else bytes(view)

    def _decode(self, key: bytes) -> bytes:
        return key
