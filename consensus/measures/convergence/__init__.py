"""Whether there are enough trees: the effective sample size, each clade's standard error, and the close calls.

Only the trees that an ESS or the map needs leave their piece, so the cost does not grow with a run's length.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from consensus.errors import counted, listed
from consensus.measures.convergence.ess import FEWEST_TREES, effective_size
from consensus.measures.convergence.plots import MAPPED_TREES, Plots, Sampled, evenly
from consensus.measures.distances.pairs import Numberer, Pairs
from consensus.trees.arrays import Array, Forest, offsets
from consensus.trees.context import Context, Piece
from consensus.trees.evidence import Evidence
from consensus.trees.findings import Findings
from consensus.trees.records import record

LONGEST_RUN = 5_000
LOW_ESS = 200
MRBAYES = re.compile(r"\.t(\.(gz|bz2|xz))?$")


@record
class Chosen:
    """Some trees of a piece. Each has its file, its number there, and what it was chosen for."""

    trees: Forest
    source: Array
    number: Array
    for_ess: Array
    for_map: Array


class Run(NamedTuple):
    path: str
    trees: int
    ess: float | None

    @property
    def label(self) -> str:
        return "no ESS" if self.ess is None else f"ESS {_shown(self.ess)}"


def part(context: Context, piece: Piece) -> Chosen:
    info, parsed = context.info, piece.parsed
    place = parsed.first + np.arange(len(parsed.trees))
    in_file, length = place - offsets(info.used)[parsed.source], np.array(info.used)[parsed.source]
    for_ess = evenly(in_file, length, LONGEST_RUN) & np.array(_are_runs(context))[parsed.source]
    for_map = evenly(place, info.trees, MAPPED_TREES)
    kept = np.flatnonzero(for_ess | for_map)
    trees = Forest.of([parsed.trees[j] for j in kept.tolist()])
    return Chosen(trees, parsed.source[kept], parsed.number[kept], for_ess[kept], for_map[kept])


def merge(context: Context, parts: Iterable[Chosen]) -> Findings:
    info, numbered, is_run, runs = context.info, Numberer(len(context.info.taxa)), _are_runs(context), []
    plots = Plots(context, numbered) if context.wants("plots") else None
    for source, group in groupby(_sampled(parts, numbered), lambda tree: tree.source):
        trees, path = list(group), info.inputs[source]["path"]
        if is_run[source]:
            ess = effective_size(Pairs.of([tree.clusters for tree in trees if tree.for_ess]))
            runs.append(Run(path, info.used[source], ess and _rounded(ess)))
        if plots:
            plots.add_file(trees, runs[-1].label if is_run[source] else "independent")
    independent = info.trees - sum(run.trees for run in runs)
    ess = _rounded(min(independent + sum(sorted(run.ess or run.trees for run in runs)), info.trees))
    return Findings(
        summary={"convergence": {"ess": ess, "runs": [run.ess for run in runs]}},
        page=plots.page() if plots else {},
        notes=list(_notes(runs, ess, info.trees, independent)),
        warnings=list(_warnings(runs)),
    )


def derive(context: Context, evidence: Evidence) -> Findings:
    of_set: Findings = context.result("convergence")
    total, ess = context.info.total, of_set.summary["convergence"]["ess"]
    share = evidence.count / total
    columns = {"standard_error": np.sqrt(share * (1 - share) / ess)}
    if evidence.rival_count is not None:
        columns["close_call"] = is_close_call(evidence.count, evidence.rival_count, total, ess)
    return replace(of_set, columns=columns, page={})  # a lone tree, too, tells the ESS


def is_close_call(count: Array, rival_count: Array, total: int, ess: float) -> Array:
    """|p − r| < 2 √((p + r − (p − r)²) / m), without a root or a division, which would blur the boundary.

    >>> is_close_call(np.array([55, 60, 100]), np.array([45, 40, 0]), 100, 100).tolist()
    [True, False, False]
    """
    return np.square(count - rival_count, dtype=float) * (ess + 4) < 4.0 * total * (count + rival_count)


def _are_runs(context: Context) -> list[bool]:
    """Trees that are wrongly taken for a run lose little. The reverse would hide a low ESS, so a name is enough."""
    burnin = context.options["burnin"]
    return [bool(burnin or source["mcmc"] or MRBAYES.search(source["path"])) for source in context.info.inputs]


def _sampled(parts: Iterable[Chosen], numbered: Numberer) -> Iterator[Sampled]:
    for chosen in parts:
        columns = (chosen.source, chosen.number, chosen.for_ess, chosen.for_map)
        yield from map(Sampled, numbered(chosen.trees), *(column.tolist() for column in columns))


def _rounded(value: float) -> float:
    return float(f"{value:.10g}")


def _notes(runs: list[Run], ess: float, trees: int, independent: int) -> Iterator[str]:
    if runs:
        where = f" in {counted(len(runs), 'run')}" * (not independent)
        yield f"The effective sample size (ESS) is {_shown(ess)}, from {counted(trees, 'tree')}{where}."
    if independent:
        which = f"The {counted(independent, 'tree')} of the other files" if runs else "The trees"
        yield f"{which} count as independent, as nothing shows an MCMC sample. If they are one, set burnin."
    if paths := [run.path for run in runs if run.trees > LONGEST_RUN]:
        yield f"Thinned {listed(paths)} evenly to {LONGEST_RUN:,} trees for the ESS."
    if paths := [run.path for run in runs if run.ess is None and run.trees >= FEWEST_TREES]:
        yield (
            f"A run of one topology has no ESS, and counts with all its trees: {listed(paths)}. Either the data leave "
            "no doubt, or the chain is stuck; a second run would tell."
        )


def _warnings(runs: list[Run]) -> Iterator[str]:
    if low := [run for run in runs if run.ess is not None and run.ess < LOW_ESS]:
        worst = sorted((run.ess or 0, run.path) for run in low)[:4]
        named = ", ".join(f"{_shown(ess)} in {path!r}" for ess, path in worst)
        more = f", and {counted(len(low) - len(worst), 'more run')}" if len(low) > len(worst) else ""
        yield f"The effective sample size is below {LOW_ESS}: {named}{more}. Run the chain longer, or raise burnin."
    if paths := [run.path for run in runs if run.trees < FEWEST_TREES]:
        yield (
            f"A run of fewer than {FEWEST_TREES} trees is too short for an ESS: {listed(paths)}. Its trees count as "
            "independent, so the standard errors may be too small; run the chain longer, or lower burnin."
        )


def _shown(ess: float) -> str:
    """Rounded down, so that an ESS below the bound never reads as the bound.

    >>> _shown(199.97), _shown(1000.0)
    ('199.9', '1,000')
    """
    return f"{int(ess * 10) / 10:,.1f}".removesuffix(".0")
