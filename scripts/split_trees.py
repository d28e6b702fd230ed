"""Index a set's trees and plan its chunks."""

from typing import TYPE_CHECKING

from consensus.jobs.chunked import split
from consensus.jobs.log import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0], snakemake.wildcards.name, snakemake.output):
    files, out = dict(snakemake.input.items()), snakemake.output
    split(snakemake.params.settings, files, out.plan, out.text, snakemake.resources.chunks, snakemake.threads)
