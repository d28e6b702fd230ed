"""The files that a dataset's options read and yield. The workflow asks before any job runs."""

import os
import re

from consensus.catalogue import measures
from consensus.catalogue.options import ALL_METHODS, INPUTS, Options, has_reference

REFERENCE_FILES = ("reference.nwk", "reference.nex", "reference.tsv", "reference.collapsed.nwk")
RESERVED = {"report.html", "datasets.tsv", *(f"{method}.nwk" for method in ALL_METHODS)}  # beside the folders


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


def tree_names(options: Options) -> list[str]:
    return [*options["methods"], *(["reference"] if has_reference(options) else [])]


def figure_files(options: Options) -> list[str]:
    return [f"{name}.{ending}" for name in tree_names(options) for ending in options["figures"] or ()]


def measure_files(options: Options) -> list[str]:
    return [file for measure in measures.chosen(options) for file in measure.files]


def result_files(options: Options) -> tuple[str, ...]:
    """The names in a dataset's results folder."""
    return (
        *(f"{method}.{ending}" for method in options["methods"] for ending in ("nwk", "nex")),
        *(("clusters.tsv", "comparison.tsv") if options["methods"] else ()),
        *(REFERENCE_FILES if has_reference(options) else ()),
        *(("report.html",) if options["report"] else ()),
        "summary.json",
        *measure_files(options),
        *figure_files(options),
    )
