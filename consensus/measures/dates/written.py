"""Whatever in a name may be a date. The tips' heights then tell dates from other numbers."""

import math
import re
from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

from consensus.trees.years import MONTHS, decimal_year

DAY = 1 / 365
_YEAR, _MONTH = r"(?P<year>1\d{3}|2[01]\d\d)", "|".join(MONTHS)
_YEAR_FIRST = re.compile(
    rf"""(?<!\d){_YEAR}(?:
        (?P<mark>[-/_.])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)(?!\d|\.\d)
      | (?P<packed>\d{{4}})
      | \.(?P<fraction>\d+)
      | (?P<lone_mark>[-/_])(?P<lone_month>\d\d?)(?!\.\d)
      | )(?!\d)""",
    re.VERBOSE | re.ASCII,
)
_YEAR_LAST = re.compile(rf"(?<!\d)(\d\d?)([-/_.])(\d\d?)\2{_YEAR}(?!\d)", re.ASCII)
_NAMED_MONTH = re.compile(rf"(?:(?<!\d)(\d\d?)[-/_ ]?)?({_MONTH})[-/_ ]?{_YEAR}(?!\d)", re.ASCII | re.IGNORECASE)


class Precision(IntEnum):
    EXACT = 0  # a day, or a decimal year
    MONTH = 1
    YEAR = 2


class Written(NamedTuple):
    """``value`` is what a dating program takes it for. The date itself lies between ``first`` and ``last``."""

    text: str
    precision: Precision
    value: float
    first: float
    last: float


def possible_dates(name: str) -> list[Written]:
    """Text that can be read in two ways gives both.

    >>> [date.text for date in possible_dates("A/Ohio/0873/2009|2009-04-26")]
    ['2009', '2009-04-26']
    >>> [round(date.value, 2) for date in possible_dates("x_03/10/2001")]
    [2001.0, 2001.75, 2001.19]
    """
    return [date for date in _readings(name) if not math.isnan(date.value)]


def _readings(name: str) -> Iterator[Written]:
    for match in _YEAR_FIRST.finditer(name):
        text, year = match[0], int(match["year"])
        if fraction := match["fraction"]:  # rounded, or cut short
            value, unit = float(text), 0.1 ** len(fraction)
            yield Written(text, Precision.EXACT, value, value - unit, value + unit)
        elif packed := match["packed"]:
            yield _of_calendar(text, year, int(packed[:2]), int(packed[2:]))
        else:
            month, day = int(match["month"] or match["lone_month"] or 0), int(match["day"] or 0)
            whole = _of_calendar(text, year, month, day)
            yield whole
            # Other marks than ISO's may just as well divide a year from the name's next field.
            is_sure = match["mark"] in ("-", "/", ".") or match["lone_mark"] == "-"
            if month and (math.isnan(whole.value) or not is_sure):
                yield _of_calendar(match["year"], year)
    for match in _YEAR_LAST.finditer(name):
        a, b, year = int(match[1]), int(match[3]), int(match["year"])
        yield from (_of_calendar(match[0], year, month, day) for day, month in dict.fromkeys([(a, b), (b, a)]))
    for match in _NAMED_MONTH.finditer(name):
        yield _of_calendar(match[0], int(match["year"]), MONTHS.index(match[2].title()) + 1, int(match[1] or 0))


def _of_calendar(text: str, year: int, month: int = 0, day: int = 0) -> Written:
    """0 stands for unknown."""
    start = decimal_year(year, month or 1, day or 1)
    if not month:
        return Written(text, Precision.YEAR, start, start, start + 1)
    if not day:
        return Written(text, Precision.MONTH, start, start, decimal_year(year + month // 12, month % 12 + 1, 1))
    # Programs differ on the hour at which a day stands, and on the length of a year.
    return Written(text, Precision.EXACT, start, start - DAY, start + 2 * DAY)
