"""A species tree estimated from trees that lack taxa, as ASTRID does it (Vachaspati and Warnow 2015).

The distance of two taxa is the mean number of edges between them, over the trees that hold both. In a tree with
several leaves of a taxon it is first the mean over those (ASTRID-multi). In a rooted set the root is one more leaf, and
comes first in the matrix.

A part has the shape (digits, pairs, 2): per pair, the weighted sum of its edges and the weight of its trees. Means over
leaves add a third column, for their fractions. All are whole numbers. Weights so large that the sums would overflow
are cut into digits, which are summed apart.
"""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from consensus.algorithms.clusters.compatible import canonical
from consensus.algorithms.species_tree._distances import borrow_row, sum_edges, sum_mean_edges
from consensus.algorithms.species_tree.coverage import refuse_groups
from consensus.algorithms.species_tree.genes import genes_of
from consensus.algorithms.species_tree.minimum_evolution import minimum_evolution
from consensus.errors import counted
from consensus.trees.arrays import Array, Forest, Tree
from consensus.trees.context import Context, Piece
from consensus.trees.evidence import SetInfo

UNIT = 2520**2  # of the fractions, which are thus exact for up to ten leaves of a taxon


def part(context: Context, piece: Piece) -> Array:
    info, parsed = context.info, piece.parsed
    n, bits, means = len(info.taxa) + info.rooted, _digit_bits(info), "copies" in parsed.details
    shifts, genes = range(0, info.total.bit_length(), bits), genes_of(info, parsed)
    # Several parts are alive at once, so they are as narrow as the whole set's sums allow.
    narrow = info.total * n < 1 << 31 and not means
    sums = np.zeros((len(shifts), n * (n - 1) // 2, 2 + means), np.int32 if narrow else np.int64)
    for digit, shift in zip(sums, shifts, strict=True):
        weights = parsed.weights >> shift & (1 << bits) - 1
        if means:
            sum_mean_edges(genes, weights, n, info.rooted, UNIT, digit)
        else:
            sum_edges(genes, weights, n, info.rooted, digit)
    return sums


def add(context: Context, a: Array, b: Array) -> Array:
    return _added(np.array(a), b)


def _added(sums: Array, other: Array) -> Array:
    """In place, where the first has all the columns."""
    if other.shape[2] > sums.shape[2]:
        sums, other = np.array(other), sums
    sums[..., : other.shape[2]] += other
    return sums


def merge(context: Context, parts: Iterator[Array]) -> tuple[Tree, list[str]]:
    """The estimate, and the notes that tell the user what it is."""
    info = context.info
    distances = mean_distances(info, parts)
    notes = [
        "The reference is an estimate of the species tree: balanced minimum evolution on the mean number of edges "
        "between taxa, as in ASTRID. It has no branch lengths."
    ]
    unmet = np.isnan(distances)
    if unmet.any():
        n = len(info.taxa)
        refuse_groups(info, ~unmet[info.rooted :, info.rooted :], np.ones(n, bool))
        _fill_in(distances, unmet)
        notes.append(
            f"No tree holds both taxa of {unmet.sum() // 2:,} of the {n * (n - 1) // 2:,} pairs. The estimate takes "
            "their distances from a first tree, so check the counts of the branches between them."
        )
    tree = minimum_evolution(distances)
    if info.rooted:
        tree = Tree(tree.leaves[1:] - 1, tree.start - 1, tree.stop - 1)
    if ties := info.resolved - len(tree):
        notes.append(f"The estimate lacks {counted(ties, 'branch', 'branches')}, where the distances favour none.")
    return canonical(tree)[0], notes


def mean_distances(info: SetInfo, parts: Iterator[Array]) -> Array:
    """The square matrix, with NaN for pairs that no tree holds."""
    sums = reduce(_added, parts, np.array(next(parts)))
    n = len(info.taxa) + info.rooted
    distances = np.zeros((n, n))
    with np.errstate(invalid="ignore"):
        for i, pairs in _rows(n):
            total = sum(digit[pairs] * 2.0 ** (place * _digit_bits(info)) for place, digit in enumerate(sums))
            edges, weight, *fractions = np.transpose(total)
            distances[i, :i] = distances[:i, i] = (edges + sum(fractions) / UNIT) / weight
    return distances


def _digit_bits(info: SetInfo) -> int:
    """Neither a path nor a fraction reaches UNIT, so the set's sum of a digit this wide fits 63 bits."""
    return 63 - (info.trees * UNIT).bit_length()


def _rows(n: int) -> Iterator[tuple[int, slice]]:
    """Each taxon, with the place of its pairs with earlier taxa."""
    return ((i, slice(i * (i - 1) // 2, i * (i + 1) // 2)) for i in range(1, n))


def _fill_in(distances: Array, unmet: Array) -> None:
    """Give the pairs that never meet their distances in a first tree, which is built on rough guesses."""
    while len(gaps := np.flatnonzero(np.isnan(distances).any(axis=1))):
        _guess(distances, gaps)
    n = len(distances)
    sums = np.zeros((n * (n - 1) // 2, 2), np.int32)
    sum_edges(Forest.of([minimum_evolution(distances)]), np.ones(1, np.int64), n, False, sums)
    # Paths are shorter in trees that lack taxa or branches, but never below 2. The pairs that meet give the scale.
    seen = built = 0.0
    for i, pairs in _rows(n):
        seen += np.maximum(distances[i, :i] - 2, 0)[~unmet[i, :i]].sum()
        built += (sums[pairs, 0] - 2)[~unmet[i, :i]].sum()
    for i, pairs in _rows(n):
        filled = 2 + (sums[pairs, 0] - 2) * (seen / built if built else 1)
        distances[i, :i] = distances[:i, i] = np.where(unmet[i, :i], filled, distances[i, :i])


def _guess(distances: Array, gaps: Array) -> None:
    """Guess each distance whose two taxa meet a third: from either end, by its nearest such taxon."""
    guessed = distances.copy()
    for i in gaps.tolist():
        nearest = np.argsort(distances[i], kind="stable")[: np.count_nonzero(distances[i] >= 0)]
        guessed[i] = borrow_row(distances, i, nearest.astype(np.int32))
    np.add(guessed, guessed.T, out=distances)
    distances /= 2
