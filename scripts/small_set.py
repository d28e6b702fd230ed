"""Run every stage for a set that needs no chunks."""

from typing import TYPE_CHECKING

from consensus.jobs.chunked import small_set
from consensus.jobs.log import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0], snakemake.wildcards.name, snakemake.output) as say:
    comparison = small_set(snakemake.wildcards.name, snakemake.params.settings, snakemake.threads, snakemake.output[0])
    say(comparison.messages())
