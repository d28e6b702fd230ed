"""The time that a figure takes. For 1,000 taxa to PDF, the target is 1.5 times the last release's, in either layout."""

import re
from itertools import product
from xml.etree import ElementTree

from bench import OURS, Bench, agree, build, row, table

STARTS = {"svg": b"<?xml", "pdf": b"%PDF", "png": b"\x89PNG"}


def figures(bench: Bench, sizes: tuple[int, ...] = (100, 1000)) -> None:
    table("A figure of the greedy tree of 100 trees, on one thread", "taxa", "Newick", *map(str.upper, STARTS))
    for taxa in sizes:
        command = build(bench.trees(f"bootstrap 100 {taxa} --lengths"), "greedy", 1)
        plain, *drawn = bench.race(command, *([*command, "-o", f"tree.{ending}"] for ending in STARTS))
        for run, (ending, start) in zip(drawn, STARTS.items(), strict=True):
            agree((run.folder / f"tree.{ending}").read_bytes().startswith(start), f"tree.{ending} is another format")
        shown = {text.text for text in ElementTree.parse(drawn[0].folder / "tree.svg").iterfind(".//{*}text")}
        names = set(re.findall(r"[(,]([^(),:]+)", (plain.folder / "stdout").read_text()))
        agree(len(names) == taxa and names <= shown, "the names in the figure and in the tree")
        row([f"{taxa:,}", plain, *drawn])


def layouts(bench: Bench, taxa: int = 1000) -> None:
    table(f"A PDF of {taxa:,} taxa, on one thread", "figure", "time and peak", "of the last release's time")
    trees = bench.trees(f"bootstrap 100 {taxa} --lengths")
    old, new = ([*build(trees, "greedy", 1, program), "-o", "tree.pdf"] for program in (bench.release, OURS))
    looks = list(product(("rectangular", "circular"), ("methods", "paper")))
    runs = bench.race(old, *([*new, "--layout", layout, "--style", style] for layout, style in looks))
    for name, run in zip(["last release", *map(", ".join, looks)], runs, strict=True):
        agree((run.folder / "tree.pdf").read_bytes().startswith(STARTS["pdf"]), f"{name} gives no PDF")
        row([name, run, f"{run.seconds / runs[0].seconds:.2f}×"])


SUITES = [figures, layouts]
