"""Measuring a figure as matplotlib renders it."""

import io

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_hex

import consensus

DPI = 576  # so that fitting letters to pixels changes next to nothing


def greedy(text, **options):
    return consensus.greedy(consensus.read_trees(io.StringIO(text), **options))


def star(taxa):
    return greedy("(" + ",".join(f"'{name}':1" for name in taxa) + ");")


def of_layer(artists, layer):
    return [artist for artist in artists if layer is None or artist.get_label() == f"_{layer}"]


def texts(axes, layer=None):
    return [text.get_text() for text in of_layer(axes.texts, layer)]


def places(axes, layer):
    return {text.get_text(): np.array(text.get_position()) for text in of_layer(axes.texts, layer)}


def lines(axes, layer):
    """By colour."""
    found = {}
    for collection in of_layer(axes.collections, layer):
        if isinstance(collection, LineCollection):
            found.setdefault(to_hex(collection.get_color()[0]), []).extend(collection.get_segments())
    return found


def shapes(axes, layer, rimmed=None):
    """By colour. The slices of a pie have no rim, and a tip's dot has one."""
    found = (x for x in of_layer(axes.collections, layer) if isinstance(x, PolyCollection))
    found = (x for x in found if rimmed in (None, bool(len(x.get_edgecolor()))))
    return {to_hex(x.get_facecolor()[0]): [path.vertices for path in x.get_paths()] for x in found}


def area(polygon):
    x, y = polygon.T
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


def millimetres(axes):
    return axes.figure.get_size_inches() * 25.4


def text_corners(axes):
    """Each text's box as four points in pixels, turned as the text is."""
    axes.figure.set_dpi(DPI)
    size, _ = axes.figure.get_size_inches().copy(), axes.figure.set_size_inches(1, 1)
    renderer = FigureCanvasAgg(axes.figure).get_renderer()  # it only measures, so it can be small
    axes.figure.set_size_inches(size)
    corners = []
    for text in axes.texts:
        angle, anchor = text.get_rotation(), axes.transData.transform(text.get_position())
        assert text.get_rotation_mode() == "anchor"
        text.set_rotation(0)
        level = text.get_window_extent(renderer).corners()[[0, 1, 3, 2]] - anchor
        text.set_rotation(angle)
        cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
        corners.append(anchor + level @ [[cos, sin], [-sin, cos]])
    return np.array(corners)


def overlap(a, b):
    """Whether no side of either rectangle separates them. The parts of one name may touch."""
    for box in (a, b):
        for side in (box[1] - box[0], box[2] - box[1]):
            first, second = (corners @ side / np.hypot(*side) for corners in (a, b))
            if min(first.max() - second.min(), second.max() - first.min()) < 0.1 * DPI / 72:
                return False
    return True


def clashes(axes):
    """The texts that leave the axes, and the pairs that overlap."""
    corners, words = text_corners(axes), texts(axes)
    low, high = corners.min(axis=1), corners.max(axis=1)
    outside = ((low < axes.bbox.min - 0.01) | (high > axes.bbox.max + 0.01)).any(axis=1)
    near = np.argwhere(np.triu(((low[:, None] < high) & (high[:, None] > low)).all(axis=2), 1))
    pairs = [(words[i], words[j]) for i, j in near if overlap(corners[i], corners[j])]
    return [words[i] for i in np.flatnonzero(outside)] + pairs


def assert_clear(axes):
    """In a rectangle, no text touches a line, a marker, a pie or a bar either. Grid and intervals lie behind all."""
    assert clashes(axes) == []
    corners, others = text_corners(axes), []

    def add(points, margin):
        points, pixels = axes.transData.transform(points), margin * DPI / 72
        others.append([*(points.min(axis=0) - pixels), *(points.max(axis=0) + pixels)])

    for collection in (collection for collection in axes.collections if collection.get_zorder() > 0):
        for path in collection.get_paths():
            add(path.vertices, collection.get_linewidth()[0] / 2)
    for line in axes.lines:
        for point in line.get_xydata():
            add([point], line.get_markersize() / 2)
    boxes, low, high = np.array(others), corners.min(axis=1), corners.max(axis=1)
    touching = ((low[:, None] < boxes[:, 2:]) & (high[:, None] > boxes[:, :2])).all(axis=2)
    assert [axes.texts[i].get_text() for i in np.flatnonzero(touching.any(axis=1))] == []
    assert (boxes[:, :2] >= axes.bbox.min - 0.01).all() and (boxes[:, 2:] <= axes.bbox.max + 0.01).all()
