# A rule's outputs are fixed, so there is one rule for each list of files that the datasets ask for.
SMALL = {}
for dataset in DATASETS.values():
    if not dataset.chunked:
        SMALL.setdefault(dataset.files, []).append(dataset)
SMALL_RULES = ["small_set" + f"_{i + 1}" * (i > 0) for i in range(len(SMALL))]

# Beside batches, these rules serve only the files that are asked for by their path. The batch
# may be at work on them or done with them, so `update` keeps Snakemake from deleting them.
for rule_name, (files, sets) in zip(SMALL_RULES, SMALL.items()):

    rule:
        """Run every stage in one job, for a set that needs no chunks."""
        name:
            rule_name
        input:
            small_set_inputs,
        output:
            [update(result(f)) if BATCHES.members else result(f) for f in files],
        log:
            f"<logs>/{{name}}/{'by_path' if BATCHES.members else 'small_set'}.log",
        wildcard_constraints:
            name=among(sets),
        group:
            "small_sets"
        conda:
            ENVIRONMENT
        threads: lambda wildcards: sizing.threads(set_bytes(wildcards))
        resources:
            mem_mb=memory(streamed_bytes),
            runtime=minutes(set_bytes),
        params:
            settings=lambda wildcards: DATASETS[wildcards.name].settings,
            batched=lambda wildcards, input: bool(BATCHES.members),
        script:
            "../../scripts/small_set.py"


rule batch:
    """Run many small sets in one process, and skip those whose stamp is current."""
    input:
        batch_inputs,
    output:
        MANIFEST,
    log:
        "<logs>/batch.{batch}.log",
    wildcard_constraints:
        batch=one_of(BATCHES.members),
    conda:
        ENVIRONMENT
    threads: lambda wildcards: sizing.threads(max(batch_sizes(wildcards)))
    resources:
        mem_mb=memory(largest_bytes),
        runtime=minutes(batch_bytes),
    params:
        # The stamps hold these. Snakemake records no param that takes `input`.
        sets=lambda wildcards, input: {
            dataset.name: dataset.settings
            for dataset in BATCHES.members[wildcards.batch]
        },
    script:
        "../../scripts/batch.py"
