"""Finding room for the tags and pies of a circle, whose strips narrow towards the centre.

In radius and row, every line is straight and a box covers each text, so one test serves for all. Boxes are filed by
their rows, and a tag tries only a few places around its node.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import product

from consensus.errors import counted, warn
from consensus.output.figures.layout import Layout
from consensus.output.figures.sheet import Point, towards
from consensus.output.figures.style import GAP, MARKER_SIZE
from consensus.output.figures.subject import Subject

Box = tuple[float, float, float, float]  # the least and greatest radius, and the first and last row
# From the middle of a number, per point of its size: to where a line only grazes it, clears it, and to its box's edge.
_CORE, _INK, _LINE = 0.33, 0.42, 0.62
_LEAST_PIE = 2.5


class _Boxes:
    def __init__(self, turn: float) -> None:
        self._turn = turn  # the rows of a full turn
        self._filed: dict[int, list[Box]] = defaultdict(list)

    def add(self, box: Box) -> None:
        for part in self._wrapped(box):
            for row in range(math.floor(part[2]), math.floor(part[3]) + 1):
                self._filed[row].append(part)

    def meet(self, box: Box) -> bool:
        return any(
            inner <= other[1] and other[0] <= outer and first <= other[3] and other[2] <= last
            for inner, outer, first, last in self._wrapped(box)
            for row in range(math.floor(first), math.floor(last) + 1)
            for other in self._filed[row]
        )

    def _wrapped(self, box: Box) -> list[Box]:
        inner, outer, first, last = box
        shifts = [0, *[self._turn] * (first < 0), *[-self._turn] * (last > self._turn)]
        return [(inner, outer, first + shift, last + shift) for shift in shifts]


def parted_pies(layout: Layout, hole: float, step: float) -> dict[int, float]:
    """How large each pie can be: no further across than the nearest one is away, unless it would vanish."""
    side = layout.sizes.pie
    centres = {node: towards((0, 0), layout.row[node] * step, hole + layout.x[node]) for node in layout.pies}
    squares: dict[Point, list[int]] = defaultdict(list)
    for node, (x, y) in centres.items():
        squares[x // side, y // side].append(node)
    across = {}
    for node, (x, y) in centres.items():
        near = (other for i, j in product((-1, 0, 1), repeat=2) for other in squares[x // side + i, y // side + j])
        gaps = [math.dist((x, y), centres[other]) for other in near if other != node]
        across[node] = max(min([side, *gaps]), _LEAST_PIE)
    return across


def place_tags(subject: Subject, layout: Layout, hole: float, step: float) -> tuple[dict[int, Point], list[int]]:
    """The x and the row at which each tag begins, and the numbers that must cross a line. None meets a text or pie."""
    if not layout.tags:
        return {}, []

    def box(x: float, row: float, width: float, half: float) -> Box:
        rows = math.atan2(half, hole + x) / step
        return hole + x - 0.4, math.hypot(hole + x + width, half) + 0.4, row - rows, row + rows

    x, row, n, size = layout.x, layout.row, len(subject.names), layout.sizes.support
    lines, solids = _Boxes(math.tau / step), _Boxes(math.tau / step)
    solids.add((hole + layout.text_x[0], math.inf, -0.5, math.tau / step))  # the names
    if subject.scale == "time":
        solids.add((0, math.inf, n - 0.5, math.tau / step - 0.5))  # the axis
    for node, nodes in enumerate(subject.below):
        if nodes:
            lines.add((hole + x[node], hole + x[node], row[nodes[0]], row[nodes[-1]]))
        for child in nodes:
            lines.add((hole + min(x[node], x[child]), hole + max(x[node], x[child]), row[child], row[child]))
        if node in subject.pies or node in subject.kinds:
            half = layout.pies.get(node, MARKER_SIZE) / 2
            (solids if node in subject.pies else lines).add(box(x[node] - half, row[node], 2 * half - 1.2, half))

    places: dict[int, Point] = {}
    crossing = []
    for ink in (_INK, _CORE, 0):
        for node in (node for node in subject.order if node in layout.tags and node not in places):
            width = layout.tags[node]
            for at in _places(layout, node, hole, step):
                taken = box(*at, width, _LINE * size)
                if not solids.meet(taken) and not (ink and lines.meet(box(*at, width, ink * size))):
                    solids.add(taken)
                    places[node] = at
                    crossing += [node] * (not ink and node in subject.labels)
                    break
    if lost := len(layout.tags) - len(places):
        warn(
            f"The circle has no room for the support of {counted(lost, 'branch', 'branches')}. Raise "
            "hide_support_below or figure_width, or use the rectangular layout, which shows all."
        )
    return places, crossing


def _places(layout: Layout, node: int, hole: float, step: float) -> Iterator[Point]:
    """Just outside the node, or else on either side of its own branch."""
    x, row, size = layout.x[node], layout.row[node], layout.sizes.support
    outside = layout.text_x[node]
    inside = x - max(outside - x - GAP / 2, 1) - layout.tags[node]
    yield outside, row
    for start, aside in ((inside, _INK * size + 0.9), (outside, size / 3), (outside, 2 * size / 3), (inside, size)):
        if hole + start > size:
            rows = math.atan2(aside, hole + start) / step
            yield from ((start, row - rows), (start, row + rows))
