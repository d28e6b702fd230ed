"""What explains a figure: the legend and caption above the tree, and the scale bar or time axis.

The sheet widens for a part that cannot be broken into lines.
"""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

from consensus.catalogue.methods import METHOD
from consensus.output.axis import Axis, in_step, round_down, round_values, time_axis
from consensus.output.display import KIND_TITLES
from consensus.output.figures.colours import RAMP
from consensus.output.figures.layout import Layout
from consensus.output.figures.sheet import Point, Sheet
from consensus.output.figures.style import INTERVAL, KINDS, MARGIN, PLAIN
from consensus.output.figures.subject import Subject

LINE = 1.5  # per point of the text's size
TICK_DEPTH = 1.9  # from an axis to the foot of its labels, in the same measure
_SAMPLE, _SWATCH, _RAMP = 17.0, 6.0, 140.0
_TICK, _TICK_ROOM = 2.5, 32.0
# A text, the width of its sample, and what draws that between two points.
_Entry = tuple[str, float, Callable[[Point, Point], None] | None]


def add_legend(sheet: Sheet, subject: Subject, size: float) -> float:
    """Fills the top of the sheet, and returns where it ends."""
    layer, line = sheet["legend"], LINE * size
    y = MARGIN - line / 2
    for entries in _paragraphs(sheet, subject, size):
        x, y = MARGIN, y + line
        for text, length, sample in entries:
            indent = length + 4 if sample else 0
            width = indent + sheet.fonts.width(text, size)
            if x > MARGIN and x + width > sheet.width - MARGIN:
                x, y = MARGIN, y + line
            if sample:
                sample((x, y), (x + length, y))
            add_text(sheet, "legend", (x + indent, y), text, size)
            x += width + 8
    if subject.paint.ramp:
        y = _add_ramp(sheet, *subject.paint.ramp, y + line, size)
    return y + line if layer.labels else MARGIN


def add_text(sheet: Sheet, layer: str, at: Point, text: str, size: float) -> None:
    sheet[layer].text(at, text, size)
    sheet.width = max(sheet.width, at[0] + sheet.fonts.width(text, size) + MARGIN)


def _paragraphs(sheet: Sheet, subject: Subject, size: float) -> list[list[_Entry]]:
    layer = sheet["legend"]
    paragraphs: list[list[_Entry]] = []
    if kinds := [kind for kind in KINDS if kind in subject.kinds.values()]:
        title = "Strictest method:" if kinds[0] in (*METHOD, "none") else "Branch:"
        samples = [(KIND_TITLES[kind], _SAMPLE, partial(layer.branch, KINDS[kind])) for kind in kinds]
        paragraphs.append([(title, 0, None), *samples])
    length, height = (_SWATCH, _SWATCH) if subject.for_paper else (_SAMPLE, 4.0)
    for title, entries in subject.legends:
        swatches = [(text, length, partial(layer.bar, colour, height=height)) for text, colour in entries]
        paragraphs.append([(f"{title}:", 0, None), *swatches])
    if subject.intervals and not subject.for_paper:
        paragraphs.append([("95% HPD interval of the height", _SAMPLE, partial(layer.bar, INTERVAL, rim="none"))])
    return paragraphs + [[(line, 0, None)] for line in _wrapped(sheet, " ".join(subject.caption), size, MARGIN)]


def _wrapped(sheet: Sheet, text: str, size: float, left: float) -> list[str]:
    lines: list[str] = []
    for word in text.split():
        if lines and left + sheet.fonts.width(f"{lines[-1]} {word}", size) <= sheet.width - MARGIN:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def _add_ramp(sheet: Sheet, title: str, low: float, high: float, y: float, size: float) -> float:
    """A colour bar, with its title above it and round values below. Returns the middle of their line."""
    layer, length = sheet["legend"], min(_RAMP, sheet.width - 2 * MARGIN)
    add_text(sheet, "legend", (MARGIN, y), title, size)
    colours, y = RAMP if high > low else RAMP[:1], y + size + 1.5
    for step, colour in enumerate(colours):  # each lies under the next, so that no seam shows
        layer.bar(colour, (MARGIN + length * step / len(colours), y), (MARGIN + length, y), 5, "none")
    for most in range(7, 0, -1):
        values = round_values(low, high, most) or round_values(low, low, 1)
        ticks = [(MARGIN + length * max(value - low, 0) / (high - low or 1), text) for value, text in in_step(values)]
        if _are_apart(sheet, ticks, size):
            break
    return add_ticks(sheet, "legend", ticks, y + 2.5, size)


def add_scale_bar(sheet: Sheet, subject: Subject, layout: Layout, left: float, y: float) -> float:
    """A round length near a fifth of the tree's. Returns where it ends below ``y``."""
    length, size = round_down(subject.extent[1] / 4), layout.sizes.key
    right, y = left + length * layout.unit, y + LINE * size
    sheet["scale"].line(PLAIN, (left, y), (right, y))
    for x in (left, right):
        sheet["scale"].line(PLAIN, (x, y - 2), (x, y + 2))
    text = f"{length:g} {subject.unit}{'s' * (length != 1)}" if subject.unit else f"{length:g}"
    text += " (tips are not to scale)" * (subject.scale == "inner length")
    for line in _wrapped(sheet, text, size, right + 4):
        add_text(sheet, "scale", (right + 4, y), line, size)
        y += LINE * size
    return y - LINE * size / 2


def fitting_axis(sheet: Sheet, subject: Subject, layout: Layout, left: float) -> Axis:
    """The time axis whose labels have room, with each tick at its x on the sheet."""
    low, high = subject.extent
    for most in range(max(int((high - low) * layout.unit / _TICK_ROOM), 6), 0, -1):
        ages = subject.options["youngest_age"] is not None
        title, ticks = time_axis(-high, -low, subject.youngest_date, ages=ages, most=most)
        ticks = [(left + layout.origin - height * layout.unit, text) for height, text in reversed(ticks)]
        if _are_apart(sheet, ticks, layout.sizes.key):
            break
    return Axis(title, ticks)


def add_ticks(sheet: Sheet, layer: str, ticks: list[tuple[float, str]], y: float, size: float) -> float:
    """Down from ``y``. Returns the middle of the labels' line."""
    middle = y + _TICK + 6 * size / 7
    for x, text in ticks:
        sheet[layer].line(PLAIN, (x, y), (x, y + _TICK))
        start, stop = _label_ends(sheet, x, text, size)
        sheet[layer].text(((start + stop) / 2, middle), text, size, anchor=0.5)
        sheet.width = max(sheet.width, stop + 1)
    return middle


def _label_ends(sheet: Sheet, x: float, text: str, size: float) -> tuple[float, float]:
    width = sheet.fonts.width(text, size)
    start = max(min(x - width / 2, sheet.width - 1 - width), 1)
    return start, start + width


def _are_apart(sheet: Sheet, ticks: list[tuple[float, str]], size: float) -> bool:
    ends = [_label_ends(sheet, x, text, size) for x, text in ticks]
    return all(after[0] - before[1] > size for before, after in pairwise(ends))
