"""How a figure looks. Sizes are in points."""

from typing import NamedTuple

from consensus.output.display import LOOKS

NAME_SIZE, SUPPORT_SIZE, KEY_SIZE, LEAST_SIZE = 7.5, 6.0, 7.0, 5.0
LINE_HEIGHT = 1.2  # the room that a text takes, per point of its size
MARGIN, GAP = 8.0, 2.5
MARKER_SIZE = 4.2
BAR_WIDTH, BAR_HEIGHT = 20.0, 4.0
GROUP_BAR, SMALL_PIE = 2.0, 7.5
MILLIMETRE = 72 / 25.4
COLUMN, PAGE, PAGE_HEIGHT = 250.0, 510.0, 680.0  # a journal's: 88, 180 and 240 mm
FEW_TAXA = 16  # these fit a column


class Sizes(NamedTuple):
    name: float
    support: float
    key: float
    row: float
    pie: float  # across

    @property
    def dot(self) -> float:
        """Across a coloured tip's dot, which may not reach a number beside it. A speck is left out."""
        across = min(self.row - 0.75 * self.support - 1.5, 4.4)
        return across if across >= 2 else 0


def _sizes(name: float, row: float) -> Sizes:
    support, key = max(name * SUPPORT_SIZE / NAME_SIZE, LEAST_SIZE), min(max(name, 6), KEY_SIZE)
    return Sizes(name, support, key, row, min(row - 0.3, 10))


FULL_SIZE, FEW_FOR_PAPER, FEW = (_sizes(NAME_SIZE, row) for row in (10.5, 13, 17))
SMALLER = [_sizes(name, row) for name, row in ((7, 9.4), (6.5, 8.5), (6, 7.6), (5.5, 6.8), (LEAST_SIZE, 6.1))]


class Stroke(NamedTuple):
    colour: str
    width: float
    dashes: tuple[float, ...] = ()
    marker: str = ""


INK = "#000000"
PLAIN = Stroke("#444444", 0.6)
BLACK, THIN_BLACK = Stroke(INK, 0.7), Stroke(INK, 0.5)
UNMEASURED = Stroke("#9a9a9a", 0.5)  # a tip's branch, where only inner branches have lengths
LEADER = Stroke("#888888", 0.45, (0.6, 1.4))
GRID = Stroke("#e0e0e0", 0.4)
COLOURED_WIDTH = 1.2

# The marker shows on a branch that is too short for its pattern.
KINDS = {kind: Stroke(look.colour, look.printed[0], look.printed[1:], look.marker) for kind, look in LOOKS.items()}

INTERVAL = "#d2d6e4"
# Okabe and Ito's colours without yellow, which cannot be read as text, and with Paul Tol's indigo and wine.
PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#332288", "#56b4e9", "#882255")
OTHER = "#a6a6a6"
VEIL = "#ffffffd0"  # under a number that has to cross a line
_AS_TEXT = {"#e69f00": "#b57d00", "#56b4e9": "#3b97cc", "#cc79a7": "#b8608f"}


def as_text(colour: str) -> str:
    """Thin letters need the light colours darker."""
    return _AS_TEXT.get(colour, colour)
