"""Count one chunk's support for, and conflict with, the candidates."""

from typing import TYPE_CHECKING

from consensus.jobs.chunked import Jobs
from consensus.jobs.log import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0], snakemake.wildcards.name, snakemake.output):
    jobs = Jobs(snakemake.params.settings, snakemake.input.plan)
    files, wildcards = snakemake.input, snakemake.wildcards
    jobs.verify(
        wildcards.algorithm, int(wildcards.chunk), files.candidates, files.trees, files.weights, snakemake.output[0]
    )
