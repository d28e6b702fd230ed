"""Whatever happens to a study's files, a run that ends well leaves the results of a fresh run."""

import hashlib
import json
import os
import random
import shutil
from pathlib import Path

import pytest
from random_trees import names, newick, random_tree, variant
from running import command, execute, jobs, made, patched, results, run

from consensus.cli import main
from consensus.errors import InputError
from consensus.jobs import chunk_settings, chunked, small, stamps, store
from consensus.jobs.batches import FEW
from consensus.jobs.datasets import datasets

TAXA, LONG_AGO = names(8), (10**9, 10**9)


class Study:
    """Its inputs all have one size and one old time, so that only their contents tell them apart."""

    def __init__(self, seed, count, in_chunks=0, **config):
        self.rng, self.config, self.flags = random.Random(seed), config, []
        self.options = {"methods": "majority", "reference": "best.nwk", "taxon_map": "map.tsv"}
        self.genes, self.chunked = [], [f"g{i}" for i in range(in_chunks)]
        os.mkdir("in")
        self.grow(count)
        self.older_reference()
        self.older_map()

    def trees(self):
        base = random_tree(self.rng, TAXA, "binary")
        return "".join(newick(variant(self.rng, base)) + ";\n" for _ in range(4)).ljust(400)

    def put(self, path, text):
        Path("new").write_text(text)
        os.utime("new", LONG_AGO)
        os.replace("new", path)

    def input(self):
        """Mostly one of the first, which are the chunked ones."""
        return f"in/{self.rng.choice(self.genes[:3])}.nwk"

    def result(self):
        folder = Path("results", self.rng.choice(["", *self.genes[:3]]))
        files = [path for path in sorted(folder.glob("[!.]*")) if path.is_file()]
        return self.rng.choice(files) if files else Path("elsewhere")

    def grow(self, count=FEW + 2):
        for i in range(len(self.genes), count):
            self.genes.append(f"g{i}")
            self.put(f"in/g{i}.nwk", self.trees())

    def edit(self):
        Path(self.input()).write_text(self.trees())

    def edit_and_hide_it(self):
        Path(path := self.input()).write_text(self.trees())
        os.utime(path, LONG_AGO)

    def older_file(self):
        self.put(self.input(), self.trees())

    def older_reference(self):
        self.put("best.nwk", newick(random_tree(self.rng, TAXA, "binary")) + ";")

    def older_map(self):
        self.put("map.tsv", f"{TAXA[0]}\tx{self.rng.randrange(100, 1000)}\n")

    def swap(self):
        one, other = (f"in/{gene}.nwk" for gene in self.rng.sample(self.genes[:3], 2))
        for source, target in ((one, "new"), (other, one), ("new", other)):
            os.replace(source, target)

    def link(self):
        self.put(target := f"linked{self.rng.random()}", self.trees())
        os.symlink(f"../{target}", "new")
        os.utime("new", LONG_AGO, follow_symlinks=False)
        os.replace("new", self.input())

    def option(self):
        name, *values = self.rng.choice([("burnin", 0, 1), ("support", "percent", "transfer"), ("threshold", 0.5, 0.8)])
        self.options[name] = values[self.options.get(name) != values[1]]

    def delete_a_result(self):
        self.result().unlink(missing_ok=True)

    def empty_a_result(self):
        self.result().write_text("")

    def edit_a_result(self):
        if (path := self.result()).exists():
            before = path.stat()
            path.write_bytes(path.read_bytes()[::-1])
            os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))

    def lose_the_records(self):
        shutil.rmtree(".snakemake", ignore_errors=True)

    def trust_times_alone(self):
        self.flags = [] if self.flags else ["--rerun-triggers", "mtime"]

    def run(self, **more):
        blocks = {
            gene: {"trees": "in/{name}.nwk", "chunk_size": 2 if gene in self.chunked else "auto"} for gene in self.genes
        }
        return execute(command(*self.flags, datasets=blocks, report=False, **self.options, **self.config), **more)

    def assert_fresh(self, history):
        flags = [f"--{key.replace('_', '-')}={value}" for key, value in self.options.items()]
        gathered, rows = "", Path("results/datasets.tsv").read_text().splitlines()
        for gene in sorted(self.genes):
            assert main(["compare", f"in/{gene}.nwk", "-q", "-o", "fresh", *flags]) == 0
            assert results(f"results/{gene}") == results("fresh"), (gene, history)
            ours, fresh = (json.loads(Path(f, "summary.json").read_text()) for f in (f"results/{gene}", "fresh"))
            assert all(ours[key] == fresh[key] for key in ("inputs", "reference", "methods")), (gene, history)
            gathered += Path("fresh/majority.nwk").read_text()
            row = dict(zip(rows[0].split("\t"), rows[1 + self.genes.index(gene)].split("\t"), strict=True))
            assert (row["dataset"], row["reference_mean_support"]) == (gene, str(fresh["reference"]["mean_support"]))
        assert Path("results/majority.nwk").read_text() == gathered, history

    def endure(self, rounds, **more):
        """Each round is some changes and a run. Returns the terminal's text of the last."""
        history = []
        for changes in [[], *rounds]:
            for change in changes:
                change(self)
            history.append([change.__name__ for change in changes])
            terminal = self.run(**more)
            self.assert_fresh(history)
            assert "still the old ones" not in terminal
        return terminal


OF_ONE = [Study.edit, Study.edit_and_hide_it, Study.older_file, Study.swap, Study.link]
OF_RESULTS = [Study.delete_a_result, Study.empty_a_result, Study.edit_a_result]
OF_ALL = [Study.older_reference, Study.older_map, Study.option]
OF_SNAKEMAKE = [Study.lose_the_records, Study.trust_times_alone]
KINDS = {"small": {}, "chunked": {"in_chunks": 1}, "batched": {"batch_size": 2}}


def test_a_study_of_every_kind_of_set_stays_fresh_as_it_changes_and_grows(here):
    study = Study(1, 3, in_chunks=1)
    rounds = [[*study.rng.sample(OF_ONE[1:], 3), Study.grow], [*study.rng.sample(OF_ONE[1:], 1), *OF_RESULTS * 2]]
    assert jobs(study.endure(rounds))["batch"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(int(os.environ.get("CONSENSUS_SEEDS", "1"))))
@pytest.mark.parametrize("kind", KINDS)
def test_random_changes(kind, seed, here):
    """A change that makes everything again comes alone, as it would hide the others."""
    study = Study(f"{kind} {seed}", 3, **KINDS[kind])
    rng = study.rng
    rounds = [list(pair) for pair in zip(rng.sample(OF_ONE, 3), rng.sample(OF_RESULTS, 3), strict=True)]
    rounds += [[change] for change in rng.sample(OF_ALL, 2)]
    for change in [*OF_SNAKEMAKE, *[Study.grow] * (kind == "small")]:
        rng.choice(rounds).append(change)
    rng.shuffle(rounds)
    study.endure(rounds)
    assert not jobs(study.run())


# A later Snakemake, whose inner parts have other names.
RENAMED = """
from importlib.machinery import SourceFileLoader as Loader

def get_code(self, name, real=Loader.get_code):
    if name.split(".")[0] == "snakemake":
        text = self.get_data(self.path)
        if b"forcefiles" in text or b"is_main_process" in text:
            text = text.replace(b"forcefiles", b"forced").replace(b"is_main_process", b"leads")
            return compile(text, self.path, "exec")
    return real(self, name)

Loader.get_code = get_code
"""


@pytest.mark.slow
def test_without_snakemakes_inner_parts_a_study_is_fresh_and_unbatched(here):
    study, renamed = Study(2, 3, in_chunks=1, batch_size=2), patched(RENAMED)
    rounds = [[Study.swap, Study.link], [*OF_RESULTS, *OF_SNAKEMAKE], [Study.option]]
    terminal = study.endure(rounds, env=renamed)
    assert "Batches are turned off" in terminal
    assert (jobs(terminal)["small_set"], jobs(terminal)["batch"]) == (2, 0)
    assert not jobs(study.run(env=renamed))


def one_dataset():
    Path("t.nwk").write_text("((a,b),c,d);")
    dataset = datasets({"trees": "t.nwk", "methods": "strict", "report": False})["t"]
    outputs = [f"results/t/{file}" for file in dataset.files]

    def make():
        small.small_set("t", dataset.settings, 1, "results/t", dataset.inputs)

    return make, lambda **change: stamps.Stamps("results").current(
        "t", dataset.settings | change, outputs, refresh=True
    )


def test_a_stamp_follows_contents_and_options_and_is_not_trusted_when_damaged(here):
    make, current = one_dataset()
    make()
    assert not current(options={"burnin": 1})
    for path in map(Path, ("t.nwk", "results/t/strict.nwk", "results/.cache/.stamps/t")):
        os.utime(path)
        assert current()
        whole = path.read_text()
        for damaged in ("", whole[:-5], whole[::-1], "7", "[1, [2], 3]", '["a", null, false]'):
            path.write_text(damaged)
            assert not current()
        path.write_text(whole)
        assert current()


def test_a_file_is_read_again_only_when_its_status_changes(here, monkeypatch):
    monkeypatch.setattr(stamps, "TICK_NS", 0)
    make, current = one_dataset()
    make()
    read = []
    monkeypatch.setattr(stamps, "open", lambda path, *a, **k: read.append(path) or open(path, *a, **k), raising=False)  # noqa: SIM115
    assert current() and "t.nwk" not in read
    shutil.copy2("t.nwk", "copy")
    os.replace("copy", "t.nwk")
    assert current() and current()
    assert [path for path in read if ".stamps" not in path] == ["t.nwk"]


def test_an_input_that_changes_during_the_job_is_not_stamped_as_its_source(here, monkeypatch):
    from consensus.output import folder

    def write_and_edit(*arguments, real=folder.write_folder):
        real(*arguments)
        Path("t.nwk").write_text("((a,c),b,d);\n")

    make, current = one_dataset()
    with monkeypatch.context() as patch:
        patch.setattr(folder, "write_folder", write_and_edit)
        make()
    assert not current()
    make()
    stated = json.loads(Path("results/t/summary.json").read_text())["inputs"][0]["sha256"]
    assert current().inputs["t.nwk"].sha256 == stated == hashlib.sha256(Path("t.nwk").read_bytes()).hexdigest()


@pytest.mark.parametrize("tick", [0, 10**12], ids=["by status", "by CRC"])
def test_a_chunk_is_parsed_only_from_the_text_that_was_split(tick, here, monkeypatch):
    monkeypatch.setattr(stamps, "TICK_NS", tick)
    text = "((a,b),c,d);\n" * 4
    Path("t.nwk").write_text(text)
    settings = chunk_settings.splitting(datasets({"trees": "t.nwk", "chunk_size": 2})["t"].options)
    files = {"sources": ["t.nwk"], "plan": "plan", "text": "text"}
    chunked.split(settings, [], files, "plan", "text", 1, 1)
    assert bool(store.load("plan", None, "statuses")[0]) == (tick == 0)

    def weigh(now):
        Path("new").write_text(now)
        os.replace("new", "t.nwk")
        chunked.JobRun(settings, files).run_chunk(["weights"], 1, "parts", "trees")

    weigh(text)
    weigh(text + "((a,c),b,d);\n")
    with pytest.raises(InputError, match=r"t\.nwk: the file changed after it was split"):
        weigh(text[:-13] + "((a,c),b,d);\n")


@pytest.mark.slow
def test_files_that_are_not_of_this_run_are_named_and_kept(here):
    Path("t.nwk").write_text("((a,b),c,d);")
    sets = {"a": "t.nwk", "b": "t.nwk", "c": {"trees": "t.nwk", "chunk_size": 1}}
    assert "warning" not in run(datasets=sets, methods="strict,majority")
    del sets["b"]
    config, gathered = (
        {"datasets": sets, "methods": "majority", "report": False},
        Path("results/strict.nwk").read_text(),
    )
    (line,) = (line for line in run(**config).splitlines() if line.startswith("phylo-consensus: warning"))
    for path in ("b", "c/strict.nwk", "a/report.html", "report.html", "strict.nwk"):
        assert f"'results/{path}'" in line and Path("results", path).exists()
    assert "majority" not in line

    assert "no dataset has strict among its methods" in run("results/strict.nwk", **config, fails=True)
    assert Path("results/strict.nwk").read_text() == gathered

    Path("t.nwk").unlink()
    assert "Missing input files: 't.nwk'" in run("results/c/majority.nwk", **config, burnin=0.1, fails=True)
    Path("t.nwk").write_text("((a,b),c,d")
    (line,) = (line for line in run(**config, fails=True).splitlines() if "still the old ones" in line)
    assert all(f"'results/{path}'" in line for path in ("majority.nwk", "datasets.tsv", "c/majority.nwk"))


@pytest.mark.slow
def test_an_old_cache_is_rebuilt_and_64_cores_are_no_cluster(here):
    Path("t.nwk").write_text("((a,b),c,d);")
    config = {"trees": "t.nwk", "chunk_size": 1, "methods": "strict", "report": False}
    run(**config)
    shutil.rmtree("results/.cache/.stamps")
    for path in Path("results/.cache").rglob("*"):
        if path.is_file():
            before = path.stat()
            path.write_text("of another version")
            os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    terminal = run("--rerun-triggers", "mtime", "--cores", "64", **config)
    assert made(terminal) == ["t"]
    assert "threads: 64" in terminal.partition("rule weigh:")[2].partition("\n\n")[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("folder", "file"), [("out/", "out/g1/strict.nwk"), ("./out", "./out/g1/strict.nwk"), (".", "g1/strict.nwk")]
)
def test_a_file_is_found_by_its_path_however_the_folder_is_spelt(folder, file, here):
    Path("t.nwk").write_text("((a,b),c,d);")
    config = {"datasets": {"g1": "t.nwk", "mcc.nwk": "t.nwk"}, "methods": "strict", "pathvars": {"results": folder}}
    assert made(run(file, **config, batch_size=2)) == ["g1"]
    assert made(run(**config, batch_size=2)) == ["mcc.nwk"]
    assert not jobs(run(**config, batch_size=2))
