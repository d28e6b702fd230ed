rule nominate_majority_plus:
    """Run Maj_Rule_Plus on one chunk, and keep each survivor's margin."""
    input:
        needs_of(nominating("majority_plus"), chunk=True),
        fresh=watch("nominate_majority_plus"),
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
        passes=nominating("majority_plus"),
    script:
        "../../scripts/run_chunk.py"


rule nominate_frequency_difference:
    """Build Frequency_Difference's forward tree for one shard of the clusters."""
    input:
        needs_of(nominating("frequency_difference"), chunk=True),
        fresh=watch("nominate_frequency_difference"),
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
        passes=nominating("frequency_difference"),
    script:
        "../../scripts/run_chunk.py"


rule nominate:
    """Collect what another tree builder needs from one chunk."""
    input:
        needs_of(nominating(), chunk=True),
        fresh=watch("nominate"),
    output:
        parts="<results>/.cache/{name}/{algorithm}/nominees/{chunk}",
    log:
        "<logs>/{name}/{algorithm}/nominate/{chunk}.log",
    wildcard_constraints:
        name=CHUNKED,
        algorithm=one_of([*BUILDERS, "species"]),
        chunk=r"\d+",
    conda:
        ENVIRONMENT
    threads: chunk_threads
    resources:
        mem_mb=memory(held_bytes),
        runtime=minutes(chunk_bytes),
    params:
        settings=settings(),
        passes=nominating(),
    script:
        "../../scripts/run_chunk.py"


rule merge_nominees:
    """Merge the chunks' parts into one tree that holds every cluster of the result."""
    input:
        needs_of(nominating()),
        parts=per_chunk("<results>/.cache/{name}/{algorithm}/nominees/{chunk}"),
        fresh=watch("merge_nominees"),
    output:
        "<results>/.cache/{name}/{algorithm}/candidates",
    log:
        "<logs>/{name}/{algorithm}/merge_nominees.log",
    wildcard_constraints:
        name=CHUNKED,
        algorithm=one_of(["majority_plus", "frequency_difference", *BUILDERS]),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(input_bytes),
        runtime=minutes(input_bytes),
    params:
        settings=settings(),
        passes=nominating(),
    script:
        "../../scripts/merge_chunks.py"


rule nominate_greedy:
    """Build the greedy tree from the merged weights."""
    input:
        needs_of(nominating("greedy")),
        fresh=watch("nominate_greedy"),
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
        passes=nominating("greedy"),
    script:
        "../../scripts/merge_chunks.py"


rule search_species_tree:
    """Search for the tree that shows the most of the genes' quartets, from the distance estimate."""
    input:
        needs_of(nominating("species")),
        parts=per_chunk("<results>/.cache/{name}/species/nominees/{chunk}"),
        fresh=watch("search_species_tree"),
    output:
        "<results>/.cache/{name}/species/candidates",
    log:
        "<logs>/{name}/species/search.log",
    wildcard_constraints:
        name=CHUNKED,
    conda:
        ENVIRONMENT
    threads: lambda wildcards, input: search(wildcards, input).threads
    resources:
        mem_mb=lambda w, input, attempt: search(w, input).memory_mb(attempt),
        runtime=lambda w, input, attempt: search(w, input).minutes(attempt),
    params:
        settings=settings(),
        passes=nominating("species"),
    script:
        "../../scripts/merge_chunks.py"


rule read_reference:
    """Take the user's own tree as the candidates to score."""
    input:
        plan=PLAN,
        reference=path_of("reference"),
        taxon_map=path_of("taxon_map"),
        fresh=watch("read_reference"),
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
