"""The rectangular layout: a row for each taxon, on a sheet that grows with them."""

import math
from typing import NamedTuple

from consensus.output.figures import key
from consensus.output.figures.fonts import Fonts
from consensus.output.figures.layout import Layout, group_runs, lay_out
from consensus.output.figures.marks import ROOT, add_tree
from consensus.output.figures.sheet import HALF_CAPITAL, Point, Sheet
from consensus.output.figures.style import (
    FEW_TAXA,
    GAP,
    GRID,
    GROUP_BAR,
    MARGIN,
    PAGE_HEIGHT,
    PLAIN,
    Sizes,
    Stroke,
    as_text,
)
from consensus.output.figures.subject import Subject

_LEFT = MARGIN + ROOT
_LEVEL, _DEEPEST = 8.0, 2000.0  # without lengths: the least width of a level of nesting, up to that of the tree
_SPAN, _LEAST_SPAN = 130.0, 40.0
_TREE_SHARE = 0.4  # of the width; text shrinks to leave the branches this
_KEY_HEIGHT = 50.0


class _Flat(NamedTuple):
    top: float
    pitch: float
    name_middle: float = HALF_CAPITAL

    def point(self, x: float, row: float) -> Point:
        return _LEFT + x, self.top + (row + 0.5) * self.pitch

    def angle(self, row: float) -> float:
        return 0

    def across(self, x: float, first: float, last: float) -> list[Point]:
        return [self.point(x, first), self.point(x, last)]


def compose(subject: Subject, fonts: Fonts, width: float, choices: list[Sizes], given: bool) -> Sheet:
    """A sheet of this width, which a user may have ``given``, in the largest sizes that fit; else a wider one."""
    layout, groups = _fitted(subject, fonts, width, choices, given)
    sizes, sheet = layout.sizes, Sheet(fonts, max(width, _LEFT + layout.width + groups + MARGIN))
    top = key.add_legend(sheet, subject, sizes.key)
    frame, bottom = _Flat(top, sizes.row), top + sizes.row * len(subject.names)
    add_tree(sheet, subject, layout, frame, {node: (layout.text_x[node], layout.row[node]) for node in layout.tags})
    x = layout.width + 2 * GAP + GROUP_BAR / 2
    for name, colour, first, last in group_runs(subject):
        sheet["groups"].line(Stroke(colour, GROUP_BAR), *frame.across(x, first - 0.4, last + 0.4))
        sheet["groups"].text(
            frame.point(x + GROUP_BAR / 2 + GAP, (first + last) / 2), name, sizes.name, as_text(colour)
        )
    if subject.scale == "time":
        bottom = _add_time_axis(sheet, subject, layout, top, bottom + 3)
    elif subject.scale != "levels":
        bottom = key.add_scale_bar(sheet, subject, layout, _LEFT, bottom)
    sheet.height = bottom + MARGIN
    return sheet


def _fitted(subject: Subject, fonts: Fonts, width: float, choices: list[Sizes], given: bool) -> tuple[Layout, float]:
    """The layout, and the width that the groups take on its right."""
    n, levels = len(subject.names), -subject.extent[0] * (subject.scale == "levels")
    if subject.for_paper:  # on one page, where that can be
        choices = [sizes for sizes in choices if n * sizes.row + _KEY_HEIGHT <= PAGE_HEIGHT] or choices[-1:]
    if given or subject.for_paper:
        span = width * _TREE_SHARE
    else:
        span = max(_SPAN if n <= FEW_TAXA else 2 * _SPAN, min(levels * _LEVEL, _DEEPEST))
    names = {name for name, _ in subject.paint.groups.values()}
    for sizes in choices:
        groups = max((3 * GAP + GROUP_BAR + fonts.width(name, sizes.name) for name in names), default=0)
        room, layout = width - _LEFT - groups - MARGIN, lay_out(subject, fonts, sizes, span)
        if layout.width <= room:
            break
    else:
        if subject.options["figure_width"] and given:
            layout = lay_out(subject, fonts, sizes, span := min(span, _LEAST_SPAN))
    most = max(span, levels * 10 * _LEVEL) if levels else math.inf
    # Nothing moves right by more than the span grows, so the room that is left is safe to take.
    for _ in range(3):
        if (wider := min(span + room - layout.width, most)) > span + 0.5:
            layout = lay_out(subject, fonts, sizes, span := wider)
    return layout, groups


def _add_time_axis(sheet: Sheet, subject: Subject, layout: Layout, top: float, y: float) -> float:
    """An axis at ``y``, with pale lines up to ``top``. Returns where it ends."""
    size, right = layout.sizes.key, _LEFT + layout.origin + subject.extent[1] * layout.unit
    title, ticks = key.fitting_axis(sheet, subject, layout, _LEFT)
    sheet["scale"].line(PLAIN, (_LEFT, y), (right, y))
    for x, _ in ticks:
        if x < right - 0.5:  # there it would run through the youngest nodes' supports
            sheet["grid"].line(GRID, (x, top), (x, y))
    y = key.add_ticks(sheet, "scale", ticks, y, size) + key.LINE * size
    key.add_text(sheet, "scale", (max((_LEFT + right - sheet.fonts.width(title, size)) / 2, MARGIN), y), title, size)
    return y + key.LINE * size / 2
