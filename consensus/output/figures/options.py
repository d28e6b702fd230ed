"""The options of a figure, for type checkers. A test holds them to the schema's stage "drawing"."""

import os
from typing import Literal, TypedDict


class DrawOptions(TypedDict, total=False):
    style: Literal["methods", "paper"] | None
    layout: Literal["rectangular", "circular"] | None
    figure_width: float | None
    taxon_table: str | os.PathLike[str] | None
    colour_by: str | None
    color_by: str | None
    hide_support_below: float | None
