from consensus.trees.arrays import Array, Forest

class Disco:
    duplications: int
    too_small: int
    def __init__(self, names: list[str], keys: Array, most_leaves: int, fewest_species: int) -> None: ...
    def genes(self, families: Forest, leaf_length: Array, length: Array, support: Array) -> list[list[str]]: ...
