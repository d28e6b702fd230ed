"""The CCD0 tree against a search of all trees of observed clades."""

import math
import random
import subprocess
import sys

import posterior_definitions as plain
import pytest
from definitions import Census, labels
from random_trees import names, random_set, random_tree, shuffled
from test_posterior import built

import consensus
from consensus.algorithms.credibility import ccd0

pytestmark = pytest.mark.filterwarnings("ignore::consensus.InputWarning")


def binary_set(rng):
    taxa = names(rng.randint(3, 8))
    return [random_tree(rng, taxa, "binary") for _ in range(rng.randint(1, 25))]


def assert_best(rng, trees, rooted):
    weights = [rng.choice([1, 1, 2, 3]) for _ in trees]
    census = Census(trees, rooted, weights)
    candidates = plain.ccd0_candidates(census, rooted)
    if not candidates:
        with pytest.raises(consensus.InputError, match=r"make none.*hipstr"):
            built("ccd0", trees, weights, rooted, "auto")
        return None
    result = built("ccd0", trees, weights, rooted, "auto")
    found = set(labels(result, rooted))
    assert found in candidates
    assert plain.credibility(census, found) == max(plain.credibility(census, tree) for tree in candidates)
    order = rng.sample(range(len(trees)), len(trees))
    assert built("ccd0", [shuffled(rng, trees[j]) for j in order], [weights[j] for j in order], rooted, 2) == result
    return plain.credibility(census, found) / plain.credibility(census, plain.hipstr(census))


@pytest.mark.parametrize("bits", [64, 2])
@pytest.mark.parametrize("rooted", [True, False])
def test_it_is_the_best_of_all_trees_of_observed_clades_and_never_below_hipstr(rooted, bits, monkeypatch):
    monkeypatch.setattr(ccd0, "FINGERPRINT_BITS", bits)
    monkeypatch.setattr(ccd0, "STEP", 7)
    gains = [assert_best(rng, binary_set(rng), rooted) for rng in map(random.Random, range(25))]
    assert min(gains) == 1 < max(gains)


@pytest.mark.parametrize("rooted", [True, False])
def test_trees_with_polytomies_give_a_binary_tree_or_an_error(rooted):
    gains = [assert_best(rng, random_set(rng, most_taxa=8), rooted) for rng in map(random.Random, range(30))]
    assert None in gains
    assert any(gains)


def test_a_clade_may_divide_as_no_tree_shows(cli, here):
    (here / "in.nwk").write_text("[&R]((a,b),c,d);[&R](a,b,(c,d));")
    assert cli("build", "in.nwk", "-m", "ccd0", "-q") == (0, "((a,b)50,(c,d)50);\n", "")


def test_too_many_clades_are_refused(cli, here, monkeypatch):
    monkeypatch.setattr(ccd0, "MOST_CLADES", 2)
    (here / "in.nwk").write_text("((a,b),c,d);((a,c),b,d);((a,d),b,c);")
    status, _, messages = cli("build", "in.nwk", "-m", "ccd0", "-o", "out.nwk")
    assert (status, (here / "out.nwk").exists()) == (1, False)
    assert "in.nwk: ccd0 takes at most 2 distinct clades, and these trees have 3; use the method hipstr" in messages


def test_it_is_above_hipstr_on_a_small_sample_of_many_taxa(shared, here):
    with open("in.trees", "w") as file:
        subprocess.run([sys.executable, shared / "tools/make_time_trees.py", "30", "200"], stdout=file, check=True)
    trees = consensus.read_trees("in.trees")
    ours, theirs = (math.prod(c.count for c in method(trees).clusters) for method in (consensus.ccd0, consensus.hipstr))
    assert ours > theirs
