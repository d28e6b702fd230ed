"""How a figure looks. Sizes are in points."""

from typing import NamedTuple

NAME_SIZE, SUPPORT_SIZE, KEY_SIZE = 7.5, 6.0, 7.0
LINE_HEIGHT = 1.2  # the room that a text takes, per point of its size
MARGIN = 8.0
MARKER_SIZE = 4.2
BAR_WIDTH, BAR_HEIGHT = 20.0, 4.0


class Stroke(NamedTuple):
    colour: str
    width: float
    dashes: tuple[float, ...] = ()
    marker: str = ""


PLAIN = Stroke("#444444", 0.6)
LEADER = Stroke("#888888", 0.45, (0.6, 1.4))
GRID = Stroke("#e8e8e8", 0.4)

# As in the report: the Okabe-Ito colours, each with a pattern and a marker that tell it apart in grey.
# They are in the legend's order. The marker shows on a branch that is too short for its pattern.
KINDS = {
    "strict": Stroke("#000000", 1.8, (), "s"),
    "majority": Stroke("#0072b2", 1.1, (), "o"),
    "loose": Stroke("#009e73", 1.3, (4.5, 1, 1, 1), "v"),
    "majority_plus": Stroke("#cc79a7", 1.5, (4, 1.5), "d"),
    "frequency_difference": Stroke("#e69f00", 1.5, (1.75, 1.25), "^"),
    "greedy": Stroke("#777777", 1.1, (1, 1.5), "x"),
    "mcc": Stroke("#56b4e9", 1.3, (0.75, 0.75), ">"),
    "hipstr": Stroke("#56b4e9", 1.3, (0.75, 0.75), "<"),
    "none": Stroke("#d55e00", 1.1, (3, 2.5), "+"),
}
KINDS |= {"backed": KINDS["majority"], "contested": KINDS["none"], "silent": KINDS["greedy"]}

INTERVAL = "#d2d6e4"
# From dark to light, so that they too can be read in grey.
SHARES = {"concordant": "#26384a", "first alternative": "#d55e00", "second alternative": "#f7c59f", "other": "#ffffff"}
