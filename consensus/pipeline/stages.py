"""The stages of a run. The workflow and the in-process scheduler call the same ones.

split > weigh per chunk > merge_weights > nominate per chunk > merge_nominees
> verify per chunk > merge_evidence > select
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from consensus.algorithms import verify as phase_2
from consensus.algorithms import weights as weighing
from consensus.algorithms._weights import sum_lengths
from consensus.algorithms.compatible import canonical
from consensus.algorithms.frequency_difference import forward_tree
from consensus.algorithms.greedy import greedy
from consensus.algorithms.maj_rule_plus import maj_rule_plus, merge_margins
from consensus.algorithms.weights import Table, Weights
from consensus.reading.findings import with_findings
from consensus.reading.parse import Reader
from consensus.reading.sources import Source
from consensus.trees.arrays import Array, Forest, Tree
from consensus.trees.evidence import Evidence, SetInfo


@dataclass(frozen=True)
class Chunk:
    trees: Forest
    weights: Array

    @classmethod
    def empty(cls) -> "Chunk":
        return cls(Forest.of([]), np.empty(0, np.int64))


@dataclass(frozen=True)
class Weighed:
    """All that the merge needs from one chunk."""

    table: Table
    leaf_length_sums: Array | None
    binary_trees: int
    weighted_clusters: int
    tallies: list[dict[str, float]]


@dataclass(frozen=True)
class Nominees:
    tree: Tree
    values: Array  # margins for majority (+), weights for frequency difference


def weigh(
    info: SetInfo, reader: Reader, records: Array, check: Callable[[Source, bytes], None] | None = None
) -> tuple[Chunk, Weighed]:
    """Parse a chunk, for the only time, and count its clusters."""
    parsed, n = reader.read(records, check), len(info.taxa)
    trees, weights = parsed.trees, np.ascontiguousarray(records["weight"])
    sizes = np.diff(trees.offset)
    # Trees on different taxa have no clusters in common to count.
    counted = trees if info.complete else trees.between(0, 0)
    table = weighing.weigh(counted, weights[: len(counted)], parsed.length, n)
    leaf_sums = None
    if parsed.leaf_length is not None:
        leaf_sums = sum_lengths(n, trees.leaves, trees.leaf_offset, weights, parsed.leaf_length)
    weighted_clusters = sum(map(int.__mul__, sizes.tolist(), weights.tolist()))
    binary = int((sizes == info.resolved).sum())
    return Chunk(trees, weights), Weighed(table, leaf_sums, binary, weighted_clusters, parsed.tallies)


def merge_weights(info: SetInfo, parts: Iterable[Weighed], ranked: bool = True) -> tuple[SetInfo, Weights]:
    """The set's distinct clusters with their weights. Greedy and the rivals' taxa need them ``ranked``."""
    tallies: list[dict[str, float]] = []
    leaf_sums, binary, clusters = np.zeros((len(info.taxa), 3)), 0, 0

    def tables() -> Iterator[Table]:
        nonlocal leaf_sums, binary, clusters
        for part in parts:
            if part.leaf_length_sums is not None:
                leaf_sums = weighing.add_length_sums(leaf_sums, part.leaf_length_sums)
            binary += part.binary_trees
            clusters += part.weighted_clusters
            tallies.extend(part.tallies)
            yield part.table

    table = weighing.merge_tables(tables(), len(info.taxa))
    info = replace(
        with_findings(info, tallies),
        binary_trees=binary,
        mean_clusters=clusters / info.total,
        leaf_length=weighing.mean_lengths(leaf_sums),
    )
    length = None if table.length_sums is None else weighing.mean_lengths(table.length_sums)
    return info, Weights(table.clusters, table.count, length, weighing.priorities(table) if ranked else None)


def nominate_majority_plus(info: SetInfo, chunk: Chunk) -> Nominees:
    return Nominees(*maj_rule_plus(chunk.trees, chunk.weights, len(info.taxa), info.resolved))


def nominate_frequency_difference(info: SetInfo, share: Weights) -> Nominees:
    return Nominees(*forward_tree(share.clusters.with_values(share.count), len(info.taxa)))


def merge_nominees(info: SetInfo, algorithm: str, parts: Iterable[Nominees]) -> Nominees:
    """Candidates that include every cluster of the algorithm's result."""
    merge = merge_margins if algorithm == "majority_plus" else forward_tree
    return Nominees(*merge(((part.tree, part.values) for part in parts), len(info.taxa)))


def nominate_greedy(info: SetInfo, weights: Weights) -> Tree:
    assert weights.priority is not None
    return greedy(weights.clusters, weights.priority, len(info.taxa), info.resolved)


def verify(
    info: SetInfo, candidates: Tree, load: Callable[[], Chunk] | None, share: Weights, rivals: bool = True
) -> Evidence:
    """One chunk's part of the candidates' figures. Without a way to ``load`` its trees, Q is left out."""
    if not info.complete:
        assert load is not None
        chunk = load()
        return phase_2.score_restricted(candidates, chunk.trees, chunk.weights, info.rooted)
    evidence = phase_2.look_up(candidates, share)
    if load is not None:
        chunk = Chunk.empty() if info.binary_trees == info.trees else load()
        evidence = phase_2.with_neutral(evidence, chunk.trees, chunk.weights, info.resolved)
    return phase_2.with_rivals(evidence, share) if rivals else evidence


def merge_evidence(info: SetInfo, parts: Iterable[Evidence], shares: Iterable[Weights]) -> Evidence:
    total = reduce(phase_2.combine, parts)
    if total.neutral is not None:
        total = replace(total, conflict=info.total - total.count - total.neutral)
    return total if total.rival_priority is None else phase_2.with_rivals_named(total, shares)


def select(info: SetInfo, method: str, evidence: Evidence, threshold: float) -> Evidence:
    """The candidates that meet the method's definition. Greedy's include every other method's clusters."""
    chosen = evidence if method == "greedy" else evidence.keep(phase_2.meets(method, evidence, info.total, threshold))
    return chosen.on(*canonical(chosen.tree))
