rule select:
    """Keep the candidates that meet one method's definition, and write its tree."""
    input:
        plan=PLAN,
        weights=WEIGHTS,
        results=results_of(given(chunk_settings.shown_passes, "method")),
        fresh=watch("select"),
    output:
        result("{method}.nwk"),
        result("{method}.nex"),
    log:
        "<logs>/{name}/select/{method}.log",
    wildcard_constraints:
        name=CHUNKED,
        method=one_of(METHOD),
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
        results=results_of(ALL_PASSES),
        fresh=watch("compare"),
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
        settings=summarising(),
        measures=["set", "result"],
    script:
        "../../scripts/write_results.py"


rule summarise:
    """Summarise a set whose trees lack taxa, and so has no consensus to compare."""
    input:
        plan=PLAN,
        weights=WEIGHTS,
        results=results_of(ALL_PASSES),
        fresh=watch("summarise"),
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
        settings=summarising(),
        measures=["set", "result"],
    script:
        "../../scripts/write_results.py"


for stem in dict.fromkeys(tree.stem for tree in SCORED):

    rule:
        """Label the user's own tree, or an estimated one, with its support in the set."""
        name:
            f"score_{stem}"
        input:
            plan=PLAN,
            weights=WEIGHTS,
            results=results_of(SHOWN),
            fresh=watch(f"score_{stem}"),
        output:
            [result(f"{stem}.{ending}") for ending in products.SCORED_ENDINGS],
        log:
            f"<logs>/{{name}}/score_{stem}.log",
        wildcard_constraints:
            name=names(lambda d: d.chunked and f"{stem}.nwk" in d.files),
        localrule: True
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=memory(input_bytes),
            runtime=minutes(input_bytes),
        params:
            settings=given(chunk_settings.showing),
        script:
            "../../scripts/write_results.py"


rule tabulate:
    """Write the table of one measure."""
    input:
        plan=PLAN,
        weights=WEIGHTS,
        results=results_of(ALL_PASSES),
        fresh=watch("tabulate"),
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
        settings=summarising(),
        measures=["set", "result"],
    script:
        "../../scripts/write_results.py"


rule draw:
    """Draw one tree as a figure."""
    input:
        plan=PLAN,
        weights=WEIGHTS,
        results=results_of(SHOWN),
        taxon_table=path_of("taxon_table"),
        fresh=watch("draw"),
    output:
        result("{tree}.{ending}"),
    log:
        "<logs>/{name}/draw/{tree}.{ending}.log",
    wildcard_constraints:
        name=CHUNKED,
        tree=one_of(products.TREE_NAMES),
        ending=one_of(products.FIGURES),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(input_bytes),
        runtime=minutes(input_bytes),
    params:
        settings=given(lambda options: chunk_settings.showing(options, "drawing")),
    script:
        "../../scripts/write_results.py"


rule report:
    """Show which clades each consensus keeps, and why."""
    input:
        plan=PLAN,
        weights=WEIGHTS,
        results=results_of(ALL_PASSES),
        taxon_table=path_of("taxon_table"),
        fresh=watch("report"),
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
        settings=summarising("drawing"),
        measures=["set", "result"],
    script:
        "../../scripts/write_results.py"
