"""Many small datasets in batches: all that holds for a job per dataset still holds."""

import json
import os
import random
import shutil
import signal
import subprocess
import threading
import zipfile
from pathlib import Path

import pytest
from random_trees import names, newick, random_tree, variant
from running import SNAKEMAKE, command, execute, jobs, made, patched, results, run

from consensus.cli import main
from consensus.errors import InputError
from consensus.jobs import batches, small
from consensus.jobs.datasets import datasets
from consensus.jobs.stamps import Stamps

GENES = [f"g{i}" for i in range(1, 6)]
STUDY = {"datasets": "in/{name}.nwk", "methods": ["majority"], "batch_size": 3}
OVERALL = {"gather": 1, "overview": 1}


def write_gene(name, seed=0):
    rng = random.Random(f"{name} {seed}")
    base = random_tree(rng, names(9), "binary")
    Path("in").mkdir(exist_ok=True)
    Path(f"in/{name}.nwk").write_text("".join(newick(variant(rng, base)) + ";\n" for _ in range(7)))


def assert_fresh(*flags, genes=None, gathered=True):
    """The results equal the command line's."""
    genes = genes or sorted(path.stem for path in Path("in").iterdir())
    for gene in genes:
        assert main(["compare", f"in/{gene}.nwk", "-q", "-m", "majority", "-o", f"fresh/{gene}", *flags]) == 0
        assert results(f"results/{gene}") == results(f"fresh/{gene}")
        assert sorted(os.listdir(f"results/{gene}")) == sorted(os.listdir(f"fresh/{gene}"))
    if gathered:
        trees = [Path(f"fresh/{gene}/majority.nwk").read_text() for gene in genes]
        assert Path("results/majority.nwk").read_text() == "".join(trees)
        assert [line.split("\t")[0] for line in Path("results/datasets.tsv").read_text().splitlines()[1:]] == genes
    shutil.rmtree("fresh")


def times():
    return {path: path.stat().st_mtime_ns for path in Path("results").glob("g*/*")}


def rewritten(before):
    return sorted({path.parent.name for path, time in times().items() if before.get(path) != time})


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("study"))
        for gene in GENES:
            write_gene(gene)
        terminal = run(**STUDY)
        assert jobs(terminal) == {"batch": 2, **OVERALL}
        assert made(terminal) == GENES
        return Path.cwd()


@pytest.fixture
def study(finished, here):
    """A finished run of five genes in two batches."""
    shutil.copytree(finished, here, dirs_exist_ok=True)


def test_batches_give_each_dataset_its_files_and_log_and_then_rest(study):
    assert_fresh()
    assert Path("logs/g4/small_set.log").read_text().startswith("g4: Read 7 trees on 9 taxa")
    assert Path("logs/batch.2.log").read_text().splitlines()[-1] == "batch 2: 2 of 2 datasets done"
    assert "Nothing to be done" in run(**STUDY)


@pytest.mark.slow
def test_a_copy_that_keeps_no_times_or_records_is_not_made_again(finished, here):
    for folder in ("results", "in"):
        shutil.copytree(finished / folder, folder, copy_function=shutil.copyfile)
    before = times()
    assert made(run(**STUDY)) == []
    assert rewritten(before) == []


@pytest.mark.slow
def test_a_gene_that_is_edited_added_or_removed_or_loses_a_file_disturbs_no_other(study):
    changes = [
        (lambda: write_gene("g2", seed=1), ["g2"]),
        (lambda: write_gene("g0"), ["g0"]),  # first by name, and yet it moves no other
        (Path("results/g4/clusters.tsv").unlink, ["g4"]),
        (Path("in/g1.nwk").unlink, []),
    ]
    for change, expected in changes:
        before = times()
        change()
        assert jobs(run(**STUDY)) == {"batch": 1, **OVERALL}
        assert rewritten(before) == expected
        assert_fresh()


@pytest.mark.slow
def test_forcing_recomputes_but_not_in_a_dry_run(study):
    assert "Job stats" in run("--forceall", "--dry-run", **STUDY)
    assert made(run("results/g2/majority.nwk", "all", "--force", **STUDY)) == ["g2"]
    assert made(run("--forceall", **STUDY)) == GENES
    assert made(run("--forcerun", "small_set", **STUDY)) == GENES
    assert_fresh()


@pytest.mark.slow
def test_a_file_asked_for_by_its_path_is_made_once_and_is_never_stale(study):
    counts = STUDY | {"support": "count"}
    before = times()
    assert jobs(run("results/g2/majority.nwk", **counts)) == {"small_set": 1}
    assert rewritten(before) == ["g2"]
    assert_fresh("--support=count", genes=["g2"], gathered=False)

    assert made(run("all", "results/g1/majority.nwk", "results/g4/summary.json", **counts)) == ["g1", "g3", "g4", "g5"]
    assert_fresh("--support=count")
    assert "Read 7 trees" in Path("logs/g1/small_set.log").read_text()

    write_gene("g3", seed=1)
    os.utime("in/g3.nwk", (0, 0))  # as if an old file were moved here
    assert made(run("results/g3/majority.nwk", **counts)) == ["g3"]
    shutil.rmtree(".snakemake")
    assert made(run("results/majority.nwk", "results/datasets.tsv", **counts)) == []
    assert_fresh("--support=count")


@pytest.mark.slow
def test_a_bad_gene_fails_the_run_and_costs_no_other_its_results(study):
    Path("in/g1.nwk").write_text("((a,b),c,d")
    terminal = run("--keep-going", **STUDY | {"support": "count"}, fails=True)
    message = "g1: error: in/g1.nwk, tree 1, line 1: the tree is cut off"
    assert message in terminal
    assert message in Path("logs/g1/small_set.log").read_text()
    assert message in Path("logs/batch.1.log").read_text()
    assert "Traceback" not in terminal
    assert os.listdir("results/g1") == []
    assert_fresh("--support=count", genes=GENES[1:], gathered=False)

    write_gene("g1")
    assert made(run(**STUDY | {"support": "count"})) == ["g1"]
    assert_fresh("--support=count")


@pytest.mark.slow
def test_a_lost_input_does_not_leave_its_batch_stale(study):
    Path("in/g1.nwk").unlink()
    named = STUDY | {"datasets": dict.fromkeys(GENES, "in/{name}.nwk")}
    assert not jobs(run(**named))
    assert "Missing input files" in run(**named | {"support": "count"}, fails=True)


# The job dies with some of g2's files replaced, and others not.
KILL = """
import os, signal

def replace(source, target, real=os.replace):
    if os.fspath(target).endswith("g2/clusters.tsv"):
        os.killpg(0, signal.SIGKILL)
    real(source, target)

os.replace = replace
"""


@pytest.mark.slow
def test_a_kill_loses_only_the_dataset_in_hand(study):
    counts = STUDY | {"support": "count"}
    arguments = command("--cores", "1", "--nolock", "--prioritize", "results/.cache/.batches/1", **counts)
    done = subprocess.run(arguments, env=patched(KILL), start_new_session=True, capture_output=True, text=True)
    assert done.returncode == -signal.SIGKILL, done.stderr
    terminal = execute(arguments)
    assert made(terminal) == GENES[1:]
    assert terminal.index("g3: Read") < terminal.index("g2: Read")  # lest g2 always stop the others
    assert_fresh("--support=count")
    assert list(Path().rglob("*.partial")) == []


@pytest.mark.slow
def test_snakemakes_report_and_its_deletion_reach_the_files_of_batches(study):
    run("--report", "all.zip", **STUDY)
    with zipfile.ZipFile("all.zip") as archive:
        files = [os.path.basename(name) for name in archive.namelist()]
    assert "datasets.tsv" in files
    assert files.count("clusters.tsv") == len(GENES)
    run("--delete-all", **STUDY)
    assert times() == {}


@pytest.mark.slow
def test_batches_switched_off_and_on_trust_no_false_record(study):
    few = {"datasets": {"g1": "in/g1.nwk", "g2": "in/g2.nwk"}, "methods": ["majority"], "batch_size": 1}
    assert jobs(run(**few | {"burnin": 1}))["small_set"] == 2
    assert made(run(**few | {"burnin": 1, "batch_size": 2})) == []
    assert made(run(**few | {"burnin": 2, "batch_size": 2})) == ["g1", "g2"]
    run(**few | {"burnin": 1})  # which is just what Snakemake remembers
    assert_fresh("--burnin=1", genes=["g1", "g2"])


HOST = """
import consensus

GENES = ["g1", "g2", "g3"]

module trees:
    snakefile: consensus.snakefile()
    config: {"datasets": dict.fromkeys(GENES, "made/{name}.nwk"), "methods": "majority", "batch_size": 3}

use rule * from trees as trees_*

rule host:
    input: rules.trees_all.input, "results/g2/majority.nwk"
    default_target: True

rule copy:
    input: "in/{name}.nwk"
    output: temp("made/{name}.nwk")
    shell: "cp {input} {output}"
"""


@pytest.mark.slow
def test_a_number_turns_batches_on_in_a_module(here):
    for gene in GENES[:3]:
        write_gene(gene)
    Path("Snakefile").write_text(HOST)
    terminal = execute(SNAKEMAKE)
    assert (jobs(terminal)["trees_batch"], made(terminal)) == (1, GENES[:3])
    assert jobs(execute(SNAKEMAKE)) == {}
    write_gene("g2", seed=1)
    assert made(execute(SNAKEMAKE)) == ["g2"]
    assert_fresh()


@pytest.mark.slow
def test_a_large_study_finds_the_rule_for_each_path(here):
    write_gene("g1")
    blocks = dict.fromkeys((f"g{i}" for i in range(600)), "in/g1.nwk") | {"g7": {"trees": "in/g1.nwk", "report": False}}
    study = {"datasets": blocks, "methods": ["majority"]}
    terminal = run("results/g7/majority.nwk", "results/g70/majority.nwk", **study)
    assert jobs(terminal) == {"small_set": 1, "small_set_2": 1}
    assert "the config has no dataset g600" in run("results/g600/majority.nwk", **study, fails=True)


def options(*genes):
    for gene in genes:
        write_gene(gene)
    return {name: dataset.settings for name, dataset in datasets({"datasets": "in/{name}.nwk"}).items()}


def test_a_long_batch_counts_its_datasets(here, monkeypatch):
    monkeypatch.setattr(small, "SECONDS_BETWEEN_COUNTS", 0)
    said = []
    small.batch(options("a", "b"), 1, "results/.cache/.batches/1", "logs", said.extend)
    assert said == ["1 of 2 datasets done", "2 of 2 datasets done"]


def test_a_job_waits_for_another_that_has_the_dataset(here):
    arguments = "a", options("a")["a"], 1, "results/a", "logs/a/by_path.log"
    job = threading.Thread(target=small.member, args=arguments)
    with Stamps("results").locked("a"):
        job.start()
        job.join(0.5)
        assert not Path("results/a").exists()
    job.join()
    assert json.loads(Path("results/a/summary.json").read_text())["trees"] == 7


def test_grouping_keeps_every_name_once_and_moves_none():
    rng, groups, present = random.Random(1), [], set()
    for _ in range(200):
        before = {name: i for i, group in enumerate(groups) for name in group}
        present ^= set(rng.sample(names(60), rng.randrange(8)))
        groups = batches.grouped(sorted(present), groups, lambda new: 4, lambda name: 0)
        now = {name: i for i, group in enumerate(groups) for name in group}
        assert sorted(name for group in groups for name in group) == sorted(present)
        assert all(len(group) <= 4 for group in groups)
        assert all(now[name] == before[name] for name in now.keys() & before.keys())
    heavy = batches.grouped("abcde", [], lambda new: 4, lambda name: batches.BATCH_BYTES // 2)
    assert heavy == [["a", "b"], ["c", "d"], ["e"]]


def test_auto_batches_only_many_local_datasets_of_our_own_run(here):
    def sizes(count, embedded=False, storage=False, **config):
        sets = datasets({"datasets": dict.fromkeys(names(count), "absent.nwk")})
        size = batches.batch_size(config, embedded, storage)
        return [len(members) for members in batches.Batches(sets.values(), size, "results", 2).members.values()]

    assert sizes(20) == sizes(400, embedded=True) == sizes(400, storage=True) == sizes(400, batch_size=1) == []
    assert sizes(21) == [11, 10]
    assert sizes(600) == [150] * 4
    assert sizes(5, embedded=True, batch_size="2") == [2, 2, 1]
    with pytest.raises(InputError, match="leave batch_size out"):
        sizes(5, storage=True, batch_size=2)
    with pytest.raises(InputError, match="batch_size must be 'auto' or a whole number of at least 1"):
        sizes(5, batch_size=0)


@pytest.mark.slow
def test_a_large_study_follows_the_inputs_that_it_does_not_declare(here):
    for i in range(501):
        (here / f"g{i:03}.nwk").write_text("((a,b),c,d);")
    config = {"datasets": {f"g{i:03}": "{name}.nwk" for i in range(501)}, "methods": "strict", "report": False}
    terminal = run(**config)
    assert len(made(terminal)) == 501 and "g007.nwk" not in terminal
    (here / "g007.nwk").write_text("((a,c),b,d);")
    assert made(run(**config)) == ["g007"]
    assert (here / "results/strict.nwk").read_text().splitlines()[7] == "(a,(b,d)100,c);"
    assert not jobs(run(**config))
    (here / "g007.nwk").unlink()
    assert "Missing input files" in run(**config, support="count", fails=True)
