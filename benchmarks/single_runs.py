"""Benchmarks of the command line."""

import io
import re
import subprocess
from pathlib import Path

from bench import BIN, OURS, Bench, Command, agree, build, check_majority, raxml, row, table, topology

ALGORITHMS = ("majority_plus", "frequency_difference")
MAIN, LONG = "bootstrap 1000 2000", "bootstrap 30000 2000"
TARGETS = (MAIN, "moved 1000 2000", "bootstrap 10000 2000", "bootstrap 100000 200")
RAXML_TREE = "RAxML_MajorityRuleConsensusTree.x"
# Seconds for Maj_Rule_Plus as the paper reports them, by (k, n).
PAPER = {
    (100, 500): 0.63,
    (100, 1000): 1.51,
    (100, 2000): 2.99,
    (100, 5000): 6.78,
    (500, 100): 0.65,
    (1000, 100): 1.29,
    (2000, 100): 2.72,
    (5000, 100): 6.66,
    (1000, 2000): 27.29,
}


def release(bench: Bench) -> None:
    table("`build` beside the release, on one thread", "input", "method", "the release", "now", "times its speed")
    for description in (*TARGETS, "random 200 2000", "ladder 100 5000"):
        for method in ALGORITHMS:
            then, now = runs = bench.race(
                *(build(bench.trees(description), method, 1, p) for p in (bench.release, OURS))
            )
            agree(len({(run.folder / "stdout").read_text() for run in runs}) == 1, f"the release, on {description}")
            row([description, method, then, now, f"{then.seconds / now.seconds:.2f}×"])
    table("`compare` beside the release, on two threads", "input", "the release", "now", "times its speed")
    for description in TARGETS[:3]:
        arguments: Command = ["compare", bench.trees(description), "-o", "out"]
        then, now = bench.race([bench.release, *arguments], [OURS, *arguments])
        agree(len({(run.folder / "stdout").read_text() for run in (then, now)}) == 1, f"the release, on {description}")
        row([description, then, now, f"{then.seconds / now.seconds:.2f}×"])


def threads(bench: Bench) -> None:
    table(f"`build` on {LONG}", "method", "one thread", "two threads", "times one thread's speed")
    for method in ALGORITHMS:
        one, two = bench.race(*(build(bench.trees(LONG), method, n) for n in (1, 2)), repeats=3 * bench.repeats)
        agree(len({(run.folder / "stdout").read_text() for run in (one, two)}) == 1, f"one thread and two, on {LONG}")
        row([method, one, two, f"{one.seconds / two.seconds:.2f}×"])


def speed(bench: Bench) -> None:
    cases = [(method, threads) for method in ALGORITHMS for threads in (1, 2)]
    headings = (f"{method}, {threads} thread{'s' * (threads - 1)}" for method, threads in cases)
    table("Times RAxML's speed", "input", "RAxML MR", *headings)
    for description in (*TARGETS, f"{MAIN} --lengths", "bootstrap 100 20000", "random 200 2000", "ladder 100 5000"):
        trees = bench.trees(description)
        theirs, *ours = bench.race(raxml(trees), *(build(trees, *case) for case in cases))
        check_majority(trees, theirs.folder / RAXML_TREE, *(run.folder / "stdout" for run in ours))
        row([description, theirs, *(f"{theirs.seconds / run.seconds:.1f}×" for run in ours)])


def greedy(bench: Bench) -> None:
    table("Greedy, on one thread", "input", "RAxML MRE", "greedy", "times its speed")
    for description in TARGETS[:2]:
        trees = bench.trees(description)
        theirs, ours = bench.race(raxml(trees, "MRE"), build(trees, "greedy", 1))
        # The two break ties differently, so they need only share the majority tree.
        majority = bench.folder() / "majority.nwk"
        majority.write_bytes(topology(trees, method="majority"))
        extended = theirs.folder / "RAxML_MajorityRuleExtendedConsensusTree.x"
        check_majority(trees, majority, extended, ours.folder / "stdout")
        row([description, theirs, ours, f"{theirs.seconds / ours.seconds:.1f}×"])


def others(bench: Bench) -> None:
    trees = bench.trees(MAIN)
    iqtree = ["iqtree2", "-con", "-t", str(trees), "-minsup", "0.5", "--prefix", "x"]
    ours, *theirs = bench.race(build(trees, "frequency_difference", 1), iqtree, sumtrees(trees), repeats=1)
    table(f"Majority rule in other programs, on {MAIN}", "program", "time and peak", "times as long as ours")
    row(["our frequency_difference, 1 thread", ours, "1×"])
    # IQ-TREE takes trees with a two-child root as rooted.
    check_majority(trees, theirs[0].folder / "x.contree", rooting="rooted")
    check_majority(trees, theirs[1].folder / "stdout")
    for name, run in zip(("IQ-TREE", "SumTrees"), theirs, strict=True):
        row([name, run, f"{run.seconds / ours.seconds:.0f}×"])


def sumtrees(trees: Path | str) -> list[str]:
    return [str(BIN / "sumtrees"), "-q", "--unrooted", "-f", "0.50001", "-F", "newick", "--no-annotations", str(trees)]


def scaling(bench: Bench) -> None:
    table("Ten times the input, on one thread", "from", "to", *ALGORITHMS)
    for pair in (
        (MAIN, "bootstrap 10000 2000"),
        (MAIN, "bootstrap 1000 20000"),
        ("ladder 10 10000", "ladder 10 100000"),
    ):
        races = (bench.race(*(build(bench.trees(size), method, 1) for size in pair)) for method in ALGORITHMS)
        row([*pair, *(f"{large.seconds / small.seconds:.1f}× the time ({large})" for small, large in races)])


def paper(bench: Bench) -> None:
    table("The paper's sizes, on one thread", "k", "n", "the paper's Maj_Rule_Plus", *ALGORITHMS)
    for (k, n), seconds in PAPER.items():
        runs = bench.race(*(build(bench.trees(f"moved {k} {n}"), method, 1) for method in ALGORITHMS), repeats=3)
        row([k, n, f"{seconds:.2f} s", *(f"{run.seconds:.2f} s" for run in runs)])


def reference(bench: Bench) -> None:
    table("Scoring a reference, report included", "input", "beside", "its time", "ours", "times its speed")
    trees = bench.trees(MAIN)
    best = _first_tree(bench, trees)
    command = ["raxmlHPC", "-m", "GTRCAT", "-f", "b", "-t", str(best), "-z", str(trees), "-n", "x"]
    theirs, ours = bench.race(command, [OURS, "support", trees, "--reference", best, "-o", "out"])
    ours_supports, their_supports = (
        _supports(ours.folder / "out/reference.nwk"),
        _supports(theirs.folder / "RAxML_bipartitions.x"),
    )
    agree(ours_supports.keys() == their_supports.keys(), "the reference's branches")
    agree(all(abs(value - their_supports[key]) <= 0.5 for key, value in ours_supports.items()), "RAxML's supports")
    row([MAIN, "`raxmlHPC -f b`", theirs, ours, f"{theirs.seconds / ours.seconds:.1f}×"])


def report(bench: Bench) -> None:
    table("The report", "input", "`compare` without it", "with it", "its share", "size")
    for description in ("bootstrap 100 5000 --lengths", "ladder 100 5000"):
        command: Command = [OURS, "compare", bench.trees(description), "-o", "out"]
        bare, full = bench.race([*command, "--no-report"], command)
        size = (full.folder / "out/report.html").stat().st_size / 1e6
        row([description, bare, full, f"{1 - bare.seconds / full.seconds:.0%}", f"{size:.1f} MB"])


def _first_tree(bench: Bench, trees: Path) -> Path:
    """A binary tree for RAxML: the set's first, with lengths, written from a node with three children."""
    first, best = bench.folder() / "first.nwk", bench.folder() / "best.nwk"
    with trees.open() as file:
        first.write_text(re.sub(r"([,)])", r":0.1\1", file.readline()))
    subprocess.run([OURS, "build", first, "-q", "--support", "none", "-o", best], check=True)
    return best


def _supports(path: Path) -> dict[int, float]:
    """Each label by a hash of its split."""
    from Bio import Phylo

    tree = Phylo.read(io.StringIO(path.read_text()), "newick")
    taxa = frozenset(leaf.name for leaf in tree.get_terminals())
    sides = ((frozenset(leaf.name for leaf in clade.get_terminals()), clade) for clade in tree.get_nonterminals()[1:])
    return {min(hash(side), hash(taxa - side)): clade.confidence for side, clade in sides}


SUITES = [release, threads, speed, greedy, others, scaling, paper, reference, report]
