"""The arrays from which the report's script draws. They stay linear in the number of taxa."""

from typing import Any

import numpy as np

from consensus.options import METHODS
from consensus.report.methods import TITLES
from consensus.summary.comparison import Comparison
from consensus.summary.labelled import Labelled
from consensus.summary.rivals import RivalTaxa
from consensus.summary.selection import meets
from consensus.trees.arrays import Array
from consensus.trees.evidence import Evidence
from consensus.writing.trees import numbers

# Rivals are listed from the smallest up, within these bounds. The rest are named by their ends.
LISTED_LEAVES = 1_000_000
LISTED_RUNS = 200


def page_data(comparison: Comparison) -> dict[str, Any]:
    info, trees = comparison.info, {}
    if comparison.union is not None:
        union = comparison.union
        trees["consensus"] = _tree(union, comparison)
    if comparison.scored is not None:
        trees["reference"] = _tree(comparison.scored, comparison)
    return {
        "name": comparison.name,
        "taxa": info.taxa,
        "rooted": info.rooted,
        "total": comparison.summary["total_weight"],
        "threshold": comparison.options["threshold"],
        "methods": METHODS,
        "run": list(comparison.results),
        "titles": TITLES,
        "trees": trees,
    }


def _tree(labelled: Labelled, comparison: Comparison) -> dict[str, Any]:
    """A tree in postorder. ``row`` leads from each node to its figures, or is -1 for a trivial split."""
    info, tree, evidence = comparison.info, labelled.tree, labelled.branches()
    assert evidence.conflict is not None
    place = np.full(len(labelled.evidence.tree) + 1, -1)
    place[labelled.row[labelled.first_edges()]] = np.arange(len(evidence.tree))
    data = {
        "leaves": tree.leaves.tolist(),
        "start": tree.start.tolist(),
        "stop": tree.stop.tolist(),
        "row": place[labelled.row].tolist(),
        "length": _lengths(labelled.length),
        "leafLength": _lengths(labelled.leaf_length),
        "count": info.unscaled(evidence.count).tolist(),
        "conflict": info.unscaled(evidence.conflict).tolist(),
    }
    if evidence.informative is not None:
        return data | {"informative": info.unscaled(evidence.informative).tolist()}
    assert evidence.rival_count is not None
    # Decided here, on the exact integers: a bit per method.
    kept = {method: meets(method, evidence, info.total, comparison.options["threshold"]) for method in METHODS[:-1]}
    kept |= labelled.members(evidence.tree)
    bits = np.sum(
        [mask.astype(int) << METHODS.index(method) for method, mask in kept.items() if method in METHODS], axis=0
    )
    return (
        data
        | {"kept": bits.tolist(), "rivalCount": info.unscaled(evidence.rival_count).tolist()}
        | _rivals(evidence, info.rooted)
    )


def _rivals(evidence: Evidence, rooted: bool) -> dict[str, Any]:
    """Each rival's size and ends, and its taxa as runs in the drawn order: skip, take, skip, take..."""
    rivals, width = RivalTaxa(evidence, rooted), len(evidence.tree.leaves) + 1
    by_size = np.argsort(rivals.size, kind="stable")
    listed = np.sort(by_size[np.cumsum(rivals.size[by_size]) <= LISTED_LEAVES])
    # One axis for all: each cluster has its own stretch, with a gap after it.
    cells = np.sort(np.repeat(listed * width, rivals.size[listed]) + evidence.tree.position[rivals.joined(listed)])
    starts, stops = cells[np.diff(cells, prepend=-2) > 1], cells[np.diff(cells, append=2**62) > 1] + 1
    owner = starts // width
    runs = np.bincount(owner, minlength=len(rivals.size))
    steps = np.stack([starts - np.maximum(np.append(0, stops)[:-1], owner * width), stops - starts], axis=1)
    shown = np.where(runs <= LISTED_RUNS, runs, 0)
    return {
        "rivalSize": rivals.size.tolist(),
        "rivalEnds": rivals.ends(shown == 0).tolist(),
        "rivalRuns": shown.tolist(),
        "rivalSteps": steps[runs[owner] <= LISTED_RUNS].ravel().tolist(),
    }


def _lengths(values: Array) -> list[float | None] | None:
    if np.isnan(values).all():
        return None
    return [float(text) if text else None for text in numbers(values, 5)]
