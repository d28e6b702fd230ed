"""The list of measures. Each is a module of this package, which is imported only if a run needs it.

    part(context, piece)     the measure's part for one piece of the set
    add(context, a, b)       optional: two parts as one
    merge(context, parts)    all parts, in order, to Findings

The workflow reads this list to know its files, so it imports no NumPy.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

from consensus.catalogue.options import HEIGHTS, Options, asks_for, has_reference, wants_heights


class Measure(NamedTuple):
    name: str
    # What it describes: the clusters of every tree, those of the reference, the set, or the set beside the result.
    of: Literal["clusters", "reference", "set", "result"]
    needed: Callable[[Options], bool] = lambda options: False  # even where `measures` does not list it
    reads: tuple[str, ...] = ()
    files: tuple[str, ...] = ()
    trees: bool = True  # False if, in a complete set, the weights are all that it looks at


def _has_runs(options: Options) -> bool:
    return options["missing_taxa"] != "keep" and len(options["trees"] or ()) > 1


def _shows_annotations(options: Options) -> bool:
    return options["lengths"] in HEIGHTS and options.get("only") is None


MEASURES = (
    Measure("concordance", "reference", has_reference, trees=False),
    Measure("transfer", "clusters"),
    Measure("median_lengths", "clusters", lambda options: options["lengths"] == "median", reads=("lengths",)),
    Measure("heights", "clusters", wants_heights, reads=("lengths", "depths")),
    Measure("annotations", "clusters", _shows_annotations, reads=("annotations",)),
    Measure("trees", "result", lambda options: options["missing_taxa"] == "keep", ("names",), ("trees.tsv",)),
    Measure("agreement", "set", _has_runs),
    Measure("rogues", "set", lambda options: options["rogues"] != "none", files=("rogues.tsv",)),
)


def chosen(options: Options, *of: str) -> list[Measure]:
    """The measures that a run computes: all of them, or those of these kinds."""
    return [
        measure
        for measure in MEASURES
        if (not of or measure.of in of) and (asks_for(options, measure.name) or measure.needed(options))
    ]


def of_tree(options: Options, algorithm: str) -> list[str]:
    """The names of those that describe an algorithm's candidates, or the reference."""
    return [measure.name for measure in chosen(options, "clusters", algorithm)]


def reads(options: Options) -> list[str]:
    """What those need from the reader, beyond each tree's clusters."""
    return sorted({detail for measure in chosen(options) for detail in measure.reads})
