"""Add up the chunks' figures for the candidates."""

from typing import TYPE_CHECKING

from consensus.jobs.chunked import Jobs
from consensus.jobs.log import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0], snakemake.wildcards.name, snakemake.output):
    jobs = Jobs(snakemake.params.settings, snakemake.input.plan)
    files = snakemake.input
    jobs.merge_evidence(
        snakemake.wildcards.algorithm, files.candidates, files.parts, files.weights, snakemake.output[0]
    )
