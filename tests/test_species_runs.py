"""The species tree from its files to the results, and beside ASTRAL."""

import json
import random
import re
import subprocess
import sys
from functools import partial

import pytest
from definitions import clusters, edges, labels, leaves, normal
from random_trees import names, random_tree, renamed, rerooted, shuffled, stream, text
from running import results, run
from test_gene_tree_runs import rows, simulated

import consensus
from consensus.algorithms.species_tree import scores, search
from consensus.algorithms.species_tree._quartet_table import QuartetTable
from consensus.reading.taxa import taxon_set

FOUR = "((a,b),(c,d));"


def splits(path):
    return set(labels(path.read_text(), False))


def generated(shared, arguments):
    return subprocess.check_output([sys.executable, shared / "tools/make_gene_trees.py", *arguments.split()])


def quartets(folder):
    return json.loads((folder / "summary.json").read_text())["quartets"]


@pytest.mark.parametrize("n", [12, 52])
def test_the_tree_is_the_same_for_any_order_chunks_threads_and_vectors(n, monkeypatch):
    monkeypatch.setattr(search, "MOST_TRIALS", 6)
    rng = random.Random(n)
    genes = [random_tree(rng, names(n), "binary")] * 2 + simulated(rng, n, 2, 3)[2]  # with many ties
    weights = [rng.randint(1, 3) for _ in genes]
    repeats = [rerooted(rng, shuffled(rng, x)) for x, weight in zip(genes, weights, strict=True) for _ in range(weight)]
    rng.shuffle(repeats)
    weighted = consensus.species_tree(stream(genes, weights), threads=1)
    monkeypatch.setattr(scores, "QuartetTable", partial(QuartetTable, path="portable"))
    assert consensus.species_tree(stream(repeats), threads=3, chunk_size=2).to_newick() == weighted.to_newick()


def test_the_command_prints_posteriors_and_coalescent_lengths(cli, here):
    (here / "genes.nwk").write_text(FOUR * 6 + "((a,c),(b,d));" * 3 + "((a,d),(b,c));")
    status, tree, messages = cli("species", "genes.nwk")
    assert "60.00% of the genes' resolved quartets, for a score of 6." in messages and "on 0 of its 1 inner" in messages
    posterior, length = map(float, re.fullmatch(r"\(a,b,\(c,d\)(.+):(.+)\);\n", tree).groups())
    assert (status, round(posterior, 4), round(length, 4)) == (0, 0.8629, 0.383)
    assert cli("species", "genes.nwk", "--no-report", "-o", "out")[0] == 0
    assert quartets(here / "out") == {"score": 6, "normalised": 0.6}
    (row,) = rows(here / "out/species.tsv")
    assert [row[key] for key in ("q1", "q2", "q3", "q2_taxa", "discordant_1_taxa")] == [
        "0.6",
        "0.3",
        "0.1",
        *["b,d"] * 2,
    ]


@pytest.mark.slow
@pytest.mark.parametrize("chunk_size", [15, None])
def test_the_workflow_gives_the_commands_files(cli, here, chunk_size):
    rng = random.Random(3)
    _, species, genes = simulated(rng, 14, 40, 3)
    genes[20:] = [renamed(gene, {name: (name, name) for name in rng.sample(leaves(gene), 2)}) for gene in genes[20:]]
    (here / "genes.nwk").write_text(text(genes))
    run(trees="genes.nwk", species_tree=True, chunk_size=chunk_size, report=False)
    assert cli("species", "genes.nwk", "--no-report", "-o", "out")[0] == 0
    assert results("results/genes") == results("out")
    assert quartets(here / "results/genes") == quartets(here / "out")
    assert splits(here / "out/species.nwk") == clusters(species, False)


@pytest.mark.parametrize(
    ("genes", "flags", "message"),
    [
        ("(a,b,c);(b,c,d);", [], "no gene has four species"),
        ("((a,a),(b,c));(b,c,d);", [], "no gene has four species"),
        (FOUR * 2 + "((e,f),(g,h));", [], r"2 groups with no tree in common: \('a', .*\); \('e', "),
        (FOUR + "((e,f),(g,h));(a,e,f);", [], "2 groups with no gene of four or more species in common"),
        ("(a,b,c,d,e,f,g,h,i);", [], "more than 8 taxa, the limit"),
        ("(a,b,c,d,e,f,g,h,i);", ["--missing-taxa", "error"], "more than 8 taxa, the limit"),
    ],
)
def test_what_gives_no_species_tree(cli, here, monkeypatch, genes, flags, message):
    monkeypatch.setattr(taxon_set, "MAX_ESTIMATE_TAXA", 8)
    (here / "genes.nwk").write_text(genes)
    status, _, messages = cli("species", "genes.nwk", *flags, "-o", "out")
    assert status and re.search(f"genes.nwk: .*{message}", messages) and not (here / "out").exists()


@pytest.mark.parametrize(
    ("genes", "expected"),
    [
        (FOUR * 20 + "((a,b),(c,(d,e)));" * 2, [r"1 species is in very few of the 22 genes: 'e' in 2\."]),
        ("[&W 0.5]" + "((a,b),(c,(d,e)));[&W 20]" + FOUR, [r"of the 20.5 genes: 'e' in 0.5\."]),
        (FOUR * 20 + "((a,b),(c,(d,e)));" * 5, []),
        (FOUR * 2 + "((a,b),(c,(d,e)));", []),
        (FOUR + "(a,e);", ["No gene of four or more species holds 'e'", "No gene resolves a quartet around 1 branch "]),
        ("((a,b),c,d,e);", ["No gene resolves a quartet around 1 branch "]),
    ],
)
def test_a_warning_says_where_the_genes_say_little(cli, here, genes, expected):
    (here / "genes.nwk").write_text(genes)
    status, _, messages = cli("species", "genes.nwk")
    warnings = [line for line in messages.splitlines() if line.startswith("warning")]
    assert status == 0 and all(re.search(*pair) for pair in zip(expected, warnings, strict=True))


def test_python_warns_of_another_trees_files_in_its_folder(here):
    (here / "genes.nwk").write_text(FOUR)
    consensus.score_reference("genes.nwk", None, "out", missing_taxa="keep", report=False)
    with pytest.warns(consensus.InputWarning, match="earlier run.*'reference.nwk'"):
        consensus.species_tree("genes.nwk", "out", report=False)


@pytest.mark.slow
def test_both_estimates_use_every_individual(here, shared):
    arguments = "200 50 --ils 3 --individuals 4 --missing 0.2 --seed 2 --truth truth.nwk --map map.tsv"
    (here / "genes.nwk").write_bytes(generated(shared, arguments))
    consensus.species_tree("genes.nwk", "species", taxon_map="map.tsv", report=False)
    consensus.score_reference("genes.nwk", None, "reference", missing_taxa="keep", taxon_map="map.tsv", report=False)
    for name in ("species", "reference"):
        assert len(splits(here / f"{name}/{name}.nwk") & splits(here / "truth.nwk")) >= 42


@pytest.mark.filterwarnings("ignore::consensus.InputWarning")
def test_a_small_rugged_set_needs_fresh_starts(here, shared):
    (here / "genes.nwk").write_bytes(generated(shared, "30 40 --ils 10 --missing 0.4 --seed 741"))
    consensus.species_tree("genes.nwk", "out", report=False)
    assert quartets(here / "out")["score"] >= 326_551  # astral4's; perturbations alone end at 325,746


def test_the_score_is_astrals_on_1kp(here, shared):
    consensus.species_tree(shared / "data/1KP-genetrees.tre", "out", min_support=11, report=False)
    assert quartets(here / "out")["score"] >= 326_972_173


def test_the_branches_figures_are_astrals_on_1kp(here, shared):
    files = shared / "data/1KP-genetrees.tre", shared / "data/1KP-astral.tre"
    consensus.score_reference(*files, "out", missing_taxa="keep", min_support=11, measures=["quartets"], report=False)
    assert quartets(here / "out") == {"score": 326_972_173, "normalised": pytest.approx(0.92321, abs=5e-6)}
    annotated = (shared / "data/1KP-astral-annotated.tre").read_text()
    comments = re.findall(r"'\[(.*?)]'", annotated)
    numbers = iter(range(len(comments)))
    nodes = edges(re.sub(r"'\[.*?]'", lambda _: str(next(numbers)), annotated))
    taxa = nodes[-1][0]
    ours = {normal(row["taxa"].split(","), taxa, False): row for row in rows(here / "out/reference.tsv")}
    for side, label, length in nodes:
        if row := ours.pop(normal(side, taxa, False), None):
            theirs = {key: float(value) for key, value in re.findall(r"(\w+)=([^;]+)", comments[int(label)])}
            expected = [theirs["EN"], theirs["q1"], *sorted([theirs["q3"], theirs["q2"]]), theirs["pp1"], length]
            keys = "quartet_genes", "q1", "q3", "q2", "local_posterior", "coalescent_length"
            assert [float(row[key]) for key in keys] == pytest.approx(expected, rel=1e-6, abs=1e-12)
    assert not ours and len(comments) == 100
