"""Between days of the calendar and decimal years. A day stands at its start, as in BEAST."""

import datetime
import math

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_ROUNDING = 0.01  # of a day: a day's start that was written with few digits is still in that day


def decimal_year(year: int, month: int, day: int) -> float:
    """NaN if there is no such day.

    >>> decimal_year(2014, 5, 27), decimal_year(2014, 2, 29)
    (2014.4, nan)
    """
    try:
        start = datetime.date(year, 1, 1)
        return year + (datetime.date(year, month, day) - start) / (start.replace(year + 1) - start)
    except ValueError:
        return math.nan


def with_day(date: float) -> str:
    """For people to read. Before 1583 the calendar was another, so the number stands alone.

    >>> with_day(2014.4), with_day(-3000.25)
    ('2014.4 (27 May 2014)', '-3000.25')
    """
    number = f"{date:.3f}".rstrip("0").removesuffix(".")
    if not 1583 <= date < datetime.MAXYEAR - 1:
        return number
    start = datetime.date(int(date), 1, 1)
    day = start + datetime.timedelta(int(date % 1 * (start.replace(start.year + 1) - start).days + _ROUNDING))
    return f"{number} ({day.day} {MONTHS[day.month - 1]} {day.year})"
