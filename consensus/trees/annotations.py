"""The annotations in the comments of some trees, as the reader hands them to their measure."""

from enum import IntEnum

from consensus.trees.arrays import Array
from consensus.trees.records import record

MAX_KEYS = 256
MAX_COMPONENTS = 256
MAX_STATES = 1000
MAX_STATE_BYTES = 256


class Refusal(IntEnum):
    """Why a key cannot be summarised. The highest is reported, so that the order of the trees does not matter."""

    MANY_STATES = 1
    LONG_STATE = 2
    LONG_VECTOR = 3
    REPEATED = 4
    NO_VALUE = 5
    MALFORMED = 6
    NESTED = 7


@record
class Trait:
    """The numbers, or the states, under one key."""

    key: str
    component: int  # its place in a vector, from 1, or 0 outside one
    node: Array  # among the forest's leaves, then its clusters, then its roots
    value: Array
    states: list[str] | None  # what the values stand for, unless they are numbers


@record
class Annotations:
    traits: list[Trait]
    refused: dict[str, int]  # a Refusal by key
    free_text: bool  # whether some comment, or part of one, is no key=value
    overflow: bool  # whether there are more than MAX_KEYS keys; nothing else is kept then
