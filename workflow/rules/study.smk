# Helpers for the rules of small datasets, and for the files that join all datasets.

MANIFEST = "<results>/.cache/.batches/{batch}"
OVERALL = overall_files(DATASETS.values())
# A regular expression of more names than this is slow to compile, once for each output.
MANY_NAMES = 500
# `snakemake --report` embeds each file, and takes time by the square of their number.
REPORTED_DATASETS = 100


def manifest(batch):
    return f"{RESULTS}/.cache/.batches/{batch}"


def declared(sets, files):
    """What Snakemake sees of these datasets: `files(dataset)`, or the manifest of its batch."""
    own = [dataset for dataset in sets if dataset.name not in BATCHES.batch_of]
    batches = dict.fromkeys(BATCHES.batch_of.get(dataset.name) for dataset in sets)
    paths = [f"{RESULTS}/{d.name}/{file}" for d in own for file in files(d)]
    return paths + [manifest(batch) for batch in batches if batch]


def final_files():
    sets = DATASETS.values()
    files = declared(sets, lambda dataset: dataset.files)
    files += [f"{RESULTS}/{file}" for file in OVERALL]
    # These commands act on declared files alone.
    flags = {word.partition("=")[0] for word in sys.argv}
    reports = flags & {"--report", "--reporter"} and "--report-after-run" not in flags
    if "--delete-all-output" in flags or (reports and len(sets) <= REPORTED_DATASETS):
        files += [f"{RESULTS}/{name}/summary.json" for name in BATCHES.batch_of]
    return files


def with_method(method):
    return [d for d in DATASETS.values() if method in d.options["methods"]]


def sources(sets, file, *outputs):
    """The inputs of a job that joins these datasets' `file` into `outputs`."""
    for output in outputs:
        WATCH.overall(output, [dataset.name for dataset in sets])
    return declared(sets, lambda dataset: [file])


def in_order(sets, file, input):
    """The paths that such a job opens. A declared file may be a storage provider's local copy."""
    copies = iter(input)
    return [
        f"{RESULTS}/{d.name}/{file}" if d.name in BATCHES.batch_of else next(copies)
        for d in sets
    ]


def gather_inputs(wildcards):
    file = f"{wildcards.method}.nwk"
    return sources(with_method(wildcards.method), file, file)


def gathered_paths(wildcards, input):
    sets = with_method(wildcards.method)
    return in_order(sets, f"{wildcards.method}.nwk", input) or [os.devnull]


def among(sets):
    """A wildcard constraint for these datasets. Where they are many, it names the others."""
    own = {dataset.name: None for dataset in sets}
    if len(own) <= max(MANY_NAMES, len(DATASETS) / 2):
        return one_of(own)
    others = one_of(name for name in DATASETS if name not in own)
    return f"(?!(?:{others})/)[^/.][^/]*"


def small_rules():
    """Forcing any of these makes batched datasets again."""
    proxies = (getattr(rules, name, None) for name in ("batch", *SMALL_RULES))
    return [proxy.rule for proxy in proxies if proxy]


def small_set_inputs(wildcards):
    if wildcards.name not in DATASETS:  # `among` lets it pass
        return [f"(the config has no dataset {wildcards.name})"]
    dataset = DATASETS[wildcards.name]
    if BATCHES.members:
        WATCH.member(dataset, small_rules())
    else:
        WATCH.dataset(dataset)
    return dataset.inputs


def batch_inputs(wildcards):
    members = BATCHES.members[wildcards.batch]
    if WATCH.runs_jobs:
        BATCHES.store()
    WATCH.batch(manifest(wildcards.batch), members, small_rules())
    paths = dict.fromkeys(path for dataset in members for path in dataset.inputs)
    if len(DATASETS) > MANY_NAMES and runs_alone(workflow):
        # The scheduler looks at every waiting input again after each job, which takes time by the
        # square of the study. No rule here makes them, and the stamps follow those that exist.
        return [path for path in paths if not os.path.isfile(path)]
    return list(paths)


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
