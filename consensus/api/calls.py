"""What the functions have in common: their check of ``threads``, and how they warn."""

import warnings
from collections.abc import Iterable

from consensus.errors import InputError, InputWarning


def checked_threads(threads: int | None) -> int | None:
    if threads is not None and (not isinstance(threads, int) or threads < 1):
        raise InputError(f"threads must be a whole number of at least 1, not {threads!r}")
    return threads


def warn(messages: Iterable[str], depth: int) -> None:
    """``depth`` calls lie between the user's code and this one."""
    for message in messages:
        warnings.warn(message, InputWarning, stacklevel=depth + 2)
