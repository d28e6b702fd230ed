"""Benchmarks of the search for rogue taxa and of transfer support, on one thread."""

import csv
import re
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path

from bench import OURS, Bench, Command, agree, build, check_majority, raxml, row, table
from shapes import planted_rogues

TREES, TAXA = 1000, 2000
MAIN = f"bootstrap {TREES} {TAXA}"
# A reference and a set, for n taxa and for ten times as many. Unrelated trees are the worst case.
GROWING = (
    ("bootstrap 1 {}", "bootstrap 100 {}", 2000),
    ("ladder 1 {} --seed 2", "ladder 100 {}", 500),
    ("ladder 1 {} --seed 2", "ladder 100 {}", 5000),
    ("random 1 {}", "ladder 100 {}", 500),
)
Span = tuple[int, int, str]


def rogues(bench: Bench) -> None:
    trees = bench.trees(MAIN)
    command: Command = [OURS, "compare", trees, "-m", "majority", "--rogues", "find", "--no-report", "-o", "out"]
    every, default = bench.race([*command, "--threads", "1", "--rogue-gain", "0"], [*command, "--threads", "1"])
    seconds, their_taxa, their_sum = _roguenarok(bench, trees)
    planted = planted_rogues(TAXA)
    table(f"Rogue taxa, on {MAIN}", "run", "time", "times RogueNaRok's speed", "taxa cut", "planted", "support sum")

    def figures(taxa: list[str], support_sum: float) -> list[object]:
        return [len(taxa), f"{len(planted & set(taxa))} of {len(planted)}", f"{support_sum:.2f}"]

    row(["RogueNaRok", f"{seconds:.2f} s", "1×", *figures(their_taxa, their_sum)])
    for name, run in (("`--rogue-gain 0`", every), ("the default gain", default)):
        rows = _rows(run.folder / "out/rogues.tsv")
        taxa, support_sum = [cut["taxon"] for cut in rows], float(rows[-1]["support_sum"])
        agree(planted <= set(taxa), "a planted rogue was not found")
        agree(run is default or support_sum >= 0.99 * their_sum, "RogueNaRok's support sum")
        row([name, run, f"{seconds / run.seconds:.1f}×", *figures(taxa, support_sum)])


def transfer(bench: Bench) -> None:
    trees = bench.trees(MAIN)
    theirs, ours = bench.race(raxml(trees), [*build(trees, "majority", 1), "--support", "transfer"])
    check_majority(trees, theirs.folder / "RAxML_MajorityRuleConsensusTree.x", ours.folder / "stdout")
    _check_transfer(ours.folder / "stdout", trees)
    table("The majority tree with transfer support", "input", "RAxML MR, without it", "ours", "share of its time")
    row([MAIN, theirs, ours, f"{ours.seconds / theirs.seconds:.2f}"])

    table("Transfer support on a reference", "reference", "trees", "n", "at n", "at 10 n", "times as long")
    for reference, description, n in GROWING:
        small, large = bench.race(*(_scoring(bench, reference.format(m), description.format(m)) for m in (n, 10 * n)))
        _check_transfer(large.folder / "out/reference.nwk", bench.trees(description.format(10 * n)))
        row([reference.split()[0], description.format("n"), n, small, large, f"{large.seconds / small.seconds:.1f}×"])


def _scoring(bench: Bench, reference: str, trees: str) -> Command:
    options = ["--support", "transfer", "--no-report", "--threads", "1", "-o", "out"]
    return [OURS, "support", bench.trees(trees), "--reference", bench.trees(reference), *options]


def _roguenarok(bench: Bench, trees: Path) -> tuple[float, list[str], float]:
    """Its seconds, taxa and support sum."""
    (run,) = bench.race(["roguenarok-single", "-i", trees, "-n", "x"], repeats=bench.repeats)
    rows = _rows(run.folder / "RogueNaRok_droppedRogues.x")
    # Its first row is the whole set, and RBIC is the support sum as a share of the most that it could be.
    return run.seconds, [cut["taxon"] for cut in rows[1:]], float(rows[-1]["RBIC"]) * (TAXA - 3)


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open() as file:
        return list(csv.DictReader(file, delimiter="\t"))


def _check_transfer(labelled: Path, trees: Path) -> None:
    """Three labels against the definition, from small clades to large."""
    taxa, spans = _spans(labelled.read_text())
    spans = sorted((span for span in spans if span[2]), key=lambda span: span[1] - span[0])
    picked = [spans[len(spans) * percent // 100] for percent in (50, 90, 99)]
    sides = [set(taxa[start:stop]) for start, stop, _ in picked]
    with trees.open() as file:
        shares = [list(_transfer_shares(sides, line)) for line in file]
    for (*_, label), column in zip(picked, zip(*shares, strict=True), strict=True):
        agree(abs(float(label) - sum(column) / len(column)) < 1e-4, f"transfer support on {trees.name}")


def _transfer_shares(sides: list[set[str]], newick: str) -> Iterator[float]:
    taxa, spans = _spans(newick)
    for side in sides:
        before = [0, *accumulate(taxon in side for taxon in taxa)]
        moves = [len(side) + stop - start - 2 * (before[stop] - before[start]) for start, stop, _ in spans]
        most = min(len(side), len(taxa) - len(side)) - 1
        yield 1 - min(most, min(moves), len(taxa) - max(moves)) / most


def _spans(newick: str) -> tuple[list[str], list[Span]]:
    """The leaves in order, and each clade's interval of them with its label."""
    taxa: list[str] = []
    starts: list[int] = []
    spans = []
    for mark, text in re.findall(r"([(,)])([^(,):;]*)", newick):
        if mark == ")":
            spans.append((starts.pop(), len(taxa), text))
            continue
        if mark == "(":
            starts.append(len(taxa))
        if text:
            taxa.append(text)
    return taxa, spans


SUITES = [rogues, transfer]
