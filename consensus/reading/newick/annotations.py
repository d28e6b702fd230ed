"""From the text around each node to the numbers and states under each key."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from consensus.reading.newick._annotations import AnnotationReader
from consensus.reading.taxa.labels import decoded, unquoted
from consensus.trees.annotations import MAX_STATES, Annotations, Refusal, Trait
from consensus.trees.arrays import Array, Forest


def read_annotations(trees: Forest, details: Mapping[str, Any]) -> Annotations:
    """The annotations in the reader's "comments". A quoted value is a state, even if it looks like a number."""
    reader = AnnotationReader(details["text"])
    for spans, count in (("leaf_span", len(trees.leaves)), ("span", len(trees.start)), ("root_span", len(trees))):
        reader.read(np.ascontiguousarray(details[spans][:count]))
    if reader.overflow:
        return Annotations([], {}, reader.free_text, overflow=True)
    traits: list[Trait] = []
    refused = {}
    for number, (name, refusal) in enumerate(reader.refusals()):
        key = decoded(name)
        columns = [] if refusal else reader.columns(number)
        found = [_trait(reader, key, *column) for column in columns]
        if refusal or None in found:
            refused[key] = int(refusal or Refusal.MANY_STATES)
        else:
            traits += filter(None, found)
    return Annotations(traits, refused, reader.free_text, overflow=False)


def _trait(reader: AnnotationReader, key: str, component: int, named: bool, node: Array, value: Array) -> Trait | None:
    """One column, with its states numbered from 0. None if they are too many."""
    if not named:
        return Trait(key, component, node, value, None)
    texts = value.astype(np.int64)
    used = np.flatnonzero(np.bincount(texts))
    if len(used) > 3 * MAX_STATES:  # a state may be bare or in either quote
        return None
    states = [unquoted(decoded(reader.state(text))) for text in used.tolist()]
    number = np.empty(used[-1] + 1)
    number[used] = np.arange(len(used))
    return Trait(key, component, node, number[texts], states)
