# Helpers for the rules of small datasets, and for the files that join all datasets.

from consensus.jobs.stamps import digest

MANIFEST = "<results>/.cache/.batches/{batch}"
STUDY = [dataset for dataset in DATASETS.values() if not dataset.derived]
OVERALL = overall_files(STUDY)
# A regular expression of more names than this is slow to compile, once for each output.
MANY_NAMES = 500
# `snakemake --report` embeds each file, and takes time by the square of their number.
REPORTED_DATASETS = 100


def manifest(batch):
    return in_results(f".cache/.batches/{batch}")


def declared(sets, files):
    """What Snakemake sees of these datasets: `files(dataset)`, or the manifest of its batch."""
    own = [dataset for dataset in sets if dataset.name not in BATCHES.batch_of]
    batches = dict.fromkeys(BATCHES.batch_of.get(dataset.name) for dataset in sets)
    paths = [in_results(f"{d.name}/{file}") for d in own for file in files(d)]
    return paths + [manifest(batch) for batch in batches if batch]


def final_files():
    own = declared(DATASETS.values(), lambda dataset: dataset.files)
    return own + [in_results(file) for file in OVERALL]


def with_method(method):
    return [d for d in STUDY if method in d.options["methods"]]


def in_order(sets, file, input):
    """The paths that such a job opens. A declared file may be a storage provider's local copy."""
    copies = iter(input)
    return [
        in_results(f"{d.name}/{file}") if d.name in BATCHES.batch_of else next(copies)
        for d in sets
    ]


def gathered_methods():
    """A method that no dataset has leaves its file's name free for a dataset or an input."""
    taken = {path for dataset in DATASETS.values() for path in dataset.given_inputs}
    taken |= set(map(in_results, DATASETS))
    return one_of(m for m in METHOD if in_results(f"{m}.nwk") not in taken)


def gather_inputs(wildcards):
    sets, file = with_method(wildcards.method), f"{wildcards.method}.nwk"
    if not sets:
        sys.exit(
            f"phylo-consensus: error: {in_results(file)} cannot be made, "
            f"as no dataset has {wildcards.method} among its methods"
        )
    parts = (in_results(f"{dataset.name}/{file}") for dataset in sets)
    return declared(sets, lambda d: [file]) + WATCH.gathered(in_results(file), parts)


def gathered_paths(wildcards, input):
    return in_order(with_method(wildcards.method), f"{wildcards.method}.nwk", input)


def summaries(wildcards):
    return declared(STUDY, lambda dataset: ["summary.json"])


def overview_settings(wildcards):
    return digest([*DATASETS, *summaries(wildcards), species_link()])


def species_link():
    """Where the overview's page finds the species tree, if there is one."""
    for dataset in DATASETS.values():
        if dataset.derived:
            file = "report.html" if dataset.options["report"] else "species.nwk"
            return f"{dataset.name}/{file}"


def watch_overview(files):
    paths = [in_results(file) for file in files]
    return lambda w: WATCH.job({"settings": overview_settings(w)}, summaries(w), paths)


def among(sets):
    """A wildcard constraint for these datasets. Where they are many, it names the others."""
    own = {dataset.name: None for dataset in sets}
    if len(own) <= max(MANY_NAMES, len(DATASETS) / 2):
        return one_of(own)
    others = one_of(name for name in DATASETS if name not in own)
    return f"(?!(?:{others})/)[^/.][^/]*"


def small_rules():
    """Forcing any of these makes batched datasets again."""
    return [getattr(rules, name) for name in ("batch", *SMALL_RULES)]


def small_set_inputs(wildcards):
    if wildcards.name not in DATASETS:  # `among` lets it pass
        return [f"(the config has no dataset {wildcards.name})"]
    dataset = DATASETS[wildcards.name]
    beside_batches = small_rules() if BATCHES.members else ()
    return dataset.inputs + WATCH.small(dataset, beside_batches)


def batch_inputs(wildcards):
    members = BATCHES.members[wildcards.batch]
    if ENGINE.schedules and ENGINE.runs_jobs:
        BATCHES.store()
    WATCH.batch(manifest(wildcards.batch), members, small_rules())
    paths = list(dict.fromkeys(path for dataset in members for path in dataset.inputs))
    if len(DATASETS) > MANY_NAMES and ENGINE.runs_alone:
        # The scheduler looks at every waiting input again after each job, which takes time by the
        # square of the study. No rule here makes them, and the stamps follow those that exist.
        paths = [path for path in paths if not os.path.isfile(path)]
    # These commands act on declared files alone, so the datasets' own jobs join the graph.
    reports = ENGINE.is_in(REPORT) and len(DATASETS) <= REPORTED_DATASETS
    if reports or ENGINE.is_in(DELETE):
        paths += [in_results(f"{dataset.name}/summary.json") for dataset in members]
    return paths


def batch_sizes(wildcards):
    members = BATCHES.members[wildcards.batch]
    return [sizing.text_bytes(dataset.options["trees"]) for dataset in members]


def largest_bytes(wildcards, input):
    """A batch holds one dataset at a time."""
    return sizing.streamed(max(batch_sizes(wildcards)))


def batch_bytes(wildcards, input):
    return sum(size + sizing.OVERHEAD_BYTES for size in batch_sizes(wildcards))


def nothing(wildcards, input):
    return 0


def overview_bytes(wildcards, input):
    return len(DATASETS) * sizing.ROW_BYTES
