"""Where height 0 lies: in the calendar, or before the present. It follows from the heights, so it needs no pass."""

from dataclasses import replace
from typing import Any

import numpy as np

from consensus.errors import describe_inputs
from consensus.measures.samples.sample import SUFFIXES
from consensus.trees.arrays import Array
from consensus.trees.context import Context
from consensus.trees.evidence import Evidence
from consensus.trees.findings import Findings
from consensus.trees.years import decimal_year, with_day

ROUNDING = 1e-4  # of the root's height: how far the digits of the lengths may move a tip
MOVING_ZERO = (
    "No tip is the youngest in every tree, so height 0 is not the same moment in all of them, though {} takes it to "
    "be. The intervals lack that uncertainty; a tip of known age that is younger than the others would fix the zero."
)


def derive(context: Context, evidence: Evidence) -> Findings:
    heights, n = evidence.findings["heights"], len(context.info.taxa)
    rounding = ROUNDING * heights.annotations["height"][-1]
    if (age := context.options["youngest_age"]) is not None:
        option, found = "youngest_age", _older_by(age, heights)
    else:
        option, found = "youngest_date", _dated(context, evidence, rounding)
    moves = _zero_moves(np.array(heights.annotations["height_range"][:n]), rounding)
    return replace(found, warnings=found.warnings + [MOVING_ZERO.format(option)] * moves)


def _zero_moves(ranges: Array, rounding: float) -> bool:
    """Where the youngest tip was cut, any tip of constant height shows that it stood still."""
    lowest, highest = ranges.T
    return bool((highest - lowest * (lowest.min() > rounding)).min() > rounding)


def _older_by(age: float, heights: Findings) -> Findings:
    """These take the place of the heights' own values, as their measure comes earlier."""

    def shifted(value: Any) -> Any:
        return [end + age for end in value] if isinstance(value, list) else value if value is None else value + age

    keys = [key for key in heights.annotations if key.startswith(("height", "CAheight"))]
    return Findings(
        columns={name: values + age for name, values in heights.columns.items()},
        annotations={key: [*map(shifted, heights.annotations[key])] for key in keys},
        heights={rule: values + age for rule, values in heights.heights.items()},
    )


def _dated(context: Context, evidence: Evidence, rounding: float) -> Findings:
    heights, n = evidence.findings["heights"], len(context.info.taxa)
    zero, notes, warnings = _zero(context, heights, rounding)
    # Under lengths that are no heights a node stands nowhere in time, and its mean is dated.
    date = zero - heights.heights.get(context.options["lengths"], np.array(heights.annotations["height"], float))
    intervals = heights.annotations.get("CAheight_95%_HPD") or heights.annotations["height_95%_HPD"]
    high, low = zero - np.array([interval or (None, None) for interval in intervals], float).T
    columns = {"date": date, "date_hpd_low": low, "date_hpd_high": high}
    annotations = {
        "date": [None if np.isnan(value) else value for value in date.tolist()],
        "date_95%_HPD": [interval and [zero - interval[1], zero - interval[0]] for interval in intervals],
    }
    summary = {"youngest_date": zero} | {f"root_{name}": values[-1] for name, values in columns.items()}
    notes.append(
        f"The root's date is {with_day(date[-1])}, with a 95% HPD from {with_day(low[-1])} to {with_day(high[-1])}."
    )
    return Findings(
        columns={name: values[n:-1] for name, values in columns.items()},
        annotations=_input_dates_renamed(evidence) | annotations,
        summary={"dates": {key: float(f"{value:.10g}") for key, value in summary.items()}},
        page={"youngest_date": zero},
        notes=notes,
        warnings=warnings,
    )


def _zero(context: Context, heights: Findings, rounding: float) -> tuple[float, list[str], list[str]]:
    given, info = context.options["youngest_date"], context.info
    if given == "auto":
        from consensus.measures.dates.from_names import youngest_date

        tips = heights.annotations["height_median"][: len(info.taxa)]
        return youngest_date(info.taxa, tips, rounding, describe_inputs(info.inputs))
    return decimal_year(*map(int, given.split("-"))) if isinstance(given, str) else given, [], []


def _input_dates_renamed(evidence: Evidence) -> dict[str, list[Any]]:
    """An annotation `date` of the input trees moves to `input_date`, with all its keys."""
    annotations = evidence.found("annotations")
    moved: dict[str, list[Any]] = {}
    for key in (f"date{end}" for end in (*SUFFIXES, ".prob", ".set", ".set.prob")):
        if key in annotations:
            moved |= {f"input_{key}": annotations[key], key: [None] * len(annotations[key])}
    return moved
