# A rule's outputs are fixed, so there is one rule for each list of files that the datasets ask for.
SMALL = [dataset for dataset in DATASETS.values() if not dataset.chunked]
FILE_LISTS = list(dict.fromkeys(dataset.files for dataset in SMALL))

for number, files in enumerate(FILE_LISTS, 1):

    rule:
        """Run every stage in one job, for a set that needs no chunks."""
        name:
            "small_set" if number == 1 else f"small_set_{number}"
        input:
            lambda wildcards: DATASETS[wildcards.name].inputs,
        output:
            [result(file) for file in files],
        log:
            "<logs>/{name}/small_set.log",
        wildcard_constraints:
            name=one_of(dataset.name for dataset in SMALL if dataset.files == files),
        group:
            "small_sets"
        conda:
            ENVIRONMENT
        threads: lambda wildcards: sizing.threads(set_bytes(wildcards))
        resources:
            mem_mb=memory(streamed_bytes),
            runtime=minutes(set_bytes),
        params:
            settings=settings(*DEFINITIONS),
        script:
            "../../scripts/small_set.py"
