# What the rules of a chunked set share: their files, their settings and their sizes.

from consensus.catalogue import measures, products
from consensus.jobs import chunk_settings
from consensus.catalogue.options import ALGORITHM, ALL_METHODS, has_reference

PLAN = "<results>/.cache/{name}/plan"
TREES = "<results>/.cache/{name}/trees/{chunk}"
WEIGHTS = "<results>/.cache/{name}/weights"
GROUPS = one_of([*ALGORITHM.values(), "reference", chunk_settings.TOGETHER])
TABLES = one_of(file[:-4] for measure in measures.MEASURES for file in measure.files)
TREE_OPTIONS = (
    "reference methods threshold support lengths measures outgroup root_on".split()
)


def given(function, *wildcard_names):
    """A function of the wildcards, from one of the dataset's options and of these wildcards."""
    return lambda wildcards: function(
        DATASETS[wildcards.name].options, *map(wildcards.get, wildcard_names)
    )


def settings(*names):
    return given(lambda options: chunk_settings.settings(options, *names))


ALL_SETTINGS = given(lambda options: chunk_settings.settings(options, *options))


def path_of(option, when=lambda options: True):
    return given(lambda o: [o[option]] if o[option] and when(o) else [])


def chunk_count(wildcards):
    plan = checkpoints.split.get(name=wildcards.name).output.plan
    if workflow.touch and not os.path.exists(plan):  # --touch makes no file
        return 1
    try:
        return chunk_settings.planned_chunks(plan)
    except InputError as error:
        raise WorkflowError(str(error)) from None


def per_chunk(pattern):
    """An input function: that file of every chunk, in order."""
    return lambda wildcards: [
        pattern.format(chunk=chunk, **wildcards)
        for chunk in range(chunk_count(wildcards))
    ]


def cached(wildcards, files):
    return [f"<results>/.cache/{wildcards.name}/{file}" for file in files]


def candidates(wildcards, group=None):
    options = DATASETS[wildcards.name].options
    folders = chunk_settings.algorithms(group or wildcards.algorithm)
    if folders == ["reference"] and not options["reference"]:
        folders = ["estimate"]
    return cached(wildcards, [f"{folder}/candidates" for folder in folders])


def nominating_pass(wildcards):
    return [f"candidates/{wildcards.algorithm.replace('estimate', 'reference')}"]


def evidence_for_method(wildcards):
    group = given(chunk_settings.group_of, "method")(wildcards)
    return cached(wildcards, [f"{group}/evidence"])


def all_evidence(wildcards):
    groups = given(chunk_settings.groups)(wildcards)
    reference = candidates(wildcards, "reference") if "reference" in groups else []
    return cached(wildcards, [f"{group}/evidence" for group in groups]) + reference


def surveyed_tree(wildcards):
    """What gives the tree that a measure sets the input trees beside."""
    options = DATASETS[wildcards.name].options
    if not measures.chosen(options, "result"):
        return []
    if has_reference(options):
        return candidates(wildcards, "reference")
    return all_evidence(wildcards)


def all_results(wildcards):
    survey = ["survey"] if given(chunk_settings.survey_passes)(wildcards) else []
    return all_evidence(wildcards) + cached(wildcards, survey)


def slots(wildcards):
    """How many chunk jobs can run at once. As a resource, it reruns nothing when it changes."""
    on_cluster = workflow.remote_exec or workflow.non_local_exec
    return chunk_settings.CLUSTER_SLOTS if on_cluster else workflow.cores


def planned(input):
    return (
        chunk_settings.planned_chunks(input.plan) if os.path.exists(input.plan) else 1
    )


def chunk_threads(wildcards, input):
    """On one machine, the cores that are left when there are fewer chunks."""
    if slots(wildcards) == chunk_settings.CLUSTER_SLOTS:
        return 1
    return max(workflow.cores // planned(input), 1)


def chunk_bytes(wildcards, input):
    return set_bytes(wildcards) / planned(input)


def held_bytes(wildcards, input):
    """A chunk's job holds a few pieces, and the distinct clusters of all."""
    size = chunk_bytes(wildcards, input)
    return min(size, 1 << 24) + size / 10
