"""Benchmarks of the estimate and of concordance."""

import csv
import random
import re
import subprocess
import sys
from pathlib import Path

from bench import OURS, Bench, Command, agree, row, table, topology

GENES, TAXA = 4000, 1000


def estimate(bench: Bench) -> None:
    table("The estimate, for the whole `compare`", "input", "beside", "its splits found", "time and peak", "target")
    if bench.data:
        (run,) = bench.race(_compare(bench.data / "1KP-genetrees.tre", "--min-support", "10"))
        found = _found(bench.data / "1KP-astral.tre", run.folder)
        row(["1KP, `min_support: 10`", "ASTRAL's tree", found, run, "92 splits, 1 s"])

        mammals, majority = bench.data / "song_mammals.424.gene.tre", bench.folder() / "majority.nwk"
        majority.write_bytes(topology(mammals, method="majority"))
        (run,) = bench.race(_compare(_thinned(bench, mammals)))
        found = _found(majority, run.folder)
        row(["song_mammals less a third of each tree", "the whole set's majority tree", found, run, "every split"])

    genes, species = _simulated(bench), _simulated(bench, "--species")
    # The same genes ten times over cost as much as new ones, and must give the same tree.
    small, large = bench.race(_compare(genes), _compare(_repeated(bench, genes, 10)), repeats=1)
    agree(len({topology(run.folder / "out/reference.nwk") for run in (small, large)}) == 1, "ten times the genes")
    found = _found(species, small.folder)
    row([f"{GENES:,} genes on {TAXA:,} taxa, a fifth missing", "the true tree", found, small, "30 s, 1 GB"])
    row(["ten times the genes", "the true tree", found, f"{large} ({large.seconds / small.seconds:.1f}×)", "12×"])


def concordance(bench: Bench) -> None:
    if not bench.data:
        return
    genes, species = bench.data / "1KP-genetrees.tre", bench.data / "1KP-astral.tre"
    theirs, ours = bench.race(
        ["iqtree2", "-t", species, "--gcf", genes, "--prefix", "x"],
        [OURS, "support", genes, "--reference", species, "--missing-taxa", "keep", "-o", "out"],
    )
    expected = [
        (int(cells["gN"]), int(cells["gCF_N"]), *sorted((int(cells["gDF1_N"]), int(cells["gDF2_N"])), reverse=True))
        for cells in _rows(theirs.folder / "x.cf.stat")
        if cells["gN"] != "NA"
    ]
    columns = ("decisive", "concordant", "discordant_1", "discordant_2")
    found = [tuple(int(cells[name]) for name in columns) for cells in _rows(ours.folder / "out/reference.tsv")]
    agree(sorted(found) == sorted(expected), "IQ-TREE's concordance")
    table("Concordance, report included", "input", "`iqtree2 --gcf`", "ours", "times its speed")
    row(["1KP", theirs, ours, f"{theirs.seconds / ours.seconds:.1f}×"])


def _compare(genes: Path, *flags: str) -> Command:
    return [OURS, "compare", genes, "--missing-taxa", "keep", "--threads", "2", "-o", "out", *flags]


def _found(expected: Path, folder: Path) -> str:
    """How many of a tree's splits the estimate has. Each split is one bracket of a tree."""
    shared = topology(expected, folder / "out/reference.nwk").count(b"(") - 1
    return f"{shared} of {topology(expected).count(b'(') - 1}"


def _rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader((line for line in path.read_text().splitlines() if line[0] != "#"), delimiter="\t"))


def _simulated(bench: Bench, *flags: str) -> Path:
    path = bench.folder() / "simulated.nwk"
    with path.open("w") as file:
        command: Command = [sys.executable, Path(__file__).with_name("coalescent.py"), str(GENES), str(TAXA), *flags]
        subprocess.run(command, stdout=file, check=True)
    return path


def _repeated(bench: Bench, trees: Path, times: int) -> Path:
    path = bench.folder() / "repeated.nwk"
    with path.open("wb") as file:
        subprocess.run(["cat", *[trees] * times], stdout=file, check=True)
    return path


def _thinned(bench: Bench, trees: Path) -> Path:
    """Each tree without a random third of its leaves, and without lengths and labels."""
    path, rng = bench.folder() / "thinned.nwk", random.Random(1)
    with path.open("w") as file:
        for line in trees.read_text().split():
            names = re.findall(r"[(,]([^(),:]+)", line)
            kept = set(rng.sample(names, len(names) - len(names) // 3))
            open_nodes: list[list[str]] = [[]]
            for mark, name in re.findall(r"([(),])([^(),:]*)", line):
                if mark == "(":
                    open_nodes.append([])
                if mark != ")":
                    open_nodes[-1] += [name] * (name in kept)
                elif children := open_nodes.pop():
                    open_nodes[-1].append(f"({','.join(children)})" if len(children) > 1 else children[0])
            print(open_nodes[0][0] + ";", file=file)
    return path


SUITES = [estimate, concordance]
