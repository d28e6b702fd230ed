"""What a caller's editor and type checker see, and that the schema, the records and the types agree."""

import doctest
import inspect
import subprocess
import sys

import pytest
from running import CHECKOUT

import consensus
from consensus.api.types import FolderOptions, ReadOptions
from consensus.catalogue.schema import DEFINITIONS, READING, SCHEMA, of_stage
from consensus.catalogue.values import ALIASES, RECORDED
from consensus.output.figures.options import DrawOptions


@pytest.mark.parametrize("name", RECORDED)
def test_the_schema_lists_what_the_records_say(name):
    definition = DEFINITIONS.get(name) or SCHEMA["properties"][name]
    assert set(definition.get("items", definition)["enum"]) == set(RECORDED[name])


def test_the_typed_options_are_the_schemas():
    named = {"trees", "reference", "species_tree"}  # arguments, or said by the choice of function
    assert set(FolderOptions.__annotations__) == {*DEFINITIONS, *ALIASES} - named
    assert set(DrawOptions.__annotations__) == {*of_stage("drawing"), *ALIASES}
    assert set(READING) <= set(ReadOptions.__annotations__)


@pytest.mark.parametrize("name", consensus.__all__)
def test_every_public_name_has_parameters_a_result_and_an_example_that_runs(name, here):
    public = getattr(consensus, name)
    text = inspect.getdoc(public)
    if inspect.isfunction(public):
        assert "Returns\n" in text
        for parameter in inspect.signature(public).parameters:
            assert parameter in text.partition("Parameters\n")[2].partition("Returns\n")[0]
    example = doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    outcome = doctest.DocTestRunner().run(example)
    assert (outcome.failed, outcome.attempted > 0) == (0, True)


CALLER = """\
import consensus

trees = consensus.read_trees("in.nwk", burnin=0.1, min_support=70)
text: str = consensus.frequency_difference(trees, outgroup="a").to_newick()
consensus.read_trees("in.nwk", burn_in=0.1)
consensus.read_trees("in.nwk", min_support="high")
consensus.ccd0(trees, outgruop="a")
consensus.majority(trees).draw(stile="paper")
consensus.species_tree("in.nwk", copys="paralogs")
"""


@pytest.mark.slow
def test_mypy_rejects_a_misspelt_option(here):
    pytest.importorskip("mypy")
    (here / "caller.py").write_text(CALLER)
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", here / "caller.py"]
    said = subprocess.run(command, cwd=CHECKOUT, capture_output=True, text=True).stdout
    assert [int(line.split(":")[1]) for line in said.splitlines() if ": error:" in line] == [5, 6, 7, 8, 9], said
