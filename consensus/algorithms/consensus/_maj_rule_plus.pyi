from collections.abc import Iterable

from consensus.trees.arrays import Array, Forest

def phase_1(forests: Iterable[Forest], n: int, resolved: int) -> tuple[Array, Array, Array]: ...
