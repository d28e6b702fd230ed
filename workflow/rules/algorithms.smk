rule nominate_majority_plus:
    """Run Maj_Rule_Plus on one chunk, and keep each survivor's margin."""
    input:
        plan=PLAN,
        trees="<results>/.cache/{name}/trees/{chunk}",
    output:
        "<results>/.cache/{name}/majority_plus/nominees/{chunk}",
    log:
        "<logs>/{name}/majority_plus/nominate/{chunk}.log",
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
        "../../scripts/nominate_majority_plus.py"


rule nominate_frequency_difference:
    """Build Frequency_Difference's forward tree for one share of the clusters."""
    input:
        plan=PLAN,
        weights=WEIGHTS,
    output:
        "<results>/.cache/{name}/frequency_difference/nominees/{chunk}",
    log:
        "<logs>/{name}/frequency_difference/nominate/{chunk}.log",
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
        "../../scripts/nominate_frequency_difference.py"


rule merge_nominees:
    """Merge the chunks' trees into one that holds every cluster of the result."""
    input:
        plan=PLAN,
        nominees=per_chunk("<results>/.cache/{name}/{algorithm}/nominees/{chunk}"),
    output:
        "<results>/.cache/{name}/{algorithm}/candidates",
    log:
        "<logs>/{name}/{algorithm}/merge_nominees.log",
    wildcard_constraints:
        name=CHUNKED,
        algorithm="majority_plus|frequency_difference",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(input_bytes),
        runtime=minutes(input_bytes),
    params:
        settings=settings(),
    script:
        "../../scripts/merge_nominees.py"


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
    script:
        "../../scripts/nominate_greedy.py"


rule read_reference:
    """Take the user's own tree as the candidates to score."""
    input:
        plan=PLAN,
        reference=lambda wildcards: DATASETS[wildcards.name].references,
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


rule verify:
    """Count one chunk's support, conflict and rivals for each candidate."""
    input:
        plan=PLAN,
        candidates="<results>/.cache/{name}/{algorithm}/candidates",
        trees="<results>/.cache/{name}/trees/{chunk}",
        weights=WEIGHTS,
    output:
        "<results>/.cache/{name}/{algorithm}/verified/{chunk}",
    log:
        "<logs>/{name}/{algorithm}/verify/{chunk}.log",
    wildcard_constraints:
        name=CHUNKED,
        algorithm=one_of([*ALGORITHM.values(), "reference"]),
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
        "../../scripts/verify.py"


rule merge_evidence:
    """Add up the chunks' figures."""
    input:
        plan=PLAN,
        candidates="<results>/.cache/{name}/{algorithm}/candidates",
        parts=per_chunk("<results>/.cache/{name}/{algorithm}/verified/{chunk}"),
        weights=WEIGHTS,
    output:
        "<results>/.cache/{name}/{algorithm}/evidence",
    log:
        "<logs>/{name}/{algorithm}/merge_evidence.log",
    wildcard_constraints:
        name=CHUNKED,
        algorithm=one_of([*ALGORITHM.values(), "reference"]),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(input_bytes),
        runtime=minutes(input_bytes),
    params:
        settings=settings(),
    script:
        "../../scripts/merge_evidence.py"
