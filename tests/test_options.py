"""What each option does, and how a wrong one is refused."""

import io
import json
import re
from pathlib import Path

import jsonschema
import pytest

import consensus
from consensus import InputError, InputWarning
from consensus.catalogue.options import resolve
from consensus.catalogue.schema import DEFINITIONS, SCHEMA
from consensus.jobs.datasets import datasets


def read(text, **options):
    return consensus.read_trees(io.StringIO(text), **options)


def greedy(text, **options):
    return consensus.greedy(read(text, **{"rooting": "rooted"} | options)).to_newick(support="count")


@pytest.mark.parametrize(("burnin", "left"), [(0, 100), (1, 99), (99, 1), (0.25, 75), (0.29, 71), (0.999, 1)])
def test_burnin(burnin, left):
    assert len(read("(a,b,c);" * 100, burnin=burnin)) == left


@pytest.mark.parametrize(
    ("text", "rooted", "note"),
    [
        ("[&R]((a,b),c);[&R]((a,b),c);", True, "every tree is marked"),
        ("[&U]((a,b),c);", False, "marked [&U]"),
        ("((a,b),c);((a,c),b);", False, "two-child root"),
    ],
)
def test_auto_rooting_is_reported(text, rooted, note):
    trees = read(text)
    assert trees.rooted == rooted
    assert note in " ".join(trees.notes)


def test_no_hint_unless_every_root_has_two_children():
    assert "two-child" not in " ".join(read("((a,b),c);(a,b,c);").notes)


@pytest.mark.parametrize(
    "edge",
    [
        "{}",
        "99/{}",
        "'{}'",
        ":1[{}]",
        "[&posterior={}]:1",
        ":1[&&NHX:S=x:B={}]",
        "[&rate=99,prob={},prob_stddev=0]",
        "{}:1[99]",
    ],
)
@pytest.mark.filterwarnings("ignore:The labels have several fields")
def test_which_value_min_support_reads(edge):
    text = f"((a,b){edge.format(70)},(c,d){edge.format(69.9)},e);"
    assert re.sub(":1", "", greedy(text, min_support=70)) == "((a,b)1,c,d,e);"


def test_unrooted_the_two_edges_at_a_root_are_one():
    text = "((a:1,b:1)90:0.3,(c:1,d:1):0.3);"
    assert greedy(text, rooting="unrooted", min_length=0.5, min_support=50) == "(a:1,b:1,(c:1,d:1)1:0.6);"
    assert greedy(text, rooting="unrooted", min_length=0.7) == greedy(text, min_length=0.5) == "(a:1,b:1,c:1,d:1);"
    assert greedy(text, rooting="unrooted", min_support=95) == "(a:1,b:1,c:1,d:1);"


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("((a,b),c,d);", {"min_support": 70}, "no inner edge has a support"),
        ("((a,b),c,d);", {"min_length": 1}, "no inner edge has a length"),
        ("((a,b)0.9,c,d);", {"min_support": 70}, "did you mean 0.7"),
    ],
)
def test_a_threshold_that_cannot_be_meant(text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    ("text", "threshold", "message"),
    [("((a,b)90,c,d);", 0.7, "did you mean 70"), ("((a,b)90,c,(d,e));", 70, "1 of 2 inner edges have no support")],
)
def test_a_doubtful_threshold(text, threshold, message):
    with pytest.warns(InputWarning, match=message):
        read(text, min_support=threshold)


def test_one_file_on_another_scale_is_named(cli, here):
    (here / "percent.nwk").write_text("((a,b)1,c,d);((a,b)90,c,d);")
    (here / "posterior.nwk").write_text("((a,b)0.9,c,d);")
    status, _, messages = cli("build", "percent.nwk", "posterior.nwk", "--min-support", 70, "--chunk-size", 1)
    assert status == 0
    assert "warning: The supports in 'posterior.nwk' run from 0 to 1" in messages


def test_missing_taxa():
    text = "((a:1,b:1):1,c:1,d:1);(((a:1,x:1):2,b:1):1,c:1,d:1);"
    assert greedy(text, missing_taxa="drop") == "(((a:1,x:1)1:2,b:1)1:1,c:1,d:1);"
    assert greedy(text, missing_taxa="prune") == "((a:2,b:1)2:1,c:1,d:1);"
    assert "Dropped 1 of 2 trees for missing taxa: tree 1." in read(text, missing_taxa="drop").notes
    assert "Pruned 1 of 5 taxa that some trees lack: 'x'." in read(text, missing_taxa="prune").notes


def test_tree_weights():
    text = "[&W 0.1]((a,b),c,d);[&W 0.2]((a,b),c,d);[&W 0.3]((a,c),b,d);[&W 0]((a,d),b,c);"
    assert consensus.frequency_difference(read(text, rooting="rooted")).clusters == ()  # 0.1 + 0.2 ties with 0.3
    assert greedy(text, tree_weights=False) == "((a,b)2,c,d);"


def test_weights_too_fine_to_be_exact_are_a_warning():
    with pytest.warns(InputWarning, match="rounded"):
        assert greedy("[&W 1]((a,b),c,d);[&W 1e-40]((a,c),b,d);") == "((a,b)1,c,d);"


@pytest.mark.parametrize(
    ("support", "label"),
    [("percent", "75"), ("proportion", "0.75"), ("count", "3"), ("difference", "50"), ("none", "")],
)
def test_support_labels(support, label):
    result = consensus.majority(read("((a,b),c,d);" * 3 + "((a,c),b,d);", rooting="rooted"))
    assert result.to_newick(support=support) == f"((a,b){label},c,d);"


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"burn_in": 1}, "unknown option 'burn_in' (did you mean 'burnin'?)"),
        ({"methods": ["majority+"]}, "did you mean 'majority'?"),
        ({"rooting": "roted"}, "did you mean 'rooted'?"),
        ({"threshold": 1}, "at least 0.5 and below 1"),
        ({"threshold": 70}, "at least 0.5 and below 1"),
        ({"burnin": -1}, "at least 0"),
        ({"burnin": "a quarter"}, "must be a number"),
        ({"chunk_size": 0}, "at least 1"),
        ({"chunk_size": 2.5}, "whole number"),
        ({"report": "maybe"}, "true, false"),
        ({"reference": ["a", "b"]}, "one path"),
        ({"datasets": {"x": {"trees": "a", "suport": "none"}}}, "dataset 'x': unknown option 'suport' (did you"),
        ({"datasets": ["a"]}, "map names to trees"),
    ],
)
def test_what_the_schema_refuses_is_refused_in_one_line(config, message):
    config = {"trees": "a.nwk"} | config
    assert not jsonschema.Draft202012Validator(SCHEMA).is_valid(config)
    with pytest.raises(InputError, match=re.escape(message)) as error:
        datasets(config)
    assert "\n" not in str(error.value)


@pytest.mark.parametrize("name", ["a/b", "a b", "a,b", "..", ".cache", "{x}", "report.html", "greedy.nwk"])
def test_unusable_dataset_names(name):
    with pytest.raises(InputError, match="cannot name a dataset"):
        datasets({"datasets": {name: "a.nwk"}})


def test_datasets_override_the_top_level_and_replace_its_trees():
    config = {"trees": "example", "burnin": 5, "datasets": {"b": "b.nwk", "a": {"trees": ["a.nwk"], "burnin": 0}}}
    jsonschema.validate(config, SCHEMA)
    found = [(name, d.options["trees"], d.options["burnin"]) for name, d in datasets(config).items()]
    assert found == [("a", ["a.nwk"], 0), ("b", ["b.nwk"], 5)]


def test_the_defaults_meet_the_schema_and_the_manual_lists_them():
    jsonschema.validate({name: resolve({})[name] for name in DEFINITIONS}, SCHEMA)
    manual = (Path(__file__).parents[1] / "config" / "README.md").read_text()
    for name, entry in (DEFINITIONS | SCHEMA["properties"]).items():
        default = {"null": "none", json.dumps(DEFINITIONS["methods"]["default"]): "all six"}.get(
            json.dumps(entry["default"])
        )
        default = default or f"`{str(entry['default']).lower()}`"
        assert f"| `{name}` | {default} | {entry['description']} |" in manual
