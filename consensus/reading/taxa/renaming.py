"""The options taxon_map and taxon_pattern: from leaf names to taxa."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from consensus.reading.files.index import Index
from consensus.reading.newick._labels import Unused
from consensus.reading.taxa.names import Taxa, folded
from consensus.reading.taxa.naming import Rename


class Renaming:
    """A leaf is looked up in the map; else the pattern cuts its name, and the cut name is looked up."""

    def __init__(self, table: dict[str, str], pattern: str | None, keeps_account: bool = False) -> None:
        self.keeps_account = keeps_account  # for `passed_over`
        self.table = table  # by folded leaf name
        self.pattern = re.compile(pattern) if pattern else None
        # The options that have matched no leaf so far.
        self.idle = {name for name, given in (("taxon_map", table), ("taxon_pattern", pattern)) if given}
        self.left: set[str] = set()  # the names that stayed as they were
        self.made: set[str] = set()  # and those that others became

    @classmethod
    def of(cls, options: Mapping[str, Any], index: Index) -> "Renaming | None":
        if (name := options["taxon_map"]) and not index.taxon_map:
            from consensus.reading.taxa.taxon_map import read_taxon_map

            table = read_taxon_map(index.paths.get(name, name), name)
            index.taxon_map = {folded(leaf): taxon for leaf, taxon in table.items()}
        if not (name or options["taxon_pattern"]):
            return None
        return cls(index.taxon_map, options["taxon_pattern"], options["missing_taxa"] != "error")

    def __call__(self, names: list[str]) -> list[str]:
        renamed = self._renamed(names)
        if self.keeps_account:
            self.left.update(new for name, new in zip(names, renamed, strict=True) if new == name)
            self.made.update(new for name, new in zip(names, renamed, strict=True) if new != name)
        return in_one_form(renamed, (new for name, new in zip(names, renamed, strict=True) if new != name))

    def passed_over(self, taxa: list[str]) -> list[str]:
        """Those of the taxa that are leaves left as they were, while others were renamed, and no new name either."""
        left = {*map(folded, self.left)} - {*map(folded, self.made), *map(folded, self.table.values())}
        return [name for name in taxa if folded(name) in left] if self.made else []

    def _renamed(self, names: list[str]) -> list[str]:
        if not self.pattern:
            return self._looked_up(names, names)
        cut = [name[begin:end] for name, (begin, end) in zip(names, map(self.span, names), strict=True)]
        return self._looked_up(names, self._looked_up(cut, cut)) if self.table else cut

    def span(self, name: str) -> tuple[int, int]:
        """The part of a name that the pattern leaves."""
        match = self.pattern and self.pattern.search(name)
        if not (match and match[1]):
            return 0, len(name)
        self.idle.discard("taxon_pattern")
        return match.span(1)

    def for_reference(self, known: Taxa) -> Rename:
        """A reference usually names taxa, which the pattern must not cut once more."""

        def rename(names: list[str]) -> list[str]:
            choices = [names, self._renamed(names)]
            found = [[number != Unused.UNKNOWN for number in known.numbers(choice)] for choice in choices]
            return [
                typed if as_typed else renamed if as_renamed else listed
                for typed, renamed, as_typed, as_renamed, listed in zip(
                    *choices, *found, self._looked_up(names, names), strict=True
                )
            ]

        return rename

    def _looked_up(self, names: list[str], otherwise: list[str]) -> list[str]:
        keys = list(map(folded, names))
        if self.idle and not self.table.keys().isdisjoint(keys):
            self.idle.discard("taxon_map")
        return list(map(self.table.get, keys, otherwise))


def in_one_form(names: list[str], made: Iterable[str]) -> list[str]:
    """A taxon that renaming ``made`` in two forms is one, though two such leaves of a tree would stay two.

    >>> in_one_form(["a b", "a_b", "c d", "c_d"], ["a b", "a_b"])
    ['a b', 'a b', 'c d', 'c_d']
    """
    distinct = set(names)
    if len(set(map(folded, distinct))) == len(distinct):
        return names
    form = {folded(name): name for name in reversed(list(made))}
    return [form.get(folded(name), name) for name in names]
