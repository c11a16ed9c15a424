"""gzip files, the hooks of other libraries, appending, healing and recovery."""

import gzip
import io
import shutil
import tarfile
import warnings
import zipfile

import pytest

import lzd

SMALL_BLOCK = 64 << 10


def flipped(archive):
    middle = len(archive) // 2
    return archive[:middle] + bytes([archive[middle] ^ 1]) + archive[middle + 1 :]


def test_gzip_is_read_too(path, text):
    path.write_bytes(gzip.compress(text, 1))
    with lzd.open(path, "rt") as file:
        assert list(file) == text.decode().splitlines(keepends=True)
    with lzd.open(io.BytesIO(path.read_bytes()), output_limit=len(text)) as file:
        assert file.seek(-9, io.SEEK_END) == file.tell() and file.read() == text[-9:]
    for read in (list, lambda file: file.read()):
        with lzd.open(path, output_limit=len(text) - 1) as file, pytest.raises(lzd.LimitError):
            read(file)


def test_shutil(tmp_path, text):
    lzd.register()
    lzd.register()
    (tmp_path / "tree/below").mkdir(parents=True)
    (tmp_path / "tree/below/file").write_bytes(text)
    name = shutil.make_archive(str(tmp_path / "tree/all"), "lzdtar", tmp_path / "tree")
    assert name == str(tmp_path / "tree/all.tar.lzd")
    shutil.unpack_archive(name, tmp_path / "copy")
    assert [path.name for path in (tmp_path / "copy").iterdir()] == ["below"]
    assert (tmp_path / "copy/below/file").read_bytes() == text
    with open(name, "ab") as file:
        file.write(b"garbage")
    with pytest.raises(lzd.TrailingDataError):
        shutil.unpack_archive(name, tmp_path / "copy")


def test_shutil_unpacks_only_tar_files_and_only_into_the_directory(tmp_path, path):
    lzd.register()
    with lzd.open(path, "w") as file, tarfile.open(fileobj=file, mode="w") as tar:
        tar.addfile(tarfile.TarInfo("../outside"))
    for archive in (path.read_bytes(), b"plain text", lzd.compress(b"no tar")):
        path.write_bytes(archive)
        with pytest.raises(shutil.ReadError):
            shutil.unpack_archive(path, tmp_path / "inside", "lzdtar")
    assert not (tmp_path / "outside").exists()


def test_fsspec(path):
    fsspec = pytest.importorskip("fsspec")
    lzd.register()
    for mode in ("wt", "at"):
        with fsspec.open(path, mode, compression="infer") as file:
            file.write("line\n")
    assert lzd.decompress(path.read_bytes()) == b"line\nline\n"
    with fsspec.open(path, "rt", compression="infer") as file:
        assert list(file) == ["line\n", "line\n"]


def test_zipfile_and_seeks_before_the_start():
    plain = io.BytesIO()
    with zipfile.ZipFile(plain, "w") as members:
        members.writestr("name", "text")
        members.comment = b"It has zipfile search the last 64 KiB."
    with lzd.open(io.BytesIO(lzd.compress(plain.getvalue()))) as file:
        assert zipfile.ZipFile(file).read("name") == b"text"
        assert [file.seek(-9999, whence=whence) for whence in range(3)] == [0, 0, 0]
        assert file.read(size=1) + file.readline(size=1) + file.read1(size=1) == b"PK\3"


@pytest.mark.parametrize("mode", [None, "ab", "r+b"])
def test_nothing_is_appended_where_it_could_not_be_read(path, text, mode):
    def append():
        with open(path, mode or "rb") as sink, lzd.open(sink if mode else path, "a") as file:
            file.write(b"more")

    archive = lzd.compress(text, 1, block_size=SMALL_BLOCK)
    for data, kind in [
        (archive[:-30], lzd.TruncatedError),
        (archive + bytes(512), lzd.TrailingDataError),
        (gzip.compress(b""), lzd.ForeignError),
    ]:
        path.write_bytes(data)
        with pytest.raises(kind):
            append()
        assert path.read_bytes() == data
    path.write_bytes(archive)
    append()
    assert lzd.decompress(path.read_bytes()) == text + b"more"


@pytest.mark.parametrize("encoding", ["utf-16", "utf-32", "utf-8-sig"])
def test_a_text_has_one_byte_order_mark(path, encoding):
    for first in ("", "one"):
        with lzd.open(path, "wt", encoding=encoding) as file:
            file.writelines(first)
        with lzd.open(path, "at", encoding=encoding) as file:
            file.write("two")
        assert lzd.decompress(path.read_bytes()) == (first + "two").encode(encoding)


@pytest.mark.parametrize("start", [0, 99])
def test_healing_gives_one_warning_and_loses_nothing_as_an_error(path, text, start):
    path.write_bytes(flipped(lzd.compress(text, 1, protection=10)))
    with lzd.open(path) as file, warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(lzd.HealedWarning, match=path.name):
            file.seek(start)
            file.read()
        assert file.read() == text[start:]
    with pytest.warns(lzd.HealedWarning):
        assert lzd.LzdDecompressor().decompress(path.read_bytes()) == text


def test_recovery_lists_its_losses(tmp_path, path, text):
    archive, output = lzd.compress(text, 1, block_size=SMALL_BLOCK), tmp_path / "saved"
    assert lzd.recover(io.BytesIO(archive), io.BytesIO()) == (len(text), [], None)
    with pytest.raises(lzd.ForeignError):
        lzd.recover(io.BytesIO(text), output)
    path.write_bytes(flipped(archive))
    saved, (loss,), fault = lzd.recover(path, output)
    assert (loss.kind, saved, type(fault)) == ("filled", len(text) - loss.size, lzd.DamagedError)
    assert 0 < loss.size <= SMALL_BLOCK
    after = loss.offset + loss.size
    assert output.read_bytes() == text[: loss.offset] + bytes(loss.size) + text[after:]
    with pytest.raises(FileExistsError):
        lzd.recover(path, path)
