rule nominate_majority_plus:
    """Run Maj_Rule_Plus on one chunk, and keep each survivor's margin."""
    input:
        plan=PLAN,
        trees=TREES,
    output:
        parts="<results>/.cache/{name}/majority_plus/nominees/{chunk}",
    log:
        "<logs>/{name}/majority_plus/nominate/{chunk}.log",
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
        passes=["candidates/majority_plus"],
    script:
        "../../scripts/run_chunk.py"


rule nominate_frequency_difference:
    """Build Frequency_Difference's forward tree for one share of the clusters."""
    input:
        plan=PLAN,
        weights=WEIGHTS,
    output:
        parts="<results>/.cache/{name}/frequency_difference/nominees/{chunk}",
    log:
        "<logs>/{name}/frequency_difference/nominate/{chunk}.log",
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
        passes=["candidates/frequency_difference"],
    script:
        "../../scripts/run_chunk.py"


rule nominate:
    """Collect what another tree builder needs from one chunk."""
    input:
        plan=PLAN,
        trees=TREES,
        weights=WEIGHTS,
    output:
        parts="<results>/.cache/{name}/{algorithm}/nominees/{chunk}",
    log:
        "<logs>/{name}/{algorithm}/nominate/{chunk}.log",
    wildcard_constraints:
        name=CHUNKED,
        algorithm="mcc|hipstr|estimate",
        chunk=r"\d+",
    conda:
        ENVIRONMENT
    threads: chunk_threads
    resources:
        mem_mb=memory(held_bytes),
        runtime=minutes(chunk_bytes),
    params:
        settings=settings(),
        passes=nominating_pass,
    script:
        "../../scripts/run_chunk.py"


rule merge_nominees:
    """Merge the chunks' parts into one tree that holds every cluster of the result."""
    input:
        plan=PLAN,
        weights=WEIGHTS,
        parts=per_chunk("<results>/.cache/{name}/{algorithm}/nominees/{chunk}"),
    output:
        "<results>/.cache/{name}/{algorithm}/candidates",
    log:
        "<logs>/{name}/{algorithm}/merge_nominees.log",
    wildcard_constraints:
        name=CHUNKED,
        algorithm="majority_plus|frequency_difference|mcc|hipstr|estimate",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(input_bytes),
        runtime=minutes(input_bytes),
    params:
        settings=settings(),
        passes=nominating_pass,
    script:
        "../../scripts/merge_chunks.py"


rule nominate_greedy:
    """Build the greedy tree from the merged weights."""
    input:
        plan=PLAN,
        weights=WEIGHTS,
    output:
        "<results>/.cache/{name}/greedy/candidates",
    log:
        "<logs>/{name}/greedy/nominate.log",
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
        passes=["candidates/greedy"],
    script:
        "../../scripts/merge_chunks.py"


rule read_reference:
    """Take the user's own tree as the candidates to score."""
    input:
        plan=PLAN,
        reference=path_of("reference"),
        taxon_map=path_of("taxon_map"),
    output:
        "<results>/.cache/{name}/reference/candidates",
    log:
        "<logs>/{name}/reference/read.log",
    wildcard_constraints:
        name=CHUNKED,
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(input_bytes),
        runtime=minutes(input_bytes),
    params:
        settings=settings("reference"),
    script:
        "../../scripts/read_reference.py"
