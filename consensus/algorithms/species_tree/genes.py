"""The genes of a piece, as those who count quartets take them."""

import numpy as np

from consensus.errors import InputError
from consensus.trees.arrays import Forest
from consensus.trees.context import ParsedPiece
from consensus.trees.evidence import SetInfo

MAX_LEAVES = (1 << 16) - 1  # a gene's pairs must fit 32 bits, and its quartets 64


def genes_of(info: SetInfo, parsed: ParsedPiece) -> Forest:
    """With every individual of a species, where there are several."""
    genes: Forest = parsed.details.get("copies", parsed.trees)
    leaves = np.diff(genes.leaf_offset)
    for j in np.flatnonzero(leaves > MAX_LEAVES)[:1]:
        raise InputError(
            f"{info.inputs[parsed.source[j]]['path']}: tree {parsed.number[j]:,} has {leaves[j]:,} leaves, and "
            f"quartets are counted in trees of up to {MAX_LEAVES:,}; exclude some"
        )
    return genes
