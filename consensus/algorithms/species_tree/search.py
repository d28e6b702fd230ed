"""The species tree: a search for the binary unrooted tree that shows the most quartets of the genes.

That is ASTRAL's criterion (Mirarab and others 2014). The search climbs from the distance estimate. Each trial then
forgets some doubtful branches of the best tree, climbs again, and hands over the regions in which it ended higher.
No step asks how many genes there are, so tree weights act as repeats.
"""

import random
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from consensus.algorithms.species_tree.climb import Climb, Doubts
from consensus.algorithms.species_tree.coverage import check_coverage
from consensus.algorithms.species_tree.genes import genes_of
from consensus.algorithms.species_tree.scores import Counter, fused
from consensus.trees.arrays import Array, Forest, Tree
from consensus.trees.context import Context, Piece

WHOLE = 48  # up to so many species, one table holds all their quartets
TRIALS = 12


def part(context: Context, piece: Piece) -> tuple[Forest, Array]:
    return genes_of(context.info, piece.parsed), piece.parsed.weights


def merge(context: Context, parts: Iterator[tuple[Forest, Array]]) -> tuple[Tree, list[str], list[str]]:
    """The tree, with notes and warnings."""
    genes, weights = _joined(parts)
    warnings = check_coverage(context.info, genes, weights)
    tree = search(context.tree, genes, weights, context.threads, context.progress)
    return tree, ["The species tree shows the most quartets of the genes, of all trees that the search met."], warnings


def _joined(parts: Iterator[tuple[Forest, Array]]) -> tuple[Forest, Array]:
    forests, weights = zip(*parts, strict=True)
    return Forest.join(list(forests)), np.concatenate(weights)


def search(start: Tree, genes: Forest, weights: Array, threads: int, progress: Callable[[str], None]) -> Tree:
    """No interchange of neighbouring subtrees (NNI) improves the result."""
    with ThreadPoolExecutor(threads) as pool:
        counter, rng, doubts = Counter(genes, weights, pool.map, threads), random.Random(1), Doubts()
        progress("species tree: first climb")
        first = Climb(counter, start, rng, doubts)
        if len(start.leaves) <= WHOLE:
            return first.at_once()
        best = counter.scored(first.to_the_top())
        for trial in range(TRIALS):
            progress(f"species tree: trial {trial + 1} of {TRIALS}")
            climb = Climb(counter, _loosened(best.tree, doubts, rng, 1 + trial % 2), rng, doubts)
            best = fused(best, counter.scored(climb.to_the_top()))
        return Climb(counter, best.tree, rng, doubts).to_the_top()


def _loosened(tree: Tree, doubts: Doubts, rng: random.Random, strength: float) -> Tree:
    doubt = doubts.of_clusters(tree)
    return tree.keep(np.array([rng.random() for _ in doubt]) > strength * (doubt * doubt + 0.05))
