"""Checking options against the schema, where each is defined once.

The checks are made here rather than by a JSON Schema library, to keep start-up short,
to accept the strings that command lines deliver, and to give one-line errors.
"""

import json
import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from consensus.catalogue.bundle import workflow_file
from consensus.errors import InputError, did_you_mean

Options = dict[str, Any]

with open(workflow_file("schemas", "config.schema.json"), encoding="utf-8") as _file:
    SCHEMA: dict[str, Any] = json.load(_file)
DEFINITIONS: dict[str, dict[str, Any]] = SCHEMA["$defs"]["options"]["properties"]
METHODS: tuple[str, ...] = tuple(DEFINITIONS["methods"]["default"])  # these nest in greedy
ALL_METHODS: tuple[str, ...] = tuple(DEFINITIONS["methods"]["items"]["enum"])
# The algorithm whose candidates include each method's clusters.
ALGORITHM = {method: "majority_plus" if method in ("strict", "majority", "loose") else method for method in ALL_METHODS}
HEIGHTS = ("mean_height", "median_height", "ancestor_height")

# The options that name a file to read, beside `trees`.
INPUTS = tuple(name for name, definition in DEFINITIONS.items() if definition.get("x-input"))


def of_stage(*stages: str) -> tuple[str, ...]:
    """The options that take effect there, by the schema."""
    return tuple(name for name, definition in DEFINITIONS.items() if definition["x-stage"] in stages)


READING = tuple(name for name in of_stage("reading") if name != "trees")


def resolve(given: Mapping[str, Any], allowed: Iterable[str] = DEFINITIONS) -> Options:
    """Every option, checked, with defaults for those that are absent or None.

    One more key, ``unused``, has a warning for each option that the others leave without effect.

    >>> resolve({"burnin": "25%"})["burnin"]
    0.25
    """
    check_keys(given, allowed)
    options = {
        name: definition["default"] if given.get(name) is None else checked(name, given[name])
        for name, definition in DEFINITIONS.items()
    }
    _refuse_contradictions(options)
    options["unused"] = list(_unused(options, given))
    if options["missing_taxa"] == "keep":
        options["methods"] = []
    return options


def has_reference(options: Options) -> bool:
    """Whether a reference is scored: the user's, or with missing_taxa 'keep' an estimate."""
    return options["reference"] is not None or options["missing_taxa"] == "keep"


def asks_for(options: Options, measure: str) -> bool:
    """Whether ``measures`` lists it, or ``support`` shows it."""
    return options["support"] == measure or (options["measures"] != "auto" and measure in options["measures"])


def wants_heights(options: Options) -> bool:
    return options["lengths"] in HEIGHTS or asks_for(options, "heights")


def _refuse_contradictions(options: Options) -> None:
    if options["missing_taxa"] == "keep":
        if options["support"] in ("difference", "certainty"):
            raise InputError(
                f"support {options['support']!r} needs rival counts, which missing_taxa 'keep' does not have"
            )
        complete = [name for name in ("transfer", "heights", "annotations", "agreement") if asks_for(options, name)]
        complete += [
            f"{name} {options[name]!r}" for name in ("rogues", "lengths") if options[name] not in ("none", "mean")
        ]
        if complete:
            raise InputError(
                f"{complete[0]} needs the same taxa in every tree, which missing_taxa 'keep' does not give; "
                "use 'drop' or 'prune'"
            )
        if options["root_on"] == "midpoint" and options["reference"] is None:
            raise InputError("root_on 'midpoint' needs branch lengths, and an estimate has none; root on an outgroup")
    if asks_for(options, "concordance") and not has_reference(options):
        raise InputError("concordance needs a reference: set reference, or missing_taxa 'keep' to estimate one")
    if options["root_on"] == "outgroup" and not options["outgroup"]:
        raise InputError("root_on 'outgroup' needs the option outgroup")
    if options["root_on"] == "midpoint" and options["lengths"] == "none":
        raise InputError("root_on 'midpoint' needs branch lengths, but lengths is 'none'")
    if wants_heights(options) and options["rooting"] == "unrooted":
        raise InputError("heights need a root, but rooting is 'unrooted'; leave rooting out, or use lengths 'median'")


def _unused(options: Options, given: Mapping[str, Any]) -> Iterator[str]:
    methods = [] if options["missing_taxa"] == "keep" else options["methods"]
    if not methods and given.get("methods") is not None:
        yield "The option methods is not used: with missing_taxa 'keep' there is no consensus, only the reference."
    if options["threshold"] != DEFINITIONS["threshold"]["default"] and methods != ["majority"]:
        others = ", ".join(method for method in methods if method != "majority") or "the reference"
        yield f"The threshold of {options['threshold']:g} applies to the method majority alone, and not to {others}."
    if options["support_field"] is not None and options["min_support"] is None:
        yield "The option support_field is not used: it only says which support min_support reads."
    if options["rogue_gain"] != DEFINITIONS["rogue_gain"]["default"] and options["rogues"] == "none":
        yield "The option rogue_gain is not used: set rogues to 'find' or 'prune'."
    if options["support"] == "concordance" and methods:
        yield "Concordance labels the reference alone; the consensus trees are labelled in percent."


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
        return _choice(name, value, definition["enum"])
    if "anyOf" in definition:
        return value if value == "auto" else _number(name, value, definition["anyOf"][1], "'auto' or a whole number")
    if choices := definition.get("items", {}).get("enum"):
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
        return str(value).strip()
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
