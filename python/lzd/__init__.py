"""Read and write .lzd archives, in the manner of the gzip and lzma modules.

compress, decompress             bytes in memory
open, LzdFile                    files, binary or text, which can seek
LzdCompressor, LzdDecompressor   a piece at a time
register                         archives by name, in shutil and fsspec
recover                          what can be saved of a damaged archive
candidates, read_lines, members  answers without restoring everything
Dictionary, train_dictionary     many small records, and patches
factors                          the LZD factorization
Trie, BytesTrie                  ordered mappings with prefix search and marks
SuffixTree                       an online sparse suffix tree
"""

from . import _native
from ._dictionary import Dictionary, train_dictionary
from ._errors import (
    ArchiveError,
    DamagedError,
    DictionaryError,
    ForeignError,
    HealedWarning,
    LimitError,
    LzdError,
    TrailingDataError,
    TruncatedError,
    UnsupportedError,
    UsageError,
)
from ._factors import Factor, factors
from ._file import LzdFile
from ._hooks import register
from ._index import IndexWarning, Member, Stretch, candidates, members, read_lines
from ._memory import LzdCompressor, LzdDecompressor, compress, decompress, decompressed_size
from ._open import open
from ._recovery import Loss, Recovery, recover
from ._suffix_tree import SuffixTree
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
    "Factor",
    "ForeignError",
    "HealedWarning",
    "IndexWarning",
    "LimitError",
    "Loss",
    "LzdCompressor",
    "LzdDecompressor",
    "LzdError",
    "LzdFile",
    "Member",
    "Recovery",
    "Stretch",
    "SuffixTree",
    "TrailingDataError",
    "Trie",
    "TruncatedError",
    "UnsupportedError",
    "UsageError",
    "candidates",
    "compress",
    "decompress",
    "decompressed_size",
    "factors",
    "members",
    "open",
    "read_lines",
    "recover",
    "register",
    "train_dictionary",
]

# Tracebacks and pickles name the package, not its private parts.
for _name in __all__:
    if callable(globals()[_name]):
        globals()[_name].__module__ = __name__
