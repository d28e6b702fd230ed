"""Run phylo-consensus beside its last release and the programs that it replaces, and print the figures as Markdown."""

import argparse
import multiprocessing
import os
import tempfile
from pathlib import Path

import enough_trees
import figures
import gene_trees
import posterior
import reading
import single_runs
import species_trees
import unstable_taxa
import workflow_runs
from bench import Bench

HERE = Path(__file__).resolve().parent
TOPICS = (
    single_runs,
    reading,
    gene_trees,
    species_trees,
    posterior,
    unstable_taxa,
    enough_trees,
    figures,
    workflow_runs,
)
SUITES = {suite.__name__: suite for topic in TOPICS for suite in topic.SUITES}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add, data = parser.add_argument, HERE.parents[1] / "shared/data"
    add("suites", nargs="*", metavar="SUITE", help=f"{', '.join(SUITES)} (default: all)")
    add("--repeats", type=int, default=3, help="runs per median; short runs get more, and the slowest one")
    add("--inputs", type=Path, default=HERE.parent / "build/inputs", help="where inputs are kept")
    add("--generator", type=Path, default=HERE / "shapes.py", help="a script with the same arguments")
    add("--time-generator", type=Path, default=HERE / "time_trees.py", help="the same, for dated trees")
    add("--gene-generator", type=Path, default=HERE / "coalescent.py", help="the same, for gene trees")
    add("--data", type=Path, default=data if data.is_dir() else None, help="a folder with ASTRAL's public gene trees")
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(SUITES):
        parser.error(f"unknown suite {min(unknown)!r}")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    for name in arguments.suites or SUITES:
        with tempfile.TemporaryDirectory() as scratch:
            folders = arguments.inputs.resolve(), Path(scratch), arguments.data and arguments.data.resolve()
            generators = arguments.generator, arguments.time_generator, arguments.gene_generator
            bench = Bench(*generators, arguments.repeats, *folders)
            # A process of its own, since the peak memory of a timed command starts at its parent's.
            suite = multiprocessing.Process(target=SUITES[name], args=[bench])
            suite.start()
            suite.join()
        if suite.exitcode:
            raise SystemExit(f"the suite {name} failed")


if __name__ == "__main__":
    main()
