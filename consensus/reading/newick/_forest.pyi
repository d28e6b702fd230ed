from typing import Any

from consensus.reading.taxa._cutter import Cutter
from consensus.reading.taxa.naming import Naming
from consensus.trees.arrays import Array

class BadTree(Exception): ...

class ForestReader:
    scattered_taxon: int
    def __init__(
        self,
        naming: Naming,
        taxa: int,
        *,
        cutter: Cutter | None,
        complete: bool,
        rooted: bool,
        blanks_separate: bool,
        min_support: float | None,
        support_field: int | str | None,
        min_length: float | None,
        merge: str | None,
        strict: bool,
        cuts: bool,
        reads: frozenset[str],
    ) -> None: ...
    def labels(self, text: bytes) -> tuple[list[bytes], list[bytes]]: ...
    def read(
        self, block: bytes, begins: Array, ends: Array, rates: Array | None, must_fork: Array | None
    ) -> tuple[
        tuple[Array, Array, Array, Array, Array], tuple[Array, Array] | None, dict[str, Any], dict[str, Array]
    ]: ...
