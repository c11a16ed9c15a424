import io
import tarfile

import pytest

import lzd

LINES = [b"request %016x done\n" % (i * 0x9E3779B97F4A7C15 % 2**64) for i in range(20000)]
LOG = b"".join(LINES)


def packed(text, index=True):
    return io.BytesIO(lzd.compress(text, 1, block_size=1 << 16, index=index))


def test_candidates_hold_the_line_and_little_else(tmp_path):
    with lzd.open(tmp_path / "log.lzd", "w", block_size=1 << 16, index=True) as file:
        file.write(LOG)
    found = lzd.candidates(tmp_path / "log.lzd", LINES[12345].upper())
    assert sum(stretch.size for stretch in found) < len(LOG) / 2
    numbered = {
        number: line
        for offset, size, first in found
        for number, line in enumerate(LOG[offset : offset + size].splitlines(True), first)
    }
    assert numbered[12346] == LINES[12345]
    assert lzd.candidates(packed(LOG, False), b"absent") == [(0, len(LOG), 1)]


@pytest.mark.parametrize("index", [True, False])
def test_lines_from_either_end(index):
    archive = packed(LOG, index)
    assert lzd.read_lines(archive, 9999, 3) == LINES[9998:10001]
    assert lzd.read_lines(archive, -20) == LINES[-20:]
    assert lzd.read_lines(archive, 10**30) == []
    with pytest.raises(lzd.UsageError):
        lzd.read_lines(archive, 0)


@pytest.mark.parametrize("index", [True, False])
def test_a_member_is_a_tar_of_its_own(index):
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode="w", pax_headers={"comment": "global"}) as tar:
        for name in "log", "é" * 200:
            info = tarfile.TarInfo(name)
            info.size = len(LOG)
            tar.addfile(info, io.BytesIO(LOG))
    first, second = lzd.members(packed(out.getvalue(), index))
    assert (first.name, first.type, second.name) == ("log", tarfile.REGTYPE, "é" * 200)
    with tarfile.open(fileobj=io.BytesIO(out.getvalue()[second.offset :][: second.size])) as tar:
        assert tar.extractfile(second.name).read() == LOG
    with pytest.raises(lzd.TruncatedError):
        lzd.members(packed(out.getvalue()[:9999], index))
    with pytest.raises(lzd.ForeignError):
        lzd.members(packed(LOG, index))


def test_a_damaged_index_gives_a_warning_and_the_right_answer():
    archive = packed(LOG)
    archive.getbuffer()[-30] ^= 1
    with pytest.warns(lzd.IndexWarning):
        assert lzd.read_lines(archive, -2) == LINES[-2:]
