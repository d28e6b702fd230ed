"""How far the input files, as independent runs, agree on the clusters' frequencies."""

from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from consensus.catalogue.schema import asks_for
from consensus.trees.arrays import Array
from consensus.trees.context import Context, Piece
from consensus.trees.findings import Findings
from consensus.trees.records import record

WORST_ASDSF, WORST_MAXDIFF = 0.05, 0.3
PLOTTED_CLUSTERS, PLOTTED_RUNS = 3000, 20


@record
class Run:
    """The clusters in some trees of one file, by their numbers in the set's ClusterCounts."""

    source: int
    total: int
    clusters: Array
    count: Array

    def frequencies(self, clusters: Array) -> Array:
        """Those of the given clusters, which are rising."""
        result = np.zeros(len(clusters))
        _, here, there = np.intersect1d(self.clusters, clusters, assume_unique=True, return_indices=True)
        result[there] = self.count[here] / self.total
        return result


def part(context: Context, piece: Piece) -> list[Run]:
    if not _wanted(context):
        return []
    parsed, runs = piece.parsed, []
    numbers, offset = context.counts().numbers(parsed.trees), parsed.trees.offset
    weights = np.repeat(parsed.weights, np.diff(offset))
    for first, last in pairwise([0, *np.flatnonzero(np.diff(parsed.source)) + 1, len(parsed.source)]):
        own = slice(offset[first], offset[last])
        clusters, where = np.unique(numbers[own], return_inverse=True)
        count = np.zeros(len(clusters), np.int64)
        np.add.at(count, where, weights[own])
        runs.append(Run(int(parsed.source[first]), int(parsed.weights[first:last].sum()), clusters, count))
    return runs


def merge(context: Context, parts: Iterable[list[Run]]) -> Findings:
    if not _wanted(context):
        return Findings()
    size, paths = len(context.counts().count), [source["path"] for source in context.info.inputs]
    runs = list(_whole_runs(parts, size))
    if len(runs) < 2:
        warning = "The measure agreement is not used: it compares two or more files, and the trees come from one."
        return Findings(warnings=[warning] if asks_for(context.options, "agreement") else [])
    common, difference = _common(runs, size), _differences(runs, size)
    deviation = _deviations(sorted(runs, key=lambda run: paths[run.source]), common)
    values: dict[str, float | None] = dict.fromkeys(("asdsf", "msdsf", "maxdiff"))
    if len(common):
        values |= {"asdsf": np.sort(deviation).sum() / len(common), "msdsf": deviation.max()}
    if size:
        values["maxdiff"] = difference.max()
    values = {name: None if value is None else float(f"{value:.10g}") for name, value in values.items()}
    shown = ", ".join(f"{name} {'undefined' if value is None else f'{value:.6f}'}" for name, value in values.items())
    reason = "" if len(common) else " No cluster reaches 0.10 in any run."
    disagree = (values["asdsf"] or 0) > WORST_ASDSF or (values["maxdiff"] or 0) > WORST_MAXDIFF
    warning = (
        f"The runs disagree (asdsf above {WORST_ASDSF} or maxdiff above {WORST_MAXDIFF}), so they may not have "
        "converged. Run them longer, or raise burnin."
    )
    return Findings(
        summary={"agreement": values},
        page=_page(runs[:PLOTTED_RUNS], paths, common, difference[common]),
        notes=[f"Agreement of {len(runs):,} runs: {shown}.{reason}"],
        warnings=[warning] if disagree else [],
    )


def _wanted(context: Context) -> bool:
    """Files of gene trees or bootstraps are no runs of a chain, unless the user says so."""
    chains = all(source["mcmc"] for source in context.info.inputs)
    return bool(asks_for(context.options, "agreement") or context.options["burnin"] or chains)


def _whole_runs(parts: Iterable[list[Run]], size: int) -> Iterator[Run]:
    """One Run per file. The parts are in tree order, so those of a file are adjacent."""
    for source, group in groupby((run for part in parts for run in part), lambda run: run.source):
        total, count = 0, np.zeros(size, np.int64)
        for run in group:
            total += run.total
            count[run.clusters] += run.count
        if total:
            clusters = np.flatnonzero(count)
            yield Run(source, total, clusters, count[clusters])


def _common(runs: list[Run], size: int) -> Array:
    """The clusters with a frequency of at least 0.10 in some run."""
    common = np.zeros(size, bool)
    for run in runs:
        common[run.clusters[run.count >= -(-run.total // 10)]] = True
    return np.flatnonzero(common)


def _differences(runs: list[Run], size: int) -> Array:
    """Each cluster's largest difference in frequency between two runs."""
    highest, lowest, holders = np.zeros(size), np.ones(size), np.zeros(size, np.int32)
    for run in runs:
        frequency = run.count / run.total
        highest[run.clusters] = np.maximum(highest[run.clusters], frequency)
        lowest[run.clusters] = np.minimum(lowest[run.clusters], frequency)
        holders[run.clusters] += 1
    return highest - np.where(holders == len(runs), lowest, 0)


def _deviations(runs: list[Run], clusters: Array) -> Array:
    """The sample standard deviation of each cluster's frequencies, by Welford's updates."""
    mean, squares = np.zeros((2, len(clusters)))
    for seen, run in enumerate(runs, 1):
        frequency = run.frequencies(clusters)
        step = frequency - mean
        mean += step / seen
        squares += step * (frequency - mean)
    return np.sqrt(squares / (len(runs) - 1))


def _page(runs: list[Run], paths: list[str], clusters: Array, difference: Array) -> dict[str, Any]:
    """The points of the report's plot. Of too many, an even choice from the most disputed to the least."""
    frequencies = np.array([run.frequencies(clusters) for run in runs])
    order = np.lexsort([*frequencies, -difference])
    chosen = order[np.linspace(0, len(order) - 1, min(len(order), PLOTTED_CLUSTERS)).round().astype(int)]
    return {"runs": [paths[run.source] for run in runs], "frequencies": frequencies[:, chosen].round(4).tolist()}
