"""Write some files of a chunked set's results folder."""

from typing import TYPE_CHECKING

from consensus.jobs.chunked import JobRun
from consensus.jobs.log import logged
from consensus.output.folder import write_files

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0], snakemake.wildcards.name, snakemake.output) as say:
    run = JobRun(snakemake.params.settings, dict(snakemake.input.items()), snakemake.threads)
    of, unused = (snakemake.params.get(name, ()) for name in ("measures", "unused"))
    comparison = run.compare(snakemake.wildcards.name, run.options, of, unused)
    of_figures = write_files(comparison, list(snakemake.output))
    summary = snakemake.output[0].endswith("summary.json")
    say(comparison.messages() if summary else [f"warning: {warning}" for warning in of_figures])
