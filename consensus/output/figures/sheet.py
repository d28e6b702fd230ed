"""A page of lines, shapes and texts, in named layers. It knows nothing of trees, or of matplotlib's artists."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from consensus.output.figures.colours import Slices
from consensus.output.figures.fonts import Fonts
from consensus.output.figures.names import Runs, upright
from consensus.output.figures.style import BAR_HEIGHT, INK, PLAIN, Stroke

Point = tuple[float, float]
# From the back to the front. Each is a group in an SVG, with this id.
LAYERS = ("grid", "intervals", "leaders", "branches", "nodes", "groups", "scale", "legend", "supports", "names")
HALF_CAPITAL, HALF_LINE = 0.36, 0.27  # from the baseline to the middle of a digit and of a line, per point of size
_ARC_ERROR = 0.03  # how far a polygon may lie inside its circle


class Label(NamedTuple):
    at: Point  # on the baseline
    runs: Runs
    size: float
    colour: str
    angle: float  # clockwise, in radians
    anchor: float  # the share of its width that lies before that point: 0, 0.5 or 1


def towards(start: Point, angle: float, distance: float) -> Point:
    return start[0] + distance * math.cos(angle), start[1] + distance * math.sin(angle)


def arc(centre: Point, radius: float, start: float, stop: float) -> list[Point]:
    steps = 1 + int(abs(stop - start) * math.sqrt(abs(radius) / (8 * _ARC_ERROR)))
    return [towards(centre, start + (stop - start) * step / steps, radius) for step in range(steps + 1)]


@dataclass
class Layer:
    """In points, right and down from the top left corner."""

    lines: dict[Stroke, list[tuple[Point, ...]]] = field(default_factory=lambda: defaultdict(list))
    markers: dict[Stroke, list[Point]] = field(default_factory=lambda: defaultdict(list))
    shapes: dict[tuple[str, str], list[list[Point]]] = field(default_factory=lambda: defaultdict(list))  # fill, rim
    labels: list[Label] = field(default_factory=list)

    def line(self, stroke: Stroke, *points: Point) -> None:
        self.lines[stroke].append(points)

    def branch(self, stroke: Stroke, start: Point, stop: Point) -> None:
        self.line(stroke, stop, start)
        if stroke.dashes:  # a hairline, so that a gap never parts a branch from the tree
            self.line(Stroke(stroke.colour, 0.3), stop, start)
        if stroke.marker:
            self.markers[stroke].append(stop)

    def bar(self, colour: str, start: Point, stop: Point, height: float = BAR_HEIGHT, rim: str = PLAIN.colour) -> None:
        across = math.atan2(stop[1] - start[1], stop[0] - start[0]) + math.pi / 2
        corners = ((start, -1), (stop, -1), (stop, 1), (start, 1))
        self.shapes[colour, rim].append([towards(end, across, side * height / 2) for end, side in corners])

    def pie(self, slices: Slices, centre: Point, across: float) -> None:
        """Clockwise from the top."""
        angle = -math.pi / 2
        for colour, share in slices:
            if share:
                rim = arc(centre, across / 2, angle, angle := angle + share * math.tau)
                self.shapes[colour, "none"].append(rim if share == 1 else [centre, *rim])
        self.line(Stroke(PLAIN.colour, 0.3), *arc(centre, across / 2, 0, math.tau))

    def text(
        self,
        at: Point,
        text: str | Runs,
        size: float,
        colour: str = INK,
        angle: float = 0,
        anchor: float = 0,
        middle: float = HALF_CAPITAL,
    ) -> None:
        """It runs from the point in that direction, and is turned over if it would stand on its head."""
        if math.cos(angle) < 0:
            angle, anchor = angle + math.pi, 1 - anchor
        runs = upright(text) if isinstance(text, str) else text
        self.labels.append(Label(towards(at, angle + math.pi / 2, middle * size), runs, size, colour, angle, anchor))


@dataclass
class Sheet:
    fonts: Fonts
    width: float = 0
    height: float = 0
    layers: dict[str, Layer] = field(default_factory=lambda: {name: Layer() for name in LAYERS})

    def __getitem__(self, name: str) -> Layer:
        return self.layers[name]

    @property
    def name_size(self) -> float:
        return self["names"].labels[0].size
