"""Trees as Newick, and the numbers and names in them."""

import re

import numpy as np

from consensus.catalogue.measures import COLUMN, SUPPORT
from consensus.output.text._newick import assemble, format_numbers
from consensus.summary.labelled import LENGTH_DIGITS, Labelled
from consensus.trees.arrays import Array
from consensus.trees.evidence import SetInfo

# A name that starts like a spreadsheet formula is quoted too, so that it stays text in tables.
_NEWICK_QUOTES = re.compile(r"""[\s()\[\]{}:;,'"=\\]|^[-+@#]""")


def newick(labelled: Labelled, support: str) -> str:
    labels = numbers(labelled.support(support), support_digits(support))
    return tree_text(labelled, newick_names(labelled.info.taxa), labels)


def tree_text(labelled: Labelled, names: list[str], labels: list[str]) -> str:
    """``names`` has a text per taxon, and ``labels`` one per cluster."""
    leaf_lengths, lengths = (numbers(x, labelled.digits, ":") for x in (labelled.leaf_length, labelled.length))
    return assemble(labelled.tree, names, leaf_lengths, labels, lengths)


def newick_names(names: list[str]) -> list[str]:
    """
    >>> newick_names(["Homo_sapiens", "O'Neil 2"])
    ['Homo_sapiens', "'O''Neil 2'"]
    """
    if all(map(str.isidentifier, names)):  # the usual case, and much quicker to see
        return names
    return [in_quotes(name) if _NEWICK_QUOTES.search(name) else name for name in names]


def numbers(values: Array, digits: int, prefix: str = "") -> list[str]:
    """
    >>> numbers(np.array([0, 7, 999, 1000, 2.5, np.nan]), 3, ":")
    [':0', ':7', ':999', ':1e+03', ':2.5', '']
    """
    return format_numbers(np.ascontiguousarray(values, np.float64), digits, prefix)


def column_texts(name: str, values: Array, prefix: str = "") -> list[str]:
    """A measure's values, as numbers or as true and false."""
    if name in COLUMN and COLUMN[name].mark:
        return [{1: f"{prefix}true", 0: f"{prefix}false"}.get(value, "") for value in values.tolist()]
    return numbers(values, LENGTH_DIGITS, prefix)


def counts(values: Array, info: SetInfo, prefix: str = "") -> list[str]:
    return numbers(info.unscaled(values), 15, prefix)


def support_digits(support: str) -> int:
    return 6 if SUPPORT[support].whole else 15


def in_quotes(name: str) -> str:
    return "'" + name.replace("'", "''") + "'"
