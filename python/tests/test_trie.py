"""The trie against a dict, and the references that it holds."""

import gc
import pickle
import random
import weakref

import pytest

import lzd


@pytest.mark.parametrize(
    ("kind", "letters"),
    [(lzd.Trie, ["\0", "a", "abcdefghi", "é", "\udc80", "😀"]), (lzd.BytesTrie, [b"\0", b"\xff"])],
)
def test_random_operations_agree_with_a_dict(kind, letters):
    chance, trie, model = random.Random(4), kind(), {}
    for step in range(2000):
        key = letters[0][:0].join(chance.choices(letters, k=chance.randrange(5)))
        if chance.random() < 0.6:
            trie[key] = model[key] = [step]
        else:
            assert trie.pop(key, None) is model.pop(key, None)
        assert (key in trie, len(trie)) == (key in model, len(model))
        if step % 10 == 0:
            below = sorted(item for item in model.items() if item[0].startswith(key))
            assert list(trie.items_with_prefix(key)) == below
            assert trie.count_with_prefix(key) == len(below)
            above = [item for item in model.items() if key.startswith(item[0])]
            assert trie.longest_prefix(key) == max(above, default=None)
    assert list(trie) == sorted(model)
    assert trie == model == trie.copy() == pickle.loads(pickle.dumps(trie))


def test_missing_and_wrong_keys():
    trie = lzd.Trie({"a": None})
    assert trie["a"] is None and repr(trie) == "Trie({'a': None})"
    with pytest.raises(KeyError):
        del trie["ab"]
    with pytest.raises(TypeError):
        trie[b"a"] = 1
    with pytest.raises(TypeError):
        lzd.BytesTrie()[5] = 1


def test_keys_may_be_deleted_during_a_walk():
    trie = lzd.Trie((str(number), number) for number in range(100))
    for key in trie.keys_with_prefix("1"):
        del trie[key]
    assert sorted(trie.values()) == [0, *range(2, 10), *range(20, 100)]


def test_values_are_released():
    class Value:
        pass

    trie = lzd.Trie({key: Value() for key in "abc"})
    references = [weakref.ref(value) for value in trie.values()]
    trie["a"] = trie
    del trie["b"]
    assert [reference() is None for reference in references] == [True, True, False]
    del trie
    gc.collect()
    assert references[2]() is None
