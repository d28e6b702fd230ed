"""The ticks of a time axis: heights, ages, or the calendar. Figures and the report's page share them."""

import datetime
import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

from consensus.trees.years import MONTHS, decimal_year

Tick = tuple[float, str]  # a height, and its label
_SLACK = 1e-9  # of the range, so that rounding loses no tick at its ends


class Axis(NamedTuple):
    title: str
    ticks: list[Tick]  # by rising height


def time_axis(
    low: float, high: float, youngest_date: float | None = None, *, ages: bool = False, most: int = 8
) -> Axis:
    """The finest round ticks between two heights of which there are ``most`` or fewer.

    ``youngest_date`` is the decimal year of height 0. ``ages`` says that the heights count from the present.

    >>> time_axis(0, 12, most=4)
    Axis(title='Time before the youngest tip', ticks=[(0.0, '0'), (5.0, '5'), (10.0, '10')])
    >>> time_axis(0, 12, 2014.5, most=4)
    Axis(title='Year', ticks=[(4.5, '2010'), (9.5, '2005')])
    >>> [label for _, label in time_axis(0, 0.9, 2014.6, most=4).ticks]
    ['Jul 2014', 'Apr 2014', 'Jan 2014', 'Oct 2013']
    """
    slack, most = (high - low) * _SLACK, max(most, 1)
    if youngest_date is None:
        title = "Time before the present" if ages else "Time before the youngest tip"
        heights = _multiples(max(low, 0) - slack, high + slack, most) if high > max(low, 0) else []
        return Axis(title, in_step(heights))
    first, last = youngest_date - high - slack, youngest_date - low + slack
    title, dates = "Year", [(year, f"{year:.0f}".replace("-", "−")) for year in _multiples(first, last, most, 1)]
    if last - first < most and datetime.MINYEAR <= first <= last < datetime.MAXYEAR:
        for finer in _parts_of_years(first, last):
            if len(finer) > most:
                break
            # Three years say more than their halves, with shorter labels.
            if len(dates) < 3 or title == "Date":
                title, dates = "Date", finer
    return Axis(title, [(youngest_date - date, label) for date, label in reversed(dates)])


def round_down(value: float) -> float:
    """The next lower of 1, 2 and 5 times a power of ten.

    >>> round_down(0.034), round_down(700)
    (0.02, 500.0)
    """
    digit, power = f"{value:e}"[0], f"{value:e}".partition("e")[2]
    return float(f"{max(step for step in '125' if step <= digit)}e{power}")


def round_values(low: float, high: float, most: int) -> list[float]:
    """For any other scale.

    >>> round_values(0.0012, 0.0047, 4)
    [0.002, 0.003, 0.004]
    """
    return _multiples(low, high, most)


def in_step(values: list[float]) -> list[Tick]:
    """Each with its label. All have the same number of decimals, unless they need an exponent.

    >>> [label for _, label in in_step([-0.5, 0, 0.5, 1])], [label for _, label in in_step([0, 2e-7])]
    (['−0.5', '0', '0.5', '1.0'], ['0', '2e−07'])
    """
    labels = [f"{value:,.10g}" for value in values]
    if not any("e" in label for label in labels):
        decimals = max((len(label.partition(".")[2]) for label in labels), default=0)
        labels = [f"{value:,.{decimals}f}" if value else "0" for value in values]
    return [(value, label.replace("-", "−")) for value, label in zip(values, labels, strict=True)]


def _multiples(low: float, high: float, most: int, least_step: float = 0) -> list[float]:
    step = round_down(max((high - low) / (most + 1), least_step))
    while len(counts := range(math.ceil(low / step), math.floor(high / step) + 1)) > most:
        step = round_down(step * 2.6)
    return [float(f"{count * step:.14g}") for count in counts]


def _parts_of_years(first: float, last: float) -> Iterator[list[Tick]]:
    """Ever finer ticks, as decimal years: months, and then days of the month."""
    months = list(itertools.product(range(int(first), int(last) + 1), range(1, 13)))
    for step in (6, 3, 2, 1):
        ticks = [(decimal_year(y, m, 1), f"{MONTHS[m - 1]} {y}") for y, m in months if (m - 1) % step == 0]
        yield [tick for tick in ticks if first <= tick[0] <= last]
    for days in ((1, 15), (1, 8, 15, 22), range(1, 29, 3), range(1, 32)):
        dates = ((decimal_year(y, m, day), f"{day} {MONTHS[m - 1]} {y}") for y, m in months for day in days)
        yield [tick for tick in dates if first <= tick[0] <= last]
