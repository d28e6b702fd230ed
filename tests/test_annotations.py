"""Annotations as the programs write them, and those that cannot be summarised."""

import random

import pytest
from posterior_definitions import read_back


@pytest.fixture
def summarised(cli, here):
    """Puts each text after the tip `a` of one tree. Returns that tip's annotations, and the messages."""

    def run(*texts, chunk_size=1):
        (here / "in.nwk").write_text("".join(f"((a{text},b:1):1,c:2);\n" for text in texts))
        status, _, messages = cli(
            "build", "in.nwk", "--lengths", "mean_height", "--chunk-size", chunk_size, "-o", "out.nex"
        )
        assert status == 0, messages
        notes = read_back("out.nex")[0][frozenset("a")]
        return {key: notes[key] for key in notes if not key.startswith(("height", "length", "posterior"))}, messages

    return run


@pytest.mark.parametrize(
    ("form", "key"),
    [
        (":[&rate=%s]1", "rate"),  # BEAST 1
        ("[&rate=%s]:1", "rate"),  # BEAST 2
        ('[&states="a,b",rate=%s]:[&other=1]1', "rate"),
        ("[&index=3]:1[&branch_rates=%s]", "branch_rates"),  # RevBayes
        (":1[&branch_rates[2]=%s]", "branch_rates_2"),
        (":1.0e+00[&B IgrBrlens %s]", "IgrBrlens"),  # MrBayes
        (":1[&B TK02Brlens{1,2} %s]", "TK02Brlens_1_2"),
        (":1[&E CppEvents 7][&B CppEvents %s]", "CppEvents"),
        (":1[&E CppEvents %s: (0.1 0.9, 0.2 1.1)]", "CppEvents_events"),
        (":1[&&NHX:S=human:rate=%s]", "rate"),
        ("[a remark, x=9] [& 'my rate' = %s , ] : 1", "my_rate"),
        ("[&dmv={%s}]:1", "dmv1"),
        ("[&location={ -4.5 , %s }]:1", "location2"),
        ("[&rate=%s]:[&rate=%s]1", "rate"),
    ],
)
def test_numbers(form, key, summarised):
    notes, _ = summarised(*(form.replace("%s", value) for value in ("1", "2.0E0", "+6.000e+00")))
    assert [notes[key + suffix] for suffix in ("", "_median", "_95%_HPD", "_range")] == [3, 2, [1, 6], [1, 6]]


@pytest.mark.parametrize(
    ("values", "key", "states"),
    [
        (('"Hong Kong"', "'Hong Kong'", "Fujian"), "x", ["Hong Kong", "Fujian"]),
        (('"2"', '"2"', '"1"'), "x", [2, 1]),  # quoted, so no mean is taken
        (("0", "0", "A"), "x", [0, "A"]),
        (("NA", "NA", "EU"), "x", ["NA", "EU"]),
        (("true", "true", "false"), "x", ["true", "false"]),
        (("Côte_d'Ivoire", "Côte_d'Ivoire", "Mali"), "x", ["Côte_d'Ivoire", "Mali"]),
        (('{1,"B"}', "{2,B}", "{3,A}"), "x2", ["B", "A"]),
    ],
)
def test_states(values, key, states, summarised):
    notes, _ = summarised(*(f"[&x={value},y=1]:1" for value in values))
    assert (notes[key], notes[f"{key}.set"], notes["y"]) == (states[0], states, 1)
    assert [notes[f"{key}.prob"], *notes[f"{key}.set.prob"]] == pytest.approx([2 / 3, 2 / 3, 1 / 3])


def test_gaps_among_numbers(summarised):
    notes, messages = summarised("[&x=1]:1", "[&x=NaN]:1", "[&x=-Infinity]:1", "[&x=]:1", ":1", "[&x=2]:1")
    assert notes["x"] == 1.5
    assert "left out of 'x'" in messages


@pytest.mark.parametrize(
    ("entries", "reason"),
    [
        (["x={{0.1,A,B},{0.2,B,A}}", "x={}"], "lists inside a list"),
        (["x={1,2}", "x={1,2,3}"], "length varies"),
        (["x=0.5", "x=fast"], "both numbers and words"),
        (["x=1", "x=1,x=2"], "two different values"),
        (["x=1", "x"], "without a value"),
        (["x={1,2"], "unbalanced"),
        (['x="open'], "unbalanced"),
        (['x="' + "ACGT" * 100 + '"'], "256 bytes"),
        (["x={" + "1," * 300 + "1}"], "256 components"),
        ([f"x=s{i}" for i in range(1001)], "1,000 different states"),
        ([f"x=s{i}" for i in range(3001)], "1,000 different states"),
    ],
)
def test_what_cannot_be_summarised_is_named(entries, reason, summarised):
    texts = [f"[&y=1,{entry}]:1" for entry in entries]
    for order, chunk_size in ((texts, "auto"), (texts[::-1], max(len(texts) // 3, 1))):
        notes, messages = summarised(*order, chunk_size=chunk_size)
        assert set(notes) == {"y", "y_median", "y_95%_HPD", "y_range"}
        assert any(reason in line and "'x'" in line for line in messages.splitlines())


def test_an_annotation_never_replaces_another_figure(summarised, here):
    notes, messages = summarised("[&height=99,index=4,y=1,y_median=7]:1")
    assert (notes["y_median"], read_back("out.nex")[0][frozenset("a")]["height"]) == (1, 0)
    assert "'height', 'y_median'" in messages
    assert "'index'" in messages


@pytest.mark.parametrize("chunk_size", [100, "auto"])
def test_too_many_keys(chunk_size, summarised):
    notes, messages = summarised(*(f"[&k{i}=1]:1" for i in range(257)), chunk_size=chunk_size)
    assert notes == {}
    assert "over 256 different keys" in messages


def test_no_comment_stops_a_run(summarised):
    rng = random.Random(1)
    words = ["x", "y", "=", "=", ",", ",", "{", "}", "1", "-2.5e3", " ", "B ", "E ", "&NHX", ":", '"q"', "[n]", "é"]
    for _ in range(10):
        texts = [f":1[&{''.join(rng.choices(words, k=rng.randrange(8)))}][&z={z}]" for z in range(9)]
        assert summarised(*texts, chunk_size="auto")[0]["z"] == 4


def test_a_label_is_no_comment_and_unrooted_values_follow_their_branch(cli, here):
    (here / "in.nwk").write_text("((a,b)'[&x=50]'[&x=1],c,d)[&x=9];\n(a,b,(c,d)[&x=2])[&x=9];\n")
    assert cli("build", "in.nwk", "--measures", "annotations", "-o", "out.nex")[0] == 0
    assert [notes["x"] for notes in read_back("out.nex")[0].values() if "x" in notes] == [1.5]


def test_asking_for_annotations_where_there_are_none(cli, here):
    (here / "in.nwk").write_text("((a,b),c,d);")
    assert "no node has a comment" in cli("build", "in.nwk", "--measures", "annotations", "-o", "out.nex")[2]
