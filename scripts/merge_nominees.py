"""Merge the chunks' trees into an algorithm's candidates."""

from typing import TYPE_CHECKING

from consensus.jobs.chunked import Jobs
from consensus.jobs.log import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0], snakemake.wildcards.name, snakemake.output):
    jobs = Jobs(snakemake.params.settings, snakemake.input.plan)
    jobs.merge_nominees(snakemake.wildcards.algorithm, snakemake.input.nominees, snakemake.output[0])
