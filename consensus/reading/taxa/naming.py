"""From the labels that the parser meets to taxon numbers."""

import re
from collections.abc import Callable
from dataclasses import field

from consensus.reading.checks.decimal_commas import has_decimal_commas, may_hold_a_fraction
from consensus.reading.formats.dialect import Dialect
from consensus.reading.newick._labels import Unused
from consensus.reading.taxa.labels import BadName, checked
from consensus.reading.taxa.names import Taxa
from consensus.trees.records import record

Rename = Callable[[list[str]], list[str]]
MARKED = b"["  # the parser puts it after the label of a node with sampled_ancestor=true
_SUPPORT = re.compile(r"=?[-+\d./%]+([eE][-+]?\d+)?|\[.*|#[\d.]+")


@record
class Naming:
    dialect: Dialect
    taxa: Taxa
    open_ended: bool = False  # new names become new taxa
    rename: Rename | None = None
    dropped: set[str] = field(default_factory=set)  # gains the one-child nodes' names that are no taxa
    seen_before: Callable[[str], bool] | None = None  # whether a name is a leaf in the burn-in
    lenient: bool = False  # a sampled ancestor that the taxa lack is dropped, rather than a fault

    def names(self, labels: list[bytes]) -> list[str]:
        names = self.dialect.names(labels)
        return checked(self.rename(names)) if self.rename else names

    def numbers(self, names: list[str]) -> list[int]:
        return (self.taxa.add if self.open_ended else self.taxa.numbers)(names, self.dialect.any_case)

    def leaves(self, labels: list[bytes], tree: bytes) -> list[int]:
        """UNKNOWN makes the tree fail, and its fault is then looked for."""
        try:
            if not (may_hold_a_fraction(labels) and has_decimal_commas(tree)) or self._are_the_declared(labels):
                return self.numbers(self.names(labels))
        except BadName:
            pass
        return [Unused.UNKNOWN] * len(labels)

    def _are_the_declared(self, labels: list[bytes]) -> bool:
        """Then each number is a key, for the digits after a decimal comma would be leaves too many."""
        return sorted(self.dialect.names(labels)) == sorted(self.dialect.declared)

    def ancestors(self, labels: list[bytes]) -> list[int]:
        """A one-child node is a taxon if it is known as one, or the file shows it to be a sampled ancestor."""
        return [self._ancestor(label.removesuffix(MARKED), label.endswith(MARKED)) for label in labels]

    def _ancestor(self, label: bytes, marked: bool) -> int:
        try:
            (typed,), (name,) = self.dialect.names([label]), self.names([label])
        except BadName:
            return Unused.NO_LEAF
        (number,) = self.taxa.numbers([name], self.dialect.any_case)
        if number != Unused.UNKNOWN:
            return number
        is_name = not _SUPPORT.fullmatch(typed)
        sure = marked or typed in self.dialect.declared or (is_name and self.dialect.mcmc)
        if (self.open_ended or not self.lenient) and (sure or (self.seen_before and self.seen_before(name))):
            return self.numbers([name])[0]
        if is_name:
            self.dropped.add(name)
        return Unused.NO_LEAF
