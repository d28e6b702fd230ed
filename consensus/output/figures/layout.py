"""Where the nodes and the texts of a tree stand, so that no text meets a line or another text.

Between two neighbouring leaves runs a strip that belongs to their common ancestor alone:
right of that node, no branch enters it. So a node stands in a strip between two of its
children, with its tag (support and shares) on its right. It moves on towards the middle of
its children only past subtrees that begin right of the tag's end. A name steps right until
it is clear of the tags above and below it. Nothing is searched for, and the cost is O(n).
"""

from itertools import pairwise

from consensus.output.figures.style import BAR_WIDTH, LINE_HEIGHT, MARKER_SIZE, NAME_SIZE, SUPPORT_SIZE
from consensus.output.figures.subject import Subject
from consensus.trees.records import record

GAP = 2.5


@record
class Layout:
    """In points, right from the oldest thing drawn and down from the first leaf. Lists are per node."""

    origin: float  # the x of the distance 0
    unit: float  # points per unit of distance
    x: list[float]
    y: list[float]
    text_x: list[float]  # where a name or a tag begins
    width: float


def extent(subject: Subject) -> tuple[float, float]:
    """The least and the greatest distance that is drawn."""
    values = [*subject.distance, *(end for ends in subject.intervals.values() for end in ends)]
    return min(values), max(values)


def tag_widths(subject: Subject, widths: dict[int, float]) -> dict[int, float]:
    """From the widths of the texts."""
    tags = {node: widths[node] for node in subject.labels}
    return tags | {node: tags.get(node, -GAP) + GAP + BAR_WIDTH for node in subject.shares}


def lay_out(subject: Subject, widths: dict[int, float], span: float, pitch: float) -> Layout:
    """``widths`` holds those of the names and supports, ``span`` is the tree's own, and ``pitch`` a row's height."""
    low, high = extent(subject)
    unit = span / ((high - low) or 1)
    x = [(distance - low) * unit for distance in subject.distance]

    # A text starts past its node, its interval, and the ancestors that negative lengths leave on its right.
    left, right = x.copy(), x.copy()
    for node in subject.order:
        for child in subject.below[node]:
            right[child] = max(right[child], right[node])
    for node, (start, stop) in subject.intervals.items():
        left[node], right[node] = min(x[node], (start - low) * unit), max(right[node], (stop - low) * unit)
    text_x = [at + GAP + (MARKER_SIZE / 2 - 0.5) * bool(nodes) for at, nodes in zip(right, subject.below, strict=True)]
    tags = tag_widths(subject, widths)
    end = [text_x[node] + tags[node] if node in tags else right[node] for node in range(len(x))]

    leaves = [node for node in subject.order if not subject.below[node]]
    rows = _rows(subject.below, leaves, left, end)
    if pitch / 2 < LINE_HEIGHT * (NAME_SIZE + SUPPORT_SIZE) / 2:
        for node in range(len(leaves), len(x)):
            for leaf in leaves[int(rows[node]) : int(rows[node]) + 2]:
                text_x[leaf] = max(text_x[leaf], end[node] + GAP)
    if subject.scale != "length" or subject.shares:  # one column reads better than a ragged one
        text_x[: len(leaves)] = [max(text_x[: len(leaves)])] * len(leaves)
    if subject.scale == "levels":  # branches are not to scale, so they can reach their names
        x[: len(leaves)] = [text_x[0] - GAP] * len(leaves)
    width = max(*end, *(text_x[leaf] + widths[leaf] for leaf in leaves))
    return Layout(-low * unit, unit, x, [row * pitch for row in rows], text_x, width)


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
