"""The time that a figure takes. The target is under 5 s for 1,000 taxa, for the whole command."""

import re
from xml.etree import ElementTree

from bench import Bench, agree, build, row, table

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


SUITES = [figures]
