"""The arrays from which the report's script draws. They stay linear in the number of taxa."""

from typing import Any

import numpy as np

from consensus.catalogue.options import ALL_METHODS, METHODS
from consensus.output.report.methods import TITLES
from consensus.summary.comparison import Comparison
from consensus.summary.labelled import Labelled
from consensus.summary.rivals import RivalTaxa
from consensus.trees.arrays import Array
from consensus.trees.evidence import Evidence

# Rivals are listed from the smallest up, within these bounds. The rest are named by their ends.
LISTED_LEAVES = 1_000_000
LISTED_RUNS = 200
GRADES = ("transfer", "certainty")
CONCORDANCE = ("decisive", "concordant", "discordant_1", "discordant_2")


def page_data(comparison: Comparison) -> dict[str, Any]:
    """``trees`` have figures. The methods that nest share one, and have ``shapes`` where theirs is not a part of it."""
    info, options = comparison.info, comparison.options
    methods = [method for method in ALL_METHODS if method in METHODS or method in comparison.results]
    trees = {name: labelled for name, labelled in comparison.labelled.items() if name not in METHODS}
    if comparison.union is not None:
        trees["consensus"] = comparison.union
    shapes = {
        name: _shape(labelled)
        for name, labelled in comparison.labelled.items()
        if name in METHODS and (labelled.height is not None or labelled.rooted != info.rooted)
    }
    dated = any(labelled.height is not None for labelled in comparison.labelled.values())
    return {
        "name": comparison.name,
        "taxa": info.taxa,
        "rooted": info.rooted,
        "rootOn": options["root_on"],
        "estimated": comparison.estimated,
        "total": comparison.summary["total_weight"],
        "threshold": options["threshold"],
        "methods": methods,
        "run": list(comparison.results),
        "titles": TITLES | {"reference": "estimate"} if comparison.estimated else TITLES,
        "gauge": options["support"] if info.complete else "concordance",
        "scaled": dated or options["root_on"] == "midpoint",
        "trees": {name: _shape(labelled) | _figures(labelled, methods) for name, labelled in trees.items()},
        "shapes": shapes,
    }


def _shape(labelled: Labelled) -> dict[str, Any]:
    """A tree in postorder, as it is written."""
    tree = labelled.tree
    shape = {
        "leaves": tree.leaves.tolist(),
        "start": tree.start.tolist(),
        "stop": tree.stop.tolist(),
        "rooted": labelled.rooted,
        "length": _rounded(labelled.length, 6),
        "leafLength": _rounded(labelled.leaf_length, 6),
    }
    if labelled.height is None:
        return shape
    per_node = _heights(labelled) | {"height": labelled.height}
    return shape | {key: _rounded(per_node[key], 7) for key in ("height", "low", "high") if key in per_node}


def _figures(labelled: Labelled, methods: list[str]) -> dict[str, Any]:
    """The figures of each split. ``row`` leads from each written cluster to them, or is -1 for a trivial split."""
    info, first, evidence = labelled.info, labelled.first_edges(), labelled.branches()
    assert evidence.conflict is not None
    place = np.full(len(labelled.evidence.tree) + 1, -1)
    place[labelled.row[first]] = np.arange(len(first))
    data = {
        "row": place[labelled.row].tolist(),
        "count": info.unscaled(evidence.count).tolist(),
        "conflict": info.unscaled(evidence.conflict).tolist(),
        "columns": _columns(labelled, first),
    }
    if evidence.informative is not None:
        return data | {"informative": info.unscaled(evidence.informative).tolist()}
    assert evidence.rival_count is not None
    bits = np.sum([mask.astype(int) << methods.index(method) for method, mask in labelled.kept.items()], axis=0)
    rivalry = {"kept": bits[labelled.row[first]].tolist(), "rivalCount": info.unscaled(evidence.rival_count).tolist()}
    return data | rivalry | _rivals(evidence, info.rooted)


def _columns(labelled: Labelled, clusters: Array) -> dict[str, Any]:
    """What the measures found for these written clusters."""
    columns = {}
    for names, digits in ((GRADES, 4), (CONCORDANCE, 12)):
        for name in names:
            if (values := labelled.column(name)) is not None:
                columns[name] = _rounded(values[clusters], digits)
    nodes = len(labelled.info.taxa) + clusters
    return columns | {name: _rounded(values[nodes], 7) for name, values in _heights(labelled).items()}


def _heights(labelled: Labelled) -> dict[str, Array]:
    """Per node, over the trees that hold its clade."""
    means, medians, intervals = map(labelled.annotation, ("height", "height_median", "height_95%_HPD"))
    if intervals is None:
        return {}
    low, high = np.array([interval or (None, None) for interval in intervals], float).T
    return {"mean": np.array(means, float), "median": np.array(medians, float), "low": low, "high": high}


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


def _rounded(values: Array, digits: int) -> list[float | None] | None:
    """To this many significant digits, with None for a value that is missing, or for all.

    >>> _rounded(np.array([0.012345, np.nan, 0, -987.6]), 3)
    [0.0123, None, 0.0, -988.0]
    """
    missing = ~np.isfinite(values)
    if missing.all():
        return None
    values = np.where(missing, 0, values)
    scale = 10.0 ** (digits - 1 - np.floor(np.log10(np.maximum(np.abs(values), 1e-200))))
    result = (np.rint(values * scale) / scale).astype(object)
    result[missing] = None
    return result.tolist()
