"""Builds the Python package, with all of lib/ compiled into it. For the commands, see ./setup."""

import os
import re
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError, LinkError

ZLIB_PROBE = "#include <zlib.h>\nint main(void) { return (int)crc32_z(0, 0, 0); }\n"
XXHASH_PROBE = "#include <xxhash.h>\nint main(void) { return !sizeof XXH3_64bits(0, 0); }\n"
ISAL_PROBE = "#include <isa-l/erasure_code.h>\nint main(void) { return gf_inv(1); }\n"


def version() -> str:
    found = re.search(r"AC_INIT\(\[lzd\], \[(.+?)\]", Path("configure.ac").read_text("utf-8"))
    if not found:
        sys.exit("configure.ac names no version")
    return found[1]


def files(pattern: str) -> list[str]:
    return sorted(
        str(path) for top in ("lib", "python/native") for path in Path(top).rglob(pattern)
    )


class Build(build_ext):  # type: ignore[misc]
    """Looks for the libraries, and compiles on all cores."""

    def links(self, program: str, library: str) -> bool:
        with tempfile.TemporaryDirectory() as directory:
            source = Path(directory, "probe.c")
            source.write_text(program)
            try:
                objects = self.compiler.compile([str(source)], directory)
                self.compiler.link_executable(objects, "probe", directory, libraries=[library])
            except (CompileError, LinkError):
                return False
        return True

    def build_extension(self, extension: Extension) -> None:
        if not self.links(ZLIB_PROBE, "z"):
            sys.exit("lzd needs a C compiler and zlib 1.2.9 or later (Debian: gcc zlib1g-dev)")
        if not self.links(XXHASH_PROBE, "z"):
            sys.exit("lzd needs the header of xxHash 0.8.0 or later (Debian: libxxhash-dev)")
        if os.environ.get("LZD_ISAL") != "no" and self.links(ISAL_PROBE, "isal"):
            extension.define_macros.append(("HAVE_ISAL", "1"))
            extension.libraries.append("isal")

        def compile_one(source: str) -> str:
            objects = self.compiler.compile(
                [source],
                self.build_temp,
                extension.define_macros,
                extension.include_dirs,
                extra_postargs=extension.extra_compile_args,
            )
            return str(objects[0])

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            objects = list(pool.map(compile_one, extension.sources))
        self.compiler.link_shared_object(
            objects,
            self.get_ext_fullpath(extension.name),
            libraries=extension.libraries,
            extra_postargs=extension.extra_link_args,
        )


# Only the module's entry is exported, so that another liblzd in the process does not mix with ours.
exports = ["-Wl,--version-script=python/native/exports.map"] if sys.platform == "linux" else []

setup(
    version=version(),
    packages=["lzd"],
    package_dir={"": "python"},
    package_data={"lzd": ["py.typed", "*.pyi"]},
    ext_modules=[
        Extension(
            "lzd._native",
            sources=files("*.c"),
            include_dirs=["lib/include", "lib"],
            define_macros=[
                ("_GNU_SOURCE", "1"),
                ("_FILE_OFFSET_BITS", "64"),
                ("PACKAGE_VERSION", f'"{version()}"'),
            ],
            libraries=["z"],
            extra_compile_args=["-std=c11", "-pthread", "-fvisibility=hidden", "-g0"],
            extra_link_args=["-pthread", *exports],
        )
    ],
    cmdclass={"build_ext": Build},
    options={"build": {"build_base": "build-python"}},
)
