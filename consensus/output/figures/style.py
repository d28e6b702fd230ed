"""How a figure looks. Sizes are in points."""

from typing import NamedTuple

from consensus.output.display import LOOKS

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

# The marker shows on a branch that is too short for its pattern.
KINDS = {kind: Stroke(look.colour, look.printed[0], look.printed[1:], look.marker) for kind, look in LOOKS.items()}

INTERVAL = "#d2d6e4"
