"""Configs as people type and save them."""

import os
import sys
import unicodedata
from pathlib import Path

import pytest
from running import CHECKOUT, SNAKEMAKE, execute, jobs
from samples import PLAIN
from snakemake.cli import parse_config
from snakemake.common.configfile import load_configfile

from consensus.errors import InputError
from consensus.jobs.as_typed import Typed
from consensus.jobs.datasets import datasets
from consensus.jobs.launch import launch, prepared

WORKFLOW = [sys.executable, "-m", "consensus", "workflow", "--cores", "2"]
SPELLINGS = ["12", "1_2", "0010", "2024_01", "1.10", "1e3", "0x1F", "no", "True", "nan", ".inf", "2024-01-05", "1:30"]


def from_yaml(text):
    Path("c.yaml").write_text(text)
    return Typed(["c.yaml"], None).restore(load_configfile("c.yaml"))


@pytest.mark.parametrize("word", SPELLINGS)
def test_a_name_keeps_its_spelling(word, here):
    options = ("name", "trees", "outgroup", "exclude", "reference", "taxon_map")
    arguments = [*(f"{option}={word}" for option in options), "burnin=1_0"]
    expected = dict.fromkeys(options, word) | {"burnin": 10}
    assert Typed([], arguments).restore(parse_config(arguments)) == expected
    assert from_yaml("".join(argument.replace("=", ": ") + "\n" for argument in arguments)) == expected
    blocks = f"datasets:\n  {word}: {word}\n  b: &b\n    outgroup:\n    - {word}\n    - x\n  c:\n    <<: *b\n"
    block = {"outgroup": [word, "x"]}
    assert from_yaml(blocks) == {"datasets": {word: {"trees": word}, "b": block, "c": block}}


def test_a_hosts_own_values(here):
    Path("c.yaml").write_text("consensus:\n  outgroup: 1_2\n")
    assert Typed(["c.yaml"], None).restore(load_configfile("c.yaml")["consensus"]) == {"outgroup": "1_2"}
    restored = Typed([], None).restore({"datasets": {7: "a"}, "outgroup": 12})
    assert restored == {"datasets": {"7": {"trees": "a"}}, "outgroup": "12"}
    with pytest.raises(InputError, match="a name was read as False; put it in quotes"):
        Typed([], None).restore({"datasets": {False: "a"}})


@pytest.mark.parametrize("text", ["datasets: {0010: a, 8: b}", "datasets: {1: a, yes: b}", "outgroup: [1_2, 12]"])
def test_names_that_are_read_as_one_are_refused(text, here):
    with pytest.raises(InputError, match="put each in quotes"):
        from_yaml(text)


@pytest.mark.slow
def test_odd_names_reach_the_results(here):
    Path("t.nwk").write_text("((1_2,a),(12,b),c);")
    odd = ["0010", "2024_01", "no", "gène", unicodedata.normalize("NFD", "hêtre"), "基因", "जीन"]
    lines = ["methods: strict", "support: none", "batch_size: 9", "datasets:", *(f"  {name}: t.nwk" for name in odd)]
    Path("c.yaml").write_text("\n".join([*lines, "  twelve: {trees: t.nwk, outgroup: 12}"]), encoding="utf-16")
    execute([*WORKFLOW, "all", f"results/{odd[-1]}/strict.nwk", "--configfile", "c.yaml", "--config", "outgroup=1_2"])
    assert {Path(f"results/{name}/strict.nwk").read_text() for name in odd} == {"(1_2,((12,b),c),a);\n"}
    assert Path("results/twelve/strict.nwk").read_text() == "(12,((1_2,a),c),b);\n"

    plain = [*SNAKEMAKE, "--snakefile", CHECKOUT / "Snakefile", "results/1_0/strict.nwk"]
    execute([*plain, "--config", "trees=t.nwk", "name=1_0", "outgroup=1_2", "support=none"])
    assert Path("results/1_0/strict.nwk").read_text() == "(1_2,((12,b),c),a);\n"


def test_names_that_a_disk_may_take_for_one_are_refused():
    with pytest.raises(InputError, match="the same name"):
        datasets({"datasets": {unicodedata.normalize(form, "é"): "t.nwk" for form in ("NFC", "NFD")}})


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_a_config_in_any_encoding(encoding, ending, here, capsys):
    texts = {"c.yaml": "# Bäume\noutgroup: Müller’s\n", "c.json": '{\n\t"outgroup": "Müller’s"\n}'}  # noqa: RUF001
    for name, text in texts.items():
        Path(name).write_bytes(text.replace("\n", ending).encode(encoding))
    _, first, second, _, third = prepared(["--configfiles", "c.yaml", "c.json", "-n", "--configfile=c.yaml"])
    for path in (first, second, third.removeprefix("--configfile=")):
        assert load_configfile(path) == {"outgroup": "Müller’s"}  # noqa: RUF001
    assert (first == "c.yaml") == (encoding == "utf-8")
    assert ("If line 1 is not '# Bäume'" in capsys.readouterr().err) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"a: 1\nb: \x81", "c.yaml, line 2: this is neither UTF-8 nor Windows-1252; save it as UTF-8"),
        ("a: 1".encode("utf-16")[:-1], "c.yaml: this config is damaged, or not UTF-16"),
        (b"datasets:\n\ta: t.nwk", "c.yaml, line 2: this is not valid YAML"),
        ("a:\xa01\nb: 2".encode(), "Replace the no-break spaces"),
    ],
)
def test_a_config_that_cannot_be_read_is_one_line(data, message, here, capsys):
    Path("c.yaml").write_bytes(data)
    assert launch(["--configfile", "c.yaml"]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line


def test_the_slurm_profile_beside_a_folder_of_that_name(here):
    def profile():
        return list(prepared(["--workflow-profile", "slurm", "slurm"]))[1:]

    Path("slurm").mkdir()
    Path("slurm/job.sh").touch()
    assert profile() == [str(CHECKOUT / "workflow/profiles/slurm"), "slurm"]
    Path("slurm/config.yaml").touch()  # now it is the user's own profile
    assert profile() == ["slurm", "slurm"]


def test_a_taxon_map_is_an_input_and_may_name_its_dataset():
    dataset = datasets({"datasets": {"a": "a.nwk"}, "taxon_map": "./maps/{name}.tsv"})["a"]
    assert dataset.inputs == ["a.nwk", "maps/a.tsv"]


@pytest.mark.slow
def test_a_folder_of_trees_with_a_taxon_map_that_is_edited(here):
    os.mkdir("runs")
    for name, text in {"runs/1.nwk": PLAIN, "runs/2.nwk": PLAIN, "runs/notes.txt": "No tree."}.items():
        Path(name).write_text(text)
    config = "trees=runs/", "name=runs", "methods=strict", "taxon_map=map.tsv", "report=false"
    for taxon in ("Formica", "Lasius"):
        Path("map.tsv").write_text(f"ant\t{taxon}\n")
        terminal = execute([*WORKFLOW, "--config", *config])
        assert jobs(terminal)["small_set"] == 1
        assert "runs: Read 6 trees" in terminal
        assert "notes.txt" in terminal
        assert taxon in Path("results/runs/strict.nwk").read_text()
    assert Path("results/datasets.tsv").read_text().splitlines()[1].startswith("runs\t6\t5\t")
    assert not Path("results/report.html").exists()
