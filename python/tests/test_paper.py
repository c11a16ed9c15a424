"""The factorization, marks and suffix trees, against naive models and the example."""

import copy
import io
import pickle
import random
import runpy
from pathlib import Path

import pytest

import lzd

EXAMPLE = Path(__file__).parents[2] / "examples/factors.py"
STRUCTURES = [{}, {"variant": "ordered"}, {"predecessors": "y-fast"}]
LETTERS = [{}, {"letter_bits": 1}, {"letter_bits": 2, "alphabet": "abc"}]


def test_the_factors_of_a_known_text():
    assert list(lzd.factors(b"abaaabababaabbabab")) == [
        (0, 2, 97, 98),
        (2, 2, 97, 97),
        (4, 4, 256, 256),
        (8, 4, 256, 257),
        (12, 2, 98, 98),
        (14, 4, 258, None),
    ]


def test_the_example_computes_the_same_factors(text):
    factorize = runpy.run_path(str(EXAMPLE))["factorize"]
    binary = bytes(random.Random(7).choices(b"\0\xff", k=9999))
    for data in (b"", b"a", b"a" * 9999, binary, text[:70000]):
        assert list(factorize(data)) == list(lzd.factors(data))


def test_each_parse_reaches_the_library(text):
    archives = {parse: lzd.compress(text, parse=parse) for parse in ("greedy", "free")}
    assert archives["greedy"] != archives["free"]
    for parse, archive in archives.items():
        sink = io.BytesIO()
        with lzd.open(sink, "w", parse=parse) as file:
            file.write(text)
        assert sink.getvalue() == archive and lzd.decompress(archive) == text


@pytest.mark.parametrize("structure", STRUCTURES)
@pytest.mark.parametrize("letters", LETTERS)
def test_marks_agree_with_a_set(structure, letters):
    chance, trie, keys, marked = random.Random(8), lzd.Trie(**structure, **letters), {}, set()
    for step in range(600):
        key = "".join(chance.choices(["a", "b", "c" * 19], k=chance.randrange(5)))
        if key not in keys:
            trie[key] = keys[key] = step
        elif chance.random() < 0.6:
            trie.mark(key)
            marked.add(key)
        else:
            marked.discard(key)
            trie.unmark(key) if step % 2 else (trie.pop(key), keys.pop(key))
        above = [(other, keys[other]) for other in marked if key.startswith(other)]
        assert trie.nearest_marked(key + "?") == max(above, default=None)
        assert key + "?" not in trie and trie.count_with_prefix(key + "?") == 0
    for twin in (trie, trie.copy(), copy.deepcopy(trie), pickle.loads(pickle.dumps(trie))):
        assert list(twin.items()) == sorted(keys.items()) and repr(twin) == repr(trie)
        assert set(filter(twin.is_marked, twin)) == marked
    with pytest.raises(KeyError):
        trie.mark("b" * 9)


def starts_of_code_words(text):
    at = 0
    while at < len(text):
        yield at
        at += 1 if text[at : at + 1] == b"a" else 2


@pytest.mark.parametrize("structure", STRUCTURES)
@pytest.mark.parametrize(
    ("options", "letters", "is_sampled"),
    [
        ({}, "ab", lambda text, at: True),
        ({"every": 3, "letter_bits": 2, "alphabet": "cba"}, "abc", lambda text, at: at % 3 == 0),
        ({"sampling": "words"}, "ab \n", lambda text, at: at == 0 or text[at - 1] in b" \n"),
        ({"delimiters": b","}, "a ,", lambda text, at: at == 0 or text[at - 1] in b","),
        ({"sampling": "utf8"}, "aé€", lambda text, at: text[at] & 0xC0 != 0x80),
        ({"code": [b"a", b"ba", b"bb"]}, "ab", lambda text, at: at in starts_of_code_words(text)),
    ],
)
def test_a_growing_tree_agrees_with_a_scan(structure, options, letters, is_sampled):
    chance, tree, text = random.Random(9), lzd.SuffixTree(**options, **structure), b""
    for _ in range(60):
        piece = "".join(chance.choices(letters, k=chance.randrange(1, 6))).encode()
        tree.append(piece)
        text += piece
        for pattern in (b"", b"?", piece, text[chance.randrange(len(text)) :][:4]):
            found = [at for at in range(len(text)) if text.startswith(pattern, at)]
            found = [at for at in found if is_sampled(text, at)]
            assert tree.find(pattern) == found and tree.count(pattern) == len(found)
            assert (pattern in tree, len(tree)) == (bool(found), len(text))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"letter_bits": 3}, "letter_bits"),
        ({"letter_bits": 1, "alphabet": "abc"}, "do not fit"),
        ({"alphabet": "aa"}, "different"),
        ({"text": "GATN", "alphabet": "ACGT"}, "at 3, is not in the alphabet"),
        ({"variant": "other"}, "variant"),
        ({"every": 0}, "every"),
        ({"every": 2, "sampling": "words"}, "own sampling"),
        ({"code": [b"a", b"ab"]}, "word 0 begins word 1"),
        ({"sampling": "code"}, "one or more words"),
    ],
)
def test_a_bad_option_is_named(options, cause):
    with pytest.raises(lzd.UsageError, match=cause):
        lzd.SuffixTree(**options)
