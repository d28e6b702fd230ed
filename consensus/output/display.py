"""What figures and the report's page have in common: the order of clades, kinds of branch, and rounded labels."""

import math

import numpy as np

from consensus.catalogue.measure import Shares
from consensus.catalogue.measures import MEASURES, SUPPORT
from consensus.catalogue.methods import METHOD, NESTING, TITLES, Look
from consensus.summary.labelled import Labelled
from consensus.trees.arrays import Array, Tree

_NONE = Look("#d55e00", "+", (1.1, 3, 2.5), (2.2, 6, 5))
# Each kind of branch, in the order of legends: its strictest method or, where trees may lack taxa, their verdict.
LOOKS = {name: method.look for name, method in METHOD.items()}
LOOKS |= {"none": _NONE, "backed": LOOKS["majority"], "contested": _NONE, "silent": LOOKS["greedy"]}
KIND_TITLES = TITLES | {
    "none": "no method",
    "backed": "more support than conflict",
    "contested": "no more support than conflict",
    "silent": "no informative tree",
}


def ladder(tree: Tree) -> list[int]:
    """Each node's rank among its sisters: small clades first, and equal ones by their first taxon."""
    n, parent = len(tree.leaves), tree.parent.tolist()
    least = [*range(n), *[n] * (len(tree) + 1)]
    for node, above in enumerate(parent):  # a child's number is below its parent's
        least[above] = min(least[above], least[node])
    return np.argsort(np.lexsort([np.array(least), np.concatenate([np.ones(n), tree.size, [n]])])).tolist()


def kinds(labelled: Labelled, own: str | None = None) -> Array:
    """A key of LOOKS for each of the evidence's clusters. Methods that do not nest are as strict as one's ``own``."""
    evidence = labelled.evidence
    if not labelled.kept:
        heard = np.where(evidence.informative_or(labelled.info.total) > 0, "contested", "silent")
        return np.where(evidence.count > np.asarray(evidence.conflict), "backed", heard)
    names = np.full(len(evidence.tree), "none", object)
    for method in reversed(METHOD):
        if method in labelled.kept and (method in NESTING or own not in METHOD or own == method):
            names[labelled.kept[method]] = method
    return names


def support_text(value: float, support: str) -> str:
    """Rounded, but a share of the trees never to none or all.

    >>> [support_text(value, "percent") for value in (0, 0.2, 66.7, 99.8, 100)]
    ['0', '1', '67', '99', '100']
    >>> support_text(0.999, "transfer"), support_text(-0.5, "certainty"), support_text(1999.0, "count")
    ('0.99', '−0.50', '1999')
    >>> support_text(0.999, "local_posterior")
    '1.00'
    """
    whole = SUPPORT[support].whole
    if whole is None:
        return f"{value:.0f}" if value >= 1000 else f"{value:.4g}"
    hundredths = round(100 * abs(value) / whole, 9)
    if 0 < hundredths < 100 and SUPPORT[support].exact_ends:
        hundredths = min(max(math.floor(hundredths + 0.5), 1), 99)
    text = f"{hundredths:.0f}" if whole == 100 else f"{hundredths / 100:.2f}"
    return f"−{text}" if value < 0 < hundredths else text


def shares(labelled: Labelled, support: str) -> tuple[Shares, Array] | None:
    """What divides the bar at each written cluster: that of the support's measure, else the first that was measured.

    A row of shares that sum to 1, or of NaN.
    """
    measured = [m for m in MEASURES if m.shares and m.name in labelled.evidence.findings]
    record = next((m.shares for m in sorted(measured, key=lambda m: SUPPORT[support] not in m.supports)), None)
    if record is None:
        return None
    whole = np.asarray(labelled.column(record.whole))
    whole = np.where(whole > 0, whole, np.nan)
    scale = whole if record.counts else whole / whole
    parts = [np.asarray(labelled.column(column)) for column, _, _ in record.parts if column]
    rest = [np.maximum(scale - sum(parts), 0)] if len(parts) < len(record.parts) else []
    return record, np.column_stack(parts + rest) / scale[:, None]
