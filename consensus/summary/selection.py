"""Which clusters a method keeps, decided on exact integers."""

from fractions import Fraction

from consensus.algorithms.clusters.compatible import canonical
from consensus.trees.arrays import Array
from consensus.trees.evidence import Evidence

BY_INEQUALITY = ("strict", "majority", "loose", "majority_plus", "frequency_difference")


def meets(method: str, evidence: Evidence, total: int, threshold: float) -> Array:
    """Which clusters meet a method's inequality."""
    k, q, r = evidence.count, evidence.conflict, evidence.rival_count
    match method:
        case "strict":
            return k == total
        case "majority":
            return k > int(Fraction(str(threshold)) * total)
        case "loose" if q is not None:
            return (k > 0) & (q == 0)
        case "majority_plus" if q is not None:
            return k > q
        case "frequency_difference" if r is not None:
            return k > r
    raise ValueError(f"the evidence does not decide {method}")


def select(method: str, evidence: Evidence, total: int, threshold: float) -> Evidence:
    """The candidates that meet the method's definition. The other methods' candidates are their result."""
    chosen = evidence.keep(meets(method, evidence, total, threshold)) if method in BY_INEQUALITY else evidence
    return chosen.on(*canonical(chosen.tree))
