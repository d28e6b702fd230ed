"""A reference for gene trees that lack taxa: neighbour joining on mean path lengths, in edges.

python benchmarks/species_tree.py GENES OUTPUT
"""

import sys
from collections import defaultdict
from itertools import combinations, product
from statistics import fmean

from Bio import Phylo
from Bio.Phylo.TreeConstruction import DistanceMatrix, DistanceTreeConstructor


def main(genes: str, output: str) -> None:
    steps: dict[frozenset[str], list[int]] = defaultdict(list)
    for tree in Phylo.parse(genes, "newick"):
        below: dict[int, dict[str, int]] = {}
        for clade in tree.find_clades(order="postorder"):
            children = [below[id(child)] for child in clade.clades]
            for left, right in combinations(children, 2):
                for a, b in product(left, right):
                    steps[frozenset((a, b))].append(left[a] + right[b])
            below[id(clade)] = {name: depth + 1 for child in children for name, depth in child.items()} or {
                clade.name: 1
            }
    names = sorted({name for pair in steps for name in pair})
    rows = [[*(fmean(steps[frozenset((a, b))]) for b in names[:i]), 0] for i, a in enumerate(names)]
    tree = DistanceTreeConstructor().nj(DistanceMatrix(names, rows))
    for clade in tree.get_nonterminals():
        clade.name = None
    Phylo.write(tree, output, "newick")


if __name__ == "__main__":
    main(*sys.argv[1:])
