"""The exceptions, and which status of the library raises which."""

import sys
import warnings


class LzdError(Exception):
    """The base of every exception of this package."""


class UsageError(LzdError, ValueError):
    """An argument is out of range, or a call is out of turn."""


class LimitError(LzdError):
    """The work would pass `memory_limit`, `output_limit`, or a size limit of the library."""


class DictionaryError(LzdError):
    """The archive needs a dictionary that is missing or wrong."""


class UnsupportedError(LzdError):
    """The archive is newer than this package, or this build lacks what the call needs."""


class ArchiveError(LzdError):
    """The input is no sound archive. `offset` is where in it the fault was found."""

    offset: int = 0


class ForeignError(ArchiveError):
    """The input is not an lzd archive."""


class DamagedError(ArchiveError):
    """The archive breaks a rule of the format or fails a check."""


class TruncatedError(ArchiveError, EOFError):
    """The archive ends inside a frame."""


class TrailingDataError(ArchiveError):
    """Sound frames are followed by something else."""


class HealedWarning(UserWarning):
    """An archive was damaged, and its parity has mended it. The text is right."""


def warn_of_healing(name: object, size: int) -> None:
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    subject = repr(name) if isinstance(name, str | bytes) else "the archive"
    message = f"{subject} is damaged, and parity has healed {size} bytes: check its disk"
    warnings.warn(message, HealedWarning, stacklevel=level)


# The numbers are those of enum lzd_status, which are fixed.
_CLASSES: dict[int, type[LzdError]] = {
    2: UsageError,
    4: LimitError,
    5: LimitError,
    6: ForeignError,
    7: UnsupportedError,
    8: DamagedError,
    9: TruncatedError,
    10: TrailingDataError,
    12: LimitError,
    13: UsageError,
    14: DictionaryError,
    15: UnsupportedError,
}


def error_for(status: int, message: str, detail: str, offset: int, memory_needed: int) -> LzdError:
    kind = _CLASSES.get(status, LzdError)
    if offset and issubclass(kind, ArchiveError):
        message += f" at byte {offset}"
    if memory_needed:
        detail = f"the archive needs {memory_needed} bytes"
    error = kind(f"{message}: {detail}" if detail else message)
    if isinstance(error, ArchiveError):
        error.offset = offset
    return error
