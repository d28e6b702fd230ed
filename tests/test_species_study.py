"""`species_tree_from`: from each gene's bootstrap trees to the species tree, in one run."""

import json
import os
import random
from pathlib import Path

import pytest
from random_trees import names, newick, random_tree, variant
from running import jobs, made, results, run

from consensus.errors import InputError
from consensus.jobs.datasets import datasets

GENES = {"datasets": dict.fromkeys(["g1", "g2", "g3"], "in/{name}.nwk"), "species_tree_from": "majority_plus"}


@pytest.mark.slow
@pytest.mark.parametrize("batch_size", [1, 2])
def test_the_species_tree_follows_the_genes_and_leaves_them_alone(batch_size, here, cli):
    rng = random.Random(batch_size)
    species = random_tree(rng, names(9), "binary")

    def write(gene):
        own = variant(rng, species)
        Path(f"in/{gene}.nwk").write_text("".join(newick(variant(rng, own)) + ";\n" for _ in range(8)))
        os.utime(f"in/{gene}.nwk", (1, 1))

    def rerun(*flags, **own):
        terminal = run(
            *flags, **GENES, methods="majority_plus", burnin=1, batch_size=batch_size, species_tree_options=own
        )
        options = [f"--{key.replace('_', '-')}={value}" for key, value in own.items()]
        assert cli("species", "results/majority_plus.nwk", "-o", "direct", *options)[0] == 0
        assert results("results/species_tree") == results("direct")
        assert "phylo-consensus: warning" not in terminal
        return terminal

    Path("in").mkdir()
    for gene in GENES["datasets"]:
        write(gene)
    done = jobs(rerun(chunk_size=2))
    assert (done["weigh"], done["search_species_tree"]) == (2, 1)
    assert json.loads(Path("results/species_tree/summary.json").read_text())["trees"] == 3
    assert 'href="species_tree/report.html"' in Path("results/report.html").read_text()
    assert len(Path("results/datasets.tsv").read_text().splitlines()) == 1 + 3

    terminal = rerun(chunk_size=2, outgroup="t001")
    assert (made(terminal), jobs(terminal)["search_species_tree"]) == (["species_tree"], 0)

    write("g2")
    Path("results/majority_plus.nwk").unlink()
    assert made(rerun("--rerun-triggers", "mtime", min_support=60)) == ["g2", "species_tree"]
    write("g1")
    assert made(rerun(min_support=60)) == ["g1", "species_tree"]
    assert not jobs(rerun(min_support=60))


def test_it_inherits_only_how_trees_are_shown_and_names_the_genes_that_it_lacks():
    sets = GENES["datasets"] | {"g4": {"trees": "g4.nwk", "methods": "strict"}}
    config = GENES | {"datasets": sets, "burnin": 5, "support": "count", "outgroup": "a", "figures": "svg"}
    tree = datasets(config | {"species_tree_options": {"color_by": "x"}}, prefix="out/")["species_tree"]
    keys = "trees", "burnin", "support", "outgroup", "figures", "colour_by"
    assert [tree.options[key] for key in keys] == [["out/majority_plus.nwk"], 0, "local_posterior", ["a"], ["svg"], "x"]
    assert tree.unused == ["The species tree leaves out 'g4', whose methods lack majority_plus."]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"species_tree_from": "majorty"}, "did you mean 'majority'"),
        ({"species_tree_from": "mcc"}, "no dataset has that among its methods"),
        ({"datasets": None, "trees": "genes.nwk"}, "set species_tree: true"),
        ({"datasets": {"g1": "a.nwk", "species_tree": "b.nwk"}}, "cannot name a dataset"),
        ({"species_tree_from": None, "species_tree_options": {}}, "needs species_tree_from"),
        ({"species_tree_options": "fast"}, "must be a block of options"),
        ({"species_tree_options": {"trees": "a.nwk"}}, "'trees' does not apply here"),
        ({"species_tree_options": {"reference": "a.nwk"}}, "species_tree_options: species_tree takes the place"),
    ],
)
def test_a_wrong_config(change, message):
    with pytest.raises(InputError, match=message):
        datasets(GENES | change)
