"""Making inputs, timing whole processes, and checking that answers agree."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from statistics import median

Command = Sequence[str | Path]
BIN = Path(sys.executable).parent
OURS = BIN / "phylo-consensus"
CHECKOUT = Path(__file__).resolve().parents[1]
RELEASE = "0102014"
SHORT_SECONDS, MOST_ROUNDS = 15, 15


@dataclass(frozen=True)
class Timing:
    seconds: float
    megabytes: float  # the peak of the largest process
    folder: Path  # where its last run worked; its standard output is in `stdout`

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


class Bench:
    def __init__(
        self,
        generator: Path,
        time_generator: Path,
        gene_generator: Path,
        repeats: int,
        inputs: Path,
        scratch: Path,
        data: Path | None,
    ) -> None:
        self.generator, self.time_generator, self.gene_generator = generator, time_generator, gene_generator
        self.inputs, self.repeats, self.scratch = inputs, repeats, scratch
        self.data = data  # a folder of public tree sets

    @cached_property
    def release(self) -> Path:
        """The command of the last release, which is installed from its commit on first use."""
        folder = CHECKOUT / "build" / f"release-{RELEASE}"
        if not (folder / "bin/phylo-consensus").exists():
            subprocess.run([sys.executable, "-m", "venv", folder], check=True)
            subprocess.run([folder / "bin/pip", "install", "--quiet", f"git+{CHECKOUT.as_uri()}@{RELEASE}"], check=True)
        return folder / "bin/phylo-consensus"

    def trees(self, description: str) -> Path:
        """The input for arguments such as "bootstrap 1000 2000 --lengths", made on first use."""
        return self._made(self.generator, description)

    def genes(self, description: str) -> Path:
        """The same for gene trees, such as "500 200 --ils 5 --missing 0.5"."""
        return self._made(self.gene_generator, description, self.gene_generator.stem)

    def _made(self, generator: Path, description: str, *prefix: str) -> Path:
        path = self.inputs / ("_".join([*prefix, *description.replace("--", "").split()]) + ".nwk")
        if not path.exists():
            self.inputs.mkdir(parents=True, exist_ok=True)
            with path.with_suffix(".partial").open("w") as file:
                subprocess.run([sys.executable, generator, *description.split()], stdout=file, check=True)
            path.with_suffix(".partial").rename(path)
        return path

    def folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.scratch))

    def race(self, *commands: Command, repeats: int | None = None) -> list[Timing]:
        """Medians. The commands take turns, so that a change in the machine's load meets them all.

        Short runs vary most, so without ``repeats`` they go on for a while.
        """
        rounds: list[list[Timing]] = []
        until = time.perf_counter() + (0 if repeats else SHORT_SECONDS)
        while len(rounds) < (repeats or self.repeats) or (time.perf_counter() < until and len(rounds) < MOST_ROUNDS):
            rounds.append([self._once(command) for command in commands])
        return [
            Timing(median(run.seconds for run in runs), max(run.megabytes for run in runs), runs[-1].folder)
            for runs in zip(*rounds, strict=True)
        ]

    def _once(self, command: Command) -> Timing:
        folder = self.folder()
        with (folder / "stdout").open("w") as out, (folder / "stderr").open("w") as errors:
            began = time.perf_counter()
            process = subprocess.Popen(command, cwd=folder, stdout=out, stderr=errors)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - began
        process.returncode = status
        if status:
            raise SystemExit(f"{' '.join(map(str, command))} failed:\n{(folder / 'stderr').read_text()[-2000:]}")
        shutil.rmtree(folder / "results/.cache", ignore_errors=True)
        return Timing(seconds, usage.ru_maxrss * 1024 / 1e6, folder)


def build(trees: Path, method: str, threads: int, program: Path = OURS) -> Command:
    return [program, "build", trees, "-m", method, "--threads", str(threads)]


def raxml(trees: Path, kind: str = "MR") -> Command:
    return ["raxmlHPC", "-m", "GTRCAT", "-J", kind, "-z", trees, "-n", "x"]


def topology(*paths: Path, method: str = "strict", rooting: str = "unrooted") -> bytes:
    # In another process: a child's peak memory starts at its parent's, so this one stays small.
    options = ["-q", "-m", method, "--rooting", rooting, "--support", "none", "--lengths", "none"]
    return subprocess.check_output([OURS, "build", *paths, *options])


def agree(same: bool, what: str) -> None:
    if not same:
        raise SystemExit(f"the answers differ: {what}")


def check_majority(trees: Path, theirs: Path, *ours: Path, rooting: str = "unrooted") -> None:
    """Their tree is our majority tree, and each of our more resolved trees holds all of it."""
    expected = topology(theirs, rooting=rooting)
    agree(topology(trees, method="majority", rooting=rooting) == expected, f"{theirs.name} on {trees.name}")
    for path in ours:
        agree(topology(theirs, path, rooting=rooting) == expected, f"a result on {trees.name} lacks a majority split")


def table(title: str, *headings: str) -> None:
    print(f"\n### {title}\n")
    row(headings)
    row(["---"] * len(headings))


def row(cells: Iterable[object]) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
