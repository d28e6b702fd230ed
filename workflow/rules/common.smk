import os
import re
import sys

from snakemake.io import IOFile
from snakemake.utils import min_version

import consensus
from consensus.errors import InputError
from consensus.jobs import sizing
from consensus.jobs.batches import Batches, batch_size
from consensus.jobs.datasets import datasets, overall_files, protect_inputs
from consensus.jobs.as_typed import Typed
from consensus.jobs.watch import Watch, has_storage, runs_alone, uses_conda

if has_storage(workflow):
    min_version(
        "9.21.1"
    )  # before it, a storage provider is handed "<results>" as it is

EMBEDDED = workflow.modifier.base_snakefile is not None
RESULTS = workflow.pathvars.apply("<results>")
try:
    TYPED = Typed(workflow.configfiles, workflow.config_settings.config_args)
    DATASETS = datasets(TYPED.restore(config), EMBEDDED)
    protect_inputs(DATASETS, RESULTS)
    BATCHES = Batches(
        DATASETS.values(),
        batch_size(config, EMBEDDED, has_storage(workflow)),
        RESULTS,
        workflow.resource_settings.cores,
    )
except InputError as error:
    sys.exit(f"phylo-consensus: error in the config: {error}")
if config.get("batch_size") not in (None, "auto", 1) and not BATCHES.members:
    logger.warning(
        "warning: batch_size is not used: every set is large or has a chunk_size, and so runs in chunks."
    )
WATCH = Watch(workflow, RESULTS, IOFile)
for dataset in DATASETS.values():
    for note in dataset.notes:
        logger.info(f"{dataset.name}: {note}")

# Jobs need the installed package, which no new environment would have. So they stay in the
# one that Snakemake runs in, conda's or not. The file lists what such an environment needs.
if os.path.isdir(os.path.join(sys.prefix, "conda-meta")):
    ENVIRONMENT = sys.prefix
else:
    ENVIRONMENT = None if uses_conda(workflow) else "../envs/consensus.yaml"

CAPTIONS = {
    "nwk": "tree",
    "nex": "annotated_tree",
    "svg": "figure",
    "pdf": "figure",
    "png": "figure",
    "{ending}": "figure",
    "{table}.tsv": "table",
    "trees.tsv": "input_trees",
    "rogues.tsv": "rogues",
    "clusters.tsv": "clusters",
    "comparison.tsv": "comparison",
    "summary.json": "summary",
    "report.html": "report",
    "reference.nwk": "reference",
    "reference.tsv": "reference_table",
    "reference.collapsed.nwk": "reference_collapsed",
}


def one_of(words):
    return "|".join(map(re.escape, words)) or "(?!)"


def names(test):
    """A wildcard constraint: the datasets that pass the test."""
    return one_of(name for name, dataset in DATASETS.items() if test(dataset))


CHUNKED = names(lambda dataset: dataset.chunked)


def result(file):
    """A file of a dataset's folder, with its place in `snakemake --report`."""
    caption = CAPTIONS.get(file) or CAPTIONS.get(file.rpartition(".")[2], "table")
    return report(
        f"<results>/{{name}}/{file}",
        caption=f"../report/{caption}.rst",
        category="Consensus trees",
        labels={"dataset": "{name}", "file": file},
    )


def watch(*cached):
    """An input function that adds no file, but forces a dataset's jobs where a record is lost."""

    def look(wildcards):
        paths = (path.format(name=wildcards.name) for path in cached)
        paths = [path.replace("<results>", RESULTS) for path in paths]
        WATCH.dataset(DATASETS[wildcards.name], *paths)
        return []

    return look


# How many bytes a job works on, as functions of its wildcards and inputs.


def set_bytes(wildcards, input=None):
    return sizing.text_bytes(DATASETS[wildcards.name].options["trees"])


def streamed_bytes(wildcards, input):
    return sizing.streamed(set_bytes(wildcards))


def input_bytes(wildcards, input):
    """Arrays take about three times the room of the text that they came from."""
    return sizing.text_bytes(input) / 3


def memory(size):
    return lambda wildcards, input, attempt: sizing.memory_mb(
        size(wildcards, input), attempt
    )


def minutes(size):
    return lambda wildcards, input, attempt: sizing.minutes(
        size(wildcards, input), attempt
    )
