"""Benchmarks of the reader, through the method that does least beside it."""

import re

from bench import Bench, agree, build, row, table

MAIN = "bootstrap 1000 2000"


def reading(bench: Bench) -> None:
    table("Reading, as `build -m strict` on one thread", "input", "the release", "now", "times its speed")
    for description in (MAIN, f"{MAIN} --lengths"):
        trees = bench.trees(description)
        then, now = runs = bench.race(build(trees, "strict", 1, bench.release), build(trees, "strict", 1))
        agree(len({(run.folder / "stdout").read_text() for run in runs}) == 1, f"the release, on {description}")
        row([description, then, now, f"{then.seconds / now.seconds:.2f}×"])


def renaming(bench: Bench) -> None:
    table(
        f"Turning leaves into taxa, on {MAIN} and one thread", "leaves", "option", "with", "without", "times the time"
    )
    trees, folder = bench.trees(MAIN), bench.folder()
    with trees.open() as lines, (folder / "per_gene").open("w") as per_gene, (folder / "other").open("w") as other:
        for gene, line in enumerate(lines):
            per_gene.write(re.sub(r"(?<=\d)(?=[,)])", f"|g{gene}", line))
            other.write(line.replace("t", "s"))
    (folder / "map").write_text("".join(f"s{number}\tt{number}\n" for number in re.findall(r"t(\d+)", line)))
    cases = [
        ("named alike in all trees", "other", "--taxon-map", str(folder / "map")),
        ("named per gene", "per_gene", "--taxon-pattern", "^([^|]+)"),
    ]
    for leaves, file, *option in cases:
        runs = bench.race([*build(folder / file, "majority_plus", 1), *option], build(trees, "majority_plus", 1))
        agree(len({(run.folder / "stdout").read_text() for run in runs}) == 1, option[0])
        row([leaves, f"`{option[0]}`", *runs, f"{runs[0].seconds / runs[1].seconds:.2f}×"])


SUITES = [reading, renaming]
