rule all:
    input:
        final_files(),
    localrule: True


rule gather:
    """Join the datasets' trees of one method, in name order."""
    input:
        gather_inputs,
    output:
        report(
            "<results>/{method}.nwk",
            caption="../report/gathered.rst",
            category="All datasets",
            labels={"file": "{method}.nwk"},
        ),
    log:
        "<logs>/gather.{method}.log",
    wildcard_constraints:
        method=gathered_methods(),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(nothing),
        runtime=minutes(nothing),
    params:
        trees=gathered_paths,
    # No script, as Python would take ten times as long to start as this takes to run.
    shell:
        r"printf '%s\0' {params.trees:q} | xargs -0 cat -- >{output:q} 2>{log:q}"


# Where no dataset wants a report, the page is made only if it is asked for by its path.
if "report.html" in OVERALL:
    OVERVIEWS = {"overview": ["report.html", "datasets.tsv"]}
else:
    OVERVIEWS = {"overview": ["datasets.tsv"], "overview_page": ["report.html"]}

for rule_name, files in OVERVIEWS.items():

    rule:
        """List all datasets in a table and on one page."""
        name:
            rule_name
        input:
            sources=summaries,
            fresh=watch_overview(files),
        output:
            [
                report(
                    f"<results>/{file}",
                    caption=f"../report/{'overview' if 'html' in file else 'datasets'}.rst",
                    category="All datasets",
                    labels={"file": file},
                )
                for file in files
            ],
        log:
            f"<logs>/{rule_name}.log",
        localrule: True
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=memory(overview_bytes),
            runtime=minutes(overview_bytes),
        params:
            settings=overview_settings,
            summaries=lambda w, input: in_order(STUDY, "summary.json", input),
            species=species_link(),
        script:
            "../../scripts/overview.py"
