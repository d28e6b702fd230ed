"""Between a label's bytes, as typed, and its name."""

import re

from consensus.reading.newick._newick import Limit

_CONTROL = re.compile(r"[\x00-\x1f\x7f]")


class BadName(Exception):
    """A label that names no taxon. The reader adds the place."""


def decoded(raw: bytes) -> str:
    """UTF-8 if it is valid, which Windows-1252 text almost never is."""
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("cp1252", "replace")


def unquoted(word: str) -> str:
    r"""
    >>> unquoted("'O''Neil'"), unquoted(r"'O\'Neil'")
    ("O'Neil", "O'Neil")
    """
    quote = word[:1]
    if quote not in ("'", '"'):
        return word
    if "\\" in word:
        return re.sub(rf"{quote}{quote}|\\{quote}(?!{quote})", quote, word[1:-1])
    return word[1:-1].replace(quote * 2, quote)


def quoted(name: str) -> str:
    return "'" + name.replace("'", "''") + "'"


def checked(names: list[str]) -> list[str]:
    if "" in names:
        raise BadName("a leaf has an empty name; every leaf needs one")
    if _CONTROL.search("".join(names)):
        name = next(name for name in names if _CONTROL.search(name))
        raise BadName(f"the name {name[:40]!r} holds a line break or control character; is a quote unclosed?")
    if 4 * max(map(len, names), default=0) > Limit.MAX_LABEL:
        name = max(names, key=lambda name: len(name.encode()))
        if len(name.encode()) > Limit.MAX_LABEL:
            raise BadName(f"the name {name[:40]!r}... is over the limit of {Limit.MAX_LABEL:,} bytes; shorten it")
    return names


def names_of(labels: list[bytes]) -> list[str]:
    """Plain labels are decoded all at once, which counts where each tree has new ones."""
    joined = b",".join(labels)
    if labels and joined.isascii() and b"'" not in joined and b'"' not in joined:
        return joined.decode().split(",")
    return [unquoted(decoded(label)) for label in labels]
