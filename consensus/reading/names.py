"""From labels as they were typed to taxa."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from consensus.errors import InputError, did_you_mean
from consensus.reading._forest import Unused
from consensus.reading._newick import Limit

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
    """
    >>> unquoted("'O''Neil'")
    "O'Neil"
    """
    quote = word[:1]
    return word[1:-1].replace(quote * 2, quote) if quote in ("'", '"') else word


def folded(name: str) -> str:
    return name.replace(" ", "_")


def in_name_order(names: Iterable[str]) -> list[str]:
    """By code point, with spaces as underscores, so that the order is the same for both spellings."""
    return sorted(names, key=lambda name: (folded(name), name))


@dataclass(frozen=True)
class Dialect:
    """How one run of trees is written."""

    blanks_separate: bool = False  # TNT
    translate: dict[str, str] = field(default_factory=dict)  # NEXUS keys and taxon numbers

    def names(self, labels: list[bytes]) -> list[str]:
        names = [unquoted(decoded(label)) for label in labels]
        if self.translate:
            known = set(self.translate.values())
            for name in names:
                if name.isdigit() and name not in self.translate and name not in known:
                    raise BadName(f"the number {name} is in neither the TRANSLATE table nor the TAXA block")
            names = [self.translate.get(name, name) for name in names]
        if "" in names:
            raise BadName("a leaf has an empty name; every leaf needs one")
        if _CONTROL.search("".join(names)):
            name = next(name for name in names if _CONTROL.search(name))
            raise BadName(f"the name {name[:40]!r} holds a line break or control character; is a quote unclosed?")
        if max(map(len, map(str.encode, names)), default=0) > Limit.MAX_LABEL:
            name = max(names, key=lambda name: len(name.encode()))
            raise BadName(f"the name {name[:40]!r}... is over the limit of {Limit.MAX_LABEL:,} bytes; shorten it")
        return names


class Taxa:
    """Numbers for names. A name that is not there as typed may differ in ``_`` against a space."""

    def __init__(self, names: Iterable[str] = (), pruned: Iterable[str] = ()) -> None:
        self.names: list[str] = []
        self._exact: dict[str, int] = dict.fromkeys(pruned, Unused.PRUNED)
        self._folded = {folded(name): number for name, number in self._exact.items()}
        self._append(list(names))

    def numbers(self, names: list[str]) -> list[int]:
        exact, similar = self._exact, self._folded
        return [exact[name] if name in exact else similar.get(folded(name), Unused.UNKNOWN) for name in names]

    def add(self, names: list[str]) -> list[int]:
        """Numbers for the names of one tree, with new ones for new names."""
        new = (name for name, number in zip(names, self.numbers(names), strict=True) if number == Unused.UNKNOWN)
        self._append(list(dict.fromkeys(new)))
        return self.numbers(names)

    def _append(self, names: list[str]) -> None:
        numbers = range(len(self.names), len(self.names) + len(names))
        self.names += names
        self._exact.update(zip(names, numbers, strict=True))
        self._folded.update(zip(map(folded, names), numbers, strict=True))


def find_outgroup(entries: list[str] | None, names: list[str], where: str) -> list[int]:
    """The outgroup's taxa, rising. An entry that is no name is split at its commas."""
    if not entries:
        return []
    taxa, found = Taxa(names), set()
    for entry in entries:
        parts = [entry] if taxa.numbers([entry])[0] >= 0 else [part.strip() for part in entry.split(",")]
        for part, number in zip(parts, taxa.numbers(parts), strict=True):
            if number < 0:
                raise InputError(f"{where}: the outgroup {part!r} is not among the taxa{did_you_mean(part, names)}")
            found.add(number)
    if len(found) == len(names):
        raise InputError(f"{where}: the outgroup holds every taxon; leave the ingroup out of it")
    return sorted(found)
