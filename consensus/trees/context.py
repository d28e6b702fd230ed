"""What a pass over the set may look at: the run as a whole, and one piece of it at a time."""

from collections.abc import Callable, Iterator
from dataclasses import field
from typing import Any, Protocol

import numpy as np

from consensus.catalogue.schema import Options
from consensus.trees.arrays import Array, Forest, Tree
from consensus.trees.evidence import Evidence, SetInfo
from consensus.trees.records import record


@record
class ParsedPiece:
    """Parsed trees, with a weight, a file and a number in that file for each."""

    trees: Forest
    weights: Array
    source: Array
    number: Array
    details: dict[str, Any] = field(default_factory=dict)  # what the measures asked of the reader
    first: int = 0  # how many trees of the set come before these

    @classmethod
    def empty(cls) -> "ParsedPiece":
        return cls(Forest.of([]), np.empty(0, np.int64), np.empty(0, np.int32), np.empty(0, np.int32))


class Piece(Protocol):
    """Both are fetched when they are first used."""

    @property
    def parsed(self) -> ParsedPiece: ...

    @property
    def shard(self) -> Any:
        """The ClusterCounts of this piece's part of the set's distinct clusters."""


# Runs a job on every piece, and yields the results in order.
Each = Callable[[Callable[[Piece], Any]], Iterator[Any]]


class Context(Protocol):
    @property
    def info(self) -> SetInfo: ...

    @property
    def options(self) -> Options:
        """The reading ones, and those that the pass's record names."""

    @property
    def tree(self) -> Tree:
        """The tree to measure, in the form of the set's own trees."""

    @property
    def threads(self) -> int:
        """How many a merge may use."""

    def progress(self, text: str) -> None:
        """Say how far a long merge is."""

    def counts(self) -> Any:
        """The ClusterCounts of all the set's distinct clusters."""

    def result(self, name: str) -> Any:
        """That of an earlier pass."""

    def results(self) -> dict[str, Evidence]:
        """For a measure of the result: the run's trees with their counts, by the stems of their files."""

    def selects_by(self, value: str) -> bool:
        """Whether a method of the run needs "conflict", "rivals" or "ranks"."""

    def wants(self, value: str) -> bool:
        """Whether a method needs it, or a file shows it. Only a report shows "plots"."""
