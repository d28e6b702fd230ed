"""A tree's branches, nodes and names, put on a sheet through a frame that is flat or bent into a circle."""

import math
from collections.abc import Mapping
from typing import Protocol

from consensus.output.figures import style
from consensus.output.figures.layout import Layout
from consensus.output.figures.sheet import HALF_CAPITAL, Point, Sheet, arc
from consensus.output.figures.style import BAR_HEIGHT, BAR_WIDTH, GAP, INK, Stroke
from consensus.output.figures.subject import Subject

ROOT = 5.0  # the stub that marks a root
_DESCENT = 0.24  # of a text below its baseline, per point of its size
_TIP_BAR = 2.5  # thinner than others, to pass between two supports


class Frame(Protocol):
    """From a layout's x and row to the sheet."""

    @property
    def name_middle(self) -> float:
        """How far a name's baseline lies from its row, per point of its size."""

    def point(self, x: float, row: float) -> Point: ...

    def angle(self, row: float) -> float: ...

    def across(self, x: float, first: float, last: float) -> list[Point]:
        """The line from one row to another."""


def add_tree(sheet: Sheet, subject: Subject, layout: Layout, frame: Frame, tags: Mapping[int, Point]) -> None:
    """``tags`` has the x and the row at which each tag begins."""
    x, row, strokes = layout.x, layout.row, _strokes(subject, layout.sizes)
    branches = sheet["branches"]
    if subject.rooted:
        branches.branch(strokes[-1], frame.point(x[-1] - ROOT, row[-1]), frame.point(x[-1], row[-1]))
    for node in subject.order:
        if nodes := subject.below[node]:
            stroke = style.PLAIN if node in subject.kinds else strokes[node]
            branches.line(stroke, *frame.across(x[node], row[nodes[0]], row[nodes[-1]]))
        else:
            _add_tip(sheet, subject, layout, frame, node)
        for child in nodes:
            branches.branch(strokes[child], frame.point(x[node], row[child]), frame.point(x[child], row[child]))
        if node in subject.pies:
            sheet["nodes"].pie(subject.pies[node], frame.point(x[node], row[node]), layout.pies[node])
        if node in tags:
            _add_tag(sheet, subject, layout, frame, node, *tags[node])
        if node in subject.intervals:
            start, stop = (frame.point(layout.origin + end * layout.unit, row[node]) for end in subject.intervals[node])
            height = min(BAR_HEIGHT + 1.4 * (node in tags), layout.sizes.row - 1.5) if nodes else _TIP_BAR
            sheet["intervals"].bar(style.INTERVAL, start, stop, height, "none")


def _strokes(subject: Subject, sizes: style.Sizes) -> list[Stroke]:
    """Of the branch above each node."""
    black = style.BLACK if sizes.name > 6 else style.THIN_BLACK
    plain = black if subject.for_paper and not subject.paint.branches else style.PLAIN
    strokes = [plain] * len(subject.below)
    if subject.scale == "inner length":
        strokes[: len(subject.names)] = [style.UNMEASURED] * len(subject.names)
    for node, kind in subject.kinds.items():
        strokes[node] = style.KINDS[kind]
    if subject.paint.branches:  # a root has no rate, but its line joins two that have
        for node, colour in ({len(strokes) - 1: style.OTHER} | subject.paint.branches).items():
            strokes[node] = Stroke(colour, min(style.COLOURED_WIDTH, sizes.row / 7))
    return strokes


def _add_tip(sheet: Sheet, subject: Subject, layout: Layout, frame: Frame, leaf: int) -> None:
    x, row, text_x, sizes = layout.x[leaf], layout.row[leaf], layout.text_x[leaf], layout.sizes
    _, colour = subject.paint.groups.get(leaf, ("", INK))
    at, angle = frame.point(text_x, row), frame.angle(row)
    sheet["names"].text(at, subject.names[leaf], sizes.name, style.as_text(colour), angle, middle=frame.name_middle)
    if text_x - x > 3 * GAP:  # a shorter one would be a speck
        sheet["leaders"].line(style.LEADER, frame.point(x + 1.5, row), frame.point(text_x - 1.5, row))
    if leaf in subject.paint.branches and sizes.dot:
        dot = arc(frame.point(x, row), sizes.dot / 2, 0, math.tau)
        sheet["nodes"].shapes[subject.paint.branches[leaf], INK].append(dot)


def _add_tag(sheet: Sheet, subject: Subject, layout: Layout, frame: Frame, node: int, x: float, row: float) -> None:
    if node in subject.labels:
        size = layout.sizes.support
        middle = min(HALF_CAPITAL, (layout.sizes.row / 2 - 0.3) / size - _DESCENT)  # its whole box stays in its strip
        sheet["supports"].text(frame.point(x, row), subject.labels[node], size, angle=frame.angle(row), middle=middle)
    x += layout.tags[node] - BAR_WIDTH
    for colour, share in subject.bars.get(node, ()):
        if share:
            sheet["nodes"].bar(colour, frame.point(x, row), frame.point(x := x + share * BAR_WIDTH, row))
