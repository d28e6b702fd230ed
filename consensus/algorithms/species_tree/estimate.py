"""A species tree estimated from trees that lack taxa, as ASTRID does it (Vachaspati and Warnow 2015).

The distance of two taxa is the mean number of edges between them, over the trees that hold both. In a rooted set the
root is one more leaf, and comes first in the matrix.

A part has the shape (digits, pairs, 2): per pair, the weighted sum of its edges and the weight of its trees. These are
exact. ClusterCounts so large that the sums would overflow are cut into digits, which are summed apart.
"""

from collections.abc import Iterator

import numpy as np

from consensus.algorithms.clusters.compatible import canonical
from consensus.algorithms.species_tree._distances import borrow_row, sum_edges
from consensus.algorithms.species_tree.minimum_evolution import minimum_evolution
from consensus.errors import InputError, counted, listed
from consensus.trees.arrays import Array, Forest, Tree
from consensus.trees.context import Context, Piece
from consensus.trees.evidence import SetInfo


def part(context: Context, piece: Piece) -> Array:
    info, parsed = context.info, piece.parsed
    n, bits = len(info.taxa) + info.rooted, _digit_bits(info)
    shifts = range(0, info.total.bit_length(), bits)
    # Several parts are alive at once, so they are as narrow as the whole set's sums allow.
    sums = np.zeros((len(shifts), n * (n - 1) // 2, 2), np.int32 if info.total * n < 1 << 31 else np.int64)
    for digit, shift in zip(sums, shifts, strict=True):
        sum_edges(parsed.trees, parsed.weights >> shift & (1 << bits) - 1, n, info.rooted, digit)
    return sums


def add(context: Context, a: Array, b: Array) -> Array:
    return a + b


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
        _refuse_groups(info, ~unmet[info.rooted :, info.rooted :])
        _fill_in(distances, unmet)
        n = len(info.taxa)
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
    sums = np.array(next(parts))
    for other in parts:
        sums += other
    n = len(info.taxa) + info.rooted
    distances = np.zeros((n, n))
    with np.errstate(invalid="ignore"):
        for i, pairs in _rows(n):
            total = sum(digit[pairs] * 2.0 ** (place * _digit_bits(info)) for place, digit in enumerate(sums))
            distances[i, :i] = distances[:i, i] = np.divide(*np.transpose(total))
    return distances


def _digit_bits(info: SetInfo) -> int:
    """No path has more edges than there are taxa, so the set's sum of a digit this wide fits 63 bits."""
    return 63 - (info.trees * len(info.taxa)).bit_length()


def _rows(n: int) -> Iterator[tuple[int, slice]]:
    """Each taxon, with the place of its pairs with earlier taxa."""
    return ((i, slice(i * (i - 1) // 2, i * (i + 1) // 2)) for i in range(1, n))


def _refuse_groups(info: SetInfo, met: Array) -> None:
    groups, unseen = [], np.ones(len(met), bool)
    while unseen.any():
        group = [int(unseen.argmax())]
        unseen[group] = False
        for taxon in group:
            new = np.flatnonzero(met[taxon] & unseen)
            unseen[new] = False
            group += new.tolist()
        groups.append([info.taxa[taxon] for taxon in sorted(group)])
    if len(groups) > 1:
        shown = "; ".join(f"({listed(group, 5)})" for group in sorted(groups, key=len, reverse=True)[:5])
        more = f" and {len(groups) - 5:,} more" if len(groups) > 5 else ""
        files = info.inputs[0]["path"] + (" and the other files" if len(info.inputs) > 1 else "")
        raise InputError(
            f"{files}: no tree can be estimated, as the taxa fall into {len(groups):,} groups with no tree in common: "
            f"{shown}{more}. If leaves are named per gene, set taxon_pattern or taxon_map; otherwise exclude a group, "
            "or run each by itself"
        )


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
