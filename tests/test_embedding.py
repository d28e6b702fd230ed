"""The workflow as a module of another."""

import csv
import shutil
import sys

import pytest
from definitions import edges, labels
from running import CHECKOUT, SNAKEMAKE, execute, jobs

import consensus

SPECIES = [sys.executable, "-m", "consensus", "species", "--quiet"]


@pytest.mark.slow
def test_the_gene_tree_workflow(here, program):
    program("iqtree2")
    host = here / "gene_trees"
    host.mkdir()
    shutil.copy(CHECKOUT / "examples/simulate.py", here)
    for name in ("Snakefile", "config.yaml"):
        shutil.copy(CHECKOUT / "examples/gene_trees" / name, host)
    done = jobs(execute(SNAKEMAKE, cwd=host))
    assert (done["bootstrap"], done["consensus_small_set"], done["consensus_search_species_tree"]) == (4, 4, 1)
    assert {rule.split("_")[0] for rule in done} == {"simulate", "bootstrap", "consensus"}

    genes = [consensus.read_trees(host / f"bootstraps/gene{i}.ufboot", min_length=0.00001) for i in (1, 2, 3, 4)]
    gathered = host / "results/frequency_difference.nwk"
    assert gathered.read_text().split() == [consensus.frequency_difference(trees).to_newick() for trees in genes]
    species = host / "results/species_tree"
    tree = execute([*SPECIES, gathered, "--min-support", "10"])
    assert (species / "species.nwk").read_text() == tree
    assert len(edges(tree)[-1][0]) == 12
    assert len(labels((species / "species.collapsed.nwk").read_text(), rooted=False)) > 3
    assert "<svg" in (species / "species.svg").read_text()
    rows = csv.DictReader((species / "trees.tsv").read_text().splitlines(), delimiter="\t")
    assert [row["taxa"] for row in rows] == ["10"] * 4
    assert jobs(execute(SNAKEMAKE, cwd=host)) == {}


HOST = """
import consensus

config["burnin"] = "the host's own"

module trees:
    snakefile: consensus.snakefile()
    config: {"trees": "later.nwk"}

use rule * from trees as consensus_*

rule split:
    output: "config.txt"
    run:
        open(output[0], "w").write(repr(config))
"""


@pytest.mark.slow
def test_a_host_keeps_its_own_spelling_of_the_results_folder(here):
    (here / "later.nwk").write_text("((a,b),c,d);")
    host = HOST.replace("    config: {", '    pathvars: results="./out/"\n    config: {"methods": "strict", ')
    (here / "Snakefile").write_text(host + '\nrule all:\n    input: "./out//later/strict.nwk"\n')
    assert jobs(execute([*SNAKEMAKE, "all"]))["consensus_select"] == 1
    assert not jobs(execute([*SNAKEMAKE, "all"]))


def test_a_module_leaves_the_hosts_default_target_config_and_rule_names_alone(here):
    (here / "Snakefile").write_text(HOST)
    assert jobs(execute(SNAKEMAKE)) == {"split": 1}
    assert (here / "config.txt").read_text() == repr({"burnin": "the host's own"})
