"""Benchmarks of the distances between trees, and of the measure convergence."""

import json
import sys
from importlib.util import find_spec

from bench import OURS, Bench, Command, agree, row, table
from posterior import TAXA, TREES, sample

SET = "bootstrap 4000 500"
# Each prints a checksum of its matrix, as 32-bit numbers.
OUR_MATRIX = """
import sys, zlib, consensus
print(zlib.crc32(consensus.read_trees(sys.argv[1], measures="distances", threads=1).measures["distances"]))
"""
THEIR_MATRIX = """
import sys, zlib, numpy, rapidtrees
trees = open(sys.argv[1]).read().splitlines()
names = list(map(str, range(len(trees))))
_, cells = rapidtrees.pairwise_rf_from_newick_iter(names, iter(trees), [{}], [0] * len(trees))
print(zlib.crc32(numpy.frombuffer(cells, numpy.uint32).reshape(len(trees), -1)))
"""
PYTHON: Command = ["env", "RAYON_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", sys.executable, "-c"]


def distances(bench: Bench) -> None:
    trees, has_peer = bench.trees(SET), find_spec("rapidtrees") is not None
    ours, *peers = bench.race(*([*PYTHON, code, trees] for code in (OUR_MATRIX, THEIR_MATRIX)[: 1 + has_peer]))
    table(f"The distances of `{SET}` in Python, on one thread", "run", "time and peak", "times its speed")
    for theirs in peers:
        agree(len({(run.folder / "stdout").read_text() for run in (ours, theirs)}) == 1, "rapidtrees' distances")
        row(["rapidtrees", theirs, "1×"])
    row(["`distances`", ours, f"{peers[0].seconds / ours.seconds:.1f}×" if peers else "rapidtrees is not installed"])


def convergence(bench: Bench) -> None:
    table(f"`compare` on dated trees of {TAXA} taxa, on one thread", "trees", "without", "`convergence`", "it adds")
    for trees in (TREES, 10 * TREES):
        command: Command = [OURS, "compare", sample(bench, trees), "--threads", "1", "-o", "out"]
        plain, measured = bench.race(command, [*command, "--measures", "convergence"])
        ess = json.loads((measured.folder / "out/summary.json").read_text())["convergence"]["ess"]
        agree(ess > 4_000, "the ESS of independent trees, thinned to 5,000")
        added = f"{measured.seconds - plain.seconds:.2f} s, {measured.megabytes - plain.megabytes:.0f} MB"
        row([f"{trees:,}", plain, measured, added])


SUITES = [distances, convergence]
