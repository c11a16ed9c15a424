"""One call, a piece at a time, dictionaries and errors."""

import array
import pickle
import random
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import lzd

SMALL_BLOCK = 64 << 10


@pytest.mark.parametrize("level", range(1, 10))
def test_every_level_round_trips(text, level):
    archive = lzd.compress(text[:50000], level)
    assert len(archive) < 25000
    assert lzd.decompress(archive) == text[:50000]
    assert lzd.decompressed_size(archive) == 50000


@pytest.mark.parametrize(
    "data", [b"", b"x", bytearray(b"abc"), array.array("i", range(999)), bytes(9 << 20)], ids=len
)
def test_any_buffer_will_do(data):
    assert lzd.decompress(memoryview(lzd.compress(data, 1))) == bytes(data)


def test_str_is_refused():
    with pytest.raises(TypeError):
        lzd.compress("text")


def test_frames_follow_one_another():
    assert lzd.decompress(lzd.compress(b"one ") + lzd.compress(b"two")) == b"one two"


def test_threads_change_no_byte(text):
    archive = lzd.compress(text, block_size=SMALL_BLOCK)
    assert lzd.compress(text, block_size=SMALL_BLOCK, threads=3) == archive
    assert lzd.decompress(archive, threads=3) == text


def test_a_long_window_finds_far_repeats():
    noise = random.Random(2).randbytes(200000)
    archive = lzd.compress(2 * noise, block_size=SMALL_BLOCK, long_window=1 << 20)
    assert len(archive) < 1.1 * len(noise)
    assert lzd.decompress(archive) == 2 * noise


def test_protection_heals(text):
    archive = bytearray(lzd.compress(text, protection=10))
    archive[5000] ^= 1
    with pytest.warns(lzd.HealedWarning) as caught:
        assert lzd.decompress(archive) == text
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    "options",
    [
        {"compresslevel": 0},
        {"threads": -1},
        {"block_size": 2**32 + SMALL_BLOCK},
        {"protection": 101},
    ],
)
def test_a_bad_option_is_named(options):
    with pytest.raises(lzd.UsageError, match=next(iter(options))):
        lzd.compress(b"", **options)


def test_each_fault_has_its_exception(text):
    archive = lzd.compress(text)
    flipped = archive[:999] + bytes([archive[999] ^ 1]) + archive[1000:]
    for data, options, kind in [
        (text, {}, lzd.ForeignError),
        (archive[:-1], {}, lzd.TruncatedError),
        (flipped, {}, lzd.DamagedError),
        (archive + b"garbage", {}, lzd.TrailingDataError),
        (archive, {"output_limit": len(text) - 1}, lzd.LimitError),
        (archive, {"memory_limit": 1000}, lzd.LimitError),
    ]:
        with pytest.raises(lzd.LzdError) as caught:
            lzd.decompress(data, **options)
        assert type(pickle.loads(pickle.dumps(caught.value))) is kind
        if kind is lzd.TrailingDataError:
            assert caught.value.offset == len(archive)
    assert lzd.decompress(archive, output_limit=len(text)) == text


def test_pieces_give_the_bytes_of_one_call_frame_after_frame(text):
    compressor = lzd.LzdCompressor(3, block_size=SMALL_BLOCK)
    for _ in range(2):
        pieces = [compressor.compress(text[at : at + 7001]) for at in range(0, len(text), 7001)]
        archive = b"".join(pieces) + compressor.flush()
        assert archive == lzd.compress(text, 3, block_size=SMALL_BLOCK)


def test_a_flush_makes_all_input_decodable():
    compressor, decompressor = lzd.LzdCompressor(live=True), lzd.LzdDecompressor()
    for message in (b"first", b"second"):
        piece = compressor.compress(message) + compressor.flush(compressor.FLUSH)
        assert decompressor.decompress(piece) == message
        assert decompressor.needs_input and not decompressor.eof


@pytest.mark.parametrize("protection", [0, 5])
@pytest.mark.parametrize("seed", range(4))
def test_the_decompressor_keeps_max_length_and_what_follows(text, seed, protection):
    chance = random.Random(seed)
    data = lzd.compress(text, 1, block_size=SMALL_BLOCK, protection=protection) + b"what follows"
    decompressor, restored, at = lzd.LzdDecompressor(), b"", 0
    while not decompressor.eof:
        assert at < len(data) or not decompressor.needs_input
        size = chance.randrange(30000) if decompressor.needs_input or seed % 2 else 0
        most = chance.choice([0, 1, 5000, SMALL_BLOCK, -1])
        given = bytearray(data[at : at + size])
        piece = decompressor.decompress(given, most)
        given.clear()
        assert most < 0 or len(piece) <= most
        restored, at = restored + piece, at + size
    assert restored == text
    assert decompressor.unused_data + data[at:] == b"what follows"
    with pytest.raises(EOFError):
        decompressor.decompress(b"")
    decompressor.reset()
    assert decompressor.decompress(lzd.compress(b"again")) == b"again"


def test_a_dictionary_shrinks_records_and_is_needed():
    records = [
        b'{"user": %d, "event": "page_view", "agent": "Mozilla/5.0"}' % n for n in range(999)
    ]
    dictionary = lzd.train_dictionary(records[1:], 4096)
    assert len(dictionary.data) <= 4096
    assert lzd.Dictionary(b"123456789").id == 0x67A17DFF
    archive = lzd.compress(records[0], dictionary=dictionary)
    assert len(archive) < len(lzd.compress(records[0])) / 2
    assert lzd.decompress(archive, dictionary=pickle.loads(pickle.dumps(dictionary))) == records[0]
    for wrong in (None, lzd.Dictionary(b"another")):
        with pytest.raises(lzd.DictionaryError):
            lzd.decompress(archive, dictionary=wrong)
    with pytest.raises(lzd.UsageError):
        lzd.train_dictionary([])


def test_a_patch_is_small_and_its_old_version_is_kept_alive(text):
    new = text[:1000] + b"changed" + text[1000:]
    compressor = lzd.LzdCompressor(dictionary=lzd.Dictionary(bytearray(text), old_version=True))
    patch = compressor.compress(new) + compressor.flush()
    assert len(patch) < 200
    assert lzd.decompress(patch, dictionary=lzd.Dictionary(text)) == new


def test_threads_may_share_a_compressor(text):
    compressor = lzd.LzdCompressor(1, block_size=256 << 20)
    with ThreadPoolExecutor(4) as pool:
        pieces = list(pool.map(compressor.compress, [text] * 8))
    assert lzd.decompress(b"".join(sorted(pieces, reverse=True)) + compressor.flush()) == text * 8


@pytest.mark.parametrize("work", [lzd.compress, lzd.decompress])
def test_other_threads_run_meanwhile(text, work):
    """With no forced switches, the other thread runs only if the call lets it."""
    data, go, ran = lzd.compress(text), threading.Event(), []
    other = threading.Thread(target=lambda: (go.wait(), ran.append(True)))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        assert any(work(data) and ran for _ in range(5000))
    finally:
        sys.setswitchinterval(interval)
        other.join()
