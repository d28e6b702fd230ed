checkpoint split:
    """Find where each tree stands, and plan the chunks."""
    input:
        trees=lambda wildcards: DATASETS[wildcards.name].options["trees"],
        reference=lambda wildcards: DATASETS[wildcards.name].split_references,
    output:
        plan=PLAN,
        text="<results>/.cache/{name}/text",
    log:
        "<logs>/{name}/split.log",
    wildcard_constraints:
        name=CHUNKED,
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(streamed_bytes),
        runtime=minutes(set_bytes),
    params:
        settings=settings(),
    script:
        "../../scripts/split_trees.py"


rule weigh:
    """Parse one chunk, and count its clusters by Day passes."""
    input:
        plan=PLAN,
        text="<results>/.cache/{name}/text",
        trees=lambda wildcards: DATASETS[wildcards.name].options["trees"],
    output:
        trees="<results>/.cache/{name}/trees/{chunk}",
        table="<results>/.cache/{name}/tables/{chunk}",
    log:
        "<logs>/{name}/weigh/{chunk}.log",
    wildcard_constraints:
        name=CHUNKED,
        chunk=r"\d+",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(chunk_bytes),
        runtime=minutes(chunk_bytes),
    params:
        settings=settings(),
    script:
        "../../scripts/weigh.py"


rule merge_weights:
    """Merge the chunks' tables into the weight of every distinct cluster."""
    input:
        plan=PLAN,
        tables=per_chunk("<results>/.cache/{name}/tables/{chunk}"),
    output:
        WEIGHTS,
    log:
        "<logs>/{name}/merge_weights.log",
    wildcard_constraints:
        name=CHUNKED,
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(input_bytes),
        runtime=minutes(input_bytes),
    params:
        settings=settings(),
    script:
        "../../scripts/merge_weights.py"
