import consensus


module trees:
    pathvars:
        results="hosted",
        logs="hosted_logs",
    snakefile:
        consensus.snakefile()
    config:
        {"trees": "copied.nwk", "name": "one", "methods": ["majority_plus"], "report": False}


use rule * from trees exclude weigh as one_*


use rule weigh from trees as one_weigh with:
    resources:
        mem_mb=700,


module genes:
    pathvars:
        results="hosted_genes",
        logs="hosted_logs/genes",
    snakefile:
        consensus.snakefile()
    config:
        {"datasets": dict.fromkeys(["boot", "run"], "copied.nwk"), "methods": "greedy"}


use rule * from genes as genes_*


rule all:
    input:
        rules.one_all.input,
        expand(rules.one_select.output, name="one", method="loose"),
        expand(rules.one_compare.output, name="one"),
        expand(rules.genes_small_set.output, name="boot"),
        expand(rules.genes_gather.output, method="greedy"),
        rules.genes_overview.output,


rule copy:
    input:
        "boot.nwk",
    output:
        "copied.nwk",
    shell:
        "cp {input} {output}"
