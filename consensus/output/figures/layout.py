"""Where the nodes and the texts of a tree stand, so that no text meets a line or another text.

Between two neighbouring leaves runs a strip that belongs to their common ancestor alone:
right of that node, no branch enters it. So a node stands in a strip between two of its
children, with its tag (support and shares) on its right. It moves on towards the middle of
its children only past subtrees that begin right of the tag's end. A name steps right until
it is clear of the tags above and below it. Nothing is searched for, and the cost is O(n).
"""

from itertools import groupby, pairwise
from typing import NamedTuple

from consensus.output.figures.fonts import Fonts
from consensus.output.figures.style import BAR_WIDTH, GAP, LINE_HEIGHT, MARKER_SIZE, SMALL_PIE, Sizes
from consensus.output.figures.subject import Subject
from consensus.trees.records import record

_SHORTEST_TIP = 6.0  # of those without a length


@record
class Layout:
    """Lists are per node. An x is in points, right from the oldest thing drawn, and the first leaf is in row 0."""

    sizes: Sizes
    origin: float  # the x of the distance 0
    unit: float  # points per unit of distance
    x: list[float]
    row: list[float]
    text_x: list[float]  # where a name or a tag begins
    tags: dict[int, float]  # their widths
    pies: dict[int, float]  # across
    width: float  # to the end of the names


class GroupRun(NamedTuple):
    """Neighbouring tips of one group."""

    name: str
    colour: str
    first: int
    last: int


def group_runs(subject: Subject) -> list[GroupRun]:
    groups = list(map(subject.paint.groups.get, subject.leaves))
    runs = ((group, list(rows)) for group, rows in groupby(range(len(groups)), groups.__getitem__))
    return [GroupRun(*group, rows[0], rows[-1]) for group, rows in runs if group]


def lay_out(subject: Subject, fonts: Fonts, sizes: Sizes, span: float, names_at: float | None = None) -> Layout:
    """``span`` is the tree's own width. With ``names_at``, the names stand in one column, there or further right."""
    if subject.intervals:  # they are to show on both sides of a pie
        sizes = sizes._replace(pie=min(sizes.pie, SMALL_PIE))
    low, high = subject.extent
    unit = span / ((high - low) or 1)
    x = [(distance - low) * unit for distance in subject.distance]

    # A text starts past its node, its pie, and the ancestors that negative lengths leave on its right.
    left, right = x.copy(), x.copy()
    for node in subject.order:
        for child in subject.below[node]:
            right[child] = max(right[child], right[node])
    marker = MARKER_SIZE / 2 - 0.5 if subject.kinds or not subject.for_paper else -0.5
    text_x = [at + GAP + marker * bool(nodes) for at, nodes in zip(right, subject.below, strict=True)]
    for node in subject.pies:
        left[node], right[node] = left[node] - sizes.pie / 2, max(right[node], x[node] + sizes.pie / 2)
        text_x[node] = right[node] + GAP / 2
    for leaf in range(len(subject.names)) if subject.paint.branches else ():
        text_x[leaf] += sizes.dot / 2
    # A number stays at its node, and so lies on its interval. A name follows its interval.
    for node, (start, stop) in subject.intervals.items():
        left[node], right[node] = min(left[node], (start - low) * unit), max(right[node], (stop - low) * unit)
        text_x[node] = text_x[node] if subject.below[node] else max(text_x[node], right[node] + GAP)
    tags = {node: fonts.width(label, sizes.support) for node, label in subject.labels.items()}
    tags |= {node: tags.get(node, -GAP) + GAP + BAR_WIDTH for node in subject.bars}
    end = [max(at, text_x[node] + tags[node]) if node in tags else at for node, at in enumerate(right)]

    leaves = subject.leaves
    n, rows = len(leaves), _rows(subject.below, leaves, left, end)
    if sizes.row < LINE_HEIGHT * sizes.name + max(LINE_HEIGHT * sizes.support, sizes.pie * bool(subject.pies)):
        for node in range(n, len(x)):
            for leaf in leaves[int(rows[node]) : int(rows[node]) + 2]:
                text_x[leaf] = max(text_x[leaf], end[node] + GAP)
    if subject.scale == "inner length":
        names_at = max(names_at or 0, max(x) + _SHORTEST_TIP + GAP)
    if subject.scale != "length" or subject.bars or names_at is not None:  # one column reads better than a ragged one
        text_x[:n] = [max(*text_x[:n], names_at or 0)] * n
    if subject.scale in ("levels", "inner length"):  # these branches are not to scale, so they can reach their names
        x[:n] = [text_x[0] - GAP] * n
    width = max(*end, *(text_x[leaf] + fonts.width(subject.names[leaf], sizes.name) for leaf in leaves))
    return Layout(sizes, -low * unit, unit, x, rows, text_x, tags, dict.fromkeys(subject.pies, sizes.pie), width)


def _rows(below: list[list[int]], leaves: list[int], left: list[float], end: list[float]) -> list[float]:
    """Each node's row. ``left`` and ``end`` bound what a node draws beside its branch."""
    row = [0.0] * len(below)
    for position, leaf in enumerate(leaves):
        row[leaf] = position
    first, last, begins = row.copy(), row.copy(), left.copy()
    for node in range(len(leaves), len(below)):
        nodes = below[node]
        first[node], last[node] = first[nodes[0]], last[nodes[-1]]
        begins[node] = min(left[node], *(begins[child] for child in nodes))
        middle, clear = (row[nodes[0]] + row[nodes[-1]]) / 2, end[node] + GAP + MARKER_SIZE / 2
        places = []
        for upper, lower in pairwise(nodes):
            highest = (row if begins[upper] > clear else last)[upper] + 0.5
            lowest = (row if begins[lower] > clear else first)[lower] - 0.5
            places.append(min(max(middle, highest), lowest))
        row[node] = min(places, key=lambda place: abs(place - middle))
    return row
