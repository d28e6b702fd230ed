"""The search for rogue taxa, against brute force and RogueNaRok."""

import json
import random
import subprocess
import sys
from fractions import Fraction
from functools import partial, reduce
from pathlib import Path

import pytest
from definitions import leaves
from random_trees import names, random_set, random_tree, rerooted, shuffled, text, variant
from running import results, run
from test_tables import rows
from unstable import ROOTINGS, grafted, majority_supports, random_weights, rogue_search, wandering_set

from consensus.measures import rogues

BENCHMARKS = Path(__file__).parents[1] / "benchmarks"
# x stands at either end of a ladder, and so takes every split of it out of the majority.
#
#   a ─┬─┬─┬─┬─ f
#      b c d e
WANDERER = "(((((a,x),b),c),d),e,f);\n((((a,b),c),d),e,(f,x));\n"


@pytest.fixture
def find(cli, here):
    def run(data, *flags):
        (here / "in.nwk").write_text(data)
        status, _, messages = cli(
            "compare", "in.nwk", "-m", "majority", "--rogues", "find", "--no-report", "-o", "out", *flags
        )
        assert status == 0, messages
        return [(row["taxon"], float(row["gain"]), float(row["support_sum"])) for row in rows(here / "out/rogues.tsv")]

    return run


def about(expected):
    return [(taxon, *(pytest.approx(value, rel=1e-9) for value in values)) for taxon, *values in expected]


def notes(folder):
    return " ".join(json.loads((folder / "summary.json").read_text())["notes"])


def test_one_wanderer(find, here):
    assert find(WANDERER) == [("x", 3, 3)]
    assert "Found 1 rogue taxon: 'x'" in notes(here / "out")
    assert "would have 3 more branches (3, not 0)" in notes(here / "out")


def test_a_gain_must_exceed_the_limit(find, here):
    assert find(WANDERER, "--rogue-gain", 2.999) == [("x", 3, 3)]
    assert find(WANDERER, "--rogue-gain", 3) == []
    assert "No rogue taxa" in notes(here / "out")


def test_branches_are_counted_at_the_threshold(find, here):
    assert find(WANDERER * 2 + "(a,b,c,d,e,f,x);", "--threshold", 0.9) == about([("x", 2.4, 2.4)])
    assert "as many branches (0)" in notes(here / "out")


@pytest.mark.parametrize("first, second", ["xy", "yx"])
def test_a_tie_goes_to_the_first_name(first, second, find):
    near = f"(((((a,{first}),b),c),d),((((e,{second}),f),g),h));"
    far = f"(((((a,b),c),d),{first}),((((e,f),g),h),{second}));"
    assert find(near + far, "--rogue-gain", 0) == [("x", 2, 3), ("y", 2, 5)]


def test_enough_taxa_for_a_tree_are_left(find):
    assert find("((a,x),b,(c,d)); ((a,b),c,(d,x));", "--rogue-gain", 0) == [("x", 1, 1)]
    assert find("((a,b),c,d); ((a,c),b,d);", "--rogue-gain", 0) == []
    assert find("(a,b,c,d,e);", "--rogue-gain", 0) == []


@ROOTINGS
@pytest.mark.parametrize("bits", [32, 0])
def test_each_step_takes_the_best_taxon(rooting, bits, find, monkeypatch):
    monkeypatch.setattr(rogues, "Search", partial(rogues.Search, bits=bits))
    rng, steps = random.Random(bits), 0
    for _ in range(30):
        trees = wandering_set(rng) if rng.random() < 0.8 else random_set(rng, most_taxa=9)
        weights, least = random_weights(rng, len(trees)), rng.choice(["0", "0", "0.5"])
        expected = rogue_search(trees, rooting == "rooted", weights, Fraction(least))
        # Lists, bits, or some of each.
        monkeypatch.setattr(rogues, "LISTED_SHARE", rng.choice([1, 3, 32]))
        flags = "--rooting", rooting, "--rogue-gain", least, "--chunk-size", rng.randint(1, 9)
        assert find(text(trees, weights), *flags) == about(expected)
        steps += len(expected)
    assert steps > 25


def test_order_chunks_and_threads_change_nothing(find):
    rng = random.Random(4)
    base = random_tree(rng, names(20), "binary")
    trees = [reduce(partial(grafted, rng), "xyz", variant(rng, base) if i % 4 == 0 else base) for i in range(70)]
    expected = find(text(trees), "--rogue-gain", 0)
    assert len(expected) > 1
    for size in (1, 7, 8, 13):
        mixed = [shuffled(rng, rerooted(rng, tree)) for tree in rng.sample(trees, len(trees))]
        assert find(text(mixed), "--rogue-gain", 0, "--chunk-size", size, "--threads", 1 + size % 2) == expected


def test_gains_beyond_64_bits_are_exact(find):
    rungs = names(40)
    trees = [reduce(lambda *pair: pair, order) for order in (["x", *rungs], [*rungs, "x"])]
    weights = [2**59 + 1, 2**59 + 2]
    expected = rogue_search(trees, True, weights, 1)
    assert expected[0][1] * sum(weights) > 2**64
    assert find(text(trees, weights), "--rooting", "rooted") == about(expected)


@ROOTINGS
def test_prune_equals_exclude(rooting, cli, here):
    rng, compared = random.Random(5), 0
    for _ in range(8):
        trees = wandering_set(rng)
        taxa = [row[0] for row in rogue_search(trees, rooting == "rooted", [1] * len(trees), 0)]
        if not taxa:
            continue
        (here / "in.nwk").write_text(text(trees))
        (here / "best.nwk").write_text(text(trees[:1]))
        common = "compare", "in.nwk", "--rooting", rooting, "--reference", "best.nwk", "--no-report"
        assert cli(*common, "--rogues", "prune", "--rogue-gain", 0, "-o", "pruned")[0] == 0
        assert cli(*common, "--exclude", ",".join(taxa), "-o", "excluded")[0] == 0
        for path in (here / "excluded").iterdir():
            if path.name != "summary.json":
                assert (here / "pruned" / path.name).read_text() == path.read_text(), path.name
        assert [row["taxon"] for row in rows(here / "pruned/rogues.tsv")] == taxa
        left = frozenset(leaves(trees[0])) - set(taxa)
        branches = len(majority_supports(trees, left, rooting == "rooted", [1] * len(trees)))
        assert sum(row["majority"] == "true" for row in rows(here / "pruned/clusters.tsv")) == branches
        assert f"Cut {len(taxa)} rogue" in notes(here / "pruned")
        compared += 1
    assert compared > 3


def test_planted_rogues_are_found_as_by_roguenarok(find, here, program, monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    from shapes import planted_rogues

    data = subprocess.check_output([sys.executable, BENCHMARKS / "shapes.py", "bootstrap", "61", "500"], text=True)
    ours = find(data, "--rogue-gain", 0)
    assert {ours[0][0]} == planted_rogues(500)
    subprocess.run([program("roguenarok-single"), "-i", "in.nwk", "-n", "x"], check=True, capture_output=True)
    theirs = rows(here / "RogueNaRok_droppedRogues.x")
    assert ours[0][:2] == pytest.approx((theirs[1]["taxon"], float(theirs[1]["rawImprovement"])), abs=1e-4)
    assert ours[-1][2] == pytest.approx(float(theirs[-1]["RBIC"]) * 497, rel=0.01)


DATED = "(((A:1,B:1):1,C:2):1,R:3);(((A:1,R:1):1,B:2):1,C:3);((A:2,(B:1,R:1):1):1,C:3);"


def test_prune_searches_the_trees_as_rooted_where_heights_make_them_so(cli, here):
    (here / "in.nwk").write_text(DATED)
    (here / "best.nwk").write_text("((((A,B),C),R),O);")
    options = "--rogues", "prune", "--rogue-gain", 0, "--measures", "heights", "--exclude", "O"
    assert cli("support", "in.nwk", "--reference", "best.nwk", *options, "-o", "out")[0] == 0
    assert (here / "out/reference.nwk").read_text() == "((A,B)100,C);\n"


@pytest.mark.slow
@pytest.mark.parametrize("mode", ["find", "prune"])
def test_chunk_jobs_find_and_say_what_one_job_does(mode, here):
    (here / "in.nwk").write_text(DATED)
    sets = {"whole": "in.nwk", "chunked": {"trees": "in.nwk", "chunk_size": 2}}
    run(datasets=sets, methods="majority", threshold=0.7, rogues=mode, rogue_gain=0, lengths="mean_height")
    assert results("results/chunked") == results("results/whole")
    whole, chunked = (json.loads((here / f"results/{name}/summary.json").read_text()) for name in sets)
    assert (chunked["notes"], chunked["warnings"]) == (whole["notes"], [])
    assert "1 more branch (1, not 0)" in whole["notes"][-1]
