"""Benchmarks of the quartet search, beside ASTER (`astral4`) and TREE-QMC (`tree-qmc`) where they are on PATH."""

import json
import re
import shutil
import subprocess
from pathlib import Path

from bench import OURS, Bench, Command, agree, row, table

PEERS = {"astral4": ["-t", "1", "-o", "peer.nwk", "-i"], "tree-qmc": ["-o", "peer.nwk", "-i"]}
MEDIUM, LARGE = "500 200 --ils 5 --missing 0.5", "1000 1000 --missing 0.2"
HARD = (
    "30 40 --ils 10 --missing 0.4",
    "50 60 --ils 10 --missing 0.5",
    "20 100 --ils 5 --missing 0.3",
    "50 100 --ils 20 --missing 0.5",
    "30 150 --ils 5 --missing 0.5",
    "100 70 --ils 20 --missing 0.7",
)


def species(bench: Bench) -> None:
    inputs = {"1KP, `min_support: 11`": _collapsed(bench, bench.data / "1KP-genetrees.tre", 11)} if bench.data else {}
    inputs[f"simulated, `{MEDIUM}`"] = bench.genes(MEDIUM)
    table("The species tree on one thread, report included", "input", "program", "time and peak", "score", "over ours")
    for name, genes in inputs.items():
        (ours,) = bench.race(_ours(genes, 1))
        row([name, "ours", ours, f"{_score(ours.folder):,}", "target: `tree-qmc` 3×"])
        for peer in filter(shutil.which, PEERS):
            (theirs,) = bench.race([peer, *PEERS[peer], genes], repeats=1)
            score = _score_of(genes, theirs.folder)
            row(["", f"`{peer}`", theirs, f"{score:,}", f"{theirs.seconds / ours.seconds:.1f}×"])

    table("The species tree of simulated genes", "input", "one thread", "two threads", "gain", "target")
    for description, repeats, target in ((MEDIUM, None, "1.6×"), (LARGE, 1, "120 s, 1 GB, 1.6×")):
        one, two = bench.race(*(_ours(bench.genes(description), threads) for threads in (1, 2)), repeats=repeats)
        agree(len({(run.folder / "out/species.nwk").read_text() for run in (one, two)}) == 1, "one and two threads")
        row([f"`{description}`", one, two, f"{one.seconds / two.seconds:.2f}×", target])

    table("Ten times the genes on 1,000 species, one thread", "200 genes", "2,000 genes", "ratio", "target")
    few, many = bench.race(*(_ours(bench.genes(f"{k} 1000 --missing 0.2"), 1) for k in (200, 2000)), repeats=1)
    row([few, many, f"{many.seconds / few.seconds:.1f}×", "12×, 2 GB"])


def species_scores(bench: Bench) -> None:
    if not shutil.which("astral4"):
        return
    table("Our score beside `astral4`'s, on five simulated sets each", "input", "higher", "equal", "lower")
    for i, description in enumerate(HARD, 1):
        leads = []
        for seed in range(810 + i, 860, 10):
            genes = bench.genes(f"{description} --seed {seed}")
            ours, theirs = bench.race(_ours(genes, 1), ["astral4", "-u", "0", *PEERS["astral4"], genes], repeats=1)
            leads.append(_score(ours.folder) - _score_of(genes, theirs.folder))
        row([f"`{description}`", sum(x > 0 for x in leads), leads.count(0), sum(x < 0 for x in leads)])


def _ours(genes: Path, threads: int) -> Command:
    return [OURS, "species", genes, "--threads", str(threads), "-o", "out"]


def _score(folder: Path) -> int:
    return json.loads((folder / "out/summary.json").read_text())["quartets"]["score"]


def _score_of(genes: Path, folder: Path) -> int:
    """That of a peer's tree."""
    flags = ["--reference", "peer.nwk", "--missing-taxa", "keep", "--measures", "quartets", "--no-report", "-o", "out"]
    subprocess.run([OURS, "support", genes, *flags], cwd=folder, check=True, capture_output=True)
    return _score(folder)


def _collapsed(bench: Bench, trees: Path, min_support: float) -> Path:
    """The trees without their weak branches, labels and lengths, so that every program has the same input."""
    kept: list[str] = []
    opened = []
    for mark, label in re.findall(r"([(),;])([^(),;:]*)", trees.read_text()):
        if mark == "(":
            opened.append(len(kept))
        if mark != ")":
            kept += mark, label
        elif float(label or "inf") < min_support:
            kept[opened.pop()] = ""
        else:
            opened.pop()
            kept.append(mark)
    path = bench.folder() / "collapsed.nwk"
    path.write_text("".join(kept))
    return path


SUITES = [species, species_scores]
