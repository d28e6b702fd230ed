"""Maj_Rule_Plus on each piece. The pieces' trees merge by their clusters' margins."""

from collections.abc import Iterable

from consensus.algorithms.consensus._maj_rule_plus import phase_1
from consensus.algorithms.consensus.maj_rule_plus import maj_rule_plus, merge_margins
from consensus.trees.arrays import Tree
from consensus.trees.context import Context, Each, Piece
from consensus.trees.evidence import Candidates


def part(context: Context, piece: Piece) -> Candidates:
    info, parsed = context.info, piece.parsed
    return Candidates(*maj_rule_plus(parsed.trees, parsed.weights, len(info.taxa), info.resolved))


def merge(context: Context, parts: Iterable[Candidates]) -> Candidates:
    return Candidates(*merge_margins(((part.tree, part.values) for part in parts), len(context.info.taxa)))


fold = merge


def shortcut(context: Context, each: Each) -> Tree | None:
    info = context.info
    # A binary tree contradicts what it lacks, so K > Q is K > k/2. Methods that do not ask about Q keep no more.
    if info.binary_trees == info.trees or not context.selects_by("conflict"):
        frequent = context.result("frequent")
        return frequent.tree.keep(frequent.values > info.total // 2)
    # As one piece, equally weighted trees need no margins, and counting the candidates is Phase 2.
    if info.total == info.trees and 1 in (context.threads, info.chunks):
        return Tree(*phase_1(each(lambda piece: piece.parsed.trees), len(info.taxa), info.resolved))
    return None
