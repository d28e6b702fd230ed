"""Rates, traits and other annotations, summarised over the trees that hold each clade.

Whether a key is numeric or discrete is known only once every tree is seen, so its numbers and
its states are kept apart until then. States wait in the Spill too, as numbers that stand for them.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from consensus.catalogue.schema import asks_for, wants_heights
from consensus.errors import did_you_mean, listed
from consensus.measures.samples.sample import SUFFIXES, Sample, matching_nodes, node_count, node_weights
from consensus.measures.samples.spill import Spill
from consensus.trees.annotations import MAX_COMPONENTS, MAX_KEYS, MAX_STATE_BYTES, MAX_STATES, Refusal
from consensus.trees.arrays import Array
from consensus.trees.context import Context, Piece
from consensus.trees.findings import Findings
from consensus.trees.records import record

REASONS = {
    Refusal.MANY_STATES: f"more than {MAX_STATES:,} different states",
    Refusal.LONG_STATE: f"a state of more than {MAX_STATE_BYTES} bytes",
    Refusal.LONG_VECTOR: f"a vector of more than {MAX_COMPONENTS} components",
    Refusal.REPEATED: "two different values on one node",
    Refusal.NO_VALUE: "a key without a value",
    Refusal.MALFORMED: "unbalanced quotes or braces",
    Refusal.NESTED: "lists inside a list",
}
ANCESTOR_KEYS = {"CAheight_mean", *("CAheight" + suffix for suffix in SUFFIXES[1:])}
HEIGHT_KEYS = {"posterior", "sampled_ancestor", *(key + suffix for key in ("height", "length") for suffix in SUFFIXES)}
# Among numbers these are no states, but the ways in which programs write that there is no number.
_NO_NUMBER = re.compile(r"[-+]?(nan?|inf|infinity|null|\?|)", re.IGNORECASE)
FREE_TEXT = "Not summarised: comments that are no list of key=value, such as Migrate's [&M ...]."
NEEDS_ROOT = (
    "The set is unrooted, so each annotation stays with its branch, and those of the root and one of its children are "
    "lost. But every tree has a two-child root: traits of nodes need rooting 'rooted'."
)

Values = dict[str, list[Any]]


@record
class Series:
    """A Trait, on the nodes of the measured tree."""

    key: str
    component: int
    sample: Sample
    states: list[str] | None


@record
class Part:
    series: list[Series]
    refused: dict[str, int]
    free_text: bool
    overflow: bool
    unforked: int  # the trees that have no two-child root


class _Unfit(Exception):
    """A key cannot be summarised, for the reason given."""


def part(context: Context, piece: Piece) -> Part:
    parsed, count = piece.parsed, node_count(context.tree)
    found = parsed.details["annotations"]
    series = []
    if found.traits:
        nodes, weights = matching_nodes(context.tree, parsed.trees), node_weights(parsed.trees, parsed.weights)
        if not context.info.rooted:
            nodes[-len(parsed.trees) :] = -1  # where an unrooted tree was written from means nothing
        for trait in found.traits:
            sample = Sample.of(count, nodes[trait.node], trait.value, None if weights is None else weights[trait.node])
            series.append(Series(trait.key, trait.component, sample, trait.states))
    unforked = len(parsed.trees) - int(parsed.details["two_child_roots"].sum())
    return Part(series, found.refused, found.free_text, found.overflow, unforked)


def merge(context: Context, parts: Iterable[Part]) -> Findings:
    annotations: Values = {}
    left_out: dict[str, list[str]] = defaultdict(list)
    taken = set(HEIGHT_KEYS) if wants_heights(context.options) else set()
    taken |= ANCESTOR_KEYS if context.options["lengths"] == "ancestor_height" else set()
    discrete = [key.strip() for entry in context.options["discrete"] or () for key in entry.split(",") if key.strip()]
    with _Gathered(node_count(context.tree), set(discrete)) as gathered:
        for one in parts:
            gathered.take(one)
        if gathered.overflow:
            return Findings(notes=[f"No annotation is summarised: the trees have over {MAX_KEYS} different keys."])
        for key in sorted(gathered.keys):
            try:
                values = gathered.summary(key)
                if not taken.isdisjoint(values):
                    raise _Unfit("the result has another figure under that key")
            except _Unfit as reason:
                left_out[str(reason)].append(key)
                continue
            annotations |= values
            taken.update(values)
    notes = [f"Not summarised ({why}): {listed(keys, MAX_KEYS)}." for why, keys in left_out.items()]
    if gathered.gapped:
        notes.append(f"Values that are no finite numbers are left out of {listed(sorted(gathered.gapped))}.")
    notes += [FREE_TEXT] * gathered.free_text
    warnings = [
        f"The option discrete is not used for {key!r}: no such annotation is summarised"
        f"{'' if key in gathered.keys else did_you_mean(key, gathered.keys)}."
        for key in dict.fromkeys(discrete)
        if f"{_label(key)}.prob" not in annotations and f"{_label(key)}1.prob" not in annotations
    ]
    if not gathered.keys and asks_for(context.options, "annotations"):
        warnings.append("The measure annotations is not used: no node has a comment such as [&rate=0.1].")
    if gathered.keys and not context.info.rooted and not gathered.unforked:
        warnings.append(NEEDS_ROOT)
    return Findings(annotations=annotations, notes=notes, warnings=warnings)


class _Gathered(Spill):
    """All parts together. A quantity's name is its key, its component, and whether it holds states."""

    def __init__(self, count: int, discrete: set[str]) -> None:
        super().__init__(count)
        self._discrete = set(map(_label, discrete))
        self.keys: dict[str, set[int]] = defaultdict(set)  # with their components
        self.gapped: set[str] = set()
        self.overflow = self.free_text = False
        self.unforked = 0
        self._refused: dict[str, int] = {}
        self._numeric: set[tuple[str, int]] = set()
        self._states: dict[tuple[str, int], dict[str, int]] = defaultdict(dict)

    def take(self, one: Part) -> None:
        for key, refusal in one.refused.items():
            self.keys.setdefault(key, set())
            self._refused[key] = max(refusal, self._refused.get(key, 0))
        for series in one.series:
            if not self.overflow and series.key not in self._refused:
                self._take(series)
        self.free_text |= one.free_text
        self.unforked += one.unforked
        self.overflow |= one.overflow or len(self.keys) > MAX_KEYS

    def _take(self, series: Series) -> None:
        name, sample = (series.key, series.component), series.sample
        self.keys[series.key].add(series.component)
        if series.states is None and self._is_discrete(*name):
            numbers, which = np.unique(sample.values, return_inverse=True)
            if len(numbers) > MAX_STATES:
                self._refused[series.key] = Refusal.MANY_STATES
                return
            states = [repr(number).removesuffix(".0") for number in numbers.tolist()]
            series = replace(series, sample=(sample := replace(sample, values=which.astype(float))), states=states)
        if series.states is None:
            self._numeric.add(name)
        else:
            known = self._states[name]
            number = np.array([known.setdefault(state, len(known)) for state in series.states], float)
            sample = replace(sample, values=number[sample.values.astype(np.int64)])
            if len(known) > MAX_STATES:
                self._refused[series.key] = Refusal.MANY_STATES
        self.add((*name, series.states is not None), sample)

    def _is_discrete(self, key: str, component: int) -> bool:
        return not self._discrete.isdisjoint((_label(key), f"{_label(key)}{component or ''}"))

    def summary(self, key: str) -> Values:
        if key in self._refused:
            raise _Unfit(REASONS[Refusal(self._refused[key])])
        if key == "index" and key not in self._discrete:
            raise _Unfit("RevBayes's numbers for the nodes")
        values: Values = {}
        first = None
        for component in sorted(self.keys[key]):
            weight, found = self._component((key, component), f"{_label(key)}{component or ''}")
            if component:
                first = weight if first is None else first
                if ((weight != 0) & (weight != first)).any():
                    raise _Unfit("a vector whose length varies on one node")
            values |= found
        return values

    def _component(self, name: tuple[str, int], label: str) -> tuple[Array, Values]:
        """Each node's weight of trees with a value, and its annotations."""
        states = list(self._states[name])
        if name in self._numeric and all(map(_NO_NUMBER.fullmatch, states)):
            numbers = self.statistics((*name, False))
            if not states:
                return numbers.weight, numbers.annotations(label)
            self.gapped.add(name[0])
            return numbers.weight + self.statistics((*name, True)).weight, numbers.annotations(label)
        tallies = self._tallies(name, states)
        return np.array([sum(tally.values()) for tally in tallies]), _discrete(label, tallies)

    def _tallies(self, name: tuple[str, int], states: list[str]) -> list[dict[str, int]]:
        """Each node's weight of each state. Whole numbers among words are states too."""
        tallies: list[dict[str, int]] = [{} for _ in range(self.count)]
        for named in (False, True):
            first = 0
            for block in self.blocks((*name, named)):
                nodes, values, weights = block.tallies()
                if not named and ((values % 1 != 0) | (abs(values) >= MAX_STATES)).any():
                    raise _Unfit("both numbers and words")
                for node, value, weight in zip(nodes.tolist(), values.tolist(), weights.tolist(), strict=True):
                    tally, state = tallies[first + node], states[int(value)] if named else str(int(value))
                    tally[state] = tally.get(state, 0) + weight
                first += len(block.offset) - 1
        return tallies


def _label(key: str) -> str:
    """Characters with a meaning in a comment cannot stand in a key that others are to read."""
    return re.sub(r"""[\s\[\]{}(),:;="']+""", "_", key).strip("_") or "_"


def _discrete(label: str, tallies: list[dict[str, int]]) -> Values:
    """TreeAnnotator's keys for a trait. States are listed from the commonest, and by name in a tie."""
    states = [sorted(sorted(tally), key=tally.__getitem__, reverse=True) or None for tally in tallies]
    shares: list[Any] = []
    for tally, order in zip(tallies, states, strict=True):
        total = sum(tally.values())
        shares.append(order and [tally[state] / total for state in order])
    return {
        label: [order and order[0] for order in states],
        f"{label}.prob": [share and share[0] for share in shares],
        f"{label}.set": list(map(_set, states)),
        f"{label}.set.prob": list(map(_set, shares)),
    }


def _set(items: list[Any] | None) -> Any:
    """A set of one is written without braces: DendroPy would read on from them into the next key."""
    return items[0] if items and len(items) == 1 else items
