"""Benchmarks of the workflow."""

import re
import shlex
import subprocess
import time
from collections import defaultdict

from bench import OURS, Bench, Command, check_majority, raxml, row, table
from single_runs import RAXML_TREE, sumtrees

LARGE, MILLION, FEW = "bootstrap 10000 2000", "bootstrap 1000000 100", "bootstrap 1000 10"
PER_CHUNK = {"weigh", "nominate_majority_plus", "nominate_frequency_difference", "verify"}


def _workflow(cores: int, *config: str) -> Command:
    return [OURS, "workflow", "--cores", str(cores), "--config", *config]


def workflow(bench: Bench) -> None:
    trees = bench.trees(LARGE)
    theirs, two, one = bench.race(raxml(trees), *(_workflow(cores, f"trees={trees}") for cores in (2, 1)))
    check_majority(trees, theirs.folder / RAXML_TREE, *(two.folder / "results").glob("[fgm]*.nwk"))
    table(f"All six methods and the report, on {LARGE}", "run", "time and peak", "`--cores 2` is")
    row(["`--cores 2`", two, ""])
    for name, run in (("`--cores 1`", one), ("RAxML MR", theirs)):
        row([name, run, f"{run.seconds / two.seconds:.2f}× as fast"])


def million(bench: Bench) -> None:
    table("Millions of trees, all six methods", "input", "`--cores 2`", "largest job")
    inputs = {MILLION: bench.trees(MILLION)}
    text = bench.trees(FEW).read_bytes()
    for times in (1000, 10000):  # k grows, and the distinct clusters stay the same
        inputs[f"{FEW}, {times:,} times over"] = path = bench.folder() / "repeated.nwk"
        with path.open("wb") as file:
            file.writelines([text] * times)
    for description, path in inputs.items():
        (run,) = bench.race(_workflow(2, f"trees={path}"), repeats=1)
        row([description, f"{run.seconds:.0f} s", f"{run.megabytes:.0f} MB"])


def serial(bench: Bench) -> None:
    """On one core jobs run in turn, so the time from one's end to the next is that job's."""
    table("The serial share", "input", "chunks", "one core", "merges", "all serial work", "bound on 8 cores", "on 64")
    for description, chunk_size in ((LARGE, "auto"), (LARGE, "157"), (MILLION, "auto")):
        spent: dict[str, float] = defaultdict(float)
        command = _workflow(1, f"trees={bench.trees(description)}", f"chunk_size={chunk_size}")
        last, chunks = time.perf_counter(), 0
        with subprocess.Popen(command, cwd=bench.folder(), stderr=subprocess.PIPE, text=True) as process:
            for line in process.stderr or ():
                if finished := re.search(r"Finished jobid: \d+ \(Rule: (\w+)\)", line):
                    spent[finished[1]] += time.perf_counter() - last
                    last, chunks = time.perf_counter(), chunks + (finished[1] == "weigh")
        if process.returncode:
            raise SystemExit(f"the workflow failed on {description}")
        total = sum(spent.values())
        merges = sum(seconds for rule, seconds in spent.items() if rule.startswith("merge")) / total
        share = sum(seconds for rule, seconds in spent.items() if rule not in PER_CHUNK) / total
        bounds = (f"{1 / (share + (1 - share) / min(cores, chunks)):.1f}×" for cores in (8, 64))
        row([description, chunks, f"{total:.0f} s", f"{merges:.1%}", f"{share:.1%}", *bounds])


def datasets(bench: Bench) -> None:
    files = [bench.trees(f"bootstrap 100 50 --seed {seed}") for seed in range(1, 201)]
    listing = shlex.join(["printf", r"%s\0", *map(str, files)])
    each = ["sh", "-c", f"{listing} | xargs -0 -P 2 -n 1 {shlex.join(sumtrees('')[:-1])}"]
    pattern = f"datasets={bench.inputs}/bootstrap_100_50_seed_{{name}}.nwk"
    theirs, ours = bench.race(each, _workflow(2, pattern, "report=false"))
    table("200 datasets of 100 trees on 50 taxa, two cores", "SumTrees per file", "all six methods", "times its speed")
    row([f"{theirs.seconds:.0f} s", f"{ours.seconds:.0f} s", f"{theirs.seconds / ours.seconds:.1f}×"])
