from collections.abc import Callable
from enum import IntEnum

from consensus.trees.arrays import Array

class Unused(IntEnum):
    PRUNED = ...
    UNKNOWN = ...

class BadTree(Exception): ...

class ForestReader:
    def __init__(
        self,
        resolve: Callable[[list[bytes]], list[int]],
        taxa: int,
        complete: bool,
        rooted: bool,
        blanks_separate: bool,
        min_support: float = ...,
        min_length: float = ...,
        depths: bool = ...,
        spans: bool = ...,
    ) -> None: ...
    def labels(self, text: bytes) -> list[bytes]: ...
    def read(
        self, block: bytes, begins: Array, ends: Array
    ) -> tuple[
        tuple[Array, Array, Array, Array, Array], tuple[Array, Array] | None, dict[str, float], dict[str, Array]
    ]: ...
