"""A page of lines, boxes and texts, which is put on matplotlib's axes in few artists."""

from collections import defaultdict
from dataclasses import dataclass, field

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.text import Text

from consensus.figures.fonts import Fonts
from consensus.figures.style import BAR_HEIGHT, GRID, INTERVAL, MARKER_SIZE, PLAIN, Stroke

Point = tuple[float, float]
_HALF_CAPITAL = 0.36  # from a text's baseline to its middle, per point of its size


@dataclass
class Sheet:
    """In points, right and down from the top left corner."""

    fonts: Fonts
    width: float = 0
    height: float = 0
    lines: dict[Stroke, list[tuple[Point, ...]]] = field(default_factory=lambda: defaultdict(list))
    markers: dict[Stroke, list[Point]] = field(default_factory=lambda: defaultdict(list))
    bars: dict[str, list[list[Point]]] = field(default_factory=lambda: defaultdict(list))
    texts: list[tuple[float, float, str, float]] = field(default_factory=list)

    def line(self, stroke: Stroke, *points: Point) -> None:
        self.lines[stroke].append(points)

    def branch(self, stroke: Stroke, start: float, stop: float, y: float) -> None:
        self.line(stroke, (stop, y), (start, y))
        if stroke.marker:
            self.markers[stroke].append((stop, y))

    def bar(self, colour: str, start: float, stop: float, y: float) -> None:
        top, bottom = y - BAR_HEIGHT / 2, y + BAR_HEIGHT / 2
        self.bars[colour].append([(start, top), (stop, top), (stop, bottom), (start, bottom)])

    def text(self, x: float, y: float, text: str, size: float) -> None:
        """Starts at x, and has its middle at y."""
        self.texts.append((x, y + _HALF_CAPITAL * size, text, size))

    def paint(self, axes: Axes, scale: float, with_text: bool) -> None:
        """``scale`` is the size on paper of one of the sheet's points. The caller sets the axes' limits."""
        for colour, boxes in self.bars.items():
            edge = "none" if colour == INTERVAL else PLAIN.colour
            bars = PolyCollection(boxes, facecolors=colour, edgecolors=edge, linewidths=0.3 * scale, zorder=1)
            axes.add_collection(bars, autolim=False).set(clip_on=False, snap=False)
        for stroke, lines in self.lines.items():
            # matplotlib counts dashes in line widths.
            dashes = (0, [length / stroke.width for length in stroke.dashes]) if stroke.dashes else "solid"
            collection = LineCollection(lines, colors=stroke.colour, linewidths=stroke.width * scale)
            collection.set_linestyle([dashes])
            collection.set(zorder=0 if stroke == GRID else 3 if stroke.marker else 2, clip_on=False, snap=False)
            collection.set_capstyle("projecting" if stroke == PLAIN else "butt")
            axes.add_collection(collection, autolim=False)
        for stroke, points in self.markers.items():
            marks = Line2D(*zip(*points, strict=True), linestyle="none", marker=stroke.marker, color=stroke.colour)
            size, edge = MARKER_SIZE * (0.85 if stroke.marker in "sx" else 1), 0.9 * (stroke.marker in "x+")
            marks.set(markersize=size * scale, markeredgewidth=edge * scale, zorder=4, clip_on=False, snap=False)
            axes.add_line(marks)
        fonts = {size: self.fonts.of_size(size * scale) for size in {size for *_, size in self.texts}}
        for x, y, text, size in self.texts if with_text else ():
            label = Text(
                x, y, text, color="black", fontproperties=fonts[size], usetex=False, parse_math=False, zorder=5
            )
            label.set_clip_on(False)
            axes.add_artist(label)
