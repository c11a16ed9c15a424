"""The installed package, its page, and the archives of earlier releases."""

import ctypes
import hashlib
import importlib.metadata
import re
from pathlib import Path

import lzd

TOP = Path(__file__).parents[2]


def test_it_has_its_version_and_types():
    assert lzd.__version__ == importlib.metadata.version("lzd")
    for name in ("py.typed", "_native.pyi"):
        assert Path(lzd.__file__).with_name(name).exists()


def test_the_library_inside_is_not_exported():
    assert not hasattr(ctypes.CDLL(lzd._native.__file__), "lzd_compress")


def test_the_examples_of_the_page_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (TOP / "docs/python.md").read_text("utf-8")
    examples, names = re.findall(r"```python\n(.*?)```", page, re.DOTALL), {}
    assert len(examples) >= 4
    for example in examples:
        exec(example, names)
    assert [name for name in lzd.__all__ if name not in page] == []


def test_the_frozen_archives_of_version_1_open():
    sums = [line.split() for line in (TOP / "testdata/v1/texts.sha256").read_text().splitlines()]
    assert sums
    for digest, name in sums:
        archive = (TOP / "testdata/v1" / f"{name}.lzd").read_bytes()
        assert hashlib.sha256(lzd.decompress(archive)).hexdigest() == digest
