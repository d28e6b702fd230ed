"""The workflow as users run it: its results, and how it reports what is wrong."""

import gzip
import json
import os
import zipfile

import pytest
from running import CHECKOUT, SNAKEMAKE, command, execute, jobs, results, run
from samples import PLAIN, SAMPLES

from consensus.catalogue.methods import NESTING
from consensus.errors import InputError
from consensus.jobs.datasets import datasets, protect_inputs

EXAMPLE = CHECKOUT / "examples/bootstrap/example.nwk"


def test_the_example_runs_in_chunks_and_equals_the_command_line(here, cli):
    (here / "examples").symlink_to(CHECKOUT / "examples")
    plain = [*SNAKEMAKE, "--snakefile", CHECKOUT / "Snakefile"]
    terminal = execute(plain)
    assert jobs(terminal)["weigh"] == 2
    assert "example: Read 500 trees on 40 taxa, as unrooted" in terminal
    assert cli("compare", EXAMPLE, "-o", "direct")[0] == 0
    assert results("results/example") == results("direct")
    assert sorted(os.listdir("results/example")) == sorted(os.listdir("direct"))
    summary = json.loads((here / "results/example/summary.json").read_text())
    assert len({figures["clusters"] for figures in summary["methods"].values()}) == 6
    assert 'href="example/report.html"' in (here / "results/report.html").read_text()
    assert (here / "logs/example/weigh/1.log").exists()

    execute([*plain, "--report", "all.zip"])
    with zipfile.ZipFile("all.zip") as archive:
        assert {"clusters.tsv", "greedy.nex"} <= {os.path.basename(name) for name in archive.namelist()}
        assert b"strongest rival" in archive.read("all/report.html")


@pytest.mark.slow
def test_datasets_with_their_own_options_and_awkward_paths(here, cli):
    folder = here / """my "data" (v2) it's, $HOME"""
    folder.mkdir()
    (folder / "b.t.gz").write_bytes(gzip.compress(SAMPLES["beast"].encode("utf-16")))
    (folder / "best.nwk.gz").write_bytes(gzip.compress(b"((ant,bee),(cat,eel),dog);"))
    (folder / "genes.nwk").write_text("((ant,bee),cat,dog);((ant,cat),bee,eel);")
    b, best, genes = (f"{folder.name}/{name}" for name in ("b.t.gz", "best.nwk.gz", "genes.nwk"))
    keep = {"trees": genes, "reference": best, "missing_taxa": "keep"}
    datasets = {
        "z": {"trees": b, "chunk_size": 2, "reference": best},
        "a": {"trees": b, "burnin": 2, "report": False},
        "m": b,
        "k1": keep,
        "k2": keep | {"chunk_size": 1},
    }
    run(datasets=datasets, methods=["majority"], support="count", lengths="none")
    assert (here / "results/majority.nwk").read_text().split() == [
        "((ant,bee)1,(cat,eel)1,dog);",
        *["((ant,bee)3,(cat,dog)2,eel);"] * 2,
    ]
    cli("support", b, "--reference", best, "-o", "z", "-m", "majority", "--support", "count", "--lengths", "none")
    assert results("results/z") == results("z")
    assert results("results/k1") == results("results/k2")
    assert not (here / "results/example").exists()
    assert not (here / "results/a/report.html").exists()


@pytest.mark.slow
def test_a_pattern_of_genes_of_which_one_is_bad(here):
    (here / "boot").mkdir()
    for name in ("g1", "g2", "g10"):
        (here / f"boot/{name}.ufboot").write_text(PLAIN[:-9] if name == "g2" else PLAIN)
    terminal = run("--keep-going", datasets="boot/{name}.ufboot", fails=True)
    message = "g2: error: boot/g2.ufboot, tree 3, line 3: the tree is cut off"
    assert message in terminal
    assert message in (here / "logs/g2/small_set.log").read_text()
    assert "Traceback" not in terminal
    assert sorted(path.parent.name for path in here.glob("results/**/greedy.nwk")) == ["g1", "g10"]
    assert list(here.glob("results/g2/*")) == []

    (here / "boot/g2.ufboot").write_text(PLAIN)
    assert jobs(run(datasets="boot/{name}.ufboot")) == {"small_set": 1, "gather": len(NESTING), "overview": 1}


@pytest.mark.slow
def test_an_error_in_a_chunk_reaches_the_terminal(here):
    (here / "in.nwk").write_text(PLAIN + "(ant,bee,cat,dog);")
    terminal = run(trees="in.nwk", chunk_size=3, fails=True)
    assert "in.nwk, tree 4, line 4: the tree lacks 'eel'" in terminal
    assert "Traceback" not in terminal
    assert list(here.glob("results/in/*")) == []


def test_an_option_without_effect_is_named_in_the_summary_of_every_kind_of_set(here):
    (here / "t.nwk").write_text(PLAIN)
    sets = {"batched": "t.nwk", "chunked": {"trees": "t.nwk", "chunk_size": 3, "colour_by": "certainty"}}
    run(datasets=sets, methods="strict", color_by="certainty", report=False, batch_size=2)
    for name in sets:
        warnings = json.loads((here / f"results/{name}/summary.json").read_text())["warnings"]
        assert warnings == ["The option colour_by is not used: no figure is asked for."]


def test_a_wrong_config_is_one_line(here):
    terminal = execute([*command(), "--config", "burn_in=5"], fails=True)
    assert "did you mean 'burnin'?" in terminal.splitlines()[-1]
    assert len(terminal.splitlines()) <= 2  # Snakemake says which config files it merged


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"rooting": "roted"}, "did you mean 'rooted'"),
        ({"name": "a/b"}, "cannot name"),
        ({"name": "datasets.tsv"}, "cannot name"),
        ({"name": "mcc.nwk", "methods": "mcc"}, "this run writes a file of that name"),
        ({"trees": "a{b}"}, "brackets"),
    ],
)
def test_a_wrong_config(config, message):
    with pytest.raises(InputError, match=message):
        datasets({"trees": "t.nwk"} | config)


@pytest.mark.parametrize("path", ["./results/../results/greedy.nwk", "results/x/greedy.nwk", "link.nwk"])
def test_an_input_that_is_also_a_result_is_refused(path, here):
    (here / "results/x").mkdir(parents=True)
    (here / "link.nwk").symlink_to("results/x/clusters.tsv")
    with pytest.raises(InputError, match="would be overwritten"):
        protect_inputs(datasets({"trees": path, "name": "x"}), "results")
    protect_inputs(datasets({"trees": path, "name": "x"}), "elsewhere")


@pytest.mark.slow
def test_the_workflow_leaves_such_an_input_alone(here):
    (here / "results").mkdir()
    (here / "results/greedy.nwk").write_text(PLAIN)
    assert "would be overwritten" in run(trees="./results/../results/greedy.nwk", fails=True)
    assert (here / "results/greedy.nwk").read_text() == PLAIN


@pytest.mark.slow
def test_chunk_jobs_know_what_one_process_knows(here, cli):
    """The final options decide a warning, and a reference's own taxon may be excluded."""
    shapes = ("((a:1,b:1):1,c:2)", "((a:1,c:1):1,b:2)")
    trees = "".join(f"tree STATE_{i} = [&R] {shape};\n" for i, shape in enumerate(shapes))
    (here / "run.trees").write_text(f"#NEXUS\nbegin trees;\n{trees}end;\n")
    (here / "best.nwk").write_text("(((a,b),c),out);")
    config = {"trees": "run.trees", "chunk_size": 1, "methods": "majority", "reference": "best.nwk", "exclude": "out"}
    assert "These are time trees" in run(**config, report=False)
    assert (here / "results/run/reference.nwk").read_text() == "((a,b)50,c);\n"
    assert "These are time trees" not in run(**config, report=False, lengths="none")


@pytest.mark.slow
def test_options_of_every_stage_together_reach_the_jobs_that_need_them(here, cli):
    """A job that is not given an option would take its default without a word."""
    shapes = ["(((a:1,b:1)[&state=1]:1,c:2):1,d:3)", "(((a:1,c:1)[&state=2]:1.5,b:2.5):1,d:3.5)"]
    trees = "".join(f"tree STATE_{i} = [&R] {shapes[i % 3 == 0]};\n" for i in range(12))
    (here / "run.trees").write_text(f"#NEXUS\nbegin trees;\n{trees}end;\n")
    (here / "best.nwk").write_text("(((a,d),c),b);")
    options = {"methods": "majority,ccd0", "reference": "best.nwk", "threshold": 0.6, "support": "transfer"}
    options |= {"measures": "convergence,distances,quartets", "rogues": "find", "rogue_gain": 0.1, "burnin": 1}
    options |= {"lengths": "median_height", "youngest_age": 66, "discrete": "state", "figures": "svg", "style": "paper"}
    run(trees="run.trees", chunk_size=6, **options)
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in options.items()]
    assert cli("compare", "run.trees", "-o", "direct", *flags)[0] == 0
    assert results("results/run") == results("direct")
