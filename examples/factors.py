"""LZD as in the appendix of "Packed Compact Tries": prints the factors of the first argument."""

import os
import sys
from collections.abc import Iterator

import lzd


def factorize(text: bytes) -> Iterator[lzd.Factor]:
    trie: lzd.BytesTrie[int] = lzd.BytesTrie()
    view = memoryview(text)  # Its slices are no copies.

    def half(start: int) -> tuple[int, int]:
        """Where it ends, and its number: the nearest marked ancestor, or else one letter."""
        phrase, number = trie.nearest_marked(view[start:]) or (b"?", text[start])
        return start + len(phrase), number

    start = 0
    while start < len(text):
        middle, left = half(start)
        end, right = half(middle) if middle < len(text) else (middle, None)
        yield lzd.Factor(start, end - start, left, right)
        trie.setdefault(text[start:end], 256 + len(trie))
        trie.mark(text[start:end])
        start = end


if __name__ == "__main__":
    for factor in factorize(os.fsencode(sys.argv[1])):
        print(factor)
