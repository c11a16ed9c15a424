"""Signals, failing files and forks: the exception comes through, and no byte is lost."""

import contextlib
import errno
import io
import itertools
import os
import random
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import lzd

SMALL = {"compresslevel": 1, "block_size": 64 << 10}


@contextlib.contextmanager
def alarm(seconds, kind, counts_work=False):
    timer = signal.ITIMER_PROF if counts_work else signal.ITIMER_REAL
    number = signal.SIGPROF if counts_work else signal.SIGALRM

    def handle(*_):
        raise kind

    before = signal.signal(number, handle)
    try:
        signal.setitimer(timer, seconds)
        yield
    finally:
        signal.setitimer(timer, 0)
        signal.signal(number, before)


def retried(call, *arguments):
    while True:
        with contextlib.suppress(TimeoutError):
            return call(*arguments)


class Flaky(io.BytesIO):
    """Reads a little at a time, and often fails, before or after it has moved."""

    def __init__(self, data, can_seek):
        super().__init__(data)
        self.chance, self.can_seek = random.Random(5), can_seek

    def seekable(self):
        return self.can_seek

    def read1(self, size):
        if self.chance.random() < 0.2:
            self.read(self.can_seek)
            raise TimeoutError
        return self.read(min(size, 30000))


@pytest.mark.parametrize("kind", [KeyboardInterrupt, SystemExit])
@pytest.mark.parametrize("way", ["binary", "text", "wrapped", "buffered"])
def test_a_signal_leaves_every_accepted_line(path, kind, way):
    for delay in (0.001, 0.002, 0.004, 0.007, 0.011):
        with open(path, "wb") as sink:
            file = lzd.open(
                sink if way == "buffered" else path, "wt" if way == "text" else "w", **SMALL
            )
            file = io.TextIOWrapper(file) if way == "wrapped" else file
            line, accepted = "%09d\n" if way in ("text", "wrapped") else b"%09d\n", 0
            with pytest.raises(kind), file, alarm(delay, kind):
                for accepted in itertools.count():
                    file.write(line % accepted)
        numbers = list(map(int, lzd.open(path)))
        assert numbers in (list(range(accepted)), list(range(accepted + 1)))


@pytest.mark.parametrize("buffering", [0, -1])
def test_a_signal_ends_a_write_to_a_full_pipe(buffering):
    noise, got, ends = random.Random(1).randbytes(3 << 20), [], os.pipe()
    with open(ends[0], "rb") as source:
        reader = threading.Thread(target=lambda: got.append(source.read()))
        with open(ends[1], "wb", buffering) as sink, lzd.open(sink, "w", **SMALL) as file:
            with pytest.raises(KeyboardInterrupt), alarm(0.05, KeyboardInterrupt):
                file.write(noise)
            reader.start()
            file.write(noise[file.tell() :])
        reader.join()
    assert lzd.decompress(got[0]) == noise


@pytest.mark.parametrize("taken", [0, 7, None])
def test_a_sink_that_fails_once_gets_each_byte_once(text, taken):
    class Failing(io.BytesIO):
        failures = [KeyboardInterrupt, None, OSError]

        def write(self, data):
            if self.failures and (failure := self.failures.pop()):
                super().write(data[:taken])
                raise failure
            return super().write(data)

    sink = Failing()
    file = lzd.open(sink, "w", **SMALL)
    with pytest.raises(OSError):
        file.write(text)
    file.flush()
    with pytest.raises(KeyboardInterrupt):
        file.close()
    assert file.closed and lzd.decompress(sink.getvalue()) == text


def test_the_error_of_a_sink_that_cannot_tell_is_final(text):
    class Socket:
        failures = [TimeoutError]

        def write(self, _):
            if self.failures:
                raise self.failures.pop()

    file = lzd.open(Socket(), "w", **SMALL)
    for call in (lambda: file.write(text), file.flush, file.close):
        with pytest.raises(TimeoutError):
            call()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="no /dev/full")
@pytest.mark.parametrize("size", [1, 400000])
def test_a_full_disk_comes_through(text, size):
    with pytest.raises(OSError) as caught, lzd.open("/dev/full", "w", **SMALL) as file:
        file.write(text[:size])
    assert caught.value.errno == errno.ENOSPC and file.closed


@pytest.mark.parametrize("answer", [True, None, "done", False, 0, -1, 1 << 30])
def test_only_a_number_is_a_count(text, answer):
    class Sink(list):
        def write(self, data):
            self.append(data)
            return answer

    sink, is_sound = Sink(), answer in (True, None, "done")
    with contextlib.nullcontext() if is_sound else pytest.raises(OSError, match="returned"):
        with lzd.open(sink, "w") as file:
            file.write(text[:10000])
    assert not is_sound or b"".join(sink) == lzd.compress(text[:10000])


@pytest.mark.parametrize("can_seek", [False, True])
@pytest.mark.parametrize("way", ["all", "sized", "lines", "list", "text"])
def test_reading_goes_on_after_a_timeout(text, can_seek, way):
    source = Flaky(lzd.compress(text * 3, **SMALL), can_seek)
    with lzd.open(source, "rt" if way == "text" else "r") as file:
        read = {
            "all": file.read,
            "sized": lambda: file.read(99999),
            "lines": lambda: next(file, b""),
            "list": lambda: b"".join(file.readlines()),
            "text": lambda: file.readline().encode(),
        }[way]
        assert b"".join(iter(lambda: retried(read), b"")) == text * 3


def test_seeking_goes_on_after_a_timeout(text):
    chance = random.Random(6)
    with lzd.open(Flaky(lzd.compress(text, **SMALL), True)) as file:
        for place in chance.sample(range(len(text)), 30):
            assert retried(file.seek, place - len(text), io.SEEK_END) == place
            assert retried(file.read, 70000) == text[place : place + 70000]


@pytest.mark.parametrize("buffering", [0, -1])
def test_pipes_that_do_not_block(text, buffering):
    ends, got = os.pipe(), bytearray()
    for end in ends:
        os.set_blocking(end, False)
    with open(ends[0], "rb", buffering) as source, lzd.open(source) as reader:

        def drain():
            with pytest.raises(BlockingIOError):
                while piece := reader.read1():
                    got.extend(piece)

        with open(ends[1], "wb", 0) as sink:
            for _ in range(2):
                writer = lzd.open(sink, "w", **SMALL)
                with pytest.raises(BlockingIOError) as caught:
                    writer.write(text)
                assert caught.value.characters_written == len(text)
                while not writer.closed:
                    with contextlib.suppress(BlockingIOError):
                        writer.close()
                    drain()
        assert got + reader.read() == text * 2


def test_a_waiting_read_lets_tell_and_signals_through():
    ends = os.pipe()
    with open(ends[0], "rb") as source, open(ends[1], "wb", 0) as sink, lzd.open(source) as file:
        sink.write(lzd.compress(b"one\ntw"))
        assert file.readline() == b"one\n"
        with pytest.raises(KeyboardInterrupt), alarm(0.02, KeyboardInterrupt):
            file.readline()
        got = []
        reader = threading.Thread(target=lambda: got.append(file.readline()))
        reader.start()
        reader.join(0.02)
        assert file.tell() == 4
        sink.write(lzd.compress(b"o\n"))
        reader.join()
        assert got == [b"two\n"]


def test_threads_may_share_a_file(path):
    lines = [bytes([65 + number % 50]) * (number % 3 * 30000) + b"\n" for number in range(300)]
    with ThreadPoolExecutor(4) as pool:
        with lzd.open(path, "w", **SMALL) as file:
            assert list(pool.map(file.write, lines)) == list(map(len, lines))
        with lzd.open(path) as file:
            assert sorted(pool.map(file.readline, [-1] * len(lines))) == sorted(lines)


@pytest.mark.parametrize("bad", ["str", None, memoryview(b"abcd")[::2]], ids=type)
def test_a_rejected_buffer_changes_nothing(bad):
    compressor, decompressor, sink = lzd.LzdCompressor(), lzd.LzdDecompressor(), io.BytesIO()
    with lzd.open(sink, "w") as file:
        archive = compressor.compress(b"kept")
        file.write(b"kept")
        for call in (compressor.compress, decompressor.decompress, file.write):
            with pytest.raises((TypeError, BufferError)):
                call(bad)
    archive += compressor.flush()
    with pytest.raises(TypeError):
        decompressor.decompress(archive, "most")
    assert decompressor.decompress(archive) == lzd.decompress(sink.getvalue()) == b"kept"


def test_an_interrupted_coder_keeps_its_output(text):
    compressor, decompressor = lzd.LzdCompressor(9, block_size=64 << 10), lzd.LzdDecompressor()
    text *= 3
    with pytest.raises(KeyboardInterrupt), alarm(0.005, KeyboardInterrupt, counts_work=True):
        compressor.compress(text)
    archive = compressor.flush()
    with pytest.raises(KeyboardInterrupt), alarm(0.005, KeyboardInterrupt, counts_work=True):
        decompressor.decompress(archive)
    assert decompressor.decompress(b"", 5) + decompressor.decompress(b"") == text
    assert decompressor.eof


FORKING = """
import os, sys, lzd
text = os.urandom(1 << 18).hex().encode()
options = {"block_size": 1 << 16, "threads": int(sys.argv[2])}
writer, compressor = lzd.open(sys.argv[1], "w", **options), lzd.LzdCompressor(**options)
with lzd.open(sys.argv[1] + ".old", "w", **options) as old:
    old.write(text)
reader = lzd.open(old.name, threads=options["threads"])
writer.write(text), compressor.compress(text), reader.read(9)
for closes in (False, True):
    if os.fork() == 0:
        refused = 0
        for call in (lambda: writer.write(b"x"), compressor.flush, reader.read):
            try:
                call()
            except lzd.UsageError:
                refused += 1
        if closes:
            writer.close(), reader.close()
        sys.exit(refused)
    assert os.waitstatus_to_exitcode(os.wait()[1]) == (3 if options["threads"] > 1 else 1)
writer.close()
assert lzd.open(sys.argv[1]).read() == text == text[:9] + reader.read()
"""


@pytest.mark.parametrize("threads", ["1", "3"])
def test_the_child_of_a_fork_ends_and_harms_nothing(path, threads):
    subprocess.run([sys.executable, "-c", FORKING, path, threads], check=True, timeout=60)
