#!/usr/bin/env python3
"""Derive the model's starting scores from small files of installed Debian 12 packages.

    make bench/model/train && derive-scores.py bench/model/train > scores.csv

format/model-scores.csv was made so, from the versions below. It is part of format version 1, and
cannot change. No package here is in a benchmark corpus, and nothing is taken from /etc,
/usr/include or /usr/share/doc, whose small files are a benchmark too.
"""

import gzip
import hashlib
import re
import subprocess
import sys
import tempfile
from pathlib import Path

FILES_PER_PACKAGE: int = 120
LEFT_OUT: re.Pattern[str] = re.compile(r"^/(etc|usr/include|usr/share/doc)/|\.(png|gif)$|/unicore/")
PACKAGES: dict[str, str] = {
    "alsa-ucm-conf": "1.2.8-1",
    "automake": "1:1.16.5-1.3",
    "base-files": "12.4+deb12u11",
    "cmake-data": "3.25.1-1",
    "coreutils": "9.1-1",
    "fontconfig-config": "2.14.1-4",
    "git": "1:2.39.5-0+deb12u3",
    "git-man": "1:2.39.5-0+deb12u3",
    "gnupg-l10n": "2.2.40-1.1+deb12u2",
    "googletest": "1.12.1-0.2",
    "gsettings-desktop-schemas": "43.0-1",
    "libltdl-dev": "2.4.7-7~deb12u1",
    "libperl5.36": "5.36.0-7+deb12u2",
    "libpython3.11-minimal": "3.11.2-6+deb12u6",
    "libsource-highlight-common": "3.1.9-4.2",
    "libtk8.6": "8.6.13-2",
    "linux-perf": "6.1.187-1",
    "manpages": "6.03-2",
    "perl-modules-5.36": "5.36.0-7+deb12u2",
    "postgresql-common": "248+deb12u1",
    "systemd": "252.38-1~deb12u1",
    "vim-runtime": "2:9.0.1378-2+deb12u2",
}


def ask_dpkg(*arguments: str) -> str:
    return subprocess.run(
        ["dpkg-query", *arguments], check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def shuffled_name(path: Path) -> str:
    """Sorting by this gives an order that is fixed, but mixes the kinds of files."""
    return hashlib.md5(f"{path}\n".encode()).hexdigest()[:16]


def is_usable(path: Path) -> bool:
    if LEFT_OUT.search(str(path)) or path.is_symlink():
        return False
    return path.is_file() and path.stat().st_size > 0


def files_of(package: str) -> list[Path]:
    version = ask_dpkg("--show", "--showformat=${Version}", package)
    if version != PACKAGES[package]:
        print(f"{package} is {version}, so the scores may differ", file=sys.stderr)
    paths = map(Path, ask_dpkg("--listfiles", package).splitlines())
    return sorted(filter(is_usable, paths), key=shuffled_name)[:FILES_PER_PACKAGE]


def main() -> int:
    if len(sys.argv) != 2:
        print("usage: derive-scores.py TRAIN_PROGRAM", file=sys.stderr)
        return 2
    with tempfile.TemporaryDirectory() as name:
        samples = Path(name)
        for package in PACKAGES:
            for path in files_of(package):
                data = path.read_bytes()
                text = gzip.decompress(data) if path.suffix == ".gz" else data
                (samples / shuffled_name(path)).write_bytes(text)
        return subprocess.run([sys.argv[1], *sorted(samples.iterdir())]).returncode


if __name__ == "__main__":
    sys.exit(main())
