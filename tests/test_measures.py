"""The same trials for every measure and tree builder. Each one's own definition is tested beside it."""

import json
import random
import re
from pathlib import Path

import pytest
from random_trees import names, random_tree, restricted, shuffled, variant
from running import run

from consensus.catalogue.measures import MEASURES
from consensus.catalogue.schema import DEFINITIONS

TAXA = names(10)
# The options that turn on what `measures` cannot name.
CASES = {
    "counts": {"methods": "majority_plus,frequency_difference,greedy"},
    "restricted": {"missing_taxa": "keep", "reference": "species.nwk", "methods": None},
    "estimate": {"missing_taxa": "keep", "methods": None},
    "builders": {"methods": "mcc,hipstr,ccd0"},
    "concordance": {"reference": "species.nwk", "support": "concordance"},
    "certainty": {"measures": "certainty", "support": "certainty"},
    "quartets": {"reference": "species.nwk", "measures": "quartets"},
    "median_lengths": {"lengths": "median"},
    "heights": {"lengths": "ancestor_height"},
    "dates": {"lengths": "median_height", "youngest_date": "2014-05-27"},
    "rogues": {"rogues": "find", "rogue_gain": 0},
    "pruned_rogues": {"rogues": "prune", "rogue_gain": 0},
}
CASES |= {measure.name: {"measures": measure.name} for measure in MEASURES if measure.name not in CASES}
IN_ORDER = (
    "convergence",
    "distances",
)  # these take each tree as it was sampled: only children change places
PLAIN = {"methods": "majority", "report": False}


def options_of(case):
    return {key: value for key, value in (PLAIN | CASES[case]).items() if value is not None}


def written(tree, seed):
    """Lengths and traits follow from the seed and the taxa below, so they stay put when children change places."""
    below = "(" + ",".join(written(child, seed) for child in tree) + ")" if isinstance(tree, tuple) else tree
    rng = random.Random(f"{seed} {sorted(re.findall('t[0-9]+', below))}")
    return f"{below}[&rate={rng.randint(1, 64) / 8},host={rng.choice('AB')}]:{rng.randint(1, 32) / 16}"


def write_runs(folder, case, rearrange=False, as_weights=False):
    """Two files of rooted trees, some of them repeated, in which one taxon wanders."""
    rng, other = random.Random(7), random.Random(8)
    base = random_tree(rng, TAXA[1:], "binary")
    Path("species.nwk").write_text(re.sub(r"\[.*?\]", "", written((base, TAXA[0]), 0)) + ";")
    Path(folder).mkdir()
    for file in ("a", "b"):
        lines = []
        for seed in range(12):
            host, tree = rng.choice(TAXA[1:]), variant(rng, base) if rng.random() < 0.4 else base
            tree = with_sister(tree, host, TAXA[0])
            if CASES[case].get("missing_taxa"):
                tree = restricted(tree, set(rng.sample(TAXA, 8)))
            text, times = written(shuffled(other, tree) if rearrange else tree, f"{file}{seed}"), rng.randint(1, 3)
            lines += [f"[&R] [&W {times}] {text};\n"] if as_weights else [f"[&R] {text};\n"] * times
        lines = other.sample(lines, len(lines)) if rearrange and case not in IN_ORDER else lines
        Path(folder, f"{file}.nwk").write_text("".join(lines))
    return [f"{folder}/a.nwk", f"{folder}/b.nwk"]


def with_sister(tree, host, sister):
    if isinstance(tree, str):
        return (tree, sister) if tree == host else tree
    return tuple(with_sister(child, host, sister) for child in tree)


def figures(folder):
    """A results folder, without what describes the input files."""
    found = {path.name: path.read_text() for path in Path(folder).iterdir()}
    found = {name: re.sub(r"\[Written by .*", "", text) for name, text in found.items()}
    if "distances.tsv" in found:
        found["distances.tsv"] = re.sub(r"\w+/", "", found["distances.tsv"])
    if "trees.tsv" in found:
        found["trees.tsv"] = {tuple(line.split("\t")[3:]) for line in found["trees.tsv"].splitlines()}
    summary = json.loads(found.pop("summary.json"))
    return found | {key: summary.get(key) for key in ("methods", "reference", "agreement", "pruned_taxa")}


@pytest.fixture
def compare(cli):
    def results(case, files, out, **more):
        flags = [f"--{key.replace('_', '-')}={value}" for key, value in (options_of(case) | more).items()]
        status, _, messages = cli("compare", *files, "-o", out, *flags)
        assert status == 0, messages
        return figures(out)

    return results


@pytest.mark.parametrize("case", CASES)
def test_nothing_but_the_trees_decides_a_measure(case, compare, cli):
    files = write_runs("plain", case)
    expected = compare(case, files, "expected", threads=1)
    assert compare(case, write_runs("mixed", case, rearrange=True), "order") == expected
    if case not in IN_ORDER:
        assert compare(case, write_runs("weighted", case, as_weights=True), "weights") == expected
    for chunk_size, threads in ((1, 1), (5, 3), (17, 2)):
        assert compare(case, files, f"in_{chunk_size}", chunk_size=chunk_size, threads=threads) == expected
    if "missing_taxa" not in CASES[case]:  # the options did turn something on
        assert cli("compare", *files, "-o", "without", "-m", "majority", "--no-report")[0] == 0
        assert figures("without") != expected


def test_the_schema_names_only_listed_measures():
    assert set(DEFINITIONS["measures"]["items"]["enum"]) - {"auto"} <= {measure.name for measure in MEASURES}


@pytest.mark.slow
@pytest.mark.parametrize("way", [{"chunk_size": 30}, {"batch_size": 1}, {"batch_size": 4}], ids=str)
def test_the_workflow_measures_what_the_command_does(way, compare):
    datasets = {case: options_of(case) | {"trees": write_runs(case, case)} for case in CASES}
    run(datasets=datasets, **way)
    for case, options in datasets.items():
        assert figures(f"results/{case}") == compare(case, options["trees"], f"direct_{case}"), case
