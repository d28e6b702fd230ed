"""The files that a dataset's options read and yield. The workflow asks before any job runs."""

import os
import re

from consensus.catalogue import measures
from consensus.catalogue.methods import METHOD, SCORED
from consensus.catalogue.schema import DEFINITIONS, INPUTS, Options, scored
from consensus.errors import listed

FIGURES: list[str] = DEFINITIONS["figures"]["items"]["enum"]
SCORED_ENDINGS = ("nwk", "nex", "tsv", "collapsed.nwk")
RESERVED = {"report.html", "datasets.tsv", *(f"{method}.nwk" for method in METHOD)}  # beside the folders
TREE_NAMES = (*METHOD, *dict.fromkeys(tree.stem for tree in SCORED))


def name_after(path: str) -> str:
    """
    >>> name_after("runs/my genes.1.ufboot.gz")
    'my_genes.1'
    """
    stem = os.path.splitext(re.sub(r"\.(gz|bz2|xz)$", "", os.path.basename(path)))[0]
    name = re.sub(r"[^\w.+-]+", "_", stem).lstrip(".+-") or "trees"
    return f"{name}_" if name in RESERVED else name


def input_files(options: Options) -> list[str]:
    return [*options["trees"], *filter(None, map(options.get, INPUTS))]


def result_files(options: Options) -> tuple[str, ...]:
    """The names in a dataset's results folder."""
    methods, stems = options["methods"], [tree.stem for tree in [scored(options)] if tree]
    return (
        *(f"{method}.{ending}" for method in methods for ending in ("nwk", "nex")),
        *(("clusters.tsv", "comparison.tsv") if methods else ()),
        *(f"{stem}.{ending}" for stem in stems for ending in SCORED_ENDINGS),
        *(("report.html",) if options["report"] else ()),
        "summary.json",
        *(file for measure in measures.chosen(options) for file in measure.files),
        *(f"{name}.{ending}" for name in (*methods, *stems) for ending in options["figures"] or ()),
    )


_POSSIBLE = {
    *(
        f"{name}.{ending}"
        for name in TREE_NAMES
        for ending in (*FIGURES, *(("nwk", "nex") if name in METHOD else SCORED_ENDINGS))
    ),
    *("clusters.tsv", "comparison.tsv", "report.html"),
    *(file for measure in measures.MEASURES for file in measure.files),
}


def leftovers(folder: str, options: Options) -> list[str]:
    """The files in a dataset's folder that an earlier run wrote, and that these options do not yield."""
    try:
        found = _POSSIBLE.intersection(os.listdir(folder)).difference(result_files(options))
    except OSError:
        return []
    inputs = set(map(os.path.realpath, input_files(options))) if found else ()
    return sorted(file for file in found if os.path.realpath(os.path.join(folder, file)) not in inputs)


def leftover_warnings(folder: str, options: Options) -> list[str]:
    files = leftovers(folder, options)
    said = f"{folder} also holds files of an earlier run, which these results do not replace: {listed(files, 50)}."
    return [said] if files else []
