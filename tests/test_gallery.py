"""The gallery of docs/figures.md, and the options of a figure in the workflow."""

import gzip
import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest
from running import CHECKOUT, jobs, run

PAGE = (CHECKOUT / "docs/figures.md").read_text()
COMMANDS = re.findall(r"(?m)^phylo-consensus (.*examples/gallery/.*)$", PAGE.replace("\\\n", ""))
INPUTS = CHECKOUT / "examples/gallery"


def measured(path):
    """What stays the same in another version of matplotlib: a PNG's size, and an SVG's texts."""
    content = Path(path).read_bytes()
    return content[16:24] if content.startswith(b"\x89PNG") else re.findall(rb">([^<>]+)</text>", content)


def test_each_picture_has_its_command():
    made = [command.split()[-1] for command in COMMANDS]
    assert made == [f"docs/{path}" for path in re.findall(r'<img src="(.*?)"', PAGE)] and len(made) == 4


@pytest.mark.slow
@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command.rpartition("/")[2])
def test_a_command_makes_its_picture_without_a_warning(cli, here, command):
    shutil.copytree(INPUTS, here / "examples/gallery")
    *_, picture = arguments = shlex.split(command)
    status, _, said = cli(*arguments)
    assert status == 0 and "warning" not in said
    assert measured(picture) == measured(CHECKOUT / picture)


@pytest.mark.slow
def test_the_inputs_are_what_their_script_simulates(here):
    def contents(folder):
        files = (path for path in folder.glob("*/*") if path.suffix in (".gz", ".csv"))
        return {path.name: (gzip.decompress if path.suffix == ".gz" else bytes)(path.read_bytes()) for path in files}

    for folder in ("gallery", "study"):
        (here / folder).mkdir()
    runpy.run_path(shutil.copy(INPUTS / "make_inputs.py", here / "gallery"), run_name="__main__")
    assert "outbreak.trees.gz" in contents(here) and contents(here).items() <= contents(INPUTS.parent).items()


@pytest.mark.slow
def test_in_a_chunked_set_another_look_or_table_reruns_only_the_drawing(cli, here):
    trees, table = str(INPUTS / "outbreak.trees.gz"), here / "table.csv"
    table.write_text("taxon,label,ward\nC36_2021-09-14,First,East\n")
    common = {"methods": "mcc", "lengths": "median_height"}
    config = common | {"trees": trees, "name": "a", "chunk_size": 50, "figures": "svg", "report": False}
    assert jobs(run(**config))["draw"] == 1
    look = {"style": "paper", "layout": "circular", "figure_width": 170, "hide_support_below": 90}
    look |= {"taxon_table": "table.csv", "color_by": "region"}
    for label in ("First", "Other"):
        table.write_text(table.read_text().replace("First", label))
        terminal = run(**config, **look)
        assert set(jobs(terminal)) == {"draw"} and "lacks 35 of the 36 taxa" in terminal
        flags = [word for key, value in (common | look).items() for word in (f"--{key.replace('_', '-')}", str(value))]
        assert cli("build", trees, *flags, "-o", "command.svg")[0] == 0
        assert label.encode() in measured("command.svg")
        assert (here / "results/a/mcc.svg").read_bytes() == (here / "command.svg").read_bytes()
