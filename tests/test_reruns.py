"""A change reruns what it affects and nothing else, and an interrupted run resumes."""

import json
import os
import random
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
from random_trees import names, newick, random_tree, variant
from running import command, execute, jobs, patched, results, run

import consensus
from consensus.cli import main

pytestmark = pytest.mark.slow
BASE = {"datasets": {"a": "a.nwk"}, "methods": ["majority"], "chunk_size": 3, "report": False}
FINAL = {"select": 1, "compare": 1, "gather": 1, "overview": 1}
CHUNKED = {"split": 1, "merge_weights": 1, "merge_nominees": 1, "merge_evidence": 1}


def everything(chunks):
    return FINAL | CHUNKED | dict.fromkeys(["weigh", "nominate_majority_plus", "verify"], chunks)


def write_trees(path, seed):
    rng = random.Random(seed)
    base = random_tree(rng, names(12), "binary")
    lines = (newick(variant(rng, base), lambda: f":{rng.random():.2f}[{rng.randrange(100)}]") for _ in range(6))
    Path(path).write_text("".join(line + ";\n" for line in lines))


def assert_fresh(config, name="a"):
    """The workflow's results equal those of a run from nothing."""
    options = {key: value for key, value in config.items() if key not in ("datasets", "methods", "report")}
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in options.items()]
    assert main(["compare", f"{name}.nwk", "-q", "-o", "fresh", "-m", ",".join(config["methods"]), *flags]) == 0
    assert results(f"results/{name}") == results("fresh")
    shutil.rmtree("fresh")


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("finished"))
        write_trees("a.nwk", 1)
        assert jobs(run(**BASE)) == everything(2)
        return Path.cwd()


@pytest.fixture
def again(finished, here):
    """Starts from a finished run. Applies a change to the config, and returns the jobs that ran."""
    shutil.copytree(finished, here, dirs_exist_ok=True)

    def rerun(*flags, **change):
        before = (here / "a.nwk").read_bytes()
        terminal = run(*flags, **BASE | change)
        assert "still the old ones" not in terminal
        assert_fresh(BASE | change)
        assert (here / "a.nwk").read_bytes() == before
        return jobs(terminal)

    return rerun


def test_no_change(again):
    assert again() == {}


@pytest.mark.parametrize("change", [{"support": "count"}, {"outgroup": "t005"}, {"threshold": 0.7}], ids=str)
def test_a_change_of_presentation_reads_no_tree(change, again):
    assert again(**change) == FINAL


def test_the_report_switched_on_and_off(again):
    assert again(report=True) == {"compare": 1, "report": 1, "overview": 1}
    assert again() == {"compare": 1, "overview": 1}


def test_a_method_added(again):
    before = Path("results/a/majority.nwk").stat().st_mtime_ns
    assert again(methods=["majority", "loose"]) == FINAL
    own = {"nominate_frequency_difference": 2, "merge_nominees": 1, "verify": 2, "merge_evidence": 1}
    assert again(methods=["majority", "loose", "frequency_difference"]) == FINAL | own
    assert Path("results/a/majority.nwk").stat().st_mtime_ns == before


def test_the_three_default_algorithms_are_verified_together(again):
    done = again(methods=["majority", "frequency_difference", "greedy"])
    assert (done["verify"], done["merge_evidence"], done["weigh"]) == (2, 1, 0)


def test_a_measure_or_a_figure_added_reads_no_tree(again):
    assert again(support="transfer") == FINAL | {"verify": 2, "merge_evidence": 1}
    terminal = run(**BASE | {"support": "transfer", "figures": "svg", "rogues": "find"})
    assert "warning" not in terminal
    done = jobs(terminal)
    assert done == {"survey": 2, "merge_survey": 1, "tabulate": 1, "draw": 1, "compare": 1, "overview": 1}
    assert "<svg" in Path("results/a/majority.svg").read_text()


def test_a_measure_with_limits_reads_no_tree_again_and_keeps_its_limits(again):
    assert again(measures="convergence") == FINAL | {"survey": 2, "merge_survey": 1}
    Path("a.nwk").write_text("[&W 2]" + Path("a.nwk").read_text())
    run(**BASE)
    assert "the trees have weights" in run(**BASE, measures="convergence", fails=True)


def test_a_new_look_only_draws_again(again):
    Path("taxa.tsv").write_text("taxon\tlabel\thost\nt001\tFirst\tbat\n")
    drawn = BASE | {"figures": "svg", "report": True, "taxon_table": "taxa.tsv"}
    run(**drawn)
    assert jobs(run(**drawn, color_by="host")) == {"draw": 1, "report": 1}
    assert "bat" in Path("results/a/majority.svg").read_text()
    Path("taxa.tsv").write_text("taxon\tlabel\thost\nt001\tOther\tbat\n")
    os.utime("taxa.tsv", (1, 1))
    assert jobs(run(**drawn, colour_by="host")) == {"draw": 1, "report": 1}
    assert "Other" in Path("results/a/majority.svg").read_text()


def test_a_dataset_added_and_then_edited(again):
    change = {"datasets": {"a": "a.nwk", "b": "b.nwk"}}
    for seed in (2, 3):
        write_trees("b.nwk", seed)
        assert again(**change) == everything(2)
        assert_fresh(BASE, "b")
        assert Path("results/majority.nwk").read_text() == "".join(
            Path(f"results/{x}/majority.nwk").read_text() for x in "ab"
        )


@pytest.mark.parametrize(
    ("change", "chunks"),
    [
        ({"burnin": 3}, 1),
        ({"rooting": "rooted"}, 2),
        ({"min_support": 50}, 2),
        ({"min_length": 0.5}, 2),
        ({"missing_taxa": "drop"}, 2),
        ({"chunk_size": 2}, 3),
    ],
    ids=str,
)
def test_a_change_of_reading_reruns_all_and_counts_no_stale_chunk(change, chunks, again):
    assert again(**change) == everything(chunks)


def test_a_change_between_chunks_and_one_job(again):
    assert again(chunk_size="auto", burnin=1) == {"small_set": 1, "gather": 1, "overview": 1}
    assert jobs(run(**BASE))["select"] == 1
    assert_fresh(BASE)


def test_a_new_version(again, here, monkeypatch):
    code = "import consensus.version as v, consensus\nv.__version__ = consensus.__version__ = v.__version__ + '.1'"
    monkeypatch.setenv("PYTHONPATH", patched(code)["PYTHONPATH"])
    monkeypatch.setattr("consensus.output.text.nexus.__version__", f"{consensus.__version__}.1")  # for the fresh run
    assert again() == everything(2)
    assert f"phylo-consensus {consensus.__version__}.1:" in Path("results/a/majority.nex").read_text()
    assert json.loads(Path("results/a/summary.json").read_text())["version"] == f"{consensus.__version__}.1"


@pytest.mark.parametrize("harm", ["flipped bit", "cut off", "other chunk", "other run"])
def test_a_damaged_or_foreign_file_is_never_used(harm, again, here):
    path = here / "results/.cache/a/trees/1"
    data, times = bytearray(path.read_bytes()), path.stat()
    if harm == "flipped bit":
        data[data.index(b"arrays/") + 60] ^= 1
    elif harm == "cut off":
        del data[-40:]
    elif harm == "other chunk":
        data = path.with_name("0").read_bytes()
    else:
        write_trees("b.nwk", 2)
        run("results/.cache/b/trees/1", **BASE | {"datasets": {"b": "b.nwk"}})
        data = Path("results/.cache/b/trees/1").read_bytes()
    path.write_bytes(data)
    os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))
    terminal = run(**BASE | {"methods": ["majority", "greedy"]}, fails=True)
    assert "results/.cache/a/trees/1: this intermediate file" in terminal
    assert not Path("results/a/greedy.nwk").exists()
    if harm == "cut off":  # the message's advice works
        shutil.rmtree("results/.cache/a")
        assert again(methods=["majority", "greedy"])["split"] == 1


# Each job stops at its worst moment: its file is written, but not yet in place.
INTERRUPT = """
import errno, os, signal

def replace(source, target, real=os.replace):
    if not os.fspath(target).endswith(os.environ["VICTIM"]):
        return real(source, target)
    if os.environ["FATE"] == "kill":
        os.killpg(0, signal.SIGKILL)
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

os.replace = replace
"""
STAGES = [
    "plan",
    "tables/1",
    "weights",
    "nominees/1",
    "candidates",
    "verified/0",
    "evidence",
    "a/majority.nwk",
    "summary.json",
]


@pytest.mark.parametrize("fate", ["kill", "full disk"])
def test_a_run_that_is_stopped_at_every_stage_resumes(fate, here):
    write_trees("a.nwk", 1)
    for victim in STAGES if fate == "kill" else ["tables/1", "a/majority.nwk"]:
        for stage in STAGES[STAGES.index(victim) :]:  # these jobs may have run beside the last victim's
            for path in here.glob(f"results/**/{stage}"):
                path.unlink()
        environment = patched(INTERRUPT) | {"VICTIM": victim, "FATE": fate}
        flags = ["--rerun-incomplete"] + ["--nolock"] * (victim != STAGES[-1])  # one --unlock is enough to show
        done = subprocess.run(
            command(*flags, **BASE), env=environment, start_new_session=True, capture_output=True, text=True
        )
        if fate == "kill":
            assert done.returncode == -signal.SIGKILL, done.stderr
        else:
            assert (done.returncode, "Traceback" in done.stderr) == (1, False)
            assert "No space left on device" in done.stderr
    if fate == "kill":
        execute(command("--unlock", **BASE))
    run("--rerun-incomplete", **BASE)
    assert_fresh(BASE)
    assert list(here.rglob("*.partial")) == []
