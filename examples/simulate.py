"""Simulate a Jukes-Cantor alignment on a random tree. The taxa bear the names of stars."""

import argparse
import math
import random
from pathlib import Path

STARS = """
Acrux Adhara Albireo Alcor Aldebaran Algol Alkaid Alnilam Altair Antares Arcturus Atria Avior Bellatrix
Canopus Capella Castor Deneb Diphda Dubhe Electra Elnath Fomalhaut Hadar Hamal Kochab Merak Mimosa
Mintaka Mirfak Mizar Nunki Polaris Pollux Procyon Regulus Rigel Sirius Spica Vega
"""
SHORT_EDGES = 0.4  # the share of inner edges that carry about one substitution


def alignment(taxa: list[str], sites: int, missing: int, tree_rng: random.Random, rng: random.Random) -> str:
    """FASTA text. ``tree_rng`` draws the tree, and ``rng`` the substitutions and the missing taxa."""
    pending = [(tree_rng.sample(taxa, len(taxa)), rng.choices("ACGT", k=sites))]
    sequences = {}
    while pending:
        clade, sequence = pending.pop()
        if len(clade) == 1:
            sequences[clade[0]] = "".join(sequence)
            continue
        cut = tree_rng.randrange(1, len(clade))
        for part in (clade[:cut], clade[cut:]):
            short = len(part) > 1 and tree_rng.random() < SHORT_EDGES
            length = 1 / sites if short else 0.005 + tree_rng.expovariate(50)
            redrawn = 1 - math.exp(-4 * length / 3)
            pending.append((part, [rng.choice("ACGT") if rng.random() < redrawn else base for base in sequence]))
    absent = rng.sample(taxa, missing)
    return "".join(f">{name}\n{sequences[name]}\n" for name in taxa if name not in absent)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path, help="a FASTA file")
    parser.add_argument("--gene", default="sites", help="genes of one seed share their tree")
    parser.add_argument("--taxa", type=int, default=40, choices=range(4, 41), metavar="4..40")
    parser.add_argument("--missing", type=int, default=0, help="how many of the taxa this gene lacks")
    parser.add_argument("--sites", type=int, default=400)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    taxa, rng = STARS.split()[: arguments.taxa], random.Random(f"{arguments.gene} {arguments.seed}")
    arguments.output.write_text(alignment(taxa, arguments.sites, arguments.missing, random.Random(arguments.seed), rng))


if __name__ == "__main__":
    main()
