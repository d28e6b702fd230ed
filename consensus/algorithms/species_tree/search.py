"""The species tree: a search for the binary unrooted tree that shows the most quartets of the genes.

That is ASTRAL's criterion (Mirarab and others 2014). The search climbs from the distance estimate. Each trial then
forgets some doubtful branches of the best tree, climbs again, and hands over the regions in which it ended higher.
The effort follows from sums of weights alone, so tree weights act as repeats.
"""

import random
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle

import numpy as np

from consensus.algorithms.clusters.compatible import day
from consensus.algorithms.species_tree.climb import Climb, Doubts, loosened
from consensus.algorithms.species_tree.coverage import check_coverage
from consensus.algorithms.species_tree.genes import genes_of
from consensus.algorithms.species_tree.scores import Counter, fused
from consensus.trees.arrays import Array, Forest, Tree
from consensus.trees.context import Context, Piece

WHOLE = 48  # up to so many species, one table holds all their quartets
STRENGTHS = (1, 2, 4, 8)  # of the trials, in turn
MOST_TRIALS = 80


def part(context: Context, piece: Piece) -> tuple[Forest, Array]:
    return genes_of(context.info, piece.parsed), piece.parsed.weights


def merge(context: Context, parts: Iterator[tuple[Forest, Array]]) -> tuple[Tree, list[str], list[str]]:
    """The tree, no notes, and the warnings."""
    genes, weights = _joined(parts)
    warnings = check_coverage(context.info, genes, weights)
    patience = patience_for(context.info.total / context.info.scale)
    return search(context.tree, genes, weights, patience, context.threads, context.progress), [], warnings


def patience_for(genes: float) -> int:
    """How many trials may pass without a gain. With few genes the scores are rugged, and a trial is cheap."""
    return int(min(max(2400 / genes, 12), 48))


def _joined(parts: Iterator[tuple[Forest, Array]]) -> tuple[Forest, Array]:
    forests, weights = zip(*parts, strict=True)
    return Forest.join(list(forests)), np.concatenate(weights)


def search(
    start: Tree, genes: Forest, weights: Array, patience: int, threads: int, progress: Callable[[str], None]
) -> Tree:
    """No interchange of neighbouring subtrees (NNI) improves the result."""
    with ThreadPoolExecutor(threads) as pool:
        counter, rng, doubts = Counter(genes, weights, pool.map, threads), random.Random(1), Doubts()
        progress("species tree: first climb")
        first = Climb(counter, start, rng, doubts)
        if len(start.leaves) <= WHOLE:
            return first.at_once()
        best = counter.scored(first.to_the_top())
        left = patience
        for trial, strength in zip(range(1, MOST_TRIALS + 1), cycle(STRENGTHS)):
            progress(f"species tree: trial {trial} of at most {MOST_TRIALS}")
            tree = Climb(counter, loosened(best.tree, doubts, rng, strength), rng, doubts).to_the_top()
            before, other = best.score, best if (day(best.tree, tree) >= 0).all() else counter.scored(tree)
            best = fused(best, other)
            # A trial that comes back to the same height is better evidence than one that is stuck below.
            left = patience if best.score > before else left - 1 - (other.score == before)
            if left <= 0:
                break
        return Climb(counter, best.tree, rng, doubts).to_the_top()
