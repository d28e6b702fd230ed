"""Benchmarks on a posterior sample of dated trees with rates."""

import math
import re
import shutil
import subprocess
import sys
from pathlib import Path

from bench import OURS, Bench, Command, agree, row, table

TREES, TAXA = 10_000, 500


def sample(bench: Bench, trees: int) -> Path:
    """The input, made on first use."""
    path = bench.inputs / f"{bench.time_generator.stem}_{trees}_{TAXA}.trees"
    if not path.exists():
        bench.inputs.mkdir(parents=True, exist_ok=True)
        with path.with_suffix(".partial").open("w") as file:
            subprocess.run([sys.executable, bench.time_generator, str(trees), str(TAXA)], stdout=file, check=True)
        path.with_suffix(".partial").rename(path)
    return path


def _build(trees: Path, method: str = "hipstr") -> Command:
    return [OURS, "build", trees, "-m", method, "--lengths", "median_height", "-o", "out.nex"]


def _same_figures(ours: Path, theirs: Path) -> bool:
    """Whether the nodes of two trees have the same heights and rates, in any order."""
    for key in ("height", "rate_median"):
        a, b = (sorted(map(float, re.findall(rf"[&,]{key}=([^,\]]+)", path.read_text()))) for path in (ours, theirs))
        if not a or len(a) != len(b) or not all(math.isclose(x, y, abs_tol=1e-9) for x, y in zip(a, b, strict=True)):
            return False
    return True


def _credibility(tree: Path, key: str) -> float:
    """Programs break ties differently, so their trees need only be equally credible."""
    return sum(math.log(float(value)) for value in re.findall(rf"[&,]{key}=([^,\]]+)", tree.read_text()))


def treeannotator(bench: Bench) -> None:
    trees = sample(bench, TREES)
    # Its launcher allows Java 1 GB, which is too little.
    rival = ["env", "_JAVA_OPTIONS=-Xmx8g", "treeannotator", "-heights", "median", str(trees), "out.nex"]
    (theirs,) = bench.race(rival, repeats=1)
    hipstr, mcc, ccd0 = bench.race(*(_build(trees, method) for method in ("hipstr", "mcc", "ccd0")))
    agree(_same_figures(mcc.folder / "out.nex", theirs.folder / "out.nex"), "the MCC tree and TreeAnnotator's")
    table(f"Median heights and rates of {TREES:,} trees on {TAXA} taxa", "run", "time and peak", "times its speed")
    row(["TreeAnnotator", theirs, "1×"])
    if sumt := shutil.which("sumt"):
        flags = ["-q", "--hip", "--cladeheight", "--ci", "0.95", "--basename", "out"]
        (peer,) = bench.race([sumt, *flags, trees], repeats=1)
        a, b = _credibility(hipstr.folder / "out.nex", "posterior"), _credibility(peer.folder / "out.hip", "clade_cred")
        agree(a < 0 and math.isclose(a, b, rel_tol=1e-5), "the credibility of the HIPSTR tree and of sumt's")
        row(["`sumt --hip`, without rates", peer, f"{theirs.seconds / peer.seconds:.1f}×"])
    for name, run in (("hipstr", hipstr), ("mcc", mcc), ("ccd0", ccd0)):
        row([name, run, f"{theirs.seconds / run.seconds:.1f}×"])


def long_chain(bench: Bench) -> None:
    table("Ten times the posterior sample", "run", f"{TREES:,} trees", f"{10 * TREES:,} trees", "times as long")
    samples = [sample(bench, trees) for trees in (TREES, 10 * TREES)]
    workflow: Command = (OURS, "workflow", "--cores", "2", "--config", "methods=hipstr", "lengths=median_height")
    built = bench.race(*map(_build, samples))
    flowed = bench.race(*([*workflow, f"trees={trees}"] for trees in samples), repeats=1)
    for one, other in zip(built, flowed, strict=True):
        paths = (one.folder / "out.nex", next(other.folder.glob("results/*/hipstr.nex")))
        a, b = (re.findall(r"(?:height|rate)_95%_HPD=\{.*?\}", path.read_text()) for path in paths)
        agree(len(a) > TAXA and a == b, "the intervals of `build` and of the workflow")
    for name, (short, long) in (("`build`", built), ("the workflow", flowed)):
        row([name, short, long, f"{long.seconds / short.seconds:.1f}×"])


SUITES = [treeannotator, long_chain]
