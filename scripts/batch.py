"""Run many small sets in one process."""

from os.path import dirname
from typing import TYPE_CHECKING

from consensus.jobs.log import logged
from consensus.jobs.small import batch

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0], f"batch {snakemake.wildcards.batch}", snakemake.output) as say:
    batch(snakemake.params.sets, snakemake.threads, snakemake.output[0], dirname(snakemake.log[0]), say)
