"""What explains a figure: the legend and caption above the tree, and the scale bar or time axis.

The sheet widens for a part that cannot be broken into lines.
"""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

from consensus.catalogue.methods import METHOD
from consensus.output.axis import Axis, Tick, in_step, round_down, round_values, time_axis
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
        y = _add_ramp(sheet, *subject.paint.ramp, y + line + 3 * bool(layer.labels), size)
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
    y += size + 1.5
    for step, colour in enumerate(RAMP):  # each lies under the next, so that no seam shows
        layer.bar(colour, (MARGIN + length * step / len(RAMP), y), (MARGIN + length, y), 5, "none")

    def ticks(most: int) -> list[Tick]:
        labelled = in_step(round_values(low, high, most))  # without commas, as they may be years
        return [(MARGIN + length * (value - low) / (high - low), text.replace(",", "")) for value, text in labelled]

    return add_ticks(sheet, "legend", _with_room(sheet, list(map(ticks, range(7, 0, -1))), size)[1], y + 2.5, size)


def add_scale_bar(sheet: Sheet, subject: Subject, layout: Layout, left: float, y: float) -> float:
    """A round length near a fifth of the tree's. Returns where it ends below ``y``."""
    length, size = round_down(subject.extent[1] / 4), layout.sizes.key
    right, y = left + length * layout.unit, y + LINE * size
    sheet["scale"].line(PLAIN, (left, y), (right, y))
    for x in (left, right):
        sheet["scale"].line(PLAIN, (x, y - 2), (x, y + 2))
    text = f"{length:g} {subject.unit}{'s' * (length != 1)}" if subject.unit else f"{length:g}"
    text += " (tips are not to scale)" * (subject.scale == "inner length")
    return add_lines(sheet, (right + 4, y), text, size)


def add_lines(sheet: Sheet, at: Point, text: str, size: float) -> float:
    """A text of the scale, in as many lines as it needs. Returns where they end."""
    x, y = at
    for line in _wrapped(sheet, text, size, x):
        add_text(sheet, "scale", (x, y), line, size)
        y += LINE * size
    return y - LINE * size / 2


def placed_axis(subject: Subject, layout: Layout, left: float, most: int) -> Axis:
    """The time axis, with each tick at its x on the sheet."""
    (low, high), ages = subject.extent, subject.options["youngest_age"] is not None
    title, ticks = time_axis(-high, -low, subject.youngest_date, ages=ages, most=most)
    return Axis(title, [(left + layout.origin - height * layout.unit, text) for height, text in reversed(ticks)])


def fitting_axis(
    sheet: Sheet, subject: Subject, layout: Layout, left: float, is_free: Callable[[Tick], bool] | None = None
) -> Axis:
    """The finest whose labels have room. ``is_free`` rules some ticks out."""
    most = max(int((subject.extent[1] - subject.extent[0]) * layout.unit / _TICK_ROOM), 6)
    axes = [placed_axis(subject, layout, left, count) for count in range(most, 0, -1)]
    chosen, ticks = _with_room(sheet, [list(filter(is_free, axis.ticks)) for axis in axes], layout.sizes.key)
    return Axis(axes[chosen].title, ticks)


def _with_room(sheet: Sheet, choices: list[list[Tick]], size: float) -> tuple[int, list[Tick]]:
    """The first choice whose labels are apart, and its ticks. One tick gives no scale, so two ends come before it."""
    ends = [(i, [ticks[0], ticks[-1]]) for i, ticks in enumerate(choices) if ticks]
    for i, ticks in (*enumerate(choices), *ends):
        if len(ticks) > 1 and _are_apart(sheet, ticks, size):
            return i, ticks
    return next(((i, ticks[-1:]) for i, ticks in ends), (0, []))


def add_ticks(sheet: Sheet, layer: str, ticks: list[Tick], y: float, size: float) -> float:
    """Down from ``y``. Returns the middle of the labels' line."""
    middle = y + _TICK + 6 * size / 7
    for x, text in ticks:
        sheet[layer].line(PLAIN, (x, y), (x, y + _TICK))
        if text:
            start, stop = _label_ends(sheet, x, text, size)
            sheet[layer].text(((start + stop) / 2, middle), text, size, anchor=0.5)
            sheet.width = max(sheet.width, stop + 1)
    return middle


def _label_ends(sheet: Sheet, x: float, text: str, size: float) -> tuple[float, float]:
    width = sheet.fonts.width(text, size)
    start = max(min(x - width / 2, sheet.width - 1 - width), 1)
    return start, start + width


def _are_apart(sheet: Sheet, ticks: list[Tick], size: float) -> bool:
    ends = [_label_ends(sheet, x, text, size) for x, text in ticks]
    return all(after[0] - before[1] > size for before, after in pairwise(ends))
