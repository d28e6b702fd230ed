from consensus.algorithms.species_tree._quartet_table import QuartetTable
from consensus.trees.arrays import Array

def improve(table: QuartetTable, neighbours: Array, rounds: int, starts: int, seed: int) -> tuple[int, Array]: ...
