from consensus.trees.arrays import Array, Forest, Tree

WHOLE_SHARE: int

def shared_quartets(reference: Tree, around: Array, genes: Forest, weights: Array) -> tuple[list[int], list[int]]: ...
