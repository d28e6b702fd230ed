"""Trees as Newick and as NEXUS."""

import re
from dataclasses import dataclass, replace
from itertools import repeat

import numpy as np

from consensus.trees.arrays import Array, Tree
from consensus.trees.evidence import Evidence, Reference, SetInfo
from consensus.writing._newick import assemble, format_numbers

LENGTH_DIGITS = 10
# A name that starts like a spreadsheet formula is quoted too, so that it stays text in tables.
_NEWICK_QUOTES = re.compile(r"""[\s()\[\]{}:;,'"=\\]|^[-+@#]""")
# NEXUS has more punctuation, and reads a bare underscore as a space and a bare number as an index.
_NEXUS_PLAIN = re.compile(r"[A-Za-z][A-Za-z0-9.]*")


def newick_names(names: list[str]) -> list[str]:
    """
    >>> newick_names(["Homo_sapiens", "O'Neil 2"])
    ['Homo_sapiens', "'O''Neil 2'"]
    """
    if all(map(str.isidentifier, names)):  # the usual case, and much quicker to see
        return names
    return [_in_quotes(name) if _NEWICK_QUOTES.search(name) else name for name in names]


def numbers(values: Array, digits: int, prefix: str = "") -> list[str]:
    """
    >>> numbers(np.array([0, 7, 999, 1000, 2.5, np.nan]), 3, ":")
    [':0', ':7', ':999', ':1e+03', ':2.5', '']
    """
    return format_numbers(np.ascontiguousarray(values, np.float64), digits, prefix)


def counts(values: Array, info: SetInfo, prefix: str = "") -> list[str]:
    return numbers(info.unscaled(values), 15, prefix)


def supports(evidence: Evidence, info: SetInfo, kind: str) -> Array:
    """The value of each node label; NaN for none."""
    informative = evidence.informative_or(info.total).astype(float)
    informative[informative == 0] = np.nan
    match kind:
        case "percent":
            return 100.0 * evidence.count / informative
        case "proportion":
            return evidence.count / informative
        case "count":
            return np.where(np.isnan(informative), np.nan, info.unscaled(evidence.count))
        case "difference":
            return 100.0 * (evidence.count - evidence.rival_count) / informative
    return np.full(len(informative), np.nan)


@dataclass(frozen=True)
class Labelled:
    """A tree as it will be written. Its cluster i shows the figures at ``row[i]``, or none for -1."""

    info: SetInfo
    tree: Tree
    evidence: Evidence
    row: Array
    length: Array
    leaf_length: Array
    digits: int

    @classmethod
    def consensus(cls, evidence: Evidence, info: SetInfo) -> "Labelled":
        assert info.leaf_length is not None
        rows = np.arange(len(evidence.tree))
        return cls(info, evidence.tree, evidence, rows, evidence.length, info.leaf_length, LENGTH_DIGITS)

    @classmethod
    def reference(cls, reference: Reference, evidence: Evidence, info: SetInfo) -> "Labelled":
        return cls(info, reference.written, evidence, reference.branch, reference.length, reference.leaf_length, 0)

    def with_lengths(self, option: str) -> "Labelled":
        return (
            self
            if option != "none"
            else replace(self, length=self.length * np.nan, leaf_length=self.leaf_length * np.nan)
        )

    def collapsed(self) -> "Labelled":
        """Without the branches whose count does not exceed their conflict."""
        keep = np.append(self.evidence.count > np.asarray(self.evidence.conflict), True)[self.row]
        return replace(self, tree=self.tree.keep(keep), row=self.row[keep], length=self.length[keep])

    def first_edges(self) -> Array:
        """The written clusters that have figures, once per split: the two edges at a root can be one."""
        _, first = np.unique(self.row, return_index=True)
        return np.sort(first[self.row[first] >= 0])

    def branches(self) -> Evidence:
        """The figures in the written order."""
        first = self.first_edges()
        return self.evidence.on(self.tree.keep(first), self.row[first])

    def support(self, kind: str) -> Array:
        return np.append(supports(self.evidence, self.info, kind), np.nan)[self.row]

    def newick(self, support: str) -> str:
        return self._text(newick_names(self.info.taxa), numbers(self.support(support), _digits(support)))

    def nexus(self, name: str, support: str) -> str:
        """With every figure as an annotation that FigTree can show. No name goes into a comment."""
        evidence, info = self.evidence, self.info
        columns = [counts(evidence.count, info, "[&count=")]
        for key in ("conflict", "informative", "rival_count"):
            if (values := getattr(evidence, key)) is not None:
                columns.append(counts(values, info, f",{key}="))
        for key in ("percent", "proportion", "difference")[: 2 if evidence.rival_count is None else 3]:
            columns.append(numbers(supports(evidence, info, key), 6, f",{key}="))
        columns.append(numbers(supports(evidence, info, support), _digits(support), ",support="))
        rows = [*map("".join, zip(*columns, repeat("]"), strict=False)), ""]
        comments = [rows[row] for row in self.row.tolist()]
        names = [name if _NEXUS_PLAIN.fullmatch(name) else _in_quotes(name) for name in info.taxa]
        # The tree itself holds only numbers, which every reader takes, whatever the names are.
        keys = [str(number) for number in range(1, len(names) + 1)]
        taxa = "\n\t\t".join(names)
        table = ",\n\t\t".join(map(" ".join, zip(keys, names, strict=True)))
        return (
            f"#NEXUS\n\nbegin taxa;\n\tdimensions ntax={len(names)};\n\ttaxlabels\n\t\t{taxa}\n\t;\nend;\n\n"
            f"begin trees;\n\ttranslate\n\t\t{table}\n\t;\n"
            f"\ttree {name} = [&{'R' if info.rooted else 'U'}] {self._text(keys, comments)}\nend;\n"
        )

    def _text(self, names: list[str], labels: list[str]) -> str:
        leaf_lengths, lengths = (numbers(values, self.digits, ":") for values in (self.leaf_length, self.length))
        return assemble(self.tree, names, leaf_lengths, labels, lengths)


def _digits(support: str) -> int:
    return 15 if support == "count" else 6


def _in_quotes(name: str) -> str:
    return "'" + name.replace("'", "''") + "'"
