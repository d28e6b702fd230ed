"""Run phylo-consensus beside RAxML, IQ-TREE and SumTrees, and print the figures as Markdown."""

import argparse
import os
import tempfile
from pathlib import Path

import single_runs as single
import workflow_runs as flow
from bench import Bench

HERE = Path(__file__).resolve().parent
SUITES = {
    suite.__name__: suite
    for suite in (
        *(single.speed, single.greedy, single.others, single.scaling, single.paper, single.reference, single.report),
        *(flow.workflow, flow.million, flow.serial, flow.datasets),
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"{', '.join(SUITES)} (default: all)")
    parser.add_argument("--repeats", type=int, default=3, help="runs per median; the slowest rivals run once")
    parser.add_argument("--inputs", type=Path, default=HERE.parent / "build/inputs", help="where inputs are kept")
    parser.add_argument("--generator", type=Path, default=HERE / "shapes.py", help="a script with the same arguments")
    parser.add_argument("--gene-trees", type=Path, help="Newick gene trees with supports, for `iqtree2 --gcf`")
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(SUITES):
        parser.error(f"unknown suite {min(unknown)!r}")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    with tempfile.TemporaryDirectory() as scratch:
        genes = arguments.gene_trees and arguments.gene_trees.resolve()
        bench = Bench(arguments.generator, arguments.inputs.resolve(), arguments.repeats, Path(scratch), genes)
        for name in arguments.suites or SUITES:
            SUITES[name](bench)


if __name__ == "__main__":
    main()
