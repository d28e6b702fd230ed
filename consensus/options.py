"""Checking options against the schema, where each is defined once.

The checks are made here rather than by a JSON Schema library, to keep start-up short,
to accept the strings that command lines deliver, and to give one-line errors.
"""

import json
import math
import os
from collections.abc import Iterable, Mapping
from typing import Any

from consensus.bundle import workflow_file
from consensus.errors import InputError, did_you_mean

Options = dict[str, Any]

with open(workflow_file("schemas", "config.schema.json"), encoding="utf-8") as _file:
    SCHEMA: dict[str, Any] = json.load(_file)
DEFINITIONS: dict[str, dict[str, Any]] = SCHEMA["$defs"]["options"]["properties"]
METHODS: tuple[str, ...] = tuple(DEFINITIONS["methods"]["items"]["enum"])
# The algorithm whose candidates include each method's clusters.
ALGORITHM = {method: method if method in ("frequency_difference", "greedy") else "majority_plus" for method in METHODS}

# The options that decide which trees are read, and how.
READING = ("rooting", "burnin", "min_support", "min_length", "missing_taxa", "tree_weights", "chunk_size")


def resolve(given: Mapping[str, Any], allowed: Iterable[str] = DEFINITIONS) -> Options:
    """Every option, checked, with defaults for those that are absent or None.

    >>> resolve({"burnin": "0.25"})["burnin"]
    0.25
    """
    check_keys(given, allowed)
    options = {
        name: definition["default"] if given.get(name) is None else checked(name, given[name])
        for name, definition in DEFINITIONS.items()
    }
    if options["missing_taxa"] == "keep":
        if options["reference"] is None:
            raise InputError(
                "missing_taxa 'keep' only scores a reference tree, and builds no consensus: "
                "set reference, or run `phylo-consensus support`"
            )
        if options["support"] == "difference":
            raise InputError("support 'difference' needs rival counts, which missing_taxa 'keep' does not have")
        options["methods"] = []
    return options


def check_keys(given: Iterable[Any], allowed: Iterable[str]) -> None:
    allowed = list(allowed)
    for key in given:
        if key in DEFINITIONS and key not in allowed:
            raise InputError(f"the option {key!r} does not apply here")
        if key not in allowed:
            raise InputError(f"unknown option {key!r}{did_you_mean(str(key), allowed, cutoff=0)}")


def checked(name: str, value: Any) -> Any:
    """One option's value in its normal form."""
    definition = DEFINITIONS[name]
    if "enum" in definition:
        return _choice(name, value, definition["enum"])
    if name == "chunk_size":
        return value if value == "auto" else _number(name, value, definition["anyOf"][1], "'auto' or a whole number")
    if name == "methods":
        chosen = {_choice(name, word.strip(), METHODS) for item in _texts(name, value) for word in item.split(",")}
        return [method for method in METHODS if method in chosen]
    if "array" in definition["type"]:
        return _texts(name, value)
    if definition["type"] == "boolean":
        return _choice(name, str(value).lower(), ("true", "false")) == "true"
    if "number" in definition["type"]:
        number = _number(name, value, definition, "a number")
        if name == "burnin" and number >= 1 and not isinstance(number, int):
            raise InputError(f"burnin must be a whole number of trees or a share below 1, not {value!r}")
        return number
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{name} must be one path, not {value!r}")
    return os.fspath(value)


def _choice(name: str, value: Any, choices: Iterable[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        hint = did_you_mean(str(value), choices, cutoff=0)
        raise InputError(f"{name} cannot be {value!r}{hint}; the choices are {', '.join(choices)}")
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
        raise InputError(f"{name} must be {kind} of at least {lowest}{upper}, not {value!r}")
    return int(number) if number.is_integer() else number
