rule select:
    """Keep the candidates that meet one method's definition, and write its tree."""
    input:
        plan=PLAN,
        weights=WEIGHTS,
        evidence=evidence_for_method,
    output:
        result("{method}.nwk"),
        result("{method}.nex"),
    log:
        "<logs>/{name}/select/{method}.log",
    wildcard_constraints:
        name=CHUNKED,
        method=one_of(METHODS),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(input_bytes),
        runtime=minutes(input_bytes),
    params:
        settings=select_settings,
    script:
        "../../scripts/select_tree.py"


rule compare:
    """Compare the consensus types, cluster by cluster and pair by pair."""
    input:
        unpack(all_evidence),
        plan=PLAN,
        weights=WEIGHTS,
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
        settings=settings(*DEFINITIONS),
    script:
        "../../scripts/compare.py"


rule summarise:
    """Summarise a set whose trees lack taxa, and so has no consensus to compare."""
    input:
        unpack(all_evidence),
        plan=PLAN,
        weights=WEIGHTS,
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
        settings=settings(*DEFINITIONS),
    script:
        "../../scripts/compare.py"


rule score_reference:
    """Label the user's own tree with its support in the set."""
    input:
        unpack(all_evidence),
        plan=PLAN,
        weights=WEIGHTS,
    output:
        [result(file) for file in REFERENCE_FILES],
    log:
        "<logs>/{name}/score_reference.log",
    wildcard_constraints:
        name=names(lambda d: d.chunked and d.references),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(input_bytes),
        runtime=minutes(input_bytes),
    params:
        settings=settings("reference", "methods", "threshold", "support", "outgroup"),
    script:
        "../../scripts/score_reference.py"


rule report:
    """Show which clades each consensus keeps, and why."""
    input:
        unpack(all_evidence),
        plan=PLAN,
        weights=WEIGHTS,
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
        settings=settings(*DEFINITIONS),
    script:
        "../../scripts/report.py"
