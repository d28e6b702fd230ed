"""The ticks of a time axis."""

import datetime
import random

import pytest

from consensus.output.axis import time_axis


def labels(*arguments, **options):
    return [label for _, label in time_axis(*arguments, **options).ticks]


def test_ages_start_at_the_youngest_tip():
    assert time_axis(66, 1250, ages=True, most=3) == ("Time before the present", [(500, "500"), (1000, "1,000")])
    assert labels(0, 0.3, most=4) == ["0", "0.1", "0.2", "0.3"]


def test_the_calendar_has_years_months_or_days_as_the_span_needs():
    assert labels(0, 9000, 2000, most=3) == ["0", "−5000"]
    assert labels(0, 3.2, 2020.1) == ["2020", "2019", "2018", "2017"]
    assert labels(0, 0.3, 2020.25, most=4) == ["Apr 2020", "Mar 2020", "Feb 2020", "Jan 2020"]
    assert labels(0, 4.5 / 366, 2020 + 61.5 / 366, most=5)[:3] == ["2 Mar 2020", "1 Mar 2020", "29 Feb 2020"]


def test_each_tick_stands_at_the_date_that_it_names():
    rng = random.Random(0)
    for _ in range(200):
        youngest, high, most = rng.uniform(1900, 2030), 10 ** rng.uniform(-1.7, 2.5), rng.randint(4, 12)
        ticks = time_axis(0, high, youngest, most=most).ticks
        assert 1 <= len(ticks) <= most and ticks == sorted(ticks)
        for height, label in ticks:
            day = datetime.datetime.strptime(label, ["%Y", "%b %Y", "%d %b %Y"][label.count(" ")])
            days = day.replace(month=12, day=31).timetuple().tm_yday
            assert youngest - height == pytest.approx(day.year + (day.timetuple().tm_yday - 1) / days, abs=1e-9)
            assert -1e-6 <= height <= high + 1e-6
