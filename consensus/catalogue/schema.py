"""The options, as the schema defines them, and the questions that many modules ask of them."""

import json
from typing import Any

from consensus.catalogue.bundle import workflow_file
from consensus.catalogue.methods import SCORED_TREE, Scored

Options = dict[str, Any]  # only what a user can set

with open(workflow_file("schemas", "config.schema.json"), encoding="utf-8") as _file:
    SCHEMA: dict[str, Any] = json.load(_file)
DEFINITIONS: dict[str, dict[str, Any]] = SCHEMA["$defs"]["options"]["properties"]
DEFAULTS: Options = {name: definition["default"] for name, definition in DEFINITIONS.items()}
HEIGHTS = ("mean_height", "median_height", "ancestor_height")
# The options that name a file to read, beside `trees`.
INPUTS = tuple(name for name, definition in DEFINITIONS.items() if definition.get("x-input"))


def of_stage(*stages: str) -> tuple[str, ...]:
    """The options that take effect there."""
    return tuple(name for name, definition in DEFINITIONS.items() if definition["x-stage"] in stages)


READING = tuple(name for name in of_stage("reading") if name != "trees")
# The summary leaves out how figures are drawn, so that a new look reruns nothing else.
SUMMARISED = tuple(name for name in DEFINITIONS if name not in of_stage("drawing"))


def is_complete(options: Options) -> bool:
    """Whether every tree is sure to hold every taxon."""
    return options["missing_taxa"] != "keep"


def scored(options: Options) -> Scored | None:
    """The tree that is scored against the set, if any."""
    if options["species_tree"]:
        return SCORED_TREE["species"]
    if options["reference"] is not None:
        return SCORED_TREE["reference"]
    return None if is_complete(options) else SCORED_TREE["estimate"]


def has_reference(options: Options) -> bool:
    return scored(options) is not None


def asks_for(options: Options, measure: str) -> bool:
    """Whether the option `measures` lists it."""
    return options["measures"] != "auto" and measure in options["measures"]


def wants_heights(options: Options) -> bool:
    return options["lengths"] in HEIGHTS or asks_for(options, "heights")
