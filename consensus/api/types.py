"""What callers may pass, for editors and type checkers. A test holds the options to the schema.

A choice is typed as text, since letter case does not matter and the records say what there is.
"""

import datetime
import os
from collections.abc import Iterable, Sequence
from typing import IO, Any, Protocol, TypeAlias, TypedDict

from consensus.output.figures.options import DrawOptions


class BioPhyloTree(Protocol):
    rooted: bool
    root: Any


Path: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = Path | IO[str] | IO[bytes] | BioPhyloTree
Trees: TypeAlias = Source | Iterable[Source]
Names: TypeAlias = str | Sequence[str] | set[str] | None  # a text may hold several, separated by commas


class ReadOptions(TypedDict, total=False):
    """How trees are read, and what is kept of each."""

    rooting: str | None
    burnin: float | str | None
    tree_weights: bool | None
    min_support: float | None
    support_field: int | str | None
    min_length: float | None
    missing_taxa: str | None
    taxon_map: Path | None
    taxon_pattern: str | None
    exclude: Names
    chunk_size: int | str | None
    ages: bool | None
    copies: str | None
    support: str | None
    lengths: str | None
    measures: Names
    rogues: str | None
    rogue_gain: float | None
    discrete: Names
    youngest_date: float | str | datetime.date | None
    youngest_age: float | None


class FolderOptions(ReadOptions, DrawOptions, total=False):
    """Those of a whole run."""

    methods: Names
    threshold: float | str | None
    outgroup: Names
    root_on: str | None
    figures: Names
    report: bool | None
