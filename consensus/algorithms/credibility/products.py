"""Comparing products of clade frequencies.

Sums of logarithms only make a shortlist, since their rounding depends on the order of the
terms. Whole numbers decide among those that come close, so that a tie is a true one.
"""

import math
from collections import Counter
from collections.abc import Iterable

import numpy as np

from consensus.trees.arrays import Array

# Relative to 1 + |sum|, this is above the rounding error of a sum over the most clusters that a tree can have.
TOLERANCE = 1e-9


def close_to(score: Array, best: Array | float) -> Array:
    """Which sums of logarithms may be as high as the best, but for rounding."""
    return score >= best - TOLERANCE * (1 + np.abs(best))


def compare(counts: Iterable[int], others: Iterable[int], total: int) -> int:
    """1, 0 or -1 as the product of ``count / total`` is above, equal to or below that of the others.

    >>> compare([2, 6], [3, 4], 10), compare([5], [7, 7], 10)
    (0, 1)
    """
    powers = Counter(counts)
    powers.subtract(others)
    powers[total] -= powers.total()
    above = math.prod(count**power for count, power in powers.items() if power > 0)
    below = math.prod(count**-power for count, power in powers.items() if power < 0)
    return (above > below) - (above < below)
