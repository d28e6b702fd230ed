"""A tree on matplotlib's axes, or as the bytes of a file. What needs saying is an InputWarning."""

import io
import math
import threading
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from consensus.errors import listed, warn
from consensus.output.figures import circle, rectangle, style
from consensus.output.figures.artists import UNHINTED, WholeLayer, add_artists, with_italic_tags
from consensus.output.figures.fonts import Fonts, without_glyph_warnings
from consensus.output.figures.sheet import Sheet
from consensus.output.figures.subject import Subject, subject_of
from consensus.summary.labelled import Labelled
from consensus.summary.tips import Tips
from consensus.version import __version__

_LAYOUTS = {"rectangular": rectangle.compose, "circular": circle.compose}
_NARROWEST = 200.0  # unless a width is given; the legend reads badly on less
_INCH = 72
_PDF_SIDE = 200 * _INCH  # the most that Acrobat opens
_PNG_DPI, _PNG_SIDE, _PNG_PIXELS = 300, 2**15 - 1, 25e6  # a longer side is too much for many viewers
_LEGIBLE = 4.0  # points on paper; twice as many pixels

_CREATOR = f"phylo-consensus {__version__}"
_METADATA: dict[str, dict[str, Any]] = {
    "svg": {"Creator": _CREATOR, "Date": None},
    "pdf": {"Creator": _CREATOR, "CreationDate": None},
    "png": {"Software": _CREATOR},
}
# Text stays text, and keeps the widths that it was measured with. The salt makes the SVG's ids repeatable.
_SETTINGS: dict[Any, Any] = {"svg.fonttype": "none", "svg.hashsalt": "tree", "pdf.fonttype": 42} | UNHINTED
# A browser would otherwise round each letter's width to pixels, and join a name's spaces.
_SVG_START = b'<svg text-rendering="geometricPrecision" xml:space="preserve" '
# matplotlib takes these only as global settings, so one file at a time sets them and puts them back.
_SETTINGS_LOCK = threading.Lock()


def draw(labelled: Labelled, support: str, tips: Tips, axes: Axes | None = None) -> Axes:
    """Draws on the axes, shrunk to fit them if need be, or on a new pyplot figure of the size that the tree needs."""
    subject, fonts = _prepared(labelled, support, tips)
    with without_glyph_warnings():
        if axes is None:
            from matplotlib import pyplot

            sheet, scale = _page(subject, fonts), 1.0
            axes = _fill(pyplot.figure(), sheet, scale)
        else:
            sheet, scale = _fit(subject, fonts, axes)
    if sheet.name_size * scale < _LEGIBLE:
        fate = "too small to read" if scale >= _least_scale(sheet) else "left out"
        warn(f"On axes of this size the names are {fate}; give larger axes, or none.")
    if subject.options["layout"] == "circular" or subject.pies:
        axes.set_aspect("equal", anchor="NW")
    add_artists(sheet, axes, scale, texts=scale >= _least_scale(sheet))
    return axes


def figure_bytes(labelled: Labelled, support: str, tips: Tips, ending: str) -> bytes:
    """The figure as "svg", "pdf" or "png". The same tree gives the same bytes, whatever matplotlibrc says."""
    form, out = ending.lower().removeprefix("."), io.BytesIO()
    defaults: dict[Any, Any] = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    with _SETTINGS_LOCK, matplotlib.rc_context(defaults | _SETTINGS), without_glyph_warnings():
        sheet = _page(*_prepared(labelled, support, tips))
        scale = _pdf_scale(sheet, may_shrink=not labelled.options["figure_width"]) if form == "pdf" else 1
        dpi = _png_dpi(sheet) if form == "png" else _INCH
        if not sheet.fonts.are_truetype():  # matplotlib would embed them as if they were
            matplotlib.rcParams["pdf.fonttype"] = 3
        if form == "svg":  # for a viewer that has none of our fonts
            sheet.fonts.families.append("sans-serif")
        figure = Figure()
        axes, texts = _fill(figure, sheet, scale), dpi / _INCH >= 2 * _least_scale(sheet)  # FreeType refuses much less
        for name, layer in sheet.layers.items():
            if any(vars(layer).values()):
                axes.add_artist(WholeLayer(sheet, name, scale, texts, svg=form == "svg"))
        figure.savefig(out, format=form, dpi=dpi, metadata=_METADATA[form])
    return with_italic_tags(out.getvalue().replace(b"<svg ", _SVG_START, 1)) if form == "svg" else out.getvalue()


def _prepared(labelled: Labelled, support: str, tips: Tips) -> tuple[Subject, Fonts]:
    for warning in tips.warnings:
        warn(warning)
    subject = subject_of(labelled, support, tips)
    texts = ["".join(text for text, _ in runs) for runs in subject.names]
    texts += sorted({name for name, _ in subject.paint.groups.values()})
    texts += [text for title, entries in subject.legends for text in (title, *(text for text, _ in entries))]
    texts += subject.paint.ramp[:1] if subject.paint.ramp else ()
    fonts = Fonts(texts)
    if names := [text for text in texts if not fonts.missing.isdisjoint(text)]:
        warn(
            f"No font on this machine has all the letters of {listed(names, 3)}, so a PDF or PNG shows boxes for them. "
            "Install a font that has them, such as Noto Sans; an SVG uses the fonts of its viewer."
        )
    return subject, fonts


def _page(subject: Subject, fonts: Fonts) -> Sheet:
    """A sheet of the width that is asked for, or of a journal's. The released look widens before its text shrinks."""
    asked, layout = subject.options["figure_width"], subject.options["layout"]
    usual = style.COLUMN if len(subject.names) <= style.FEW_TAXA else style.PAGE
    width, shrinks = asked * style.MILLIMETRE if asked else usual, asked or subject.for_paper or layout == "circular"
    choices = [_full_size(subject), *(style.SMALLER if shrinks else ())]
    sheet = _LAYOUTS[layout](subject, fonts, width, choices, bool(asked))
    if asked and sheet.width > width + 0.01:
        other = "shorter labels" if layout == "rectangular" else "shorter labels, or the rectangular layout"
        warn(
            f"The tree does not fit in {asked:g} mm with text of {style.LEAST_SIZE:g} points, so the figure is "
            f"{math.ceil(sheet.width / style.MILLIMETRE):,} mm wide. Give a larger figure_width, or use {other}."
        )
    return sheet


def _fit(subject: Subject, fonts: Fonts, axes: Axes) -> tuple[Sheet, float]:
    """A sheet for a user's axes, and the scale at which it fits them."""
    width, height = (side * _INCH / axes.figure.dpi for side in axes.get_window_extent().size)
    layout, sizes = subject.options["layout"], [_full_size(subject)]
    if layout == "circular":
        sheet = circle.compose(subject, fonts, max(min(width, height), _NARROWEST), sizes + style.SMALLER, True)
    else:  # a tall tree shrinks, and then has more room across
        sheet = rectangle.compose(subject, fonts, max(width, _NARROWEST), sizes, True)
        room = max(width, sheet.width, sheet.height * width / height)
        sheet = rectangle.compose(subject, fonts, room, sizes, True)
    scale = min(1, width / sheet.width, height / sheet.height)
    _set_limits(axes, width / scale, height / scale)
    return sheet, scale


def _full_size(subject: Subject) -> style.Sizes:
    if len(subject.names) > style.FEW_TAXA or subject.options["layout"] == "circular":
        return style.FULL_SIZE
    return style.FEW_FOR_PAPER if subject.for_paper else style.FEW


def _least_scale(sheet: Sheet) -> float:
    """matplotlib sets no text below one point."""
    return 1 / min(sheet.name_size, style.SUPPORT_SIZE, *(label.size for label in sheet["supports"].labels[:1]))


def _pdf_scale(sheet: Sheet, may_shrink: bool) -> float:
    scale, least = min(1, _PDF_SIDE / max(sheet.width, sheet.height)), _least_scale(sheet) if may_shrink else 1
    if scale < least:
        warn("The PDF's page is over 200 inches long, which some viewers refuse; an SVG has no such limit.")
    return max(scale, least)


def _png_dpi(sheet: Sheet) -> float:
    pixels = min(_PNG_SIDE / max(sheet.width, sheet.height), math.sqrt(_PNG_PIXELS / sheet.width / sheet.height))
    if sheet.name_size * pixels < 2 * _LEGIBLE:
        warn("The tree is too large for a PNG with names that can be read; ask for an SVG or a PDF.")
    return min(_PNG_DPI, pixels * _INCH)


def _fill(figure: Figure, sheet: Sheet, scale: float) -> Axes:
    """Gives the figure the sheet's size, and axes that fill it."""
    figure.set(size_inches=(sheet.width * scale / _INCH, sheet.height * scale / _INCH), facecolor="white")
    figure.set_layout_engine("none")
    axes = figure.add_axes((0, 0, 1, 1))
    _set_limits(axes, sheet.width, sheet.height)
    return axes


def _set_limits(axes: Axes, width: float, height: float) -> None:
    axes.set_axis_off()
    axes.set(xlim=(0, width), ylim=(height, 0))
