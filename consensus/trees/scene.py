"""What a pass over the set may look at: the run as a whole, and one piece of it at a time."""

from dataclasses import field
from typing import Any, Protocol

import numpy as np

from consensus.options import Options
from consensus.records import record
from consensus.trees.arrays import Array, Forest, Tree
from consensus.trees.evidence import SetInfo


@record
class Chunk:
    """Parsed trees, with a weight, a file and a number in that file for each."""

    trees: Forest
    weights: Array
    source: Array
    number: Array
    details: dict[str, Any] = field(default_factory=dict)  # what the measures asked of the reader

    @classmethod
    def empty(cls) -> "Chunk":
        return cls(Forest.of([]), np.empty(0, np.int64), np.empty(0, np.int32), np.empty(0, np.int32))


class Piece(Protocol):
    """Both are fetched when they are first used."""

    @property
    def chunk(self) -> Chunk: ...

    @property
    def share(self) -> Any:
        """The Weights of this piece's part of the set's distinct clusters."""


class Scene(Protocol):
    @property
    def info(self) -> SetInfo: ...

    @property
    def options(self) -> Options: ...

    @property
    def tree(self) -> Tree:
        """The tree to measure, in the form of the set's own trees."""

    def weights(self) -> Any:
        """The Weights of all the set's distinct clusters."""

    def result(self, name: str) -> Any:
        """That of an earlier pass."""
