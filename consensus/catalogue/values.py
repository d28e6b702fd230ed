"""Checking one option's value against the schema.

This is done here rather than by a JSON Schema library, to keep start-up short, to accept the strings that command
lines deliver, and to give one-line errors.
"""

import math
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

from consensus.catalogue.measures import MEASURES, SUPPORT
from consensus.catalogue.methods import METHOD
from consensus.catalogue.schema import DEFINITIONS, SCHEMA
from consensus.errors import InputError, did_you_mean

# The records say what there is. The schema repeats it for editors, and gives the order.
RECORDED: dict[str, list[Any]] = {
    "methods": list(METHOD),
    "species_tree_from": [*METHOD, None],
    "measures": ["auto", *(measure.name for measure in MEASURES if measure.listed)],
    "support": list(SUPPORT),
    "lengths": ["mean", *(value for measure in MEASURES for value in measure.lengths), "none"],
}
ALIASES = {definition["x-alias"]: name for name, definition in DEFINITIONS.items() if "x-alias" in definition}


def choices_of(name: str) -> list[Any]:
    """The values that an option or its items may have; none if it is no choice."""
    definition = DEFINITIONS.get(name) or SCHEMA["properties"][name]
    return list(dict.fromkeys([*definition.get("items", definition).get("enum", ()), *RECORDED.get(name, ())]))


def with_aliases(given: Mapping[str, Any]) -> dict[str, Any]:
    """
    >>> with_aliases({"color_by": "host"})
    {'colour_by': 'host'}
    """
    for alias, name in ALIASES.items():
        if None not in (given.get(alias), given.get(name)) and given[alias] != given[name]:
            raise InputError(f"{alias} and {name} are one option; give only one")
    return {ALIASES.get(key, key): value for key, value in sorted(given.items(), key=lambda item: item[1] is not None)}


def check_keys(given: Iterable[Any], allowed: Iterable[str]) -> None:
    allowed = list(allowed)
    for key in given:
        if key in DEFINITIONS and key not in allowed:
            raise InputError(f"the option {key!r} does not apply here")
        if key not in allowed:
            raise InputError(f"unknown option {key!r}{did_you_mean(str(key), allowed, cutoff=0)}")


def checked(name: str, value: Any) -> Any:
    """One option's value in its normal form."""
    definition = DEFINITIONS.get(name) or SCHEMA["properties"][name]
    if "enum" in definition:
        return _choice(name, value, choices_of(name))
    if "anyOf" in definition:
        return value if value == "auto" else _number(name, value, definition["anyOf"][1], "'auto' or a whole number")
    if choices := choices_of(name):
        if name != "methods" and value in ([], "none"):
            return definition["default"]
        chosen = {_choice(name, word, choices) for item in _texts(name, value) for word in item.split(",")}
        return [choice for choice in choices if choice in chosen - {"auto"}] or definition["default"]
    if "array" in definition["type"]:
        return _texts(name, value)
    if definition["type"] == "boolean":
        return _choice(name, str(value), ("true", "false")) == "true"
    if name == "support_field" and (not isinstance(value, str) or not value.strip("+-.0123456789")):
        return _number(name, value, definition | {"type": "integer"}, "a comment's key, or a position")
    if name == "youngest_date":
        return _date(value)
    if "number" in definition["type"]:
        number = _number(name, _share(name, value) if "string" in definition["type"] else value, definition, "a number")
        if name == "burnin" and number >= 1 and not isinstance(number, int):
            raise InputError(f"burnin must be a whole number of trees or a share below 1, not {value!r}")
        return number
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{name} must be one {'text' if name == 'taxon_pattern' else 'path'}, not {value!r}")
    return _pattern(value) if name == "taxon_pattern" else os.fspath(value)


def _choice(name: str, value: Any, choices: Iterable[str | None]) -> str | None:
    """Letter case does not matter, nor a hyphen or a space for an underscore."""
    word = re.sub(r"[- ]", "_", value.strip().lower()) if isinstance(value, str) else None
    words = [choice for choice in choices if choice]
    if word == "none" and None in choices:
        return None
    if word not in words:
        hint = did_you_mean(str(value), words, cutoff=0)
        raise InputError(f"{name} cannot be {value!r}{hint}; the choices are {', '.join(words)}")
    return word


def _share(name: str, value: Any) -> Any:
    """A percentage as a share. Anything else stays as it is."""
    percent = re.fullmatch(r"\s*(\d+\.?\d*|\.\d+)\s*%\s*", value) if isinstance(value, str) else None
    if percent and float(percent[1]) >= 100:
        raise InputError(f"{name} must be below 100%, not {value!r}")
    return float(f"{percent[1]}e-2") if percent else value


def _pattern(value: Any) -> str:
    try:
        groups = re.compile(value).groups
    except (re.error, TypeError) as error:
        raise InputError(f"taxon_pattern {value!r} is no regular expression: {error}") from None
    if not groups:
        raise InputError(f"taxon_pattern {value!r} needs a group in brackets for the taxon, as in '^([^|]+)'")
    return value


def _texts(name: str, value: Any) -> list[str]:
    items = list(value) if isinstance(value, list | tuple) else sorted(value) if isinstance(value, set) else [value]
    if not items or not all(isinstance(item, str | int | float | os.PathLike) and item != "" for item in items):
        raise InputError(f"{name} must be one value or a list of one or more, not {value!r}")
    return [str(item) for item in items]


def _number(name: str, value: Any, definition: Mapping[str, Any], kind: str) -> int | float:
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    lowest, beyond = definition["minimum"], definition.get("exclusiveMaximum", math.inf)
    if not lowest <= number < beyond or (definition["type"] == "integer" and not number.is_integer()):
        upper = f" and below {beyond}" if beyond < math.inf else ""
        hint = f"; did you mean {number / 100:g}?" if beyond == 1 and lowest <= number / 100 < 1 else ""
        raise InputError(f"{name} must be {kind} of at least {lowest}{upper}, not {value!r}{hint}")
    return int(number) if number.is_integer() else number


def _date(value: Any) -> str | float:
    """'auto', a decimal year, or a day in ISO's spelling. YAML may have made a date of that already."""
    import datetime

    text = str(value).strip().lower()
    if text == "auto":
        return text
    if re.fullmatch(r"-?\d{1,5}(\.\d*)?", text):
        return float(text)
    try:
        year, month, day = re.fullmatch(r"(\d{4})[-/](\d\d?)[-/](\d\d?)", text).groups()  # type: ignore[union-attr]
        return datetime.date(int(year), int(month), int(day)).isoformat()
    except (AttributeError, ValueError):
        raise InputError(
            f"youngest_date must be a decimal year, a day such as 2014-05-27, or 'auto', not {value!r}"
        ) from None
