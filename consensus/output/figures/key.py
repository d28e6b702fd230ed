"""What explains a figure: the legend and caption above the tree, and the scale bar or time axis."""

from collections.abc import Callable
from functools import partial

from consensus.catalogue.methods import METHOD
from consensus.output.display import KIND_TITLES
from consensus.output.figures.layout import Layout, extent
from consensus.output.figures.sheet import Sheet
from consensus.output.figures.style import GRID, INTERVAL, KEY_SIZE, KINDS, MARGIN, PLAIN, Stroke
from consensus.output.figures.subject import Subject

_LINE = 10.5
_SAMPLE = 17.0
_TIME_TITLE = "Time before the youngest tip"
# A text, and what draws its sample from x to x at y.
_Entry = tuple[str, Callable[[float, float, float], None] | None]


def add_legend(sheet: Sheet, subject: Subject) -> float:
    """Fills the top of the sheet, and returns where it ends."""
    paragraphs: list[list[_Entry]] = []
    if kinds := [kind for kind in KINDS if kind in subject.kinds.values()]:
        title = "Strictest method:" if kinds[0] in (*METHOD, "none") else "Branch:"
        samples = [(KIND_TITLES[kind], partial(_branch, sheet, KINDS[kind])) for kind in kinds]
        paragraphs.append([(title, None), *samples])
    if subject.parts and subject.shares:
        samples = [(text, partial(sheet.bar, colour)) for _, text, colour in subject.parts.parts]
        paragraphs.append([(f"{subject.parts.of.capitalize()}:", None), *samples])
    if subject.intervals:
        paragraphs.append([("95% HPD interval of the height", partial(sheet.bar, INTERVAL))])
    paragraphs += [[(line, None)] for line in _wrapped(sheet, " ".join(subject.caption))]

    y = MARGIN - _LINE / 2
    for entries in paragraphs:
        x, y = MARGIN, y + _LINE
        for text, sample in entries:
            indent = _SAMPLE + 4 if sample else 0
            width = indent + sheet.fonts.width(text, KEY_SIZE)
            if x > MARGIN and x + width > sheet.width - MARGIN:
                x, y = MARGIN, y + _LINE
            if sample:
                sample(x, x + _SAMPLE, y)
            sheet.text(x + indent, y, text, KEY_SIZE)
            x += width + 8
    return y + _LINE


def _branch(sheet: Sheet, stroke: Stroke, start: float, stop: float, y: float) -> None:
    sheet.branch(stroke, start, stop - 1, y)


def _wrapped(sheet: Sheet, text: str) -> list[str]:
    lines: list[str] = []
    for word in text.split():
        if lines and sheet.fonts.width(f"{lines[-1]} {word}", KEY_SIZE) <= sheet.width - 2 * MARGIN:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def add_scale_bar(sheet: Sheet, subject: Subject, layout: Layout, left: float, y: float) -> float:
    """A round length near a fifth of the tree's. Returns where it ends below ``y``."""
    length = _round(extent(subject)[1] / 4)
    right, y = left + length * layout.unit, y + _LINE
    sheet.line(PLAIN, (left, y), (right, y))
    for x in (left, right):
        sheet.line(PLAIN, (x, y - 2), (x, y + 2))
    sheet.text(right + 4, y, f"{length:g}", KEY_SIZE)
    return y + _LINE / 2


def _round(value: float) -> float:
    """The next lower of 1, 2 and 5 times a power of ten.

    >>> _round(0.034), _round(700)
    (0.02, 500.0)
    """
    digit, power = f"{value:e}"[0], f"{value:e}".partition("e")[2]
    return float(f"{max(step for step in '125' if step <= digit)}e{power}")


def add_time_axis(sheet: Sheet, subject: Subject, layout: Layout, left: float, top: float, bottom: float) -> float:
    """An axis under the tree, with pale lines up to ``top``. Returns where it ends."""
    low, high = extent(subject)
    start, y = left + layout.origin, bottom + 3
    sheet.line(PLAIN, (left, y), (start + max(high, 0) * layout.unit, y))
    step = _round((high - low) / max(2, (high - low) * layout.unit / 80))
    for count in range(int(-low / step) + 1):
        x, text = start - count * step * layout.unit, f"{count * step:,.10g}"
        if count:  # at 0 the line would run through the youngest nodes' supports
            sheet.line(GRID, (x, top), (x, y))
        sheet.line(PLAIN, (x, y), (x, y + 2.5))
        sheet.text(max(x - sheet.fonts.width(text, KEY_SIZE) / 2, 1), y + 8.5, text, KEY_SIZE)
    x = max((left + start - sheet.fonts.width(_TIME_TITLE, KEY_SIZE)) / 2, MARGIN)
    sheet.text(x, y + 8.5 + _LINE, _TIME_TITLE, KEY_SIZE)
    return y + 8.5 + 1.5 * _LINE
