"""The measure distances."""

import random
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from convergence_definitions import as_sample, chain, distances
from random_trees import names, random_set, random_tree, stream, text, variant
from running import run

import consensus


def table(path):
    header, *rows = (line.split("\t") for line in Path(path).read_text().splitlines())
    assert header == ["tree", *(row[0] for row in rows)]
    return header[1:], [list(map(int, row[1:])) for row in rows]


@pytest.mark.parametrize("rooting", ["rooted", "unrooted"])
def test_distances_equal_their_definition(rooting):
    rng = random.Random(1)
    for _ in range(100):
        trees = random_set(rng)
        found = consensus.read_trees(stream(trees), rooting=rooting, measures="distances", chunk_size=rng.randint(1, 9))
        assert found.measures["distances"].tolist() == distances(trees, rooting == "rooted")


def test_many_trees_that_share_more_departures_than_a_byte_counts(cli):
    rng = random.Random(2)
    islands = [random_tree(rng, names(300), "binary") for _ in range(3)]
    kinds = [*islands, *(variant(rng, island) for island in islands)]
    order = [rng.randrange(6) for _ in range(270)]
    expected = np.array(distances(kinds, False))[order][:, order]
    Path("set.nwk").write_text(text([kinds[i] for i in order]))
    matrix = consensus.read_trees("set.nwk", measures="distances").measures["distances"]
    assert matrix.dtype == np.int32 and matrix.max() > 2 * 255 and (matrix == expected).all()
    assert cli("compare", "set.nwk", "--measures", "distances", "-m", "strict", "-o", "out")[0] == 0
    assert table("out/distances.tsv") == ([str(i) for i in range(1, 271)], expected.tolist())


def test_distances_equal_raxmls(here, program):
    rng = random.Random(3)
    bases = [(*(random_tree(rng, names(21)[i::3], "binary") for i in range(3)),) for _ in range(30)]
    trees = [tuple(rng.choice(bases[:4] if i else bases)[i] for i in range(3)) for _ in range(40)]
    Path("set.nwk").write_text(text(trees))
    command = [program("raxmlHPC"), "-m", "GTRCAT", "-f", "r", "-z", "set.nwk", "-n", "x"]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    theirs = re.findall(r"(\d+) (\d+): (\d+)", Path("RAxML_RF-Distances.x").read_text())
    ours = consensus.read_trees("set.nwk", measures="distances").measures["distances"]
    assert len(theirs) == 40 * 39 // 2 and len({distance for *_, distance in theirs}) > 5
    assert [ours[int(a), int(b)] for a, b, _ in theirs] == [int(distance) for *_, distance in theirs]


A, B = (("a", "b"), "c", "d"), (("a", "c"), "b", "d")


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"x": as_sample([A, A, B])}, ["STATE_1", "STATE_2"]),
        ({"x": text([A, A, B])}, ["2", "3"]),
        ({"x": as_sample([B, A]), "y": as_sample([A, B])}, ["x:STATE_1", "y:STATE_1"]),
        ({"x": re.sub(r"STATE_\d", "'=a\tb'", as_sample([A, A, B]))}, ["'=a b#2'", "'=a b#3'"]),
    ],
)
def test_each_tree_used_has_a_name_of_its_own(files, expected, cli):
    for name, content in files.items():
        Path(name).write_text(content)
    assert cli("compare", *files, "--burnin", 1, "--measures", "distances", "-o", "out")[0] == 0
    assert table("out/distances.tsv") == (expected, [[0, 2], [2, 0]])


def test_a_weighted_tree_has_one_row_and_a_note_says_so():
    found = consensus.read_trees(stream([A, B], [3, 1]), measures="distances")
    assert found.measures["distances"].tolist() == [[0, 2], [2, 0]]
    assert "one row per tree, whatever its weight" in found.notes[-1]


@pytest.mark.parametrize("rogues", ["none", "prune"])
def test_too_many_trees_are_refused_before_they_are_parsed(cli, rogues):
    Path("set.nwk").write_text(text([A] * 10_000) + "((a,b),c,c);\n")
    status, _, messages = cli("compare", "set.nwk", "--measures", "distances", "--rogues", rogues, "-o", "out")
    assert status == 1 and not Path("out").exists()
    assert "set.nwk: the measure distances takes at most 10,000 trees, and there are 10,001" in messages


def test_build_says_that_it_writes_no_distances(cli):
    Path("set.nwk").write_text(text([A, B]))
    assert "warning: The measure distances is not shown" in cli("build", "set.nwk", "--measures", "distances")[2]


@pytest.mark.slow
@pytest.mark.parametrize("way", [{"chunk_size": 9}, {"batch_size": 1}, {"batch_size": 4}], ids=str)
def test_the_workflow_writes_the_matrix(way, here):
    trees = chain(random.Random(4), 21, stays=0)
    Path("set.trees").write_text(as_sample(trees))
    run(datasets={"a": {"trees": "set.trees", "measures": "distances"}, "b": "set.trees"}, methods="strict", **way)
    assert table("results/a/distances.tsv") == ([f"STATE_{i}" for i in range(21)], distances(trees, False))
    assert not Path("results/b/distances.tsv").exists()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("trees", "measure", "message"),
    [(text([A] * 10_001), "distances", "at most 10,000 trees"), (text([A, B], [2, 1]), "convergence", "have weights")],
    ids=["many", "weighted"],
)
def test_the_workflow_refuses_when_it_splits_the_set(trees, measure, message, here):
    Path("set.nwk").write_text(trees)
    terminal = run(trees="set.nwk", measures=measure, chunk_size=6000, fails=True)
    assert message in terminal and "Error in rule split" in terminal
    assert not list(Path("results").glob("set/*"))
