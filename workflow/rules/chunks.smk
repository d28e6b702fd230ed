# What the rules of a chunked set share: their files, their settings and their sizes.

from consensus.catalogue import measures, passes, products
from consensus.catalogue.methods import SCORED
from consensus.jobs import chunk_settings

PLAN = "<results>/.cache/{name}/plan"
TREES = "<results>/.cache/{name}/trees/{chunk}"
WEIGHTS = "<results>/.cache/{name}/weights"
GROUPS = one_of([*METHOD, *(tree.name for tree in SCORED), chunk_settings.TOGETHER])
TABLES = one_of(file[:-4] for measure in measures.MEASURES for file in measure.files)
# The paper's algorithms and the long search have rules of their own. All other trees share `nominate`.
OWN_RULES = ("majority_plus", "frequency_difference", "greedy", "species")
BUILDERS = [
    tree.name
    for tree in (*METHOD.values(), *SCORED)
    if tree.module and tree.name not in OWN_RULES
]


def given(function, *wildcard_names):
    """A function of the wildcards, from one of the dataset's options and of these wildcards."""
    return lambda wildcards: function(
        DATASETS[wildcards.name].options, *map(wildcards.get, wildcard_names)
    )


def settings(*names):
    return given(lambda options: chunk_settings.settings(options, *names))


def summarising(*stages):
    return lambda w: chunk_settings.summarising(DATASETS[w.name].settings, *stages)


def path_of(option, when=lambda options: True):
    return given(lambda o: [o[option]] if o[option] and when(o) else [])


def chunk_count(wildcards):
    plan = checkpoints.split.get(name=wildcards.name).output.plan
    if ENGINE.touches and not os.path.exists(plan):  # --touch makes no file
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


def cached(wildcards, names):
    """The files that hold the results of these passes."""
    files = chunk_settings.holders(DATASETS[wildcards.name].options, names)
    return [f"<results>/.cache/{wildcards.name}/{file}" for file in files]


def results_of(names):
    """An input function, from a function of the wildcards that names passes."""
    return lambda wildcards: cached(wildcards, names(wildcards))


def needs_of(names, chunk=False):
    """An input function: all that a job needs to run these passes, on one chunk or on all chunks' parts."""

    def files(wildcards):
        options = DATASETS[wildcards.name].options
        own = [passes.described(name, options) for name in names(wildcards)]
        needs = [need for one in own for need in one.needs]
        found = {"plan": PLAN.format(**wildcards), "results": cached(wildcards, needs)}
        if "weights" in needs or not chunk:
            found["weights"] = WEIGHTS.format(**wildcards)
        if chunk and any(one.trees != "none" for one in own):
            found["trees"] = TREES.format(**wildcards)
        return found

    return unpack(files)


def settings_of(names):
    return lambda wildcards: chunk_settings.of_passes(
        DATASETS[wildcards.name].options, names(wildcards)
    )


def nominating(algorithm=None):
    return lambda wildcards: [f"candidates/{algorithm or wildcards.algorithm}"]


VERIFYING = given(chunk_settings.verifying_passes, "algorithm")
SURVEYING = given(chunk_settings.survey_passes)
SHOWN = given(chunk_settings.shown_passes)
ALL_PASSES = given(chunk_settings.all_passes)


def slots(wildcards):
    """How many chunk jobs can run at once. As a resource, it reruns nothing when it changes."""
    return chunk_settings.CLUSTER_SLOTS if ENGINE.on_cluster else ENGINE.cores


def planned(input):
    return (
        chunk_settings.planned_chunks(input.plan) if os.path.exists(input.plan) else 1
    )


def chunk_threads(wildcards, input):
    """On one machine, the cores that are left when there are fewer chunks."""
    return 1 if ENGINE.on_cluster else max(ENGINE.cores // planned(input), 1)


def chunk_bytes(wildcards, input):
    return set_bytes(wildcards) / planned(input)


def held_bytes(wildcards, input):
    """A chunk's job holds a few pieces, and the distinct clusters of all."""
    size = chunk_bytes(wildcards, input)
    return min(size, 1 << 24) + size / 10


def search(wildcards, input):
    known = os.path.exists(input.plan)
    trees, taxa = chunk_settings.planned(input.plan, "size") if known else (0, 0)
    return sizing.Search(trees, taxa, set_bytes(wildcards))
