"""A page of lines, boxes and texts, which is put on matplotlib's axes in few artists."""

from collections import defaultdict
from dataclasses import dataclass, field

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.text import Text

from consensus.output.figures.fonts import Fonts
from consensus.output.figures.style import BAR_HEIGHT, GRID, INTERVAL, MARKER_SIZE, PLAIN, Stroke

Point = tuple[float, float]
_MARKER_SHARES = {"s": 0.75, "x": 0.75, "o": 0.85}  # these look larger than the pointed ones
_TEXT_LAYER = 5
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
        if stroke.dashes:  # a hairline, so that a gap never parts a branch from the tree
            self.line(Stroke(stroke.colour, 0.3), (stop, y), (start, y))
        if stroke.marker:
            self.markers[stroke].append((stop, y))

    def bar(self, colour: str, start: float, stop: float, y: float, height: float = BAR_HEIGHT) -> None:
        top, bottom = y - height / 2, y + height / 2
        self.bars[colour].append([(start, top), (stop, top), (stop, bottom), (start, bottom)])

    def text(self, x: float, y: float, text: str, size: float) -> None:
        """Starts at x, and has its middle at y."""
        self.texts.append((x, y + _HALF_CAPITAL * size, text, size))

    def add_marks(self, axes: Axes, scale: float) -> None:
        """All but the texts. ``scale`` is the size on paper of one of the sheet's points."""
        for colour, boxes in self.bars.items():
            edge = "none" if colour == INTERVAL else PLAIN.colour
            bars = PolyCollection(boxes, facecolors=colour, edgecolors=edge, linewidths=0.3 * scale, zorder=1)
            axes.add_collection(bars, autolim=False).set(clip_on=False, snap=False)
        for stroke, lines in self.lines.items():
            # matplotlib counts dashes in line widths.
            dashes = [length / stroke.width for length in stroke.dashes]
            collection = LineCollection(lines, colors=stroke.colour, linewidths=stroke.width * scale)
            collection.set_linestyle((0, dashes) if dashes else "solid")
            collection.set(zorder=0 if stroke == GRID else 3 if stroke.marker else 2, clip_on=False, snap=False)
            collection.set_capstyle("projecting" if stroke == PLAIN else "butt")
            axes.add_collection(collection, autolim=False)
        for stroke, points in self.markers.items():
            marks = Line2D(*zip(*points, strict=True), linestyle="none", marker=stroke.marker, color=stroke.colour)
            size, rim = MARKER_SIZE * _MARKER_SHARES.get(stroke.marker, 1), 0.9 * (stroke.marker in "x+")
            marks.set(markersize=size * scale, markeredgewidth=rim * scale, zorder=4, clip_on=False, snap=False)
            axes.add_line(marks)

    def add_texts(self, axes: Axes, scale: float) -> None:
        """As an artist each, which the user can restyle."""
        for x, y, text, font in self.styled_texts(scale):
            label = Text(x, y, text, color="black", fontproperties=font, usetex=False, parse_math=False)
            axes.add_artist(label).set(clip_on=False, zorder=_TEXT_LAYER)

    def styled_texts(self, scale: float) -> list[tuple[float, float, str, FontProperties]]:
        fonts = {size: self.fonts.of_size(size * scale) for size in {size for *_, size in self.texts}}
        return [(x, y, text, fonts[size]) for x, y, text, size in self.texts]


class AllTexts(Artist):
    """A sheet's texts as one artist, for files. It takes half the time, as they need no further layout."""

    zorder = _TEXT_LAYER

    def __init__(self, sheet: Sheet, scale: float) -> None:
        super().__init__()
        self._texts = sheet.styled_texts(scale)

    def draw(self, renderer: RendererBase) -> None:
        context, height = renderer.new_gc(), renderer.get_canvas_width_height()[1]
        context.set_foreground("black")
        places = self.get_transform().transform([text[:2] for text in self._texts]).tolist()
        for (x, y), (*_, text, font) in zip(places, self._texts, strict=True):
            renderer.draw_text(context, x, height - y if renderer.flipy() else y, text, font, 0)
        context.restore()
