"""Read and write .lzd archives, in the manner of the gzip and lzma modules.

compress, decompress             bytes in memory
open, LzdFile                    files, binary or text, which can seek
LzdCompressor, LzdDecompressor   a piece at a time
Dictionary, train_dictionary     many small records, and patches
Trie, BytesTrie                  ordered mappings with prefix search
"""

from . import _native
from ._dictionary import Dictionary, train_dictionary
from ._errors import (
    ArchiveError,
    DamagedError,
    DictionaryError,
    ForeignError,
    LimitError,
    LzdError,
    TrailingDataError,
    TruncatedError,
    UnsupportedError,
    UsageError,
)
from ._file import LzdFile, open
from ._memory import LzdCompressor, LzdDecompressor, compress, decompress, decompressed_size
from ._trie import BytesTrie, Trie

__version__: str = _native.VERSION
CAN_PROTECT: bool = _native.CAN_PROTECT

__all__ = [
    "CAN_PROTECT",
    "ArchiveError",
    "BytesTrie",
    "DamagedError",
    "Dictionary",
    "DictionaryError",
    "ForeignError",
    "LimitError",
    "LzdCompressor",
    "LzdDecompressor",
    "LzdError",
    "LzdFile",
    "TrailingDataError",
    "Trie",
    "TruncatedError",
    "UnsupportedError",
    "UsageError",
    "compress",
    "decompress",
    "decompressed_size",
    "open",
    "train_dictionary",
]

# Tracebacks and pickles name the package, not its private parts.
for _name in __all__:
    if callable(globals()[_name]):
        globals()[_name].__module__ = __name__
