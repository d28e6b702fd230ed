"""A new measure or method is one module and one record. These are added to a copy of the checkout."""

import csv
import json
import os
import re
import shutil
import sys
from pathlib import Path

import pages
import pytest
from pages import watched_page
from running import CHECKOUT, execute, results

browser = pages.browser

MEASURE_MODULE = """
import numpy as np

from consensus.trees.findings import Findings


def part(context, piece):
    return int(piece.parsed.weights.sum())


def merge(context, parts):
    trees, bulk = sum(parts), context.tree.size / len(context.info.taxa)
    table = {"taxon": context.info.taxa, "trees": [trees] * len(context.info.taxa)}
    return Findings(columns={"bulk": bulk}, supports={"bulky": bulk}, tables={"toys.tsv": table})
"""
MEASURE_RECORD = """
    Measure(
        "toy",
        "toy measure",
        "The share of the taxa that a clade holds.",
        "clusters",
        columns=(Column("bulk", "share of the taxa", 0, 1),),
        supports=(Support("bulky", "bulk in {trees}", 1, "bulk"),),
        files=("toys.tsv",),
    ),
"""
METHOD_MODULE = """
def part(context, piece):
    trees = piece.parsed.trees
    return trees[len(trees) - 1]


def merge(context, parts):
    return list(parts)[-1]
"""
METHOD_RECORD = """
    Method("latest", "latest tree", "the last tree holds it", "algorithms.latest"),
"""
TREES = "[&R]((((a,b),c),d),(e,(f,(g,h))));" * 5 + "[&R]((((a,c),b),d),((e,f),(g,h)));"
OPTIONS = {"methods": "majority,latest", "support": "bulky", "figures": "svg"}


def add_record(path, start, record):
    """At the end of the tuple that starts with that text."""
    text = path.read_text()
    end = text.index("\n)\n", text.index(start))
    path.write_text(text[:end] + record + text[end:])


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    folder = tmp_path_factory.mktemp("copy")
    for name in ("consensus", "workflow", "scripts"):
        shutil.copytree(CHECKOUT / name, folder / name)
    package = folder / "consensus"
    (package / "measures/toy.py").write_text(MEASURE_MODULE)
    add_record(package / "catalogue/measures.py", "\nMEASURES = (", MEASURE_RECORD)
    (package / "algorithms/latest.py").write_text(METHOD_MODULE)
    add_record(package / "catalogue/methods.py", "\nMETHODS = (", METHOD_RECORD)
    (folder / "in.nwk").write_text(TREES)
    return folder


def python(copy, *arguments, cwd=None):
    return execute([sys.executable, *map(str, arguments)], cwd=cwd, env=os.environ | {"PYTHONPATH": str(copy)})


@pytest.fixture(scope="module")
def compared(copy):
    flags = [f"--{key}={value}" for key, value in OPTIONS.items()]
    python(copy, "-m", "consensus", "compare", "in.nwk", *flags, "-o", "out", cwd=copy)
    return copy / "out"


def test_they_are_in_the_commands_files(compared):
    assert (compared / "latest.nwk").read_text() == "((((a,c)0.25,b)0.375,d)0.5,((e,f)0.25,(g,h)0.25)0.5);\n"
    assert "bulk=0.375" in (compared / "majority.nex").read_text()
    with open(compared / "clusters.tsv") as file:
        rows = {row["taxa"]: row for row in csv.DictReader(file, delimiter="\t")}
    assert [rows["a,c"][column] for column in ("bulk", "majority", "latest")] == ["0.25", "false", "true"]
    assert (compared / "toys.tsv").read_text().splitlines()[:2] == ["taxon\ttrees", "a\t6"]
    assert json.loads((compared / "summary.json").read_text())["methods"]["latest"]["clusters"] == 6


def test_they_are_in_the_figure(compared):
    texts = re.findall(r">([^<>]+)</text>", (compared / "latest.svg").read_text())
    assert "0.38" in texts
    assert any("bulk in 6" in text for text in texts)
    assert any("latest tree" in text.lower() for text in texts)


def test_they_are_in_the_report(compared, browser):
    with watched_page(browser, compared / "report.html") as page:
        page.goto((compared / "report.html").as_uri())
        assert page.input_value("#gauge") == "bulky"
        assert "0.38" in page.locator("#tree text").all_text_contents()
        text = page.text_content("body")
    for words in ("latest tree", "the last tree holds it", "The share of the taxa that a clade holds."):
        assert words in text


def test_they_are_in_python_and_the_help(copy):
    program = "import consensus as c; print(c.latest(c.read_trees('in.nwk', measures='toy')).clusters[0].bulk)"
    assert float(python(copy, "-c", program, cwd=copy)) in (0.25, 0.375, 0.5)
    words = set(re.findall(r"\w+", python(copy, "-m", "consensus", "compare", "--help", cwd=copy)))
    assert {"toy", "bulky", "latest"} <= words


@pytest.mark.slow
def test_they_are_in_the_workflow(copy, compared, here):
    datasets = {"small": {"trees": str(copy / "in.nwk")}, "chunked": {"trees": str(copy / "in.nwk"), "chunk_size": 4}}
    Path("config.json").write_text(json.dumps(OPTIONS | {"datasets": datasets}))
    python(copy, "-m", "consensus", "workflow", "--cores", 2, "--configfile", "config.json")
    for name in datasets:
        assert results(f"results/{name}") == results(compared)
        assert "The share of the taxa" in Path(f"results/{name}/report.html").read_text()
    assert Path("results/latest.nwk").read_text() == 2 * (compared / "latest.nwk").read_text()
