"""The circular layout: the rectangular one, bent clockwise around its root, with the names on a ring."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from consensus.output.axis import Tick
from consensus.output.figures import key
from consensus.output.figures.crowding import parted_pies, place_tags
from consensus.output.figures.fonts import Fonts
from consensus.output.figures.layout import GroupRun, Layout, group_runs, lay_out
from consensus.output.figures.marks import ROOT, add_tree
from consensus.output.figures.sheet import HALF_LINE, Point, Sheet, arc, towards
from consensus.output.figures.style import (
    GAP,
    GRID,
    GROUP_BAR,
    MARGIN,
    NAME_SIZE,
    PLAIN,
    SMALL_PIE,
    VEIL,
    Sizes,
    Stroke,
    as_text,
)
from consensus.output.figures.subject import Subject
from consensus.trees.arrays import Array

_OPENING, _AXIS_OPENING = math.radians(3), math.radians(16)  # between the last leaf and the first, at three o'clock
_HOLES = (0.05, 0.2, 0.35)  # of the ring's radius, around the root; a wider one spreads out crowded tags and pies
_PITCH = 1.08  # of the names at the ring, per point of their size
_TREE_SHARE, _LEAST_SHARE = 0.32, 0.2  # of the width: text shrinks to leave the ring this radius, and the sheet grows
_LEAST_RADIUS = 35.0  # where the width is given
_CROWD = 50  # tags


class _Polar(NamedTuple):
    centre: Point
    hole: float
    opening: float
    step: float  # the angle of a row
    name_middle: float = HALF_LINE

    def point(self, x: float, row: float) -> Point:
        return towards(self.centre, self.angle(row), self.hole + x)

    def angle(self, row: float) -> float:
        return self.opening + (row + 0.5) * self.step

    def across(self, x: float, first: float, last: float) -> list[Point]:
        return arc(self.centre, self.hole + x, self.angle(first), self.angle(last))


class _Rim:
    """What stands on and outside the ring: the names, and the groups' arcs and names."""

    def __init__(self, subject: Subject, fonts: Fonts, sizes: Sizes, frame: _Polar) -> None:
        self.size, self._fonts, self._frame, self.runs = sizes.name, fonts, frame, group_runs(subject)
        self._names = [fonts.width(subject.names[leaf], self.size) for leaf in subject.leaves]
        self.arcs = max(self._names) + 2 * GAP + GROUP_BAR / 2  # this far outside the ring
        self.words = self.arcs + GROUP_BAR / 2 + GAP

    def lies_along(self, run: GroupRun, radius: float) -> bool:
        """Whether a group's name fits beside its arc. If not, it points outwards."""
        room = (radius + self.words) * min((run.last - run.first + 1) * self._frame.step, 1)
        return self._fonts.width(run.name, NAME_SIZE) + 2 * GAP <= room

    def outline(self, radius: float) -> tuple[Array, Array]:
        """Angles, and how far past the ring something reaches in each."""
        points: list[tuple[float, float]] = [*enumerate(self._names)]
        for run in self.runs:
            middle = (run.first + run.last) / 2
            points += [(row / 4, self.words) for row in range(4 * run.first - 2, 4 * run.last + 3)]
            if self.lies_along(run, radius):
                outer, width = radius + self.words + NAME_SIZE, self._fonts.width(run.name, NAME_SIZE)
                turn, reach = math.atan2(width / 2, outer) / self._frame.step, math.hypot(width / 2, outer) - radius
                points += [(middle - turn, reach), (middle + turn, reach)]
            else:
                points.append((middle, self.words + self._fonts.width(run.name, self.size)))
        rows, reaches = np.array(points).T
        compass = np.arange(4) * math.pi / 2  # the ring itself
        return np.append(self._frame.angle(rows), compass), np.append(reaches, np.zeros(4))

    def radius_within(self, width: float) -> float:
        """The ring's largest radius. A smaller one may turn a group's name outwards, and so needs another look."""
        radius = width
        for _ in range(len(self.runs) + 2):
            angles, reaches = self.outline(radius)
            largest = float(((width / 2 - MARGIN) / np.maximum(abs(np.cos(angles)), 1e-9) - reaches).min())
            if largest >= radius:
                break
            radius = largest
        return radius


def compose(subject: Subject, fonts: Fonts, width: float, choices: list[Sizes], given: bool) -> Sheet:
    """As ``rectangle.compose``."""
    opening = _AXIS_OPENING if subject.scale == "time" else _OPENING
    frame = _Polar((0, 0), 0, opening, (math.tau - opening) / len(subject.names))
    rim, layout, hole = _fitted(subject, fonts, frame, width, choices, given)
    sizes, radius = layout.sizes, hole + layout.text_x[0]
    angles, reaches = rim.outline(radius)
    x, y = (radius + reaches) * np.cos(angles), (radius + reaches) * np.sin(angles)
    sheet = Sheet(fonts, max(width, 2 * (abs(x).max() + MARGIN)))
    top = key.add_legend(sheet, subject, sizes.key) + sizes.name / 2
    frame = frame._replace(centre=(sheet.width / 2, top - y.min()), hole=hole)
    tags, crossing = place_tags(subject, layout, hole, frame.step)
    add_tree(sheet, subject, layout, frame, tags)
    for node in crossing:
        start, row = tags[node]
        stop = start + fonts.width(subject.labels[node], sizes.support)
        sheet["supports"].bar(VEIL, frame.point(start, row), frame.point(stop, row), 0.85 * sizes.support, "none")
    _add_groups(sheet, rim, frame, layout.text_x[0])
    bottom = frame.centre[1] + y.max() + sizes.name / 2
    if subject.scale == "time":
        bottom = _add_time_axis(sheet, subject, layout, frame, bottom)
    elif subject.scale != "levels":
        bottom = key.add_scale_bar(sheet, subject, layout, MARGIN, bottom)
    sheet.height = bottom + MARGIN
    return sheet


def _fitted(
    subject: Subject, fonts: Fonts, frame: _Polar, width: float, choices: list[Sizes], given: bool
) -> tuple[_Rim, Layout, float]:
    """The rim and the tree in the largest sizes that fit, and the radius of the hole around the root."""
    for sizes in choices:
        rim = _Rim(subject, fonts, sizes, frame)
        radius, least = rim.radius_within(width), _PITCH * sizes.name / 2 / math.tan(min(frame.step / 2, 1))
        if radius >= max(least * sizes.row / sizes.name / 1.2, _TREE_SHARE * width):
            break
    floor = _LEAST_RADIUS if given and subject.options["figure_width"] else _LEAST_SHARE * width
    radius = max(radius, least, floor)
    pie = min(max(0.6 * radius * frame.step, sizes.support), SMALL_PIE)
    for share in _HOLES[len({*subject.labels, *subject.bars}) > _CROWD :]:
        hole = max(share * radius, ROOT if subject.rooted else 1)
        layout = _within(subject, fonts, sizes._replace(row=sizes.name * 1.22, pie=pie), radius - hole)
        layout = replace(layout, pies=parted_pies(layout, hole, frame.step))
        if 10 * sum(across < 0.8 * pie for across in layout.pies.values()) <= len(layout.pies):
            break
    return rim, layout, hole


def _within(subject: Subject, fonts: Fonts, sizes: Sizes, ring: float) -> Layout:
    """The widest layout whose names begin at this x."""
    span = ring
    for _ in range(2):
        layout = lay_out(subject, fonts, sizes, span, ring)
        if layout.text_x[0] <= ring + 1e-6:
            return layout
        span = max(span - (layout.text_x[0] - ring), ring / 8)
    # Tags of nodes near the root move less than the span does. None reaches further than its width past the span.
    return lay_out(subject, fonts, sizes, max(ring - max(layout.tags.values(), default=0) - 5 * GAP, ring / 8), ring)


def _add_groups(sheet: Sheet, rim: _Rim, frame: _Polar, ring: float) -> None:
    for run in rim.runs:
        middle, inset = (run.first + run.last) / 2, min(1 / (frame.hole + ring) / frame.step, 0.2)
        ends = run.first - 0.5 + inset, run.last + 0.5 - inset
        sheet["groups"].line(Stroke(run.colour, GROUP_BAR), *frame.across(ring + rim.arcs, *ends))
        x, size, angle, anchor = ring + rim.words, rim.size, frame.angle(middle), 0.0
        if rim.lies_along(run, frame.hole + ring):
            x, size, angle, anchor = x + NAME_SIZE / 2, NAME_SIZE, angle + math.pi / 2, 0.5
        sheet["groups"].text(frame.point(x, middle), run.name, size, as_text(run.colour), angle, anchor, HALF_LINE)


def _add_time_axis(sheet: Sheet, subject: Subject, layout: Layout, frame: _Polar, bottom: float) -> float:
    """An axis through the opening, a pale ring at each tick, and its title under the tree. Returns where that ends."""
    (centre, y), size, span = frame.centre, layout.sizes.key, layout.origin + subject.extent[1] * layout.unit
    left, slope = centre + frame.hole, math.tan(frame.opening + min(frame.step / 2, 0.5))

    def is_free(tick: Tick) -> bool:
        """Near the centre the opening is too narrow for a label."""
        return (tick[0] - sheet.fonts.width(tick[1], size) / 2 - centre) * slope > key.TICK_DEPTH * size + GAP

    title, ticks = key.fitting_axis(sheet, subject, layout, left, is_free)
    said = f"Rings: {title.lower()}"
    if len(ticks) < 2:  # the title names the rings instead
        title, rings = key.placed_axis(subject, layout, left, 5)
        said, ticks = f"Rings ({title.lower()}): {'; '.join(text for _, text in rings)}", [(x, "") for x, _ in rings]
    sheet["scale"].line(PLAIN, (left, y), (left + span, y))
    for x, _ in ticks:
        sheet["grid"].line(GRID, *arc(frame.centre, x - centre, frame.opening, math.tau))
    key.add_ticks(sheet, "scale", ticks, y, size)
    return key.add_lines(sheet, (MARGIN, bottom + size), said, size)
