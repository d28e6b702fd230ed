rule select:
    """Keep the candidates that meet one method's definition, and write its tree."""
    input:
        plan=PLAN,
        weights=WEIGHTS,
        results=evidence_for_method,
    output:
        result("{method}.nwk"),
        result("{method}.nex"),
    log:
        "<logs>/{name}/select/{method}.log",
    wildcard_constraints:
        name=CHUNKED,
        method=one_of(ALL_METHODS),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(input_bytes),
        runtime=minutes(input_bytes),
    params:
        settings=given(chunk_settings.selecting, "method"),
    script:
        "../../scripts/write_results.py"


rule compare:
    """Compare the consensus types, cluster by cluster and pair by pair."""
    input:
        plan=PLAN,
        weights=WEIGHTS,
        results=all_results,
    output:
        result("summary.json"),
        result("clusters.tsv"),
        result("comparison.tsv"),
    log:
        "<logs>/{name}/compare.log",
    wildcard_constraints:
        name=names(lambda d: d.chunked and d.options["methods"]),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(input_bytes),
        runtime=minutes(input_bytes),
    params:
        settings=ALL_SETTINGS,
        measures=["set", "result"],
    script:
        "../../scripts/write_results.py"


rule summarise:
    """Summarise a set whose trees lack taxa, and so has no consensus to compare."""
    input:
        plan=PLAN,
        weights=WEIGHTS,
        results=all_results,
    output:
        result("summary.json"),
    log:
        "<logs>/{name}/summarise.log",
    wildcard_constraints:
        name=names(lambda d: d.chunked and not d.options["methods"]),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(input_bytes),
        runtime=minutes(input_bytes),
    params:
        settings=ALL_SETTINGS,
        measures=["set", "result"],
    script:
        "../../scripts/write_results.py"


rule score_reference:
    """Label the user's own tree, or the estimate, with its support in the set."""
    input:
        plan=PLAN,
        weights=WEIGHTS,
        results=all_evidence,
    output:
        [result(file) for file in products.REFERENCE_FILES],
    log:
        "<logs>/{name}/score_reference.log",
    wildcard_constraints:
        name=names(lambda d: d.chunked and has_reference(d.options)),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(input_bytes),
        runtime=minutes(input_bytes),
    params:
        settings=settings(*TREE_OPTIONS),
    script:
        "../../scripts/write_results.py"


rule tabulate:
    """Write the table of one measure."""
    input:
        plan=PLAN,
        weights=WEIGHTS,
        results=all_results,
    output:
        result("{table}.tsv"),
    log:
        "<logs>/{name}/tabulate/{table}.log",
    wildcard_constraints:
        name=CHUNKED,
        table=TABLES,
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(input_bytes),
        runtime=minutes(input_bytes),
    params:
        settings=ALL_SETTINGS,
        measures=["set", "result"],
    script:
        "../../scripts/write_results.py"


rule draw:
    """Draw one tree as a figure."""
    input:
        plan=PLAN,
        weights=WEIGHTS,
        results=all_evidence,
    output:
        result("{tree}.{ending}"),
    log:
        "<logs>/{name}/draw/{tree}.{ending}.log",
    wildcard_constraints:
        name=CHUNKED,
        tree=one_of([*ALL_METHODS, "reference"]),
        ending="svg|pdf|png",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(input_bytes),
        runtime=minutes(input_bytes),
    params:
        settings=settings(*TREE_OPTIONS),
    script:
        "../../scripts/write_results.py"


rule report:
    """Show which clades each consensus keeps, and why."""
    input:
        plan=PLAN,
        weights=WEIGHTS,
        results=all_results,
    output:
        result("report.html"),
    log:
        "<logs>/{name}/report.log",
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
        settings=ALL_SETTINGS,
        measures=["set", "result"],
    script:
        "../../scripts/write_results.py"
