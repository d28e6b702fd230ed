"""Which clusters a method keeps, decided on exact integers."""

from fractions import Fraction

from consensus.algorithms.clusters.compatible import canonical
from consensus.catalogue.methods import METHOD, Tallies
from consensus.trees.arrays import Array
from consensus.trees.evidence import Evidence


def meets(method: str, evidence: Evidence, total: int, threshold: float) -> Array | None:
    """Which clusters meet a method's inequality, if it has one."""
    keeps, bound = METHOD[method].keeps, int(Fraction(str(threshold)) * total)
    return keeps(Tallies(evidence.count, evidence.conflict, evidence.rival_count, total, bound)) if keeps else None


def select(method: str, evidence: Evidence, total: int, threshold: float) -> Evidence:
    """The candidates that meet the method's definition. The other methods' candidates are their result."""
    mask = meets(method, evidence, total, threshold)
    chosen = evidence if mask is None else evidence.keep(mask)
    return chosen.on(*canonical(chosen.tree))
