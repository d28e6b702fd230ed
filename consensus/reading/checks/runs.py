"""What a file shows of the runs that wrote it, without parsing a tree."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from consensus.errors import listed
from consensus.reading.files.sources import Source
from consensus.reading.formats.recognise import Format
from consensus.reading.taxa.labels import decoded, unquoted
from consensus.trees.arrays import Array

_SAMPLE_NAME = re.compile(r"(gen|rep)\.\d+|state_\d+", re.I)  # MrBayes, BEAST
_STEP_HEADING = re.compile(r"(iter(ation)?|gen(eration)?|state|sample|cycle)s?", re.I)
_THETA = re.compile(rb"\)[^(),]* #\d+\.\d")  # BPP


class Runs:
    """Follows one file's trees, a batch at a time."""

    def __init__(self) -> None:
        self.several = False  # whether one run follows another
        self.mcmc = False
        self.semicolons = False  # whether a table's cells end their trees with one
        self.cut_off = False  # whether an unfinished last tree was left out
        self.weighted = False  # whether the trees' weights differ
        self.last_weights = False  # whether any stands after its tree, as PHYLIP's do
        self._first_step = self._last_step = -1
        self._first_weight: bytes | None = None

    def start(self, form: Format, row: Array, block: bytes) -> None:
        """``row`` is the scanner's, for the first tree."""
        begin, end = int(row[0]), int(row[1])
        name = unquoted(decoded(block[row[5] : row[6]]).removeprefix("\ufeff")).strip()
        step_heading = form.headings and _STEP_HEADING.fullmatch(form.headings[0])
        theta = _THETA.search(block[begin : min(end, begin + 4096)])
        self.mcmc = bool(_SAMPLE_NAME.fullmatch(name) or step_heading or theta)
        self.semicolons = block[max(begin, end - 16) : end].rstrip().endswith(b";")

    def add(self, rows: Array, block: bytes) -> None:
        """``rows`` are the scanner's."""
        steps = rows[:, 7]
        if self._first_weight is None:
            self._first_step, self._first_weight = steps[0], block[rows[0, 3] : rows[0, 4]]
        # A resumed run may step back a little, but only another run starts again.
        self.several |= bool(((np.diff(steps, prepend=self._last_step) < 0) & (steps == self._first_step)).any())
        self._last_step = steps[-1]
        if self._first_weight or (rows[:, 3] >= 0).any():
            self.last_weights |= bool((rows[:, 3] > rows[:, 0]).any())
            texts = (block[begin:end] for begin, end in rows[:, 3:5].tolist())
            self.weighted = self.weighted or any(text != self._first_weight for text in texts)

    def finish(self, source: Source, form: Format, ends: list[Any]) -> None:
        """``ends`` are the records of the first, second and last tree."""
        if "Replicate_ID" in form.headings[: form.column]:
            # RevBayes may also deal its runs' samples in turn, and then one burn-in cuts all alike.
            column = form.headings.index("Replicate_ID")
            rows = (source.read(int(tree["begin"] - tree["name_before"]), int(tree["begin"])) for tree in ends)
            first, second, last = (row.split(b"\t")[column : column + 1] for row in rows)
            self.several |= first == second != last


def burnin_warnings(runs: list[Runs], inputs: list[dict[str, Any]]) -> Iterator[str]:
    files = [(run, item["path"]) for run, item in zip(runs, inputs, strict=True)]
    if paths := [path for run, path in files if run.weighted]:
        yield (
            f"The trees in {listed(paths)} have weights, so they are no chain of samples. If they are sorted by "
            "probability, as in a .trprobs file, the burn-in cuts the best ones; leave burnin out."
        )
    if paths := [path for run, path in files if run.several]:
        yield (
            f"Several runs seem to follow each other in {listed(paths)}, but the burn-in cuts only the start of the "
            "first; give each run as a file of its own."
        )
