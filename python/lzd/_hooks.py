"""Makes the suffix .lzd known to the libraries that have a public hook for that."""

from __future__ import annotations

import contextlib
import grp
import os
import pwd
import shutil
import tarfile
from collections.abc import Iterator
from typing import Any

from ._errors import ArchiveError
from ._file import LzdFile


def _make_tar(
    base_name: str,
    base_dir: str,
    *,
    owner: str | None = None,
    group: str | None = None,
    dry_run: bool = False,
    logger: Any = None,
    root_dir: str | None = None,
    **_: object,
) -> str:
    def assign(member: tarfile.TarInfo) -> tarfile.TarInfo:
        with contextlib.suppress(KeyError):  # As in shutil, an unknown name changes nothing.
            if owner is not None:
                member.uid, member.uname = pwd.getpwnam(owner).pw_uid, owner
        with contextlib.suppress(KeyError):
            if group is not None:
                member.gid, member.gname = grp.getgrnam(group).gr_gid, group
        return member

    name = os.fspath(base_name) + ".tar.lzd"
    if logger is not None:
        logger.info("creating %s", name)
    if not dry_run:
        os.makedirs(os.path.dirname(name) or os.curdir, exist_ok=True)
        with LzdFile(name, "w") as file, tarfile.open(name, "w", file) as tar:
            tar.add(os.path.join(root_dir or "", base_dir), base_dir, filter=assign)
    return name if root_dir is None else os.path.abspath(name)


_make_tar.supports_root_dir = True  # type: ignore[attr-defined]


def _inside(tar: tarfile.TarFile, directory: str) -> Iterator[tarfile.TarInfo]:
    """The members, each checked just before it is extracted, as links may have changed its way."""
    top = os.path.realpath(directory)
    for member in tar:
        for name in (member.name, member.linkname) if member.islnk() else (member.name,):
            if os.path.commonpath([top, os.path.realpath(os.path.join(top, name))]) != top:
                raise shutil.ReadError(f"{name!r} lies outside {directory!r}")
        yield member


def _unpack_tar(filename: str, extract_dir: str, **options: Any) -> None:
    with LzdFile(filename) as file:
        try:
            tar = tarfile.open(fileobj=file, mode="r:")
        except (ArchiveError, tarfile.TarError) as error:
            raise shutil.ReadError(f"{filename} is no sound .tar.lzd: {error}") from error
        with tar:
            members = None if options.get("filter") else _inside(tar, extract_dir)
            tar.extractall(extract_dir, members, **options)
        while file.read(1 << 20):  # The last checks come after the last member.
            pass


def _open_for_fsspec(file: Any, mode: str = "rb", **options: Any) -> LzdFile:
    return LzdFile(file, mode, **options)


def register() -> None:
    """Add the format "lzdtar" to shutil, and the compression "lzd" to fsspec if that is there."""
    description = "lzd'ed tar-file"
    shutil.register_archive_format("lzdtar", _make_tar, description=description)
    with contextlib.suppress(KeyError):
        shutil.unregister_unpack_format("lzdtar")
    shutil.register_unpack_format("lzdtar", [".tar.lzd"], _unpack_tar, description=description)
    with contextlib.suppress(ImportError):
        from fsspec.compression import register_compression

        register_compression("lzd", _open_for_fsspec, "lzd", force=True)
