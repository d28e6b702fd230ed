"""Public tree sets and their reference results, where they lie beside the checkout."""

import csv
import json
import re
import shlex

import dendropy
import pytest
from definitions import labels, normal
from other_programs import assert_same_as_mrbayes
from posterior_definitions import read_back
from running import run

import consensus
from consensus.catalogue.methods import NESTING


@pytest.mark.parametrize("file", ["cases.json", "faults.json"])
def test_cases(file, shared, cli, here):
    for case in json.loads((shared / file).read_text())["cases"]:
        (here / "input").write_bytes(case["input"].encode())
        status, out, message = cli("build", "input", "--support", "count", *shlex.split(case["options"]))
        if "error_names" in case:
            assert (status, out) == (1, ""), case["name"]
            assert all(word in message for word in case["error_names"]), case["name"]
            continue
        assert status == 0, (case["name"], message)
        assert all(word.lower() in message.lower() for word in case.get("message_names", ())), case["name"]
        assert not any(text in out for text in case.get("output_lacks", ())), case["name"]
        if "clusters" in case:
            expected = {frozenset(taxa): count for taxa, count in case["clusters"]}
            assert labels(out, "unrooted" not in case["options"]) == expected, case["name"]


def test_commands(shared, cli, tmp_path, monkeypatch):
    for number, case in enumerate(json.loads((shared / "commands.json").read_text())["cases"]):
        folder, name = tmp_path / str(number), case["name"]
        folder.mkdir()
        monkeypatch.chdir(folder)
        for file, text in case["files"].items():
            (folder / file).write_bytes(text.encode())
        status, _, message = cli(*shlex.split(case["command"]))
        assert status == (1 if "error_names" in case else 0), (name, message)
        for word in [*case.get("message_names", ()), *case.get("error_names", ())]:
            assert word.lower() in message.lower(), name
        assert not any(word.lower() in message.lower() for word in case.get("message_lacks", ())), name
        for taxa, expected in case.get("nodes", ()):
            found = read_back("out.nex")[0][frozenset(taxa)]
            for key, value in expected.items():
                assert found[key] == (value if isinstance(value, str) else pytest.approx(value)), name
        if "taxa" in case:
            assert max(read_back("out.nex")[0], key=len) == set(case["taxa"]), name
        for part, expected in case.get("summary", {}).items():
            found = json.loads((folder / "out/summary.json").read_text())[part]
            assert {key: found[key] for key in expected} == expected, name


def test_expected_sizes(shared, cli, here):
    for row in csv.DictReader((shared / "data/expected.tsv").read_text().splitlines(), delimiter="\t"):
        files = [shared / "data" / name for name in row["files"].split()]
        assert cli("compare", *files, "-o", "out", *row["options"].split())[0] == 0
        summary = json.loads((here / "out/summary.json").read_text())
        found = {method: summary["methods"][method]["clusters"] for method in NESTING[:-1]}
        found |= {key: summary[key] for key in ("trees", "taxa")}
        assert found == {key: int(row[key]) for key in found}, row["files"]


def test_a_set_without_any_complete_tree(shared):
    for option in ("error", "drop", "prune"):
        with pytest.raises(consensus.InputError, match=r"would leave (0 of 424 trees|\d of 103 taxa).*'keep'"):
            consensus.read_trees(shared / "data/1KP-genetrees.tre", missing_taxa=option)


def counts(trees):
    """The count of every distinct cluster, whether or not a method keeps it."""
    weights, info = trees._run.counts(), trees._run.info
    members = (frozenset(info.taxa[t] for t in weights.clusters.members(i)) for i in range(len(weights.count)))
    return dict(zip(members, info.unscaled(weights.count).tolist(), strict=True))


def table(rows, path, rooted):
    """Counts from patterns such as ..**, whose columns are the taxa in the file's order."""
    order = [
        taxon.label
        for taxon in dendropy.TreeList.get(path=path, schema="nexus", preserve_underscores=True).taxon_namespace
    ]
    found = {
        normal([name for name, mark in zip(order, pattern, strict=True) if mark == "*"], order, rooted): float(count)
        for pattern, count in rows
    }
    return {cluster: count for cluster, count in found.items() if cluster}


def test_every_split_count_of_a_polytomous_set(shared):
    path = shared / "data/feb032009.trees.nexus"
    rows = csv.reader((shared / "data/feb032009.splits.csv").read_text().split())
    assert counts(consensus.read_trees(path, rooting="unrooted")) == table(rows, path, False)


@pytest.mark.filterwarnings("ignore:These are time trees")
@pytest.mark.parametrize("name", ["mb.no-clock", "mb.strict-clock", "raxml"])
def test_paup_split_tables(name, shared):
    (file,) = (shared / "data").glob(f"cetaceans.{name}.*.splits.txt")
    trees, rooted, weighted, burnin = re.fullmatch(
        r"(.*)\.is-rooted-(\w+)\.use-tree-weights-(\w+)\.burnin-(\d+)\.splits\.txt", file.name
    ).groups()
    rooting = "rooted" if rooted == "True" else "unrooted"
    found = counts(consensus.read_trees(file.with_name(trees), rooting=rooting, tree_weights=weighted, burnin=burnin))
    rows = [line.split("\t")[0:4:3] for line in file.read_text().splitlines() if not line.startswith("#")]
    # The columns follow the taxa of the MrBayes files. PAUP* prints two decimals.
    expected = table(rows, shared / "data/cetaceans.mb.strict-clock.mcmc.trees", rooted == "True")
    assert found == pytest.approx(expected, abs=0.0051)


def test_the_summary_that_mrbayes_wrote(shared):
    ours = consensus.majority(consensus.read_trees(shared / "data/pythonidae.mb.run*.t", burnin=25))
    ours, theirs = assert_same_as_mrbayes(ours, shared / "data/pythonidae.mb.con", decimals=2)
    assert ours == pytest.approx(theirs, abs=1e-6)


@pytest.mark.parametrize(
    ("rooting", "chunk_size"),
    [
        ("rooted", 1000),
        ("unrooted", 1000),
        *(pytest.param(x, 7, marks=pytest.mark.slow) for x in ("rooted", "unrooted")),
    ],
)
def test_the_workflow_on_gene_trees(rooting, chunk_size, shared, here):
    rows = csv.DictReader((shared / "data/expected.tsv").read_text().splitlines(), delimiter="\t")
    row = next(row for row in rows if row["options"] == f"--rooting {rooting}")
    run(trees=str(shared / "data" / row["files"]), name="x", rooting=rooting, chunk_size=chunk_size)
    for method in NESTING[:-1]:
        assert len(labels((here / f"results/x/{method}.nwk").read_text(), rooting == "rooted")) == int(row[method])
