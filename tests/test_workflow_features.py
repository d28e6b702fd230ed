"""Snakemake's own features, on small, batched and chunked sets."""

import json
import os
import shutil
from pathlib import Path

import pytest
from running import command, execute, jobs, made, patched, results, run
from samples import PLAIN

from consensus.cli import main

pytestmark = pytest.mark.slow

MIXED = {"datasets": {"a": "t.nwk", "c": {"trees": "t.nwk", "chunk_size": 3}}, "methods": ["majority"], "report": False}
BATCHED = MIXED | {"datasets": dict.fromkeys("ac", "t.nwk"), "batch_size": 2}
VERSION = "import consensus.version as v, consensus\nv.__version__ = consensus.__version__ = '99'"


def assert_fresh(*flags):
    assert main(["compare", "t.nwk", "-q", "-m", "majority", "-o", "fresh", *flags]) == 0
    assert results("results/a") == results("results/c") == results("fresh")
    assert Path("results/majority.nwk").read_text() == Path("fresh/majority.nwk").read_text() * 2


@pytest.fixture(scope="module", params=[MIXED, BATCHED], ids=["small and chunked", "batched"])
def finished(request, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("finished"))
        Path("t.nwk").write_text(PLAIN)
        run(**request.param)
        return Path.cwd(), request.param


@pytest.fixture
def config(finished, here):
    shutil.copytree(finished[0], here, dirs_exist_ok=True)
    return finished[1]


def test_without_snakemakes_records_a_change_still_reruns(config):
    shutil.rmtree(".snakemake")
    assert jobs(run(**config)) == {}
    run("results/majority.nwk", **config | {"support": "count"})
    assert Path("results/majority.nwk").read_text() == "(ant,bee,((cat,dog)2,eel)3);\n" * 2

    shutil.rmtree(".snakemake")
    execute(command(**config | {"support": "count"}), env=patched(VERSION))
    assert {json.loads(Path(f"results/{name}/summary.json").read_text())["version"] for name in "ac"} == {"99"}


def test_touch_marks_the_results_as_current_and_harms_nothing(config):
    Path("t.nwk").write_text(PLAIN + "\n")
    terminal = run("--touch", **config)
    assert made(terminal) == []
    assert "--touch keeps the results in 'results/a', 'results/c'" in terminal
    assert jobs(run(**config)) == {}

    shutil.rmtree("results/.cache")
    assert "damaged" not in run("--touch", "--forceall", **config)
    run(**config | {"support": "count"})
    assert_fresh("--support=count")


def test_jobs_open_the_storage_providers_copies(here, program):
    program("rsync")
    Path("store").mkdir()
    files = {"t.nwk": PLAIN, "best.nwk": "((ant,bee),(cat,eel),dog);", "map.tsv": "ant\tFormica\n"}
    for name, text in files.items():
        Path("store", name).write_text(text)
    Path("t.nwk").write_text("((a,b),other,data);")
    flags = "--default-storage-provider", "fs", "--default-storage-prefix", "store"
    assert "times decide" in run(*flags, **MIXED | {"reference": "best.nwk", "taxon_map": "map.tsv"})
    assert not Path("results").exists()
    assert json.loads(Path("store/results/a/summary.json").read_text())["inputs"][0]["path"] == "t.nwk"
    os.chdir("store")
    assert_fresh("--reference=best.nwk", "--taxon-map=map.tsv")


def test_conda_deployment_from_outside_conda_stays_in_the_running_environment(here):
    Path("t.nwk").write_text(PLAIN)
    run("--sdm", "conda", "--conda-base-path", here, **BATCHED)  # with that path, no conda need be installed
    assert_fresh()
