"""What was written for a release, and what it stored, gives the same answers today.

Files may only grow: by columns at the end of a table, and by keys, notes and annotations beside the old ones.
"""

import json
import re
import tarfile
from pathlib import Path

import dendropy
import pytest
from releases.uses import USES, rule_names, shell, use

import consensus

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("releases/*/answers.tar.xz"))
FIGURES = {".svg": b"<?xml", ".pdf": b"%PDF", ".png": b"\x89PNG"}


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def release(request, tmp_path):
    with tarfile.open(request.param / "answers.tar.xz") as archive:
        archive.extractall(tmp_path / "then", filter="data")
        archive.extractall(tmp_path / "stored", filter="data")
    return request.param


def nexus_values(text):
    tree = dendropy.Tree.get(data=text, schema="nexus", preserve_underscores=True)
    nodes = [
        {"taxon": node.taxon and node.taxon.label, "children": len(node.child_nodes()), "length": node.edge.length}
        | node.annotations.values_as_dict()
        for node in tree.preorder_node_iter()
    ]
    return {"name": tree.label, "rooted": tree.is_rooted, "nodes": nodes}


def values(name, text):
    if name.endswith(".nex"):
        return nexus_values(text)
    if name.endswith(".json"):
        return json.loads(text)
    return text


def assert_holds(then, now, where):
    if isinstance(then, dict):
        for key in then.keys() - {"version"}:
            if key in ("notes", "warnings"):
                assert set(then[key]) <= set(now[key]), where
            else:
                old, new = (values(key, x[key]) if isinstance(x[key], str) else x[key] for x in (then, now))
                assert_holds(old, new, f"{where}/{key}")
    elif isinstance(then, list):
        assert len(then) == len(now), where
        for i, pair in enumerate(zip(then, now, strict=True)):
            assert_holds(*pair, f"{where}/{i}")
    else:
        assert then == now, where


def assert_same_files(then, now):
    paths = [path.relative_to(then) for path in then.rglob("*") if path.is_file()]
    results = [path for path in paths if not re.search(r"(^|/)\.|\.log$", str(path))]
    assert results
    for path in results:
        if path.suffix in FIGURES:  # a drawing may improve, but stays a file of its format
            assert (now / path).read_bytes().startswith(FIGURES[path.suffix]), path
            continue
        old, new = (then / path).read_text(), (now / path).read_text()
        if path.suffix == ".tsv":
            width = old.split("\n")[0].count("\t") + 1
            assert old.splitlines() == ["\t".join(line.split("\t")[:width]) for line in new.splitlines()], path
        elif path.suffix == ".html":
            assert new.lower().startswith("<!doctype html>"), path
        else:
            assert_holds(values(path.name, old), values(path.name, new), str(path))


@pytest.mark.parametrize("name", USES)
def test_a_use_of_a_release_gives_its_answers(release, name, tmp_path):
    use(release, name, tmp_path / "now")
    assert_same_files(tmp_path / "then" / name, tmp_path / "now")


def test_its_rules_keep_their_names(release, tmp_path):
    released = set((tmp_path / "then/rules.txt").read_text().split())
    assert {"weigh", "small_set", "all"} <= released <= rule_names(tmp_path / "stored/config")


@pytest.mark.parametrize("records", ["with Snakemake's records", "without"])
@pytest.mark.slow
def test_its_results_folder_and_cache_rerun_to_the_same_values(release, records, tmp_path):
    folder = tmp_path / "stored/config"
    assert (folder / "results/.cache/boot/plan").exists()
    if records == "without":
        shell("rm -r .snakemake", folder)
    (folder / "results/boot/majority.nwk").unlink()  # so that the old cache is called upon
    shell(USES["config"], folder)
    assert_same_files(tmp_path / "then/config", folder)
    assert json.loads((folder / "results/boot/summary.json").read_text())["version"] == consensus.__version__
