"""The Fréchet correlation ESS (Magee and others 2024) of a run of trees."""

import numpy as np

from consensus.measures.distances.pairs import Pairs
from consensus.trees.arrays import Array

FEWEST_TREES = 7  # the lags go up to N − 6, and are taken in twos
ROWS = 128  # of the matrix at a time


def effective_size(run: Pairs) -> float | None:
    """None for a run that is too short, or of one topology."""
    trees = len(run)
    if trees < FEWEST_TREES or not run.size.any():
        return None
    correlation = _correlations(run)
    sums = correlation[:-1:2] + correlation[1::2]
    kept = sums[np.logical_and.accumulate(sums >= 0)]
    divisor = 2 * float(np.minimum.accumulate(kept).sum()) - 1
    return trees / divisor if divisor > 0 else float(trees)


def _correlations(run: Pairs) -> Array:
    """At the lags from 0 to N − 6."""
    to_earlier, to_later, by_lag = _squared_sums(run)
    lag = np.arange(len(run) - FEWEST_TREES + 2)
    window = len(run) - lag
    first, last = (np.cumsum(sums)[window - 1] / (window * (window - 1)) for sums in (to_earlier, to_later[::-1]))
    defined = (lag > 0) & (first > 0) & (last > 0)
    covariance = (first + last - by_lag[lag] / window) / 2
    return np.divide(covariance, np.sqrt(first * last), out=np.ones(len(lag)), where=defined)


def _squared_sums(run: Pairs) -> Array:
    """Three rows of exact sums of squared distances: from each tree to those before it, to those after, and per lag."""
    trees = len(run)
    to_earlier, to_later, by_lag = sums = np.zeros((3, trees), np.int64)
    for top in range(0, trees, ROWS):
        for tree, row in enumerate(np.square(run.rows(top, top + ROWS, top), dtype=np.int64), top):
            onward = row[tree - top :]
            to_earlier[tree:] += onward
            to_later[tree] = onward.sum()
            by_lag[: trees - tree] += onward
    return sums
