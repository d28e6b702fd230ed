"""Heights, lengths, MCC, HIPSTR and agreement against their definitions, through the command line."""

import csv
import json
import random
import statistics
from fractions import Fraction

import numpy as np
import posterior_definitions as plain
import pytest
import running
from definitions import Census, labels, leaves
from posterior_definitions import Drawn, clade, read_back
from random_trees import names, newick, random_set, random_tree, shuffled, stream, text, variant

import consensus
from consensus.algorithms.clusters._numbering import Numbering
from consensus.measures.samples import spill
from consensus.measures.samples.sample import Sample
from consensus.trees.arrays import Forest, Tree

HEIGHTS = ("mean_height", "median_height", "ancestor_height")
KINDS = ("posterior", "sampled_ancestor", "height", "length", "rate", "place", "host")


def write_sample(rng, path, most_taxa=8):
    """A weighted sample in that file. Returns its trees, each as often as its weight."""
    base = random_tree(rng, names(rng.randint(3, most_taxa)), rng.choice(["binary", "ladder"]))
    trees = [Drawn.at_random(rng, variant(rng, base)) for _ in range(rng.choice([1, 4, 15, 30]))]
    weights = [rng.choice([1, 1, 2, 7]) if len(trees) % 2 else 1 for _ in trees]
    path.write_text("".join(f"[&W {w}] {tree.newick()};\n" for tree, w in zip(trees, weights, strict=True)))
    return plain.repeated(trees, weights)


def assert_dated(path, trees, rule):
    notes, lengths = read_back(path)
    for node, found in notes.items():
        expected = plain.annotations(trees, node)
        assert {key for key in found if key.startswith(KINDS)} == set(expected)
        for key, value in expected.items():
            assert found[key] == (value if key in ("host", "host.set") else pytest.approx(value, rel=1e-9)), (key, node)
    height = {node: plain.height(trees, node, rule) for node in notes}
    for node, length in lengths.items():
        parent = min((other for other in notes if node < other), key=len)
        assert length == pytest.approx(height[parent] - height[node], abs=1e-8)
        assert length >= 0 or rule != "ancestor_height"


@pytest.mark.parametrize("seed", range(24))
def test_every_key_and_length_equals_its_definition(seed, cli, here):
    rng, rule = random.Random(seed), HEIGHTS[seed % 3]
    trees = write_sample(rng, here / "in.nwk")
    method = rng.choice(["majority", "frequency_difference", "greedy", "mcc", "hipstr"])
    for name, chunk_size in (("a.nex", "auto"), ("b.nex", rng.randint(1, 4))):
        options = ("-m", method, "--lengths", rule, "--tree-weights", "--chunk-size", chunk_size)
        assert cli("build", "in.nwk", *options, "-o", name)[0] == 0
    assert_dated("a.nex", trees, rule)
    assert (here / "a.nex").read_text() == (here / "b.nex").read_text()


@pytest.mark.parametrize("seed", range(9))
def test_a_reference_is_dated_even_where_no_tree_holds_it(seed, cli, here):
    rng, rule = random.Random(seed), HEIGHTS[seed % 3]
    trees = write_sample(rng, here / "in.nwk")
    reference = random_tree(rng, leaves(trees[0].shape), "binary")
    (here / "target.nwk").write_text(newick(reference) + ";")
    options = ("--reference", "target.nwk", "--lengths", rule, "--tree-weights", "--chunk-size", 3, "--no-report")
    status, _, messages = cli("support", "in.nwk", *options, "-o", "out")
    assert status == 0
    assert_dated("out/reference.nex", trees, rule)
    absent = [c for c in plain.clades(reference) if not any(c in tree.length for tree in trees)]
    assert (f"has {len(absent)} clade" in messages) == bool(absent)


def test_the_workflow_in_chunks_gives_what_one_process_does(cli, here):
    rng = random.Random(1)
    base = random_tree(rng, names(9), "binary")
    for run in ("run1.nwk", "run2.nwk"):
        trees = (Drawn.at_random(rng, variant(rng, base)) for _ in range(12))
        (here / run).write_text("".join(f"[&W {rng.randint(1, 3)}] {tree.newick()};\n" for tree in trees))
    config = {"methods": "mcc,hipstr", "lengths": "ancestor_height", "burnin": 1, "tree_weights": True}
    running.run(datasets={"x": {"trees": "run*.nwk"}}, chunk_size=8, report=False, **config)
    options = ("-m", "mcc,hipstr", "--lengths", "ancestor_height", "--burnin", 1, "--tree-weights", "--no-report")
    assert cli("compare", "run*.nwk", *options, "-o", "out")[0] == 0
    for name in ("mcc.nex", "hipstr.nex", "clusters.tsv"):
        assert (here / "results/x" / name).read_text() == (here / "out" / name).read_text()
    ours, flowed = (json.loads((here / folder / "summary.json").read_text()) for folder in ("out", "results/x"))
    assert ours["agreement"] == flowed["agreement"]


def test_heights_are_columns_and_fields(cli, here):
    (here / "in.nwk").write_text("".join(f"((a:{h},b:{h}):{10 - h},c:4);\n" for h in (1, 2, 6)))
    assert cli("compare", "in.nwk", "--measures", "heights", "-m", "mcc", "--no-report", "-o", "out")[0] == 0
    expected = {"height": 3, "height_median": 2, "height_hpd_low": 1, "height_hpd_high": 6}
    expected |= {"height_min": 1, "height_max": 6}
    (row,) = csv.DictReader((here / "out/clusters.tsv").read_text().splitlines(), delimiter="\t")
    assert {key: float(row[key]) for key in expected} == expected
    (cluster,) = consensus.majority(consensus.read_trees("in.nwk", lengths="mean_height")).clusters
    assert {key: getattr(cluster, key) for key in expected} == expected


@pytest.mark.parametrize("seed", range(12))
def test_median_lengths(seed, cli, here):
    rng, rooted = random.Random(seed), seed % 2 == 0
    trees = write_sample(rng, here / "in.nwk")
    options = ("--rooting", "rooted" if rooted else "unrooted", "--tree-weights", "--chunk-size", rng.randint(1, 9))
    assert cli("build", "in.nwk", "-m", "greedy", "--lengths", "median", *options, "-o", "out.nex")[0] == 0
    sample = [plain.edge_lengths(tree, rooted) for tree in trees]
    for node, length in read_back("out.nex")[1].items():
        edge = plain.edge(node, clade(trees[0].shape), rooted)
        assert length == statistics.median(lengths[edge] for lengths in sample if edge in lengths)


def test_a_reference_branch_without_a_median(cli, here):
    (here / "in.nwk").write_text("((a:1,b:2):3,c:4,d:5);")
    (here / "target.nwk").write_text("((a:9,c:9):9,b:9,d:9);")
    _, _, messages = cli("support", "in.nwk", "--reference", "target.nwk", "--lengths", "median", "-o", "out")
    assert (here / "out/reference.nwk").read_text().strip() == "((a:1,c:4)0:0,b:2,d:5);"
    assert "1 branch that no tree holds" in messages


@pytest.mark.parametrize(
    ("trees", "lengths", "message"),
    [
        ("((a,b),c);", "mean_height", "in.nwk, tree 1: heights need a length on every branch"),
        ("((a:1,b:1):1,c:2);((a:1,b:1),c:2);", "ancestor_height", "in.nwk, tree 2: heights need a length"),
        ("((a,b),c,d);", "median", "the trees of 'in.nwk' have none"),
    ],
)
def test_trees_without_lengths(trees, lengths, message, cli, here):
    (here / "in.nwk").write_text(trees)
    status, output, messages = cli("build", "in.nwk", "--lengths", lengths)
    assert (status != 0, output) == (True, "")
    assert message in messages


def spilled(parts, count):
    with spill.Spill(count) as waiting:
        for nodes, values, weights in parts:
            weights = None if weights is None else np.array(weights, np.int64)
            waiting.add("x", Sample.of(count, np.array(nodes, np.int32), np.array(values, float), weights))
        return waiting.statistics("x").annotations("x")


@pytest.mark.parametrize("budget", [64, 3000, 1 << 24])
def test_values_on_disk_give_the_same_bits_in_any_order(budget, monkeypatch):
    monkeypatch.setattr(spill, "BUDGET", budget)
    rng = random.Random(budget)
    pool = [rng.uniform(-1, 1) * 10 ** rng.randint(-8, 8) for _ in range(40)]
    items = [(rng.randrange(-1, 6), rng.choice(pool), rng.choice([1, 1, 1, 3])) for _ in range(400)]
    weighted = spilled([zip(*items[i : i + 13], strict=True) for i in range(0, 400, 13)], 7)
    singles = [(node, value) for node, value, weight in items for _ in range(weight)]
    rng.shuffle(singles)
    parts = [[*zip(*singles[i : i + 9], strict=True), None] for i in range(0, len(singles), 9)]
    parts[3][2] = [1] * 9
    assert spilled(parts, 7) == weighted
    for v in range(7):
        expected = plain.numeric("x", [value for node, value in singles if node == v])
        assert {key: values[v] for key, values in weighted.items() if values[v] is not None} == {
            key: pytest.approx(value, rel=1e-14) for key, value in expected.items()
        }


def test_a_mean_is_correctly_rounded_whatever_the_unit_of_weight():
    rng = random.Random(1)
    for _ in range(50):
        values = [round(rng.random(), 6) for _ in range(30)]
        for unit in (1, 10, 10**12):
            assert spilled([([0] * 30, values, [unit] * 30)], 1)["x"] == [statistics.mean(values)]


def test_huge_weights_are_exact():
    big = 10**17
    just_enough = spilled([([0, 0], [1, 2], [19 * big, big])], 1)
    one_short = spilled([([0, 0], [1, 2], [19 * big - 1, big + 1])], 1)
    assert (just_enough["x_95%_HPD"], one_short["x_95%_HPD"]) == ([[1, 1]], [[1, 2]])
    assert [spilled([([0, 0], [1, 2], [big, big + more])], 1)["x_median"] for more in (0, 1)] == [[1.5], [2]]


def test_fractional_weights_count_in_proportion(cli, here):
    for name, weights in (("whole", (1, 30, 9)), ("shares", (0.025, 0.75, 0.225))):
        lines = (f"[&W {weight}] ((a:{h},b:{h}):1,c:1);\n" for h, weight in enumerate(weights, 1))
        (here / "in.nwk").write_text("".join(lines))
        cli("build", "in.nwk", "--lengths", "median_height", "--tree-weights", "-o", f"{name}.nex")
        assert read_back(f"{name}.nex")[0][frozenset("ab")]["height_95%_HPD"] == [2, 3]


@pytest.mark.parametrize("seed", range(20))
def test_clusters_are_numbered_exactly_when_fingerprints_collide(seed):
    rng = random.Random(seed)
    orders = [np.array(rng.sample(range(7), 7), np.int32) for _ in range(8)]
    ladders = Forest.of([Tree(order, np.zeros(3, np.int32), np.array([2, 3, 4], np.int32)) for order in orders])
    members = [frozenset(ladders.members(i).tolist()) for i in range(24)]
    distinct = list(dict.fromkeys(members))
    numbering = Numbering(ladders.keep(np.array(list(map(members.index, distinct)))), 7, bits=7)
    assert numbering.numbers(ladders).tolist() == list(map(distinct.index, members))


def built(method, trees, weights, rooted, chunk_size):
    options = {"rooting": "rooted" if rooted else "unrooted", "tree_weights": True, "chunk_size": chunk_size}
    return getattr(consensus, method)(consensus.read_trees(stream(trees, weights), **options)).to_newick()


@pytest.mark.filterwarnings("ignore::consensus.InputWarning")
@pytest.mark.parametrize("seed", range(120))
def test_mcc_and_hipstr(seed):
    rng, rooted = random.Random(seed), seed % 2 == 0
    trees = random_set(rng, most_taxa=10)
    weights = [rng.choice([1, 2, 3, 4, 6] if seed % 3 == 0 else [1]) for _ in trees]
    census = Census(trees, rooted, weights)
    order = rng.sample(range(len(trees)), len(trees))
    mixed = [shuffled(rng, trees[j]) for j in order], [weights[j] for j in order]
    for method, candidates in (("mcc", census.trees), ("hipstr", plain.hipstr_candidates(census))):
        result = built(method, trees, weights, rooted, "auto")
        found = set(labels(result, rooted))
        assert found in candidates
        assert plain.credibility(census, found) == max(plain.credibility(census, tree) for tree in candidates)
        assert method == "mcc" or found == plain.hipstr(census)
        assert built(method, *mixed, rooted, rng.randint(1, 3)) == result


@pytest.mark.filterwarnings("ignore::consensus.InputWarning")
@pytest.mark.parametrize("method", ["mcc", "hipstr", "ccd0"])
def test_a_lead_too_small_for_floating_point_decides(method):
    trees = [(("a", "b"), "c"), (("a", "c"), "b")]
    for more, winner in ((0, "ab"), (1, "ac")):
        assert set(labels(built(method, trees, [10**17, 10**17 + more], True, 1), True)) == {frozenset(winner)}


@pytest.mark.parametrize("seed", range(12))
def test_agreement(seed, cli, here):
    rng, rooted = random.Random(seed), seed % 2 == 0
    base, runs = random_tree(rng, names(rng.randint(3, 10)), "binary"), []
    for i in range(rng.randint(2, 4)):
        trees = [variant(rng, base) for _ in range(rng.choice([3, 11, 21]))]
        weights = [rng.choice([1, 2, Fraction(1, 3)] if seed % 3 == 0 else [1]) for _ in trees]
        (here / f"run{i}.nwk").write_text(text(trees, weights))
        runs.append(Census(trees[1:], rooted, weights[1:]))
    options = ("--rooting", "rooted" if rooted else "unrooted", "--tree-weights", "--chunk-size", rng.randint(1, 9))
    _, _, messages = cli("compare", "run*.nwk", "--burnin", 1, "-m", "majority", *options, "--no-report", "-o", "out")
    expected = plain.agreement(runs)
    assert json.loads((here / "out/summary.json").read_text())["agreement"] == pytest.approx(expected)
    assert f"asdsf {expected['asdsf']:.6f}" in messages
    assert ("runs disagree" in messages) == (expected["asdsf"] > 0.05 or expected["maxdiff"] > 0.3)


def test_agreement_is_for_runs_or_on_request(cli, here):
    for name in "ab":
        (here / f"{name}.nwk").write_text("((a,b),c,d);")
    assert "asdsf" not in cli("build", "a.nwk", "b.nwk")[2]
    assert "asdsf 0.000000" in cli("build", "a.nwk", "b.nwk", "--measures", "agreement")[2]
    assert "compares two or more files" in cli("build", "a.nwk", "--measures", "agreement")[2]
