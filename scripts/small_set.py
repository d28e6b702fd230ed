"""Run every stage for a set that needs no chunks."""

from os.path import dirname
from typing import TYPE_CHECKING

from consensus.jobs import small
from consensus.jobs.log import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

job = snakemake.wildcards.name, snakemake.params.settings, snakemake.threads, dirname(snakemake.output[0])
if snakemake.params.batched:
    small.member(*job, snakemake.log[0])
else:
    with logged(snakemake.log[0], snakemake.wildcards.name, snakemake.output) as say:
        say(small.small_set(*job, snakemake.input))
