"""Each branch's median length, over the trees that hold the edge and give it one."""

from collections.abc import Iterable

import numpy as np

from consensus.errors import InputError, counted, listed
from consensus.measures.samples.sample import Sample, matching_nodes, node_count, node_weights
from consensus.measures.samples.spill import Spill
from consensus.trees.arrays import Array
from consensus.trees.context import Context, Piece
from consensus.trees.findings import Findings
from consensus.trees.records import record


@record
class Part:
    lengths: Sample
    held: Array  # per node, whether some tree has it


def part(context: Context, piece: Piece) -> Part:
    parsed, count = piece.parsed, node_count(context.tree)
    trees = parsed.trees
    nodes = matching_nodes(context.tree, trees)
    length = np.concatenate([parsed.details["leaf_length"], parsed.details["length"], np.full(len(trees), np.nan)])
    held = np.zeros(count + 1, bool)  # the last takes node -1
    held[nodes] = True
    return Part(Sample.of(count, nodes, length, node_weights(trees, parsed.weights)), held[:-1])


def merge(context: Context, parts: Iterable[Part]) -> Findings:
    held = np.zeros(node_count(context.tree), bool)
    with Spill(len(held)) as spill:
        for one in parts:
            held |= one.held
            spill.add("length", one.lengths)
        lengths = spill.statistics("length")
    if not lengths.weight.any():
        files = listed([source["path"] for source in context.info.inputs], 3)
        raise InputError(f"lengths 'median' needs branch lengths, but the trees of {files} have none; leave it out")
    absent = counted(int((~held).sum()), "branch", "branches")
    warning = f"The reference has {absent} that no tree holds. Such a branch has no median, and gets the length 0."
    return Findings(lengths={"median": np.where(held, lengths.median, 0)}, warnings=[] if held.all() else [warning])
