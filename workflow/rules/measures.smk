rule verify:
    """Count one chunk's support, conflict and rivals for each candidate, with its other measures."""
    input:
        needs_of(VERIFYING, chunk=True),
        fresh=watch("verify"),
    output:
        parts="<results>/.cache/{name}/{algorithm}/verified/{chunk}",
    log:
        "<logs>/{name}/{algorithm}/verify/{chunk}.log",
    wildcard_constraints:
        name=CHUNKED,
        algorithm=GROUPS,
        chunk=r"\d+",
    conda:
        ENVIRONMENT
    threads: chunk_threads
    resources:
        mem_mb=memory(held_bytes),
        runtime=minutes(chunk_bytes),
    params:
        settings=settings_of(VERIFYING),
        passes=VERIFYING,
    script:
        "../../scripts/run_chunk.py"


rule merge_evidence:
    """Add up the chunks' counts and measures."""
    input:
        needs_of(VERIFYING),
        parts=per_chunk("<results>/.cache/{name}/{algorithm}/verified/{chunk}"),
        fresh=watch("merge_evidence"),
    output:
        "<results>/.cache/{name}/{algorithm}/evidence",
    log:
        "<logs>/{name}/{algorithm}/merge_evidence.log",
    wildcard_constraints:
        name=CHUNKED,
        algorithm=GROUPS,
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(input_bytes),
        runtime=minutes(input_bytes),
    params:
        settings=settings_of(VERIFYING),
        passes=VERIFYING,
    script:
        "../../scripts/merge_chunks.py"


rule survey:
    """Compute one chunk's part of the measures of the whole set."""
    input:
        needs_of(SURVEYING, chunk=True),
        fresh=watch("survey"),
    output:
        parts="<results>/.cache/{name}/surveyed/{chunk}",
    log:
        "<logs>/{name}/survey/{chunk}.log",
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
        settings=settings_of(SURVEYING),
        passes=SURVEYING,
    script:
        "../../scripts/run_chunk.py"


rule merge_survey:
    """Finish the measures of the whole set."""
    input:
        needs_of(SURVEYING),
        parts=per_chunk("<results>/.cache/{name}/surveyed/{chunk}"),
        fresh=watch("merge_survey"),
    output:
        "<results>/.cache/{name}/survey",
    log:
        "<logs>/{name}/merge_survey.log",
    wildcard_constraints:
        name=CHUNKED,
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(input_bytes),
        runtime=minutes(input_bytes),
    params:
        settings=settings_of(SURVEYING),
        passes=SURVEYING,
    script:
        "../../scripts/merge_chunks.py"
