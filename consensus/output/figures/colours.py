"""What `colour_by` colours: the tips by a column of the taxon table, or the branches by an annotation."""

import math
import re
import unicodedata
from collections import Counter
from dataclasses import field
from typing import Any, NamedTuple

import matplotlib
from matplotlib.colors import to_hex

from consensus.catalogue.measures import COLUMN, chosen
from consensus.catalogue.schema import scored
from consensus.errors import counted, warn
from consensus.output.figures.style import OTHER, PALETTE
from consensus.summary.labelled import Labelled
from consensus.summary.tips import Tips, spelt_as, unknown_colour
from consensus.trees.records import record

Slices = list[tuple[str, float]]  # colours, and their shares of a pie or a bar
CERTAIN = 0.95  # a node whose commonest state has a smaller share gets a pie
_STEPS = 48
# Viridis, without the yellow end that fades on paper.
RAMP = [to_hex(matplotlib.colormaps["viridis"](0.88 * step / (_STEPS - 1))) for step in range(_STEPS)]


class Legend(NamedTuple):
    title: str
    entries: list[tuple[str, str]]  # text and colour


@record
class Paint:
    """The dicts hold the nodes that have a value."""

    groups: dict[int, tuple[str, str]] = field(default_factory=dict)  # a taxon's group, and its colour
    branches: dict[int, str] = field(default_factory=dict)
    pies: dict[int, Slices] = field(default_factory=dict)
    legend: Legend | None = None
    ramp: tuple[str, float, float] | None = None  # its title, and the values at its ends


def paint_of(labelled: Labelled, tips: Tips) -> Paint:
    if (asked := labelled.options["colour_by"]) is None:
        return Paint()
    if column := spelt_as(asked, tips.columns):
        return _groups(column, tips.columns[column])
    keys = _annotations(labelled)
    if not (key := spelt_as(asked, keys)):
        if not labelled.scored and (tree := scored(labelled.options)) and spelt_as(asked, _of_scored(labelled)):
            warn(f"Only {tree.called} has {asked!r}, so the consensus trees are not coloured by it.")
            return Paint()
        raise unknown_colour(labelled.options, tips, keys)
    values = labelled.annotation(key)
    if values is None:
        column_values = labelled.column(key)
        assert column_values is not None
        values = [None] * len(labelled.info.taxa) + column_values.tolist()
        if key in COLUMN and COLUMN[key].mark:
            values = [{0: "no", 1: "yes"}.get(value) for value in values]
    known = {node: value for node, value in enumerate(values) if value is not None and value == value}
    if not known:
        warn(f"The option colour_by is not used: no branch of this tree has a value of {key!r}.")
        return Paint()
    return _states(labelled, key, known) if isinstance(next(iter(known.values())), str) else _numbers(key, known)


def _annotations(labelled: Labelled) -> list[str]:
    """The keys with one number or state on a node."""
    found = labelled.evidence.found("annotations")
    single = (key for key, values in found.items() if not any(isinstance(value, list | tuple) for value in values))
    keys = [key for key in single if not key.endswith((".set", ".set.prob"))]
    return sorted({*keys, *labelled.evidence.found("columns")})


def _of_scored(labelled: Labelled) -> list[str]:
    return [column.name for measure in chosen(labelled.options, "reference") for column in measure.columns]


def _groups(column: str, cells: dict[int, str]) -> Paint:
    names = sorted(set(cells.values()))
    if not names:
        warn(f"The option colour_by is not used: no taxon has a value in the column {column!r}.")
    if len(names) > len(PALETTE):
        warn(
            f"The column {column!r} has {len(names):,} groups, and only {len(PALETTE)} colours can be told apart, so "
            "they repeat. Each group is named beside its tips."
        )
    first: dict[str, str] = {}
    for name in names:
        if (other := first.setdefault(_as_meant(name), name)) != name:
            warn(f"The column {column!r} has both {other!r} and {name!r}, which count as two groups.")
    colour = {name: PALETTE[i % len(PALETTE)] for i, name in enumerate(names)}
    return Paint(groups={taxon: (name, colour[name]) for taxon, name in cells.items()})


def _as_meant(cell: str) -> str:
    """Without what differs when people type one value twice."""
    return re.sub(r"\.0*$|[\s_]", "", unicodedata.normalize("NFKC", cell).casefold())


def _numbers(key: str, values: dict[int, float]) -> Paint:
    values = {node: value for node, value in values.items() if math.isfinite(value)}
    low, high = min(values.values(), default=0), max(values.values(), default=0)
    if low == high:
        return Paint(branches=dict.fromkeys(values, PALETTE[0]), legend=Legend(key, [(f"{low:.4g}", PALETTE[0])]))
    steps = {node: int((value - low) / (high - low) * _STEPS) for node, value in values.items()}
    return Paint(branches={node: RAMP[min(step, _STEPS - 1)] for node, step in steps.items()}, ramp=(key, low, high))


def _states(labelled: Labelled, key: str, best: dict[int, str]) -> Paint:
    sets, shares = (labelled.annotation(key + end) for end in (".set", ".set.prob"))
    mixed: dict[int, list[tuple[str, Any]]] = {}
    for node in best:
        if sets and shares and node >= len(labelled.info.taxa) and isinstance(sets[node], list):
            mixed |= {node: list(zip(sets[node], shares[node], strict=True))} if shares[node][0] < CERTAIN else {}
    counts = Counter(best.values())
    shown = sorted({*counts, *(state for states in mixed.values() for state, _ in states)})
    colour = dict(zip(sorted(sorted(shown, key=lambda state: -counts[state])[: len(PALETTE)]), PALETTE, strict=False))
    entries = list(colour.items())
    if rest := len(shown) - len(colour):
        entries.append(("other", OTHER))
        warn(
            f"The annotation {key!r} has {len(shown):,} states, and only {len(PALETTE)} colours can be told apart, so "
            f"the rarest {counted(rest, 'state is', 'states are')} grey."
        )
    return Paint(
        branches={node: colour.get(state, OTHER) for node, state in best.items()},
        pies={node: [(colour.get(state, OTHER), share) for state, share in states] for node, states in mixed.items()},
        legend=Legend(key, entries),
    )
