"""A tree on matplotlib's axes, or as the bytes of a file. What needs saying is an InputWarning."""

import io
import math
import threading
import warnings
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from consensus.errors import InputWarning, listed
from consensus.output.figures.fonts import Fonts, without_glyph_warnings
from consensus.output.figures.page import compose
from consensus.output.figures.sheet import AllTexts, Sheet
from consensus.output.figures.style import NAME_SIZE, SUPPORT_SIZE
from consensus.output.figures.subject import Subject, subject_of
from consensus.summary.labelled import Labelled
from consensus.version import __version__

_INCH = 72
_PDF_SIDE = 200 * _INCH  # the most that Acrobat opens
_PNG_DPI, _PNG_SIDE, _PNG_PIXELS = 300, 2**15 - 1, 25e6  # a longer side is too much for many viewers
_LEAST_SCALE = 1 / SUPPORT_SIZE  # matplotlib sets no text below one point
_LEGIBLE = 4.0  # points on paper; twice as many pixels

_CREATOR = f"phylo-consensus {__version__}"
_METADATA: dict[str, dict[str, Any]] = {
    "svg": {"Creator": _CREATOR, "Date": None},
    "pdf": {"Creator": _CREATOR, "CreationDate": None},
    "png": {"Software": _CREATOR},
}
# Text stays text, and keeps the widths that it was measured with. The salt makes the SVG's ids repeatable.
_SETTINGS: dict[Any, Any] = {"svg.fonttype": "none", "svg.hashsalt": "tree", "pdf.fonttype": 42, "text.hinting": "none"}
# A browser would otherwise round each letter's width to pixels, and join a name's spaces.
_SVG_START = b'<svg text-rendering="geometricPrecision" xml:space="preserve" '
# matplotlib takes these only as global settings, so one file at a time sets them and puts them back.
_SETTINGS_LOCK = threading.Lock()


def draw(labelled: Labelled, support: str, axes: Axes | None = None) -> Axes:
    """Draws on the axes, shrunk to fit them if need be, or on a new figure of the size that the tree needs."""
    subject, fonts = _prepared(labelled, support)
    with without_glyph_warnings():
        if axes is None:
            sheet, scale = compose(subject, fonts), 1.0
            axes = _new_page(sheet, scale)[1]
        else:
            width, height = (side * _INCH / axes.figure.dpi for side in axes.get_window_extent().size)
            sheet = compose(subject, fonts, width)
            scale = min(1, width / sheet.width, height / sheet.height)
            sheet = compose(subject, fonts, width / scale)
            _add_marks(sheet, axes, width / scale, height / scale, scale)
    if NAME_SIZE * scale < _LEGIBLE:
        fate = "too small to read" if scale >= _LEAST_SCALE else "left out"
        _warn(f"On axes of this size the names are {fate}; give larger axes, or none.")
    if scale >= _LEAST_SCALE:
        sheet.add_texts(axes, scale)
    return axes


def figure_bytes(labelled: Labelled, support: str, ending: str) -> bytes:
    """The figure as "svg", "pdf" or "png". The same tree gives the same bytes, whatever matplotlibrc says."""
    form, out = ending.lower().removeprefix("."), io.BytesIO()
    defaults: dict[Any, Any] = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    with _SETTINGS_LOCK, matplotlib.rc_context(defaults | _SETTINGS), without_glyph_warnings():
        sheet = compose(*_prepared(labelled, support))
        scale = _pdf_scale(sheet) if form == "pdf" else 1
        dpi = _png_dpi(sheet) if form == "png" else _INCH
        if form == "svg":  # for a viewer that has none of our fonts
            sheet.fonts.families.append("sans-serif")
        if not sheet.fonts.are_truetype():  # matplotlib would embed them as if they were
            matplotlib.rcParams["pdf.fonttype"] = 3
        figure, axes = _new_page(sheet, scale)
        if SUPPORT_SIZE * dpi / _INCH >= 2:  # pixels; FreeType refuses much less
            axes.add_artist(AllTexts(sheet, scale))
        figure.savefig(out, format=form, dpi=dpi, metadata=_METADATA[form])
    return out.getvalue().replace(b"<svg ", _SVG_START, 1) if form == "svg" else out.getvalue()


def _prepared(labelled: Labelled, support: str) -> tuple[Subject, Fonts]:
    subject = subject_of(labelled, support)
    fonts = Fonts(subject.names)
    if names := [name for name in subject.names if not fonts.missing.isdisjoint(name)]:
        _warn(
            f"No font on this machine has all the letters of {listed(names, 3)}, so a PDF or PNG shows boxes for them. "
            "Install a font that has them, such as Noto Sans; an SVG uses the fonts of its viewer."
        )
    return subject, fonts


def _pdf_scale(sheet: Sheet) -> float:
    scale = min(1, _PDF_SIDE / max(sheet.width, sheet.height))
    if scale < _LEAST_SCALE:
        _warn("The PDF's page is over 200 inches long, which some viewers refuse; an SVG has no such limit.")
    return max(scale, _LEAST_SCALE)


def _png_dpi(sheet: Sheet) -> float:
    pixels = min(_PNG_SIDE / max(sheet.width, sheet.height), math.sqrt(_PNG_PIXELS / sheet.width / sheet.height))
    if NAME_SIZE * pixels < 2 * _LEGIBLE:
        _warn("The tree is too large for a PNG with names that can be read; ask for an SVG or a PDF.")
    return min(_PNG_DPI, pixels * _INCH)


def _new_page(sheet: Sheet, scale: float) -> tuple[Figure, Axes]:
    figure = Figure((sheet.width * scale / _INCH, sheet.height * scale / _INCH), facecolor="white")
    figure.set_layout_engine("none")
    axes = figure.add_axes((0, 0, 1, 1))
    _add_marks(sheet, axes, sheet.width, sheet.height, scale)
    return figure, axes


def _add_marks(sheet: Sheet, axes: Axes, width: float, height: float, scale: float) -> None:
    axes.set_axis_off()
    axes.set(xlim=(0, width), ylim=(height, 0))
    sheet.add_marks(axes, scale)


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)
