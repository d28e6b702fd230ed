import os
import re
import sys

from snakemake.utils import min_version

from consensus.catalogue.bundle import workflow_file
from consensus.catalogue.methods import METHOD
from consensus.errors import InputError
from consensus.jobs import sizing
from consensus.jobs.as_typed import Typed
from consensus.jobs.batches import Batches, batch_size
from consensus.jobs.datasets import datasets, overall_files, protect_inputs
from consensus.jobs.engine import DELETE, REPORT, Engine
from consensus.jobs.job import stamped
from consensus.jobs.watch import Watch

ENGINE = Engine(workflow, config)
# Before this version, a storage provider is handed "<results>" as it is.
if ENGINE.has_storage:
    min_version("9.21.1")

try:
    TYPED = Typed(ENGINE.config_files, ENGINE.config_arguments)
    DATASETS = datasets(TYPED.restore(config), ENGINE.embedded, ENGINE.prefix)
    protect_inputs(DATASETS, ENGINE.results)
    BATCH_SIZE = batch_size(config, ENGINE.embedded, ENGINE.has_storage)
    BATCHES = Batches(
        DATASETS.values(),
        1 if ENGINE.faults else BATCH_SIZE,
        ENGINE.results,
        ENGINE.given_cores,
    )
except InputError as error:
    sys.exit(f"phylo-consensus: error in the config: {error}")
if ENGINE.faults:
    logger.warning(
        f"warning: this Snakemake differs from those that phylo-consensus knows ({ENGINE.faults[0]}). "
        "Batches are turned off, so a large study is slower. The results are the same."
    )
elif BATCH_SIZE not in ("auto", 1) and not BATCHES.members:
    logger.warning(
        "warning: batch_size is not used: every set is large or has a chunk_size, and so runs in chunks."
    )
if ENGINE.has_storage and ENGINE.schedules:
    logger.warning(
        "warning: the contents of a storage provider's files cannot be checked before jobs run, so times decide "
        "what is current. After putting an older file in an input's place, use --forceall."
    )
ENGINE.start_jobs_warm(globals())
WATCH = Watch(ENGINE, DATASETS)
for dataset in DATASETS.values():
    for note in dataset.notes:
        logger.info(f"{dataset.name}: {note}")

# Jobs need the installed package, which no new environment would have. So they stay in the
# one that Snakemake runs in, conda's or not. The file lists what such an environment needs.
if os.path.isdir(os.path.join(sys.prefix, "conda-meta")):
    ENVIRONMENT = sys.prefix
else:
    ENVIRONMENT = None if ENGINE.uses_conda else "../envs/consensus.yaml"

# A result's caption is report/<file>.rst, or else one for its kind of file.
OWN_CAPTIONS = os.listdir(workflow_file("report"))
CAPTIONS = {"nwk": "tree", "nex": "annotated_tree", "tsv": "table"}
CAPTIONS |= dict.fromkeys(["svg", "pdf", "png", "{ending}"], "figure")


def one_of(words):
    return "|".join(map(re.escape, words)) or "(?!)"


def names(test):
    """A wildcard constraint: the datasets that pass the test."""
    return one_of(name for name, dataset in DATASETS.items() if test(dataset))


CHUNKED = names(lambda dataset: dataset.chunked)


def result(file):
    """A file of a dataset's folder, with its place in `snakemake --report`."""
    general = CAPTIONS.get(file.rpartition(".")[2], "result")
    caption = file if f"{file}.rst" in OWN_CAPTIONS else general
    return report(
        f"<results>/{{name}}/{file}",
        caption=f"../report/{caption}.rst",
        category="Consensus trees",
        labels={"dataset": "{name}", "file": file},
    )


def in_results(path):
    return ENGINE.prefix + path


def watch(rule_name, reads=False):
    """An input function for a chunked set's rule, which has its job run unless the stamp is current."""

    def look(wildcards):
        own = getattr(rules, rule_name)
        settings = {
            name: value(wildcards) if callable(value) else value
            for name, value in stamped(own.params).items()
        }
        outputs = [str(path).format(**wildcards) for path in own.output]
        dataset = DATASETS[wildcards.name]
        needed = dataset.given_inputs if reads else ()
        return WATCH.job(settings, dataset.inputs, outputs, needed)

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
