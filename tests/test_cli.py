"""The command line as a process: what it loads, where it writes, and how it fails."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from samples import PLAIN

import consensus
from consensus.pipeline.progress import Progress


@pytest.fixture
def trees(here):
    (here / "in.nwk").write_text(PLAIN)
    return "in.nwk"


def test_build_defaults_to_frequency_difference_and_loads_no_heavy_library(trees):
    code = f"import sys; from consensus.cli import main; main(['build', '{trees}']); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    tree, modules = done.stdout.splitlines()
    assert tree == "(ant,bee,((cat,dog)66.6667,eel)100);"
    assert done.stderr == "Read 3 trees on 5 taxa, as unrooted because no tree is marked [&R].\n"
    assert {"snakemake", "Bio", "jinja2", "matplotlib"}.isdisjoint(modules.split())


@pytest.mark.parametrize(
    ("name", "start"), [("t.nwk", "(ant"), ("t.nex", "#NEXUS"), ("t.xml", "<phyloxml"), ("t.nexml", "<nex:nexml")]
)
def test_the_format_follows_the_ending(name, start, cli, trees, here):
    assert cli("build", trees, "-o", name)[:2] == (0, "")
    assert (here / name).read_text().startswith(start)


def test_an_input_is_never_overwritten(cli, trees, here):
    assert "would be overwritten" in cli("build", trees, "-o", trees)[2]
    shutil.copy(trees, "greedy.nwk")
    assert "would be overwritten" in cli("compare", "greedy.nwk", "-o", ".")[2]
    assert {path.read_text() for path in here.iterdir()} == {PLAIN}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--min_support", "1"], "did you mean '--min-support'?"),
        (["-m", "majority_pls"], "did you mean 'majority_plus'?"),
        (["-m", "strict,loose"], "makes one tree"),
        (["--threads", "0"], "at least 1"),
    ],
)
def test_wrong_arguments(arguments, message, cli, trees):
    status, out, error = cli("build", trees, *arguments)
    assert (bool(status), out, error.count("\n")) == (True, "", 1)
    assert message in error


def test_a_missing_build_is_a_clear_error(trees, here):
    shutil.copytree(Path(consensus.__file__).parent, "consensus", ignore=shutil.ignore_patterns("*.so"))
    shutil.copytree(Path(consensus.snakefile()).parent, "workflow")
    done = subprocess.run([sys.executable, "-m", "consensus", "build", trees], capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "no compiled kernels" in done.stderr


def test_progress_shows_on_a_terminal_only(here):
    reading, writing = os.openpty()
    with open(writing, "w") as terminal, open("pipe", "w") as file:
        for stream in (terminal, file):
            Progress(stream, delay=0).show("weighing", 1, 5)
        assert b"weighing: chunk 2 of 5" in os.read(reading, 100)
    os.close(reading)
    assert (here / "pipe").read_text() == ""


def test_build_says_which_of_two_methods_it_took(cli, trees):
    _, tree, said = cli("build", trees, "-m", "greedy", "-m", "strict")
    assert tree == cli("build", trees, "-m", "strict")[1] and "only the last -m counts: strict" in said


def test_the_workflow_points_a_flag_of_ours_to_its_config(cli):
    status, _, said = cli("workflow", "--min-support=10")
    assert status == 1 and "`--config min_support=...`" in said
