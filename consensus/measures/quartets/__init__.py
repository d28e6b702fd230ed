"""The genes' quartets in a scored tree: its score, and each branch's figures (Sayyari and Mirarab 2016, 2018).

A part is a list of whole numbers, so the result does not depend on the order of the genes.
"""

from collections.abc import Iterator
from functools import partial, reduce
from typing import Any

import numpy as np

from consensus.algorithms.species_tree._shared import WHOLE_SHARE, shared_quartets
from consensus.algorithms.species_tree.genes import genes_of
from consensus.errors import counted
from consensus.measures.quartets._resolved import resolved_quartets
from consensus.measures.quartets.branch import figures
from consensus.trees.arrays import Array, Tree
from consensus.trees.branches import around, second_pairing
from consensus.trees.context import Context, Piece
from consensus.trees.findings import Findings

SURE = 0.95


def part(context: Context, piece: Piece) -> list[int]:
    tree, genes, weights = context.tree, genes_of(context.info, piece.parsed), piece.parsed.weights
    shown, shares = shared_quartets(tree, around(tree, rooted=False), genes, weights)
    return [*shares, sum(shown), *resolved_quartets(genes, weights, len(tree.leaves))]


def add(context: Context, a: list[int], b: list[int]) -> list[int]:
    return list(map(sum, zip(a, b, strict=True)))


def merge(context: Context, parts: Iterator[list[int]]) -> Findings:
    info, tree = context.info, context.tree
    *shares, shown, resolved, forced = reduce(partial(add, context), parts)
    columns = {name: np.full(len(tree), np.nan) for name in figures([1, 0, 0])}
    lead = np.zeros(len(tree))
    for v in range(len(tree)):
        own, near, far = shares[3 * v : 3 * v + 3]
        if own or near or far:
            f = [share / WHOLE_SHARE / info.scale for share in (own, max(near, far), min(near, far))]
            for name, value in figures(f).items():
                columns[name][v] = value
            lead[v] = near - far if abs(near - far) > info.total else 0  # each gene's share was rounded down
    score = shown - forced
    summary = {
        "score": score if info.scale == 1 else score / info.scale,
        "normalised": score / resolved if resolved else None,
    }
    stretches, decided = around(tree, rooted=False), columns["quartet_genes"] > 0
    return Findings(
        columns,
        supports={"local_posterior": columns["local_posterior"], "quartet": 100 * columns["q1"]},
        clades={"q2_taxa": second_pairing(tree, stretches, lead, decided)},
        lengths={"coalescent": _by_node(tree, columns["coalescent_length"])},
        summary={"quartets": summary},
        notes=[_told(summary, columns["local_posterior"])] if resolved else [],
        warnings=_undecided(int((stretches.any(axis=(1, 2)) & ~decided).sum())),
    )


def _told(summary: dict[str, Any], posteriors: Array) -> str:
    score = f"{summary['score']:,}" if isinstance(summary["score"], int) else f"{summary['score']:,.10g}"
    return (
        f"The tree shows {summary['normalised']:.2%} of the genes' resolved quartets, for a score of {score}. "
        f"The local posterior is {SURE} or more on {(posteriors >= SURE).sum():,} of its "
        f"{counted(len(posteriors), 'inner branch', 'inner branches')}."
    )


def _undecided(branches: int) -> list[str]:
    warning = (
        f"No gene resolves a quartet around {counted(branches, 'branch', 'branches')} of the tree, so the genes "
        "neither back nor oppose the grouping there. Such a branch has no local posterior and no coalescent length."
    )
    return [warning] if branches else []


def _by_node(tree: Tree, lengths: Array) -> Array:
    """Tips have none, and the two branches at a root share theirs."""
    parent = tree.parent
    at_root = parent[:-1] == len(parent) - 1
    lengths = np.concatenate([np.full(len(tree.leaves), np.nan), lengths])
    return np.append(np.where(at_root & (at_root.sum() == 2), lengths / 2, lengths), np.nan)
