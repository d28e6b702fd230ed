"""Errors and warnings for users, and the phrases that they share."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any


class InputError(ValueError):
    """Trees or options that cannot be used. The message says where, why and what to do.

    Examples
    --------
    >>> import io, consensus
    >>> consensus.read_trees(io.StringIO("(a,b,c);"), burning=10)
    Traceback (most recent call last):
    consensus.errors.InputError: unknown option 'burning' (did you mean 'burnin'?)
    """


class InputWarning(UserWarning):
    """Something about the input that probably deserves a look. The message says what, and what to do.

    Examples
    --------
    >>> import io, warnings, consensus
    >>> with warnings.catch_warnings(action="error", category=consensus.InputWarning):
    ...     consensus.read_trees(io.StringIO("(a,b,c);"), rogue_gain=2)
    Traceback (most recent call last):
    consensus.errors.InputWarning: The option rogue_gain is not used: set rogues to 'find' or 'prune'.
    """


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The choice closest in spelling, whatever the case."""
    import difflib

    folded = {choice.casefold(): choice for choice in choices}
    if word.casefold() in folded:
        return folded[word.casefold()]
    matches = difflib.get_close_matches(word.casefold(), folded, n=1, cutoff=cutoff)
    return folded[matches[0]] if matches else None


def did_you_mean(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str:
    match = nearest(word, choices, cutoff)
    return f" (did you mean {match!r}?)" if match else ""


def listed(items: Sequence[object], limit: int = 10) -> str:
    """
    >>> listed(["a", "b", "c"], limit=2)
    "'a', 'b' and 1 more"
    """
    shown = ", ".join(repr(item) for item in items[:limit])
    return shown if len(items) <= limit else f"{shown} and {len(items) - limit:,} more"


def counted(number: int, singular: str, plural: str | None = None) -> str:
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"


def describe_inputs(inputs: Sequence[Mapping[str, Any]]) -> str:
    """A set's files in a few words, for the start of a message."""
    return inputs[0]["path"] + (f" and {counted(len(inputs) - 1, 'other file')}" if len(inputs) > 1 else "")


def renaming_hint(options: Mapping[str, Any]) -> str:
    """For a name that is not found, where the user may have given a leaf's."""
    used = [option for option in ("taxon_map", "taxon_pattern") if options[option]]
    return f"; give the name that {used[0]} makes of it" if used else ""


def unusable(path: str, problem: str) -> InputError:
    return InputError(f"{path}: this intermediate file {problem}; delete the dataset's cache folder and run again")


def describe(error: Exception) -> str:
    """The line that a user sees in place of a traceback."""
    if isinstance(error, MemoryError):
        return "out of memory; allow more, or lower chunk_size"
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return str(error)
