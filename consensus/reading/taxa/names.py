"""From labels as they were typed to taxa."""

import re
from collections.abc import Iterable
from dataclasses import field
from functools import cached_property

from consensus.errors import InputError, did_you_mean
from consensus.reading.newick._labels import Unused
from consensus.reading.newick._newick import Limit
from consensus.trees.records import record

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


def folded(name: str) -> str:
    """What spellings of one name have in common: macOS writes an accent as a character of its own."""
    if not name.isascii():
        import unicodedata

        name = unicodedata.normalize("NFC", name)
    return name.replace(" ", "_")


def in_name_order(names: Iterable[str]) -> list[str]:
    """By code point, with spaces as underscores, so that the order is the same for both spellings."""
    return sorted(names, key=lambda name: (name.replace(" ", "_"), name))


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


@record
class Dialect:
    """How one run of trees is written."""

    blanks_separate: bool = False  # TNT
    translate: dict[str, str] = field(default_factory=dict)  # NEXUS keys and taxon numbers
    others: list[str] = field(default_factory=list)  # the declared taxa that `translate` does not lead to
    nexus: bool = False

    @cached_property
    def declared(self) -> set[str]:
        return {*self.translate.values(), *self.others}

    @cached_property
    def any_case(self) -> bool:
        """NEXUS ignores letter case, unless the file itself declares names that differ in nothing else."""
        return self.nexus and len(self._spellings) == len(self.declared)

    @cached_property
    def _spellings(self) -> dict[str, str]:
        return {name.casefold(): name for name in self.declared}

    def names(self, labels: list[bytes]) -> list[str]:
        names = _texts(labels)
        if self.translate:
            names = [self.translate[name] if name in self.translate else self._unlisted(name) for name in names]
        return checked(names)

    def _unlisted(self, name: str) -> str:
        if name.isdigit() and name not in self.declared:
            tables = "no row of xread" if self.blanks_separate else "in neither the TRANSLATE table nor the TAXA block"
            raise BadName(f"the number {name} is {tables}")
        return self._spellings.get(name.casefold(), name) if self.any_case else name


def _texts(labels: list[bytes]) -> list[str]:
    """Plain labels are decoded all at once, which counts where each tree has new ones."""
    joined = b",".join(labels)
    if labels and joined.isascii() and b"'" not in joined and b'"' not in joined:
        return joined.decode().split(",")
    return [unquoted(decoded(label)) for label in labels]


class Taxa:
    """Numbers for names. A name that is not there as typed may be there in ``folded`` form."""

    def __init__(self, names: Iterable[str] = (), pruned: Iterable[str] = ()) -> None:
        self.names: list[str] = []
        self._exact: dict[str, int] = dict.fromkeys(pruned, Unused.PRUNED)
        self._folded = {folded(name): number for name, number in self._exact.items()}
        self._caseless: dict[str, int] | None = None
        self._append(list(names))

    def numbers(self, names: list[str], any_case: bool = False) -> list[int]:
        exact = self._exact
        return [exact[name] if name in exact else self._similar(name, any_case) for name in names]

    def add(self, names: list[str], any_case: bool = False) -> list[int]:
        """Numbers for the names of one tree, with new ones for new names."""
        numbers = self.numbers(names, any_case)
        if Unused.UNKNOWN not in numbers:
            return numbers
        self._append([*dict.fromkeys(name for name, n in zip(names, numbers, strict=True) if n == Unused.UNKNOWN)])
        return self.numbers(names, any_case)

    def _similar(self, name: str, any_case: bool) -> int:
        number = self._folded.get(name := folded(name), Unused.UNKNOWN)
        if number != Unused.UNKNOWN or not any_case:
            return number
        if self._caseless is None:
            self._caseless = {known.casefold(): number for known, number in self._folded.items()}
        return self._caseless.get(name.casefold(), Unused.UNKNOWN)

    def _append(self, names: list[str]) -> None:
        numbers = range(len(self.names), len(self.names) + len(names))
        self.names += names
        self._exact.update(zip(names, numbers, strict=True))
        self._folded.update(zip(map(folded, names), numbers, strict=True))
        if self._caseless is not None:
            self._caseless.update(zip((folded(name).casefold() for name in names), numbers, strict=True))


def find_outgroup(entries: list[str] | None, names: list[str], cut: list[str], where: str) -> list[int]:
    """The outgroup's taxa, rising. An entry that is no name is split at its commas."""
    if not entries:
        return []
    taxa, found = Taxa(names), set()
    for entry in entries:
        parts = [entry] if taxa.numbers([entry])[0] >= 0 else [part.strip() for part in entry.split(",")]
        for part, number in zip(parts, taxa.numbers(parts), strict=True):
            if number < 0 and cut and Taxa(cut).numbers([part])[0] >= 0:
                raise InputError(
                    f"{where}: the outgroup {part!r} is not among the taxa, as exclude, rogues 'prune' or missing_taxa "
                    "'prune' cut it from the trees; keep it, or choose another outgroup"
                )
            if number < 0:
                raise InputError(f"{where}: the outgroup {part!r} is not among the taxa{did_you_mean(part, names)}")
            found.add(number)
    if len(found) == len(names):
        raise InputError(f"{where}: the outgroup holds every taxon; leave the ingroup out of it")
    return sorted(found)
