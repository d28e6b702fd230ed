"""Internode certainty (Salichos and Rokas 2013). It follows from K and R, so it needs no pass."""

import numpy as np

from consensus.trees.arrays import Array
from consensus.trees.context import Context
from consensus.trees.evidence import Evidence
from consensus.trees.findings import Findings


def derive(context: Context, evidence: Evidence) -> Findings:
    return Findings() if evidence.rival_count is None else certainty(evidence.count, evidence.rival_count)


def certainty(count: Array, rival_count: Array) -> Findings:
    """
    >>> certainty(np.array([4, 2, 0, 0]), np.array([0, 2, 3, 0])).columns["certainty"].tolist()
    [1.0, 0.0, -1.0, nan]
    """
    with np.errstate(invalid="ignore"):
        shares = np.stack([count, rival_count]) / (count + rival_count)
    entropy = -(shares * np.log2(np.where(shares > 0, shares, 1))).sum(0)
    values = np.where(rival_count > count, -1, 1) * np.maximum(1 - entropy, 0)
    return Findings(columns={"certainty": values}, supports={"certainty": values})
