"""Options as people type them, and a word on each that a run cannot use."""

import io

import pytest
from running import run

import consensus
from consensus.catalogue.options import resolve

TREES = "((a:1,b:1)90:1,c:1,(d:1,e:1)80:1);\n" * 3 + "((a:1,c:1)70:1,b:1,(d:1,e:1)60:1);\n"


@pytest.fixture
def trees(here):
    (here / "t.nwk").write_text(TREES)
    return "t.nwk"


@pytest.mark.parametrize(
    ("name", "typed", "value"),
    [
        ("burnin", "25%", 0.25),
        ("burnin", " 7 % ", 0.07),
        ("threshold", "95%", 0.95),
        ("threshold", "66.7%", 0.667),
        ("methods", "Frequency-Difference, MAJORITY plus,MCC", ["majority_plus", "frequency_difference", "mcc"]),
        ("lengths", "Median-Height", "median_height"),
        ("support_field", "2", 2),
        ("support_field", "posterior", "posterior"),
        ("figures", "png,SVG", ["svg", "png"]),
        ("measures", ["auto"], "auto"),
        ("root_on", "none", None),
    ],
)
def test_a_value_as_it_is_typed(name, typed, value):
    assert resolve({name: typed})[name] == value


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"threshold": 95}, r"did you mean 0\.95"),
        ({"burnin": "100%"}, "below 100%"),
        ({"support_field": 0}, "at least 1"),
        ({"taxon_pattern": "^a"}, "needs a group"),
        ({"taxon_pattern": "(a"}, "no regular expression"),
        ({"support": "concordance"}, "needs a reference"),
        ({"root_on": "outgroup"}, "needs the option outgroup"),
        ({"root_on": "midpoint", "missing_taxa": "keep"}, "an estimate has none"),
        ({"lengths": "mean_height", "rooting": "unrooted"}, "need a root"),
        ({"missing_taxa": "keep", "rogues": "find"}, "rogues 'find' needs the same taxa"),
        ({"missing_taxa": "keep", "support": "transfer"}, "transfer needs the same taxa"),
        ({"missing_taxa": "keep", "support": "certainty"}, "needs rival counts"),
    ],
    ids=str,
)
def test_options_that_cannot_be_met(options, message):
    with pytest.raises(consensus.InputError, match=message):
        resolve(options)


@pytest.mark.parametrize(
    ("arguments", "warning"),
    [
        ("build --threshold 0.9", "majority alone, and not to frequency_difference"),
        ("build --threshold 0.9 -m majority", None),
        ("compare -o out --threshold 0.9 -m majority,greedy", "not to greedy"),
        ("build --support-field 1", "support_field is not used"),
        ("build --rogue-gain 2", "rogue_gain is not used"),
        ("build --measures transfer", "transfer is not shown"),
        ("build --measures transfer -o t.nex", None),
        ("build --measures trees -o t.nex", "trees is not shown"),
        ("build -o tree.jpg", "tree.jpg holds Newick text"),
        ("build -o tree.EPS", ".eps is not a format"),
        ("build -o tree.html", ".html is not a format"),
        ("build -o tree.treefile", None),
        ("compare -o out --missing-taxa keep -m greedy", "methods is not used"),
        ("support -o out --reference t.nwk --support concordance", "Concordance labels the reference alone"),
        ("support -o out --reference t.nwk --missing-taxa keep --outgroup a", "outgroup is not used"),
    ],
)
def test_an_option_without_effect_gets_a_warning(arguments, warning, trees, cli):
    status, _, messages = cli(*arguments.split(), trees, "-q")
    assert status == 0
    assert warning in messages if warning else messages == ""


def test_build_refuses_a_method_for_an_estimate(trees, cli):
    status, _, messages = cli("build", trees, "--missing-taxa", "keep", "-m", "greedy")
    assert (status, "leave -m out" in messages) == (1, True)


def test_a_figure_that_was_not_measured_says_how_to_get_it(trees):
    result = consensus.majority(consensus.read_trees(trees))
    for option, value in (("support", "transfer"), ("lengths", "median")):
        with pytest.raises(consensus.InputError, match=f"give {option}='{value}' where the trees are read"):
            result.to_newick(**{option: value})
    assert not hasattr(result.clusters[0], "transfer")


def test_nexus_quotes_only_the_names_that_need_it():
    plain, quoted = ["Homo_sapiens", "x.1|EU", "Émile", "3rd"], ["a b", "x-1", "O'Neil", "12", "p/q"]
    text = "(" + ",".join("'" + name.replace("'", "''") + "'" for name in plain + quoted) + ");"
    nexus = consensus.strict(consensus.read_trees(io.StringIO(text))).to_nexus()
    listed = nexus.split("taxlabels")[1].split(";")[0].strip().split("\n\t\t")
    assert set(listed) == {*plain, *("'" + name.replace("'", "''") + "'" for name in quoted)}
    assert set(consensus.read_trees(io.StringIO(nexus)).taxa) == {*plain, *quoted}


def test_nexus_says_how_it_was_made(trees, cli):
    flags = ["-m", "majority", "--threshold", "60%", "--burnin", 1, "--taxon-pattern", "^([a-e])", "--chunk-size", 2]
    nexus = cli("build", trees, "--format", "nexus", *flags)[1]
    assert nexus.splitlines()[1] == (
        f"[Written by phylo-consensus {consensus.__version__}: method=majority trees=3 rooting=unrooted "
        "threshold=0.6 burnin=1 taxon_pattern=^(%5Ba-e%5D)]"
    )
    assert "an estimate by" in cli("build", trees, "--format", "nexus", "--missing-taxa", "keep")[1]


def test_an_annotation_of_the_trees_never_takes_the_place_of_ours():
    text = "[&R] ((a:1,b:1)[&count=7,support=3]:1,c:2);"
    nexus = consensus.strict(consensus.read_trees(io.StringIO(text), lengths="mean_height")).to_nexus()
    assert nexus.count("&count=") == 1
    assert (",count=" in nexus, nexus.count(",support="), ",input_count=7" in nexus) == (False, 1, True)


def test_methods_without_a_folder_for_them():
    with pytest.warns(consensus.InputWarning, match="methods is not used without an output folder"):
        consensus.score_reference(io.StringIO("((a,b),c,d);"), io.StringIO("((a,b),c,d);"), methods="strict")


def test_a_batch_size_where_every_set_is_chunked(here):
    (here / "a.nwk").write_text("((a,b),c,d);")
    assert "batch_size is not used" in run("--dry-run", datasets={"a": "a.nwk"}, batch_size=2, chunk_size=1)


def test_a_tree_file_names_the_lengths_that_it_has():
    result = consensus.strict(consensus.read_trees(io.StringIO("((a:1,b:1):1,c:1,d:1);"), lengths="median"))
    assert "lengths=median" in result.to_nexus() and "lengths=" not in result.to_nexus(lengths="mean")
