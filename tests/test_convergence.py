"""The measure convergence: the ESS, standard errors, close calls, and their messages."""

import csv
import io
import json
import math
import random
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from convergence_definitions import as_sample, chain, distances, effective_size
from random_trees import random_set, stream, text
from running import run

import consensus
from consensus.measures import convergence
from consensus.measures.convergence.scaling import scaled

pytestmark = pytest.mark.filterwarnings("ignore::consensus.InputWarning")
A, B = (("a", "b"), "c", "d"), (("a", "c"), "b", "d")


def measured(*samples, **options):
    files = [io.StringIO(sample if isinstance(sample, str) else as_sample(sample)) for sample in samples]
    return consensus.read_trees(files, measures="convergence", **options)


@pytest.fixture
def summary(cli):
    """That of `compare` on files of these texts."""

    def compare(*texts, flags=()):
        files = [f"run{i}" for i in range(len(texts))]
        for file, content in zip(files, texts, strict=True):
            Path(file).write_text(content)
        status, _, messages = cli("compare", *files, "--measures", "convergence", "-o", "out", *flags)
        assert status == 0, messages
        return json.loads(Path("out/summary.json").read_text())

    return compare


@pytest.mark.parametrize("rooting", ["rooted", "unrooted"])
def test_the_ess_equals_its_definition(rooting):
    rng = random.Random(1)
    for longest in [12] * 30 + [60] * 20 + [300]:
        lengths = [rng.randint(longest // 2, longest) for _ in range(rng.randint(1, 3))]
        runs = [chain(rng, length, stays=rng.choice([0, 0.5, 0.9])) for length in lengths]
        sizes = [effective_size(distances(trees, rooting == "rooted")) for trees in runs]
        whole = min(sum(size or length for size, length in zip(sizes, lengths, strict=True)), sum(lengths))
        found = measured(*runs, rooting=rooting, chunk_size=rng.randint(3, 40)).measures["convergence"]
        assert found["ess"] == pytest.approx(whole, rel=1e-9)
        assert found["runs"] == [size and pytest.approx(size, rel=1e-9) for size in sizes]


def test_the_ess_equals_that_of_treess(shared):
    found = consensus.read_trees(shared / "data/pythonidae.mb.run1.t", measures="convergence")
    assert found.measures["convergence"] == {"ess": 94.41316302, "runs": [94.41316302]}


@pytest.mark.parametrize("chunk_size", [1, 7, "auto"])
def test_a_long_run_is_thinned_evenly_over_the_trees_that_are_used(chunk_size, monkeypatch):
    monkeypatch.setattr(convergence, "LONGEST_RUN", 20)
    rng = random.Random(2)
    runs, lacking = [chain(rng, 57), chain(rng, 20), chain(rng, 21)], ("t000", "t001", "t002")
    files = [text([*trees[:3], *trees[:5], lacking, lacking, *trees[5:]]) for trees in runs]
    found = measured(*files, burnin=3, missing_taxa="drop", chunk_size=chunk_size)
    thinned = [[trees[i * len(trees) // 20] for i in range(20)] for trees in runs]
    assert found.measures["convergence"]["runs"] == pytest.approx(
        [effective_size(distances(t, False)) for t in thinned]
    )
    (note,) = [note for note in found.notes if "evenly to 20 trees" in note]
    assert note.count("'") == 4  # the run of 20 is not named


def test_only_samples_and_files_with_a_burnin_are_runs(summary):
    trees = chain(random.Random(3), 40)
    found = summary(text(trees))
    assert found["convergence"] == {"ess": 40, "runs": []} and found["warnings"] == []
    assert "The trees count as independent" in found["notes"][-1]
    size = effective_size(distances(trees, False))
    found = summary(text(trees[:1] + trees), flags=["--burnin", 1])
    assert found["convergence"]["runs"] == [pytest.approx(size)]
    assert f"below 200: {math.floor(10 * size) / 10:g} in 'run0'" in found["warnings"][0]
    found = summary(as_sample(trees), text(trees))
    assert found["convergence"] == {"ess": pytest.approx(size + 40), "runs": [pytest.approx(size)]}


def test_a_file_that_is_named_as_by_mrbayes_is_a_run(here):
    trees = chain(random.Random(3), 40)
    Path("x.run1.t").write_text(text(trees))
    found = consensus.read_trees("x.run1.t", measures="convergence").measures["convergence"]
    assert found["runs"] == [pytest.approx(effective_size(distances(trees, False)))]


def test_a_well_mixed_run_has_no_warning(summary):
    found = summary(as_sample(chain(random.Random(4), 400, stays=0)))
    assert 200 < found["convergence"]["ess"] <= 400 and found["warnings"] == []


def test_runs_without_an_ess_count_with_their_trees_and_say_why(summary):
    found = summary(as_sample([A] * 30), as_sample([A] * 5 + [B]))
    assert found["convergence"] == {"ess": 36, "runs": [None, None]}
    assert "one topology has no ESS, and counts with all its trees: 'run0'." in " ".join(found["notes"])
    assert "fewer than 7 trees is too short for an ESS: 'run1'." in " ".join(found["warnings"])


@pytest.mark.parametrize("weights", [[2, 1], [2, 2], ["1/2", "1/2"], ["1/2", "3/2"]])
def test_weights_are_an_error_unless_they_are_turned_off(weights):
    with pytest.raises(consensus.InputError, match=r"have weights.*convergence.*tree_weights"):
        consensus.read_trees(stream([A, B], weights), measures="convergence")
    assert measured(text([A, B], weights), tree_weights=False).measures["convergence"]["ess"] == 2
    assert measured(text([A, B], [1, 1])).measures["convergence"]["ess"] == 2


@pytest.mark.parametrize("measure", ["convergence", "distances"])
def test_unequal_taxa_are_an_error(measure, cli):
    Path("set.nwk").write_text("((a,b),c,(d,e)); ((a,b),c,d);")
    status, _, messages = cli("compare", "set.nwk", "--measures", measure, "--missing-taxa", "keep", "-o", "out")
    assert status == 1 and f"{measure} needs the same taxa in every tree" in messages


def test_standard_errors_and_close_calls_equal_their_definitions():
    rng, seen = random.Random(5), set()
    for _ in range(40):
        trees = random_set(rng, most_trees=40)
        found = measured(trees if rng.random() < 0.5 else text(trees))
        ess = Fraction(found.measures["convergence"]["ess"])
        for method in ("majority", "greedy", "mcc"):
            result = getattr(consensus, method)(found)
            assert result.measures["convergence"] == found.measures["convergence"]
            for cluster in result.clusters:
                p, r = Fraction(cluster.count, len(trees)), Fraction(cluster.rival_count, len(trees))
                assert cluster.standard_error == pytest.approx(math.sqrt(p * (1 - p) / ess))
                assert cluster.close_call is ((p - r) ** 2 < 4 * (p + r - (p - r) ** 2) / ess)
                seen.add(cluster.close_call)
    assert seen == {True, False}


def test_the_files_hold_the_new_columns_and_a_reference_has_them_too(summary, cli):
    Path("best.nwk").write_text("((a,c),b,(d,e));")
    trees = "((a,b),c,(d,e));" * 55 + "((a,c),b,(d,e));" * 45
    found = summary(trees, flags=["--reference", "best.nwk"])
    assert [found["methods"][method]["close_calls"] for method in ("strict", "majority")] == [0, 1]
    assert found["reference"]["close_calls"] == 1
    for file, count in (("clusters.tsv", "55"), ("reference.tsv", "45")):
        rows = csv.DictReader(Path("out", file).read_text().splitlines(), delimiter="\t")
        cells = {row["count"]: (row["standard_error"], row["close_call"]) for row in rows}
        assert cells == {"100": ("0", "false"), count: ("0.04974937186", "true")}
    assert "standard_error=0.04974937186,close_call=true" in Path("out/majority.nex").read_text()
    _, nexus, messages = cli("build", "run0", "--measures", "convergence", "--format", "nexus")
    assert "close_call=true" in nexus and "warning" not in messages
    messages = cli("build", "run0", "--measures", "convergence", "--burnin", 1)[2]
    assert "The effective sample size is below 200" in messages


def coverage(renew, replicates=40, length=500, triples=12):
    """The share of estimates within two standard errors of the truth.

    Each triple of taxa resolves in one of three ways, with known probabilities. `renew` says which are drawn again.
    """
    rng, inside = np.random.default_rng(6), []
    ways = [[f"(({a}{i},{b}{i}),{c}{i})" for a, b, c in ("abc", "acb", "bca")] for i in range(triples)]
    for _ in range(replicates):
        truth = 0.1 + 0.7 * rng.dirichlet([1, 1, 1], triples)
        drawn = (rng.random((length, triples, 1)) > truth.cumsum(1)[:, :2]).sum(2)
        latest = np.maximum.accumulate(np.where(renew(rng, length, triples), np.arange(length)[:, None], 0))
        states = np.take_along_axis(drawn, latest, 0).tolist()
        sample = as_sample([tuple(map(list.__getitem__, ways, state)) for state in states])
        # The reference has each triple's first resolution, chosen without a look at the sample.
        reference = io.StringIO(text([tuple(way[0] for way in ways)]))
        scored = consensus.score_reference(io.StringIO(sample), reference, rooting="rooted", measures="convergence")
        for cluster in (cluster for cluster in scored.clusters if cluster.size == 2):
            inside.append(
                abs(cluster.count / length - truth[int(cluster.taxa[0][1:]), 0]) <= 2 * cluster.standard_error
            )
    assert len(inside) == replicates * triples
    return np.mean(inside)


CHAINS = {
    "independent": lambda rng, length, triples: np.ones((length, triples), bool),
    "sticky": lambda rng, length, triples: np.repeat(rng.random((length, 1)) < 0.2, triples, 1),
    "sticky by parts": lambda rng, length, triples: rng.random((length, triples)) < 0.2,
}


@pytest.mark.parametrize("kind", CHAINS)
def test_about_95_percent_of_the_estimates_lie_within_two_standard_errors(kind):
    share = coverage(CHAINS[kind])
    print(f"{kind}: {share:.1%}")
    assert 0.92 < share < 0.98


def test_the_map_keeps_distances_that_fit_a_plane():
    points = np.random.default_rng(7).normal(size=(12, 2)) * [3, 1]
    between = np.linalg.norm(points[:, None] - points, axis=2)
    placed, shares = scaled(between[:, :9])
    assert np.linalg.norm(placed[:, None] - placed, axis=2) == pytest.approx(between, abs=1e-6)
    assert shares == pytest.approx(placed[:9].var(0) / points[:9].var(0).sum())


@pytest.mark.slow
@pytest.mark.parametrize("way", [{"chunk_size": 25}, {"batch_size": 1}, {"batch_size": 4}], ids=str)
def test_the_workflow_gives_the_commands_figures_and_plots(way, summary):
    rng = random.Random(8)
    expected = summary(as_sample(chain(rng, 40)), as_sample(chain(rng, 30)), flags=["-m", "majority,hipstr"])
    datasets = {"plain": {"trees": "run0"}, "both": {"trees": ["run0", "run1"], "measures": "convergence"}}
    run(datasets=datasets, methods="majority,hipstr", **way)
    found = json.loads(Path("results/both/summary.json").read_text())
    assert all(found[key] == expected[key] for key in ("convergence", "methods", "warnings"))
    assert Path("results/both/hipstr.nex").read_text() == Path("out/hipstr.nex").read_text()
    plots = [
        Path(folder, "report.html").read_text().partition('"convergence":')[2] for folder in ("out", "results/both")
    ]
    assert plots[0] == plots[1] != ""
    both, plain = csv.DictReader(Path("results/datasets.tsv").read_text().splitlines(), delimiter="\t")
    assert (float(both["ess"]), int(both["close_calls"])) == (
        found["convergence"]["ess"],
        found["methods"]["hipstr"]["close_calls"],
    )
    assert plain["ess"] == plain["close_calls"] == ""
