"""The packed compact trie, as a mapping."""

from __future__ import annotations

import reprlib
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping, MutableMapping
from typing import Any, AnyStr, TypeVar

from . import _native

_Value = TypeVar("_Value")
_Self = TypeVar("_Self", bound="_Trie[Any, Any]")
_MISSING = object()


class _Trie(MutableMapping[AnyStr, _Value]):
    def __init__(
        self, items: Mapping[AnyStr, _Value] | Iterable[tuple[AnyStr, _Value]] = (), /
    ) -> None:
        self._trie = _native.Trie()
        self.update(items)

    @abstractmethod
    def _encode(self, key: object) -> bytes: ...

    @abstractmethod
    def _decode(self, key: bytes) -> AnyStr: ...

    def __len__(self) -> int:
        return len(self._trie)

    def __contains__(self, key: object) -> bool:
        return self._trie.get(self._encode(key), _MISSING) is not _MISSING

    def __getitem__(self, key: AnyStr) -> _Value:
        value: _Value = self._trie.get(self._encode(key), _MISSING)
        if value is _MISSING:
            raise KeyError(key)
        return value

    def __setitem__(self, key: AnyStr, value: _Value) -> None:
        self._trie.put(self._encode(key), value)

    def __delitem__(self, key: AnyStr) -> None:
        if not self._trie.delete(self._encode(key)):
            raise KeyError(key)

    def __iter__(self) -> Iterator[AnyStr]:
        return (key for key, _ in self._below(b""))

    def _below(self, prefix: bytes) -> Iterator[tuple[AnyStr, _Value]]:
        # Each step searches anew, so the trie may change between two.
        item = self._trie.first_from(prefix)
        while item and item[0].startswith(prefix):
            yield self._decode(item[0]), item[1]
            item = self._trie.first_from(item[0] + b"\0")

    def items_with_prefix(self, prefix: AnyStr) -> Iterator[tuple[AnyStr, _Value]]:
        """The keys that start with `prefix` and their values, in order."""
        return self._below(self._encode(prefix))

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

    def clear(self) -> None:
        self._trie = _native.Trie()

    def copy(self: _Self) -> _Self:
        return type(self)(self._below(b""))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (), None, None, self._below(b"")

    @reprlib.recursive_repr()
    def __repr__(self) -> str:
        return f"{type(self).__name__}({dict(self._below(b''))!r})"


class Trie(_Trie[str, _Value]):
    """A mutable mapping from str to anything, in the order of its keys, with prefix search."""

    def _encode(self, key: object) -> bytes:
        if not isinstance(key, str):
            raise TypeError(f"keys are str, not {type(key).__name__}")
        return key.encode("utf-8", "surrogatepass")

    def _decode(self, key: bytes) -> str:
        return key.decode("utf-8", "surrogatepass")


class BytesTrie(_Trie[bytes, _Value]):
    """A Trie whose keys are bytes."""

    def _encode(self, key: object) -> bytes:
        return key if isinstance(key, bytes) else bytes(memoryview(key))  # type: ignore[arg-type]

    def _decode(self, key: bytes) -> bytes:
        return key
