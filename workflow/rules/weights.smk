checkpoint split:
    """Find where each tree stands, and plan the chunks."""
    input:
        sources=given(lambda options: options["trees"]),
        reference=path_of(
            "reference", lambda o: chunk_settings.splitting(o)["reference"]
        ),
        taxon_map=path_of("taxon_map"),
        fresh=watch("split", reads=True),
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
        chunks=slots,
    params:
        settings=given(chunk_settings.splitting),
        # For an early error alone, so it reruns nothing: Snakemake records no param that takes `input`.
        limited=lambda w, input: measures.limited(DATASETS[w.name].options),
    script:
        "../../scripts/split_trees.py"


rule weigh:
    """Parse one chunk, and count its clusters by Day passes."""
    input:
        plan=PLAN,
        text="<results>/.cache/{name}/text",
        sources=given(lambda options: options["trees"]),
        fresh=watch("weigh"),
    output:
        trees=TREES,
        parts="<results>/.cache/{name}/tables/{chunk}",
    log:
        "<logs>/{name}/weigh/{chunk}.log",
    wildcard_constraints:
        name=CHUNKED,
        chunk=r"\d+",
    conda:
        ENVIRONMENT
    threads: chunk_threads
    resources:
        mem_mb=memory(held_bytes),
        runtime=minutes(chunk_bytes),
    params:
        settings=settings(),
        passes=["weights"],
    script:
        "../../scripts/run_chunk.py"


rule merge_weights:
    """Merge the chunks' tables into the weight of every distinct cluster."""
    input:
        plan=PLAN,
        parts=per_chunk("<results>/.cache/{name}/tables/{chunk}"),
        fresh=watch("merge_weights"),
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
        passes=["weights", "frequent"],
    script:
        "../../scripts/merge_chunks.py"
