"""The files of a results folder, against brute force and DendroPy."""

import csv
import hashlib
import json
import random
from statistics import fmean

import dendropy
import numpy as np
import pytest
from definitions import Census, edges, normal
from dendropy.calculate.treecompare import symmetric_difference
from random_trees import random_set, text

from consensus.catalogue.methods import NESTING
from consensus.output.text import tables
from consensus.output.text.trees import numbers


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines(), delimiter="\t"))


@pytest.mark.parametrize("rooting", ["rooted", "unrooted"])
def test_every_figure(rooting, cli, here):
    rng, rooted = random.Random(1), rooting == "rooted"
    for _ in range(30):
        trees = random_set(rng)
        census = Census(trees, rooted)
        if len(census.taxa) < 4:
            continue
        (here / "in.nwk").write_text(text(trees))
        outgroup = [] if rooted else ["--outgroup", rng.choice(census.taxa)]
        assert (
            cli("compare", "in.nwk", "-o", "out", "--rooting", rooting, "--chunk-size", 4, "--no-report", *outgroup)[0]
            == 0
        )
        expected = {method: census.consensus(method) for method in NESTING}

        table = {normal(row["taxa"].split(","), census.taxa, rooted): row for row in rows(here / "out/clusters.tsv")}
        assert set(table) == expected["greedy"]
        for cluster, row in table.items():
            assert tuple(int(row[key]) for key in ("count", "conflict", "rival_count")) == census.figures(cluster)
            assert normal(row["rival_taxa"].split(","), census.taxa, rooted) == census.rival(cluster)
            assert int(row["size"]) == len(row["taxa"].split(","))
            assert [row[method] == "true" for method in NESTING] == [cluster in expected[method] for method in NESTING]

        options = {"schema": "newick", "rooting": f"force-{rooting}", "taxon_namespace": dendropy.TaxonNamespace()}
        inputs = dendropy.TreeList.get(path="in.nwk", **options)
        built = {method: dendropy.Tree.get(path=f"out/{method}.nwk", **options) for method in NESTING}
        pairs = rows(here / "out/comparison.tsv")
        assert len(pairs) == 15
        for row in pairs:
            a, b = expected[row["method_a"]], expected[row["method_b"]]
            assert [int(row[key]) for key in ("shared", "only_a", "only_b")] == [len(a & b), len(a - b), len(b - a)]
            assert int(row["rf_distance"]) == symmetric_difference(built[row["method_a"]], built[row["method_b"]])

        summary = json.loads((here / "out/summary.json").read_text())
        assert (summary["trees"], summary["taxa"], summary["rooting"]) == (len(trees), len(census.taxa), rooting)
        assert summary["inputs"][0]["sha256"] == hashlib.sha256(text(trees).encode()).hexdigest()
        for method, kept in expected.items():
            supports = [100 * census.count[cluster] / len(trees) for cluster in kept]
            assert summary["methods"][method] == pytest.approx(
                {
                    "clusters": len(kept),
                    "resolution": len(kept) / (len(census.taxa) - (2 if rooted else 3)),
                    "mean_support": fmean(supports) if kept else None,
                    "lowest_support": min(supports, default=None),
                    "mean_rf": fmean(symmetric_difference(built[method], tree) for tree in inputs),
                }
            )


def test_the_columns_the_annotations_and_the_terminal_table(cli, here):
    (here / "in.nwk").write_text("(('=a':1,b:1):1,c:1,d:1);(('=a':1,b:1):2,c:1,d:1);(('=a':1,c:1):1,b:1,d:1);")
    status, out, _ = cli("compare", "in.nwk", "-o", "out", "--rooting", "rooted", "-m", "strict,majority")
    assert (status, out.splitlines()[-1].split()) == (0, ["majority", "1", "50.0%", "66.7%", "66.7%", "0.67"])
    assert (here / "out/clusters.tsv").read_text().splitlines() == [
        "taxa\tsize\tcount\tconflict\trival_count\trival_taxa\tmean_length\tstrict\tmajority\tcertainty",
        "'=a',b\t2\t2\t1\t1\t'=a',c\t1.5\tfalse\ttrue\t0.08170416595",
    ]
    node = dendropy.Tree.get(path="out/majority.nex", schema="nexus").internal_nodes()[1]
    assert node.annotations.values_as_dict() == {
        "count": "2",
        "conflict": "1",
        "rival_count": "1",
        "support": "66.6667",
        "percent": "66.6667",
        "proportion": "0.666667",
        "difference": "33.3333",
        "certainty": "0.08170416595",
    }


@pytest.mark.parametrize("rooting", ["rooted", "unrooted"])
def test_a_large_rival_is_named_by_its_first_and_last_taxon_as_drawn(rooting, cli, here, monkeypatch):
    monkeypatch.setattr(tables, "MOST_NAMES", 2)
    rng = random.Random(2)
    for _ in range(30):
        trees = random_set(rng)
        census = Census(trees, rooting == "rooted")
        (here / "in.nwk").write_text(text(trees))
        cli(
            "compare",
            "in.nwk",
            "-o",
            "out",
            "--rooting",
            rooting,
            "-m",
            "greedy",
            "--outgroup",
            rng.choice(census.taxa),
        )
        nodes = [below for below, _, _ in edges((here / "out/greedy.nwk").read_text())]
        drawn = [name for below in nodes if len(below) == 1 for name in below]
        for row, below in zip(rows(here / "out/clusters.tsv"), [x for x in nodes[:-1] if len(x) > 1], strict=True):
            rival = census.rival(normal(below, drawn, census.rooted)) or set()
            side = [name for name in drawn if (name in rival) != (not census.rooted and drawn[0] in rival)]
            assert row["rival_taxa"] == ",".join(sorted(side[:1] + side[-1:]))


def test_a_large_cluster_is_named_by_two_taxa_that_span_it(cli, here):
    ladder = "(" * 299 + "t0" + "".join(f",t{i})" for i in range(1, 300))
    (here / "in.nwk").write_text(ladder + ";")
    cli("compare", "in.nwk", "-o", "out", "--rooting", "rooted")
    nodes = [below for below, _, _ in edges(ladder)]
    for row in rows(here / "out/clusters.tsv"):
        named, size = set(row["taxa"].split(",")), int(row["size"])
        assert len(named) == (size if size <= 200 else 2)
        assert min(len(below) for below in nodes if below >= named) == size


@pytest.mark.parametrize("digits", [0, 3, 6, 10, 15])
def test_numbers_are_written_as_python_writes_them(digits):
    rng = np.random.default_rng(digits)
    short = rng.integers(0, 10 ** rng.integers(1, 18, 4000)) / 10.0 ** rng.integers(0, 6, 4000)
    values = np.concatenate([short, -short, np.nextafter(short, np.inf), [0.001, 0.0005, 999.9995, 1e15, np.inf]])
    expected = [f"{value:.{digits}g}" if digits else repr(value).removesuffix(".0") for value in values.tolist()]
    assert numbers(values, digits) == expected
