"""A sheet as matplotlib's artists: many that a user can restyle, or few for a file."""

import math
from collections.abc import Iterator
from functools import cache
from typing import Any, Literal

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import Collection, LineCollection, PolyCollection
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Bbox

from consensus.output.figures.fonts import Fonts
from consensus.output.figures.sheet import LAYERS, Label, Layer, Point, Sheet, towards
from consensus.output.figures.style import MARKER_SIZE

UNHINTED: dict[Any, Any] = {"text.hinting": "none"}
_MARKER_SHARES = {"s": 0.75, "x": 0.75, "o": 0.85}  # these look larger than the pointed ones
_ALIGNMENTS: dict[float, Literal["left", "center", "right"]] = {0: "left", 0.5: "center", 1: "right"}
# matplotlib has one font for a text. In an SVG, these noncharacters stand for the tags of its italic part.
_ITALIC, _UPRIGHT = "\ufdd0", "\ufdd1"
_WITHOUT_MARKS = str.maketrans(_ITALIC + _UPRIGHT, "\ufffd\ufffd")


class _Unhinted(Text):
    """A text as wide as it was measured. On a screen, hinting widens small letters until a name's parts collide."""

    def draw(self, renderer: RendererBase) -> None:
        with matplotlib.rc_context(UNHINTED):
            super().draw(renderer)

    def get_window_extent(self, renderer: RendererBase | None = None, dpi: float | None = None) -> Bbox:
        with matplotlib.rc_context(UNHINTED):
            return super().get_window_extent(renderer, dpi)


def add_artists(sheet: Sheet, axes: Axes, scale: float, texts: bool) -> None:
    """``scale`` is the size on paper of one of the sheet's points. An artist's label is the name of its layer."""
    for name in sorted(LAYERS, key=lambda name: (name != "legend", name == "scale")):  # as the page reads
        layer, artists = sheet[name], list[Artist]()
        for mark in _marks(layer, scale):
            artists.append(axes.add_line(mark) if isinstance(mark, Line2D) else axes.add_collection(mark, False))
        for label in layer.labels if texts else ():
            for at, text, italic, anchor in _pieces(label, sheet.fonts):
                font = sheet.fonts.of_size(label.size * scale, italic)
                artists.append(axes.add_artist(_text(at, text, label, anchor, font)))
        for artist in artists:  # the grid and the intervals lie behind all, at 0
            artist.set(label=f"_{name}", zorder=max(LAYERS.index(name) - 1, 0), clip_on=False)


class WholeLayer(Artist):
    """For files. Its texts take half the time, as they need no further layout."""

    def __init__(self, sheet: Sheet, name: str, scale: float, texts: bool, svg: bool) -> None:
        super().__init__()
        self._sheet, self._name, self._scale, self._texts, self._svg = sheet, name, scale, texts, svg

    def draw(self, renderer: RendererBase) -> None:
        layer, fonts, transform = self._sheet[self._name], self._sheet.fonts, self.get_transform()
        renderer.open_group(self._name, self._name)
        for mark in _marks(layer, self._scale):
            mark.set(figure=self.figure, transform=transform, clip_on=False)
            mark.draw(renderer)
        context, height = renderer.new_gc(), renderer.get_canvas_width_height()[1]
        font, flat = cache(fonts.of_size), Affine2D(transform.get_matrix())
        for label in layer.labels if self._texts else ():
            context.set_foreground(label.colour)
            for at, text, italic, anchor in [_marked(label)] if self._svg else _pieces(label, fonts, anchored=False):
                face, whole = font(label.size * self._scale, italic), None
                if anchor:  # so that it ends in the same place in another font
                    whole = _text(at, text, label, anchor, face)
                    whole.set_transform(flat)
                x, y = flat.transform_affine(at).tolist()
                y = height - y if renderer.flipy() else y
                renderer.draw_text(context, x, y, text, face, _degrees(label), mtext=whole)
        context.restore()
        renderer.close_group(self._name)


def with_italic_tags(svg: bytes) -> bytes:
    return svg.replace(_ITALIC.encode(), b'<tspan font-style="italic">').replace(_UPRIGHT.encode(), b"</tspan>")


def _marks(layer: Layer, scale: float) -> Iterator[Collection | Line2D]:
    for (fill, rim), shapes in layer.shapes.items():
        yield PolyCollection(shapes, facecolors=fill, edgecolors=rim, linewidths=0.3 * scale, snap=False)
    for stroke, lines in sorted(layer.lines.items(), key=lambda item: (bool(item[0].marker), item[0].width)):
        dashes = [length / stroke.width for length in stroke.dashes]  # matplotlib counts them in line widths
        collection = LineCollection(lines, colors=stroke.colour, linewidths=stroke.width * scale, snap=False)
        collection.set_linestyle((0, dashes) if dashes else "solid")
        collection.set_capstyle("butt" if dashes or stroke.marker or stroke.width > 1.5 else "projecting")
        yield collection
    for stroke, points in layer.markers.items():
        marks = Line2D(*zip(*points, strict=True), linestyle="none", marker=stroke.marker, color=stroke.colour)
        size, edge = MARKER_SIZE * _MARKER_SHARES.get(stroke.marker, 1), 0.9 * (stroke.marker in "x+")
        marks.set(markersize=size * scale, markeredgewidth=edge * scale, snap=False)
        yield marks


def _pieces(label: Label, fonts: Fonts, anchored: bool = True) -> Iterator[tuple[Point, str, bool, float]]:
    """Each stretch in one font: its point, its text, whether it is italic, and its anchor."""
    if len(label.runs) == 1 and (anchored or not label.anchor):
        yield label.at, *label.runs[0], label.anchor
        return
    offset = -label.anchor * fonts.width(label.runs, label.size)
    for text, italic in label.runs:
        blank = fonts.space(label.size) * (len(text) - len(text.lstrip(" ")))
        yield towards(label.at, label.angle, offset + blank), text.strip(" "), italic, 0
        offset += fonts.width(((text, italic),), label.size)


def _marked(label: Label) -> tuple[Point, str, bool, float]:
    """The label as one piece, which can be searched for and edited."""
    if len(label.runs) == 1:
        return label.at, label.runs[0][0].translate(_WITHOUT_MARKS), label.runs[0][1], label.anchor
    runs = ((text.translate(_WITHOUT_MARKS), italic) for text, italic in label.runs)
    return (
        label.at,
        "".join(_ITALIC + text + _UPRIGHT if italic else text for text, italic in runs),
        False,
        label.anchor,
    )


def _text(at: Point, text: str, label: Label, anchor: float, font: FontProperties) -> Text:
    return _Unhinted(
        *at,
        text,
        color=label.colour,
        fontproperties=font,
        horizontalalignment=_ALIGNMENTS[anchor],
        rotation=_degrees(label),
        rotation_mode="anchor",
        usetex=False,
        parse_math=False,
    )


def _degrees(label: Label) -> float:
    return -math.degrees(label.angle) % 360
