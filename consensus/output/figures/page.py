"""Putting a tree and its key on a sheet that grows with it."""

import math

from consensus.catalogue.measure import Shares
from consensus.output.figures import key
from consensus.output.figures.fonts import Fonts
from consensus.output.figures.layout import GAP, Layout, extent, lay_out
from consensus.output.figures.sheet import Sheet
from consensus.output.figures.style import (
    BAR_HEIGHT,
    BAR_WIDTH,
    INTERVAL,
    KINDS,
    LEADER,
    MARGIN,
    NAME_SIZE,
    PLAIN,
    SUPPORT_SIZE,
)
from consensus.output.figures.subject import Subject

# A journal's column and its page, 88 and 180 mm, and the height of a row in each.
_COLUMN, _PAGE = 250.0, 510.0
_WIDE_ROW, _ROW = 17.0, 10.5
_FEW_TAXA = 16
_NARROWEST = 200.0  # the legend needs this
_LEVEL, _DEEPEST = 8.0, 2000.0  # without lengths: the least width of a level of nesting, up to that of the tree
_TIP_BAR = 2.5  # thinner than others, to pass between two supports
_ROOT = 5.0  # room for the stub that marks a root


def compose(subject: Subject, fonts: Fonts, width: float | None = None) -> Sheet:
    """A sheet of this width, or of the usual one, unless the names or the tree's depth need more."""
    few = len(subject.names) <= _FEW_TAXA
    widths = {node: fonts.width(name, NAME_SIZE) for node, name in enumerate(subject.names)}
    widths |= {node: fonts.width(label, SUPPORT_SIZE) for node, label in subject.labels.items()}

    span, most = 130.0 if few or width else 260.0, math.inf
    if subject.scale == "levels":
        levels = -extent(subject)[0]
        span = span if width else max(span, min(levels * _LEVEL, _DEEPEST))
        most = max(span, levels * 10 * _LEVEL)
    width = max(width or (_COLUMN if few else _PAGE), _NARROWEST)
    left, pitch = MARGIN + _ROOT, _WIDE_ROW if few else _ROW
    layout = lay_out(subject, widths, span, pitch)
    # Nothing moves right by more than the span grows, so the room that is left is safe to take.
    if (spare := width - left - layout.width - MARGIN) > 0:
        layout = lay_out(subject, widths, min(span + spare, most), pitch)

    sheet = Sheet(fonts, max(width, left + layout.width + MARGIN))
    top = key.add_legend(sheet, subject)
    _add_tree(sheet, subject, layout, widths, left, top + pitch / 2)
    bottom = top + pitch * len(subject.names)
    if subject.scale == "time":
        bottom = key.add_time_axis(sheet, subject, layout, left, top, bottom)
    elif subject.scale == "length":
        bottom = key.add_scale_bar(sheet, subject, layout, left, bottom)
    sheet.height = bottom + MARGIN
    return sheet


def _add_tree(
    sheet: Sheet, subject: Subject, layout: Layout, widths: dict[int, float], left: float, top: float
) -> None:
    x, text_x = ([left + value for value in values] for values in (layout.x, layout.text_x))
    y = [top + value for value in layout.y]
    if subject.rooted:
        sheet.branch(PLAIN, x[-1] - _ROOT, x[-1], y[-1])
    for node in subject.order:
        if nodes := subject.below[node]:
            sheet.line(PLAIN, (x[node], y[nodes[0]]), (x[node], y[nodes[-1]]))
        else:
            sheet.text(text_x[node], y[node], subject.names[node], NAME_SIZE)
            if text_x[node] - x[node] > 2 * GAP:
                sheet.line(LEADER, (x[node] + 1.5, y[node]), (text_x[node] - 1.5, y[node]))
        for child in nodes:
            sheet.branch(KINDS[subject.kinds[child]] if child in subject.kinds else PLAIN, x[node], x[child], y[child])
        if node in subject.labels:
            sheet.text(text_x[node], y[node], subject.labels[node], SUPPORT_SIZE)
        if subject.parts and node in subject.shares:
            _add_shares(
                sheet, subject.parts, subject.shares[node], text_x[node] + widths.get(node, -GAP) + GAP, y[node]
            )
        if node in subject.intervals:
            start, stop = (left + layout.origin + end * layout.unit for end in subject.intervals[node])
            sheet.bar(INTERVAL, start, stop, y[node], BAR_HEIGHT if nodes else _TIP_BAR)


def _add_shares(sheet: Sheet, parts: Shares, shares: list[float], x: float, y: float) -> None:
    for (_, _, colour), share in zip(parts.parts, shares, strict=True):
        if share:
            sheet.bar(colour, x, x + share * BAR_WIDTH, y)
        x += share * BAR_WIDTH
