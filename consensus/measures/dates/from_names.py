"""youngest_date 'auto': the date of height 0 on which the tips' names and heights agree.

Each possible date in a name, plus its tip's height, allows an interval for that date. A field is the dates whose
intervals share a point, wherever they stand in their names, since names differ in their number of parts.
"""

import statistics
from collections import Counter
from typing import NamedTuple

from consensus.errors import InputError, listed
from consensus.measures.dates.written import DAY, Precision, Written, possible_dates
from consensus.trees.years import with_day

REMEDY = "set youngest_date to the youngest tip's date, such as 2014.4 or 2014-05-27"


class Claim(NamedTuple):
    """What one possible date says of height 0."""

    tip: int
    date: Written
    value: float
    first: float
    last: float


class Field(NamedTuple):
    zero: float  # the date of height 0
    latest: float  # above `zero` where years or months leave it open
    tips: set[int]  # those that fit
    example: Claim


def youngest_date(
    names: list[str], heights: list[float], rounding: float, where: str
) -> tuple[float, list[str], list[str]]:
    """With notes and warnings. ``rounding`` is how far the files' digits may have moved a height."""
    if max(heights) - min(heights) <= rounding:
        raise InputError(
            f"{where}: youngest_date 'auto' needs tips of different ages, but their heights do not vary; {REMEDY}"
        )
    slack = min(DAY / 4 + rounding / 10, DAY / 2)
    claims = [
        _claim(tip, date, height, slack)
        for tip, (name, height) in enumerate(zip(names, heights, strict=True))
        for date in possible_dates(name)
    ]
    fields = _fields(claims, len(names), slack)
    shown = [f"{field.example.date.text!r} in {names[field.example.tip]!r}" for field in fields]
    if not fields:
        why = "no field of the tips' names is a date that fits the heights, in years, of nine tips in ten"
        why = why if claims else "no name holds a date with a four-digit year"
        raise InputError(
            f"{where}: youngest_date is 'auto', but {why}. The taxa have names such as {listed(names[:3])}; {REMEDY}"
        )
    if len(fields) > 1:
        choices = " and ".join(f"{text} gives {with_day(f.zero)}" for text, f in zip(shown, fields, strict=True))
        raise InputError(f"{where}: youngest_date is 'auto', but several fields of the names fit: {choices}; {REMEDY}")
    (field,) = fields
    unfit = [name for tip, name in enumerate(names) if tip not in field.tips]
    note = (
        f"Read the tips' dates from the field of their names such as {shown[0]}. It fits the height of every tip"
        f"{f' but {listed(unfit)}' * bool(unfit)}, and puts height 0 at {with_day(field.zero)}."
    )
    warning = (
        f"The names give only {field.example.date.precision.name.lower()}s, so every date may be too early by up to "
        f"{field.latest - field.zero:.2g} years; {REMEDY}."
    )
    return field.zero, [note], [warning] * (field.latest - field.zero > 2 * DAY)


def _claim(tip: int, date: Written, height: float, slack: float) -> Claim:
    """A year or a month stops short of the next one, so that a name which is one off does not fit."""
    beyond = slack if date.precision == Precision.EXACT else -2 * slack
    return Claim(tip, date, date.value + height, date.first + height - slack, date.last + height + beyond)


def _fields(claims: list[Claim], tips: int, slack: float) -> list[Field]:
    fields = []
    while (point := _most_claimed(claims, tips)) is not None:
        fitting = [claim for claim in claims if claim.first <= point < claim.last]
        trusted = _trusted(fitting, claims)
        # One year in every name fits any heights that span less, so it shows nothing.
        if len({claim.date.value for claim in trusted}) > 1:
            fields.append(_field(trusted, {claim.tip for claim in fitting}, slack))
        taken = {(claim.tip, claim.date.text) for claim in fitting}  # with the other readings of their text
        claims = [claim for claim in claims if (claim.tip, claim.date.text) not in taken]
    return fields


def _most_claimed(claims: list[Claim], tips: int) -> float | None:
    """Of the points that nine tips in ten allow, the first with the most claims."""
    ends = sorted((end, step, claim.tip) for claim in claims for end, step in ((claim.first, 1), (claim.last, -1)))
    of_tip, allowing, open_claims, most, best = [0] * tips, 0, 0, 0, None
    for end, step, tip in ends:
        allowing += bool(of_tip[tip] + step) - bool(of_tip[tip])
        of_tip[tip] += step
        open_claims += step
        if step > 0 and 10 * allowing >= 9 * tips and open_claims > most:
            most, best = open_claims, end
    return best


def _trusted(fitting: list[Claim], claims: list[Claim]) -> list[Claim]:
    """Beside years that fit, a few days of some other field may do so by chance. Most of their kind then do not."""
    fit, have = (Counter(kind for _, kind in {(c.tip, c.date.precision) for c in some}) for some in (fitting, claims))
    coarsest = max(fit)
    return [c for c in fitting if (kind := c.date.precision) == coarsest or 2 * fit[kind] > have[kind]]


def _field(claims: list[Claim], tips: set[int], slack: float) -> Field:
    """The most precise dates decide."""
    precision = min(claim.date.precision for claim in claims)
    finest = [claim for claim in claims if claim.date.precision == precision]
    youngest = min(finest, key=lambda claim: claim.value - claim.date.value)
    if precision == Precision.EXACT:
        is_at_zero = youngest.value - youngest.date.value < slack
        zero = youngest.date.value if is_at_zero else statistics.median_low(claim.value for claim in finest)
        return Field(zero, zero, tips, youngest)
    # No tip is older than the start of its year or month. If all agree, those starts were the analysis's dates.
    zero = max(claim.value for claim in claims)
    are_starts = zero - statistics.median_low(claim.value for claim in finest) < slack + DAY
    return Field(zero, zero if are_starts else min(claim.last for claim in claims), tips, youngest)
