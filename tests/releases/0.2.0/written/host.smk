import consensus


module genes:
    pathvars:
        results="hosted",
        logs="hosted_logs",
    snakefile:
        consensus.snakefile()
    config:
        {"trees": "named.nwk", "name": "one", "taxon_pattern": "^([^|]+)", "missing_taxa": "keep", "figures": "svg"}


use rule * from genes as one_*


rule all:
    input:
        rules.one_all.input,
        expand(rules.one_tabulate.output, name="one", table="trees"),
        expand(rules.one_draw.output, name="one", tree="reference", ending="pdf"),
        expand(rules.one_score_reference.output, name="one"),
        expand(rules.one_summarise.output, name="one"),
