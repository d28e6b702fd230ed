"""Seeded gene trees from the multispecies coalescent, each without some of the taxa t1 .. tn.

They go to standard output. With --species, their species tree does instead.
"""

import argparse
import random

from shapes import Shape, coalescent


def gene_tree(species: Shape, lengths: dict[int, float], missing: float, rng: random.Random) -> str:
    lineages = {leaf: [f"t{leaf + 1}"] if rng.random() >= missing else [] for leaf in range(species.n)}
    for node, (left, right) in species.down.items():
        here = lineages[node] = lineages.pop(left) + lineages.pop(right)
        time = lengths[node]
        while len(here) > 1 and (time := time - rng.expovariate(len(here) * (len(here) - 1) / 2)) > 0:
            first, second = (here.pop(int(rng.random() * len(here))) for _ in range(2))
            here.append(f"({first},{second})")
    return lineages[species.top][0] + ";"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("k", type=int, help="genes")
    parser.add_argument("n", type=int, help="taxa")
    parser.add_argument("--missing", type=float, default=0.2, help="the chance that a gene lacks a taxon")
    # At 1, about a third of the genes miss a typical branch.
    parser.add_argument("--ils", type=float, default=1, help="the mean branch has 1 / ILS coalescent units")
    parser.add_argument("--species", action="store_true")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    rng = random.Random(arguments.seed)
    species = coalescent(arguments.n, rng)
    lengths = {node: rng.expovariate(arguments.ils) for node in species.down} | {species.top: float("inf")}
    if arguments.species:
        print(species.text(rng, lengths=False), end="")
    for _ in range(0 if arguments.species else arguments.k):
        print(gene_tree(species, lengths, arguments.missing, rng))


if __name__ == "__main__":
    main()
