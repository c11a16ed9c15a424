"""Files, against io.BytesIO as a model, and under the libraries that take them."""

import gc
import io
import os
import random
import tarfile

import pytest

import lzd

SMALL_BLOCK = 64 << 10


@pytest.mark.parametrize("options", [{}, {"threads": 2}, {"output_limit": 1 << 30}])
def test_reads_and_seeks_agree_with_the_model(text, options):
    source = io.BytesIO(b"before" + lzd.compress(text, 1, block_size=SMALL_BLOCK))
    source.seek(6)
    chance, model = random.Random(3), io.BytesIO(text)
    with lzd.open(source, **options) as file:
        for _ in range(300):
            name, *arguments = chance.choice(
                [
                    ("read", chance.randrange(2 * SMALL_BLOCK)),
                    ("read", chance.choice([0, 1, 9, -1])),
                    ("readline",),
                    ("seek", chance.randrange(len(text))),
                    ("seek", -chance.randrange(999), io.SEEK_END),
                    ("seek", -min(model.tell(), 500), io.SEEK_CUR),
                    ("tell",),
                ]
            )
            assert getattr(file, name)(*arguments) == getattr(model, name)(*arguments)
    assert file.closed and not source.closed
    with pytest.raises(ValueError):
        file.read()


def test_a_seek_goes_through_the_index(text):
    class Counting(io.BytesIO):
        count = 0

        def read1(self, size):
            data = super().read1(size)
            self.count += len(data)
            return data

    source = Counting(lzd.compress(text * 20, 1, block_size=SMALL_BLOCK))
    with lzd.open(source) as file:
        file.seek(15 * len(text))
        assert file.read(100) == text[:100]
    assert 0 < source.count < len(source.getvalue()) / 10


@pytest.mark.parametrize("reads_first", [0, 1, 2 * SMALL_BLOCK])
def test_blocks_of_two_versions_are_never_read_as_one_text(reads_first):
    first = random.Random(4).randbytes(6 * SMALL_BLOCK)
    second = bytearray(first)
    early, late = SMALL_BLOCK + 9, 5 * SMALL_BLOCK
    second[early] ^= 1
    second[late] ^= 1
    one, other = (lzd.compress(text, 1, block_size=SMALL_BLOCK) for text in (first, second))
    border = one.index(b"\x85LZD", 3 * SMALL_BLOCK)
    with (
        lzd.open(io.BytesIO(one[:border] + other[border:])) as file,
        pytest.raises(lzd.DamagedError),
    ):
        file.read(reads_first)
        if reads_first <= early:
            file.seek(early)
            file.read(1)
        file.seek(late)
        file.read(1)


def test_the_modes_on_a_path(path):
    with lzd.open(path, "xb") as file:
        assert file.write(b"one\n") == file.tell() == 4
        with pytest.raises(io.UnsupportedOperation):
            file.read()
    with lzd.open(str(path), "a") as file:
        file.writelines([b"two\n", b"three"])
    with pytest.raises(FileExistsError):
        lzd.open(path, "x")
    for mode, options in [("w+", {}), ("w", {"compresslevel": 0}), ("w", {"encoding": "ascii"})]:
        with pytest.raises(lzd.UsageError):
            lzd.open(path, mode, **options)
    with pytest.raises(LookupError):
        lzd.open(path, "wt", encoding="no such")
    with lzd.open(bytes(path)) as file:
        for _ in file:
            break
        assert list(file) == [b"two\n", b"three"]
        with pytest.raises(io.UnsupportedOperation):
            file.write(b"")


def test_text_mode(path, text):
    with lzd.open(path, "wt", encoding="utf-8", newline="\r\n") as file:
        file.write("żółw\n" + text.decode())
    assert path.read_bytes() == lzd.compress(("żółw\n".encode() + text).replace(b"\n", b"\r\n"))
    with lzd.open(path, "rt", encoding="utf-8") as file:
        assert file.readline() == "żółw\n"
        place = file.tell()
        assert file.read() == text.decode()
        file.seek(place)
        assert list(file) == text.decode().splitlines(keepends=True)


def test_a_file_that_is_dropped_is_finished(path):
    lzd.open(path, "w").write(b"kept")
    gc.collect()
    assert [line for line in lzd.open(path)] == [b"kept"]


def test_a_flush_reaches_the_other_end_of_a_pipe():
    ends = os.pipe()
    with open(ends[0], "rb") as source, open(ends[1], "wb") as sink:
        with lzd.open(source) as reader, lzd.open(sink, "w", live=True) as writer:
            assert not reader.seekable()
            for line in (b"first\n", b"second\n"):
                writer.write(line)
                writer.flush()
                assert reader.readline() == line


def test_short_writes_lose_nothing(text):
    class Slow(io.BytesIO):
        def write(self, data):
            return super().write(data[:1000])

    sink = Slow()
    with lzd.open(sink, "w") as file:
        file.write(text)
    assert lzd.decompress(sink.getvalue()) == text


def test_an_error_of_the_archives_file_comes_through():
    class Broken:
        def read(self, _):
            raise ConnectionError

        write = read

    with pytest.raises(ConnectionError), lzd.open(Broken()) as file:
        file.read()
    with pytest.raises(ConnectionError), lzd.open(Broken(), "wt", encoding="ascii") as file:
        file.write("lost")
    assert file.closed


def test_sound_lines_come_before_the_error(text):
    archive, lines = lzd.compress(text, block_size=SMALL_BLOCK), []
    with pytest.raises(lzd.TruncatedError), lzd.open(io.BytesIO(archive[:-9999])) as file:
        lines.extend(file)
    assert len(lines) > 5000 and text.startswith(b"".join(lines))


@pytest.mark.parametrize("size", [0, 1, 300000])
def test_reading_all_checks_all(text, size):
    archive = lzd.compress(text[:size], 1, block_size=SMALL_BLOCK)
    assert lzd.open(io.BytesIO(archive * 2)).read() == text[:size] * 2
    with pytest.raises(lzd.TruncatedError):
        lzd.open(io.BytesIO(archive[:-1])).read()
    with pytest.raises(lzd.TrailingDataError):
        lzd.open(io.BytesIO(archive + b"garbage")).read()


def test_tarfile(path, text):
    with lzd.open(path, "w") as file, tarfile.open(fileobj=file, mode="w") as tar:
        for number in range(3):
            member = tarfile.TarInfo(f"file{number}")
            member.size = len(text) - number
            tar.addfile(member, io.BytesIO(text[number:]))
    with lzd.open(path) as file, tarfile.open(fileobj=file) as tar:
        for number in (2, 0, 1):
            assert tar.extractfile(f"file{number}").read() == text[number:]


@pytest.mark.parametrize("kind", ["b", "t"])
def test_pandas(path, kind):
    pandas = pytest.importorskip("pandas")
    table = pandas.DataFrame({"number": range(5000), "word": ["a", "b"] * 2500})
    with lzd.open(path, "w" + kind) as file:
        table.to_csv(file, index=False)
    assert pandas.read_csv(lzd.open(path, "r" + kind)).equals(table)
