"""The arrays from which the report's script draws. They stay linear in the number of taxa."""

from typing import Any

import numpy as np

from consensus.catalogue.measures import COLUMN, MEASURES, SUPPORT, giving, is_of_reference
from consensus.catalogue.methods import METHOD, NESTING, TITLES, featured
from consensus.output import display
from consensus.output.axis import time_axis
from consensus.summary.clades import OtherClades
from consensus.summary.comparison import Comparison
from consensus.summary.labelled import Labelled
from consensus.summary.rivals import RivalTaxa
from consensus.trees.arrays import Array
from consensus.trees.evidence import Evidence

# Rivals are listed from the smallest up, within these bounds. The rest are named by their ends.
LISTED_LEAVES = 1_000_000
LISTED_RUNS = 200
LISTED_NAMES = 20  # of any other clade
TICKS = (12, 25, 60, 150, 400)  # along the whole time axis. The page takes the finest that suits what it shows
KINDS = {kind: i for i, kind in enumerate(display.LOOKS)}
LOOKS = [
    {
        "name": kind,
        "title": display.KIND_TITLES[kind],
        "colour": look.colour,
        "marker": look.marker,
        "line": look.on_screen,
    }
    for kind, look in display.LOOKS.items()
]


def page_data(comparison: Comparison) -> dict[str, Any]:
    """``trees`` have values. The methods that nest share one, and have ``shapes`` where theirs is not a part of it."""
    info, options, labels = comparison.info, comparison.options, comparison.tips.labels
    methods = [name for name, method in METHOD.items() if method.keeps or name in comparison.results]
    trees = {name: labelled for name, labelled in comparison.labelled.items() if name not in NESTING}
    if comparison.union is not None:
        trees["consensus"] = comparison.union
    shapes = {
        name: _shape(labelled)
        for name, labelled in comparison.labelled.items()
        if name in NESTING and (labelled.height is not None or labelled.rooted != info.rooted)
    }
    dated = any(labelled.height is not None for labelled in comparison.labelled.values())
    values = {name: _shape(labelled) | _values(labelled, name, methods) for name, labelled in trees.items()}
    return {
        "name": comparison.name,
        "taxa": [labels.get(taxon, name) for taxon, name in enumerate(info.taxa)],
        "names": {taxon: info.taxa[taxon] for taxon in labels},  # of the taxa that go by a label
        "rooted": info.rooted,
        "rootOn": options["root_on"],
        "total": comparison.summary["total_weight"],
        "threshold": options["threshold"],
        "methods": methods,
        "verdicts": {name: METHOD[name].verdicts._asdict() for name in methods},
        "run": list(comparison.results),
        "scored": comparison.stem or None,
        "estimated": comparison.estimated,
        "first": featured(comparison.labelled),
        "titles": {key: TITLES[comparison.name_of(key)] for key in (*methods, *comparison.labelled)},
        "looks": LOOKS,
        "scaled": dated or options["root_on"] == "midpoint" or is_of_reference(options["lengths"]),
        "trees": values,
        "shapes": shapes,
    } | _records(comparison, values)


def _records(comparison: Comparison, trees: dict[str, Any]) -> dict[str, Any]:
    """What the records say of the supports, shares and columns that some tree has."""
    gauges, columns = ({name for tree in trees.values() for name in tree[key]} for key in ("gauges", "columns"))
    columns |= {name for tree in trees.values() for name in tree["clades"]}
    shares = {m.name: m.shares for m in MEASURES if m.shares and m.shares.whole in columns}
    informative = "" if comparison.info.complete else "informative "
    offered = {
        name: {
            "title": support.title,
            "hint": support.hint.format(informative=informative) or support.title,
            "shares": measure.name if (measure := giving(name)) and measure.name in shares else None,
            "tabulated": support.tabulated,
        }
        for name, support in SUPPORT.items()
        if name in gauges
    }
    wanted = comparison.options["support"]
    if not comparison.info.complete and not giving(wanted):  # a share of the informative trees says little of genes
        wanted = next((name for name, gauge in offered.items() if gauge["shares"]), wanted)
    return {
        "gauge": wanted,
        "gauges": offered,
        "shares": {name: record._asdict() for name, record in shares.items()},
        "columns": [column._asdict() for name, column in COLUMN.items() if name in columns and column.title],
    }


def _shape(labelled: Labelled) -> dict[str, Any]:
    """A tree in postorder, as it is written."""
    tree = labelled.tree
    shape = {
        "leaves": tree.leaves.tolist(),
        "start": tree.start.tolist(),
        "stop": tree.stop.tolist(),
        "rank": display.ladder(tree),
        "rooted": labelled.rooted,
        "length": _rounded(labelled.length, 6),
        "leafLength": _rounded(labelled.leaf_length, 6),
    }
    if labelled.height is None:
        return shape
    per_node = {"height": labelled.height}
    if labelled.intervals:
        per_node["low"], per_node["high"] = _ends(labelled.intervals)
    every = np.concatenate(list(per_node.values()))
    low, high, ages = float(np.nanmin(every)), float(np.nanmax(every)), labelled.options["youngest_age"] is not None
    axes = [time_axis(low, high, labelled.youngest_date, ages=ages, most=most) for most in TICKS]
    return shape | {key: _rounded(values, 7) for key, values in per_node.items()} | {"axes": axes}


def _values(labelled: Labelled, name: str, methods: list[str]) -> dict[str, Any]:
    """The values of each split. ``row`` leads from each written cluster to them, or is -1 for a trivial split."""
    info, first, evidence = labelled.info, labelled.first_edges(), labelled.branches()
    assert evidence.conflict is not None
    place = np.full(len(labelled.evidence.tree) + 1, -1)
    place[labelled.row[first]] = np.arange(len(first))
    offered = ["percent", *(support for support in evidence.found("supports") if SUPPORT[support].title)]
    data = {
        "row": place[labelled.row].tolist(),
        "kind": [KINDS[kind] for kind in display.kinds(labelled, name)[labelled.row[first]].tolist()],
        "count": info.unscaled(evidence.count).tolist(),
        "conflict": info.unscaled(evidence.conflict).tolist(),
        "gauges": {support: _gauge(labelled.support(support)[first], support) for support in offered},
        "columns": _columns(labelled, evidence, first),
        "clades": {
            key: _clades(OtherClades(found, evidence.tree, info.rooted))
            for key, found in evidence.found("clades").items()
        },
    }
    if evidence.informative is not None:
        return data | {"informative": info.unscaled(evidence.informative).tolist()}
    assert evidence.rival_count is not None
    bits = np.sum([mask.astype(int) << methods.index(method) for method, mask in labelled.kept.items()], axis=0)
    rivalry = {"kept": bits[labelled.row[first]].tolist(), "rivalCount": info.unscaled(evidence.rival_count).tolist()}
    return data | rivalry | _rivals(evidence, info.rooted)


def _gauge(values: Array, support: str) -> dict[str, Any]:
    labels = {value: display.support_text(value, support) for value in set(values[~np.isnan(values)].tolist())}
    return {"values": _rounded(values, 6), "labels": [labels.get(value, "") for value in values.tolist()]}


def _columns(labelled: Labelled, evidence: Evidence, clusters: Array) -> dict[str, Any]:
    """What the measures found for these written clusters, where the page has a place for it."""
    counted = {name for m in MEASURES if m.shares for name in (m.shares.whole, *(part[0] for part in m.shares.parts))}
    columns = {
        name: _rounded(values, 12 if name in counted or COLUMN[name].is_date else 7)
        for name, values in evidence.found("columns").items()
        if name in counted or (name in COLUMN and COLUMN[name].title)
    }
    nodes = len(labelled.info.taxa) + clusters
    return columns | {name: _rounded(values[nodes], 7) for name, values in _heights(labelled).items()}


def _clades(clades: OtherClades) -> list[tuple[int, list[int]]]:
    """Each one's size, and its first taxa."""
    return [
        (size, np.sort(clades[i])[:LISTED_NAMES].tolist() if size else [])
        for i, size in enumerate(clades.size.tolist())
    ]


def _ends(intervals: list[Any]) -> Array:
    return np.array([interval or (None, None) for interval in intervals], float).T


def _heights(labelled: Labelled) -> dict[str, Array]:
    """Per node, over the trees that hold its clade."""
    means, medians, intervals = map(labelled.annotation, ("height", "height_median", "height_95%_HPD"))
    if intervals is None:
        return {}
    low, high = _ends(intervals)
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
