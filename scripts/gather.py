"""Join the datasets' trees of one method, a line each."""

from pathlib import Path
from typing import TYPE_CHECKING

from consensus.jobs.log import logged
from consensus.writing.files import write_all

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0], snakemake.wildcards.method, snakemake.output):
    write_all({snakemake.output[0]: "".join(Path(path).read_text("utf-8") for path in snakemake.input)})
