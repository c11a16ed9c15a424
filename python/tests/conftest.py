import random

import pytest


@pytest.fixture(scope="session")
def text():
    """About 400 kB of lines, which is several of the smallest blocks."""
    chance = random.Random(1)
    words = [chance.randbytes(chance.randint(1, 5)).hex() for _ in range(500)]
    lines = (f"{n},{' '.join(chance.choices(words, k=5))}\n" for n in range(10000))
    return "".join(lines).encode()


@pytest.fixture
def path(tmp_path):
    return tmp_path / "file.lzd"
