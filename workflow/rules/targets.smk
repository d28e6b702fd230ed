rule all:
    input:
        FINAL_FILES,
    localrule: True


rule gather:
    """Join the datasets' trees of one method, in name order."""
    input:
        trees_of_method,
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
        method=one_of(METHODS),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(input_bytes),
        runtime=minutes(input_bytes),
    params:
        settings={"version": consensus.__version__},
    script:
        "../../scripts/gather.py"


rule overview:
    """List all datasets on one page."""
    input:
        [f"<results>/{name}/summary.json" for name in DATASETS],
    output:
        report(
            "<results>/report.html",
            caption="../report/overview.rst",
            category="All datasets",
            labels={"file": "report.html"},
        ),
    log:
        "<logs>/overview.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(input_bytes),
        runtime=minutes(input_bytes),
    params:
        settings={"version": consensus.__version__},
    script:
        "../../scripts/overview.py"
