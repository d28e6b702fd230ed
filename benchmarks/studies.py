"""Inputs for a study of many genes, each with 100 bootstrap trees on 50 taxa."""

import random
import re
from itertools import islice
from pathlib import Path

from shapes import replicates

TREES, TAXA, SHAPES = 100, 50, 40


def study(folder: Path, genes: int) -> Path:
    """A folder of g00000.nwk and so on, made on first use.

    Drawing each set would take longer than the runs, so genes share a few sets and shuffle their taxa.
    A larger study starts with the genes of a smaller one.
    """
    path = folder / f"study_{genes}"
    if path.exists():
        return path
    partial, rng = path.with_suffix(".partial"), random.Random(1)
    partial.mkdir(parents=True, exist_ok=True)
    templates = [_template(rng) for _ in range(SHAPES)]
    taxa = [f"t{i}" for i in range(1, TAXA + 1)]
    for gene in range(genes):
        rng.shuffle(taxa)
        (partial / f"g{gene:05}.nwk").write_text(templates[gene % SHAPES].format("", *taxa))
    return partial.rename(path)


def _template(rng: random.Random) -> str:
    text = "".join(tree.text(rng, lengths=False) for tree in islice(replicates("bootstrap", TAXA, rng), TREES))
    return re.sub(r"t(\d+)", r"{\1}", text)
