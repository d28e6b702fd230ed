"""What MCMC programs write beyond plain trees: fossils, clock rates, comments, and files that end too soon."""

import json
import random

import posterior_definitions as plain
import pytest
from definitions import leaves
from posterior_definitions import Drawn, read_back
from random_trees import names, random_tree, variant

DATED = "((A:1,B:1):1,C:2)"
FOSSIL = "(((A:4)F{}:2,B:6):2,C:8)"
TIP = "(((A:5,F{}:1):1,B:6):2,C:8)"


def beast(*trees, mark="[&R] ", head=""):
    lines = (f"tree STATE_{100 * i} = {mark}{tree};\n" for i, tree in enumerate(trees))
    return f"#NEXUS\nbegin trees;\n{head}{''.join(lines)}End;\n"


def mrbayes(*trees):
    lines = (f"   tree gen.{100 * i} [&B Igr{{all}}] = [&R] {tree};\n" for i, tree in enumerate(trees))
    return f"#NEXUS\n[ID: 1]\nbegin trees;\n{''.join(lines)}end;\n"


def revbayes(*trees):
    return "Iteration\tPosterior\tpsi\n" + "".join(f"{i}\t-1.5\t{tree};\n" for i, tree in enumerate(trees))


def newick(*trees):
    return "".join(f"{tree};\n" for tree in trees)


@pytest.fixture
def dated(cli, here):
    """Each node's annotations by its taxa's letters, and the messages."""

    def run(text, *options):
        (here / "in").write_text(text)
        status, _, said = cli("build", "in", "--lengths", "mean_height", *options, "-o", "out.nex")
        assert status == 0, said
        return {"".join(sorted(taxa)): notes for taxa, notes in read_back("out.nex")[0].items()}, said

    return run


@pytest.fixture
def refused(cli, here):
    def run(text, *options):
        (here / "in").write_text(text)
        status, _, said = cli("build", "in", *options, "-o", "none.nex")
        assert status == 1
        assert not (here / "none.nex").exists()
        return said

    return run


@pytest.mark.parametrize("missing_taxa", ["error", "drop", "prune"])
@pytest.mark.parametrize(
    ("text", "options"),
    [
        *((form(*[FOSSIL.format("[&index=4]")] * 2), ()) for form in (beast, mrbayes, revbayes)),
        (newick(*[FOSSIL.format("[&sampled_ancestor=true]")] * 2), ()),
        (newick(FOSSIL.format(""), FOSSIL.format('[&index=2, Sampled_Ancestor = "TRUE"]')), ()),
        (newick("(((A:4)F:2[&sampled_ancestor=1],B:6):2,C:8)"), ()),
        (newick(TIP.format(""), FOSSIL.format(""), FOSSIL.format("")), ("--burnin", 1)),
        (newick("((A,", TIP.format(""), FOSSIL.format("")), ("--burnin", 2)),
    ],
)
def test_a_fossil_that_is_never_a_leaf_is_kept(text, options, missing_taxa, dated):
    nodes, said = dated(text, *options, "--missing-taxa", missing_taxa, "--chunk-size", 1)
    assert (nodes["F"]["height"], nodes["F"]["sampled_ancestor"], nodes["AF"]["posterior"]) == (4, 1, 1)
    assert "Dropped" not in said


@pytest.mark.parametrize(
    "text",
    [
        newick(FOSSIL.format("")),
        newick(FOSSIL.format("[&sampled_ancestor=false]")),
        beast(FOSSIL.replace("F{}", "0.9")),
    ],
)
def test_other_labels_of_one_child_nodes_are_no_fossils(text, dated):
    assert max(dated(text)[0], key=len) == "ABC"


def test_fossils_in_a_chain_and_at_the_root(dated):
    nodes, _ = dated(revbayes("((((A:1)F[&x=1]:1)G[&x=2]:1,B:3):1)H[&x=3]"))
    assert [(nodes[name]["height"], nodes[name]["x"]) for name in "FGH"] == [(1, 1), (2, 2), (4, 3)]
    assert [nodes[name]["x"] for name in ("AF", "AFG", "ABFGH")] == [1, 2, 3]


def test_a_fossils_traits_go_to_its_tip_and_its_node(dated):
    text = beast(*[FOSSIL.format('[&area="south"]')] * 3, TIP.format('[&area="north"]'))
    for options in ((), ("--exclude", "C")):
        nodes, _ = dated(text, *options)
        assert (nodes["F"]["area"], nodes["F"]["area.prob"], nodes["AF"]["area.prob"]) == ("south", 0.75, 1)
        assert "area" not in nodes["A"]


def test_a_fossil_that_only_a_later_tree_has_is_a_taxon_too_many(refused, dated):
    text = beast("((A:6,B:6):2,C:8)", FOSSIL.format(""))
    assert "tree 2" in (said := refused(text))
    assert "'F'" in said
    assert max(dated(text, "--exclude", "F")[0], key=len) == "ABC"


@pytest.mark.parametrize("seed", range(12))
def test_heights_are_those_of_the_trees_as_written(seed, cli, here):
    rng = random.Random(seed)
    base = random_tree(rng, names(7), "binary")
    trees = [Drawn.at_random(rng, variant(rng, base)) for _ in range(5)]
    cut = rng.sample(sorted(leaves(base)), rng.randint(1, 4))
    (here / "in").write_text(newick(*(tree.newick() for tree in trees)))
    assert cli("build", "in", "--exclude", ",".join(cut), "--lengths", "ancestor_height", "-o", "out.nex")[0] == 0
    for node, found in read_back("out.nex")[0].items():
        expected = plain.numeric("CAheight", [tree.height(node) for tree in trees])
        expected["CAheight_mean"] = expected.pop("CAheight")
        for key, value in expected.items():
            assert found[key] == pytest.approx(value), (key, node)


def test_heights_stay_when_leaves_are_pruned_or_merged(dated):
    nodes, _ = dated(beast(f"({DATED}:2,Y:14)", f"({DATED}:2,Z:24)"), "--missing-taxa", "prune")
    assert (nodes["A"]["height"], nodes["ABC"]["height"]) == (15, 17)
    nodes, _ = dated(beast("(((A_1:1,A_2:3):1,B:1):1,C:2)"), "--taxon-pattern", "^(.)")
    assert [nodes[name]["height"] for name in ("A", "B", "ABC")] == [1, 3, 5]


@pytest.mark.parametrize("rate", ["[&clockrate={}]", "[& ClockRate = {} ]", '[&lnP=-3,clockrate="{}"]'])
def test_clock_rates(rate, dated):
    text = mrbayes(f"{rate.format('2.0e-02')} ((A:0.2,B:0.2):0.4,C:0.6)", rate.format(0.5) + "((A:10,B:10):5,C:15)")
    nodes, said = dated(text, "--ages")
    assert (nodes["AB"]["height_range"], nodes["ABC"]["height"], nodes["C"]["length"]) == ([10, 20], 30, 30)
    assert "clockrate" not in said
    nodes, said = dated(text)
    assert nodes["ABC"]["height"] == 7.8
    assert "warning: The trees have a clockrate" in said


def test_ages_need_a_rate_in_every_tree_that_is_used(dated, refused):
    assert "clockrate" not in dated(mrbayes(f"[&clockrate=1.0e+00] {DATED}"))[1]
    assert dated(mrbayes(DATED, f"[&clockrate=0.5] {DATED}"), "--ages", "--burnin", 1)[0]["ABC"]["height"] == 4
    for rate in ("", "[&clockrate=0]", "[&clockrate=-1]", "[&clockrate=nan]", "[&clockrate=1x]", "[&myclockrate=2]"):
        said = refused(mrbayes(f"[&clockrate=2] {DATED}", rate + DATED), "--ages")
        assert all(word in said for word in ("tree 2", "clockrate"))


def test_utree_gives_way_to_heights(dated, refused, cli, here):
    def utree(tree):
        return f"#NEXUS\nBEGIN TREES;\n\tUTREE 1 = {tree};\nEND;\n"

    assert dated(utree(DATED))[0]["AB"]["height"] == 1
    assert "as unrooted" in cli("build", "in")[2]
    for tree in ("((A:1,B:1):1,C:2,D:2)", f"[&U] {DATED}"):
        assert "heights need a root" in refused(utree(tree), "--lengths", "mean_height")


@pytest.mark.parametrize("form", [beast, mrbayes, revbayes])
def test_a_sample_may_end_anywhere_in_its_last_tree(form, cli, here):
    last = "((A[&x={1,2},s=\"a]\"]:1.5,'C':1.5):10,B:11.5):0.0"
    text = form(DATED, DATED, last)
    begin, end = text.index(last), text.index(last) + len(last)
    for size in range(text.rindex("\n", 0, begin), len(text) + 1):
        (here / "in").write_text(text[:size])
        status, _, said = cli("build", "in")
        assert status == 0, (text[:size], said)
        assert f"Read {3 if size > end else 2} trees" in said, text[:size]
        if size > begin:
            assert ("warning: in, tree 3" in said) == (size <= end), text[:size]


def test_each_run_may_be_cut_off_and_closed_by_hand(cli, here):
    cut = beast(DATED, DATED, DATED)[:-12]
    for name, text in (("a", cut), ("b", cut + "\nEnd;\n"), ("c", cut + "\0" * 5000)):
        (here / name).write_text(text)
    said = cli("build", "a", "b", "c", "--burnin", 1)[2]
    assert all(words in said for words in ("Read 3 trees", "a, tree 3", "b, tree 3", "c, tree 3"))


@pytest.mark.parametrize(
    "text",
    [
        newick(DATED) + DATED[:-4],
        beast(DATED, DATED).replace("STATE", "boot")[:-12],
        beast(DATED)[:-12],
        beast(DATED, DATED[:-4], DATED),
        beast(DATED, DATED[:-4] + "[", DATED)[:-12],
        revbayes(DATED, DATED[:-4], DATED),
    ],
)
def test_any_other_unfinished_tree_is_an_error(text, refused):
    assert "tree" in refused(text)


@pytest.mark.parametrize("state", ["x]y", "x[y", "a];(b", "[z]", "it's]"])
def test_a_quoted_state_may_hold_brackets(state, dated, cli, here):
    tree = f'((A[&note="{state}",r=2]:1,B:1)[&note="{state}"]:1,C:2)'
    for form in (beast, revbayes, newick):
        nodes, said = dated(form(tree, tree))
        assert (nodes["AB"]["height"], nodes["A"]["r"], nodes["A"]["note.prob"]) == (1, 2, 1)
        assert "Read 2 trees" in said


def test_comments_that_are_no_list_of_keys_count_as_one_kind(dated):
    trees = (f"((A[&rate=2][&M 1 0:0.{i}]:1,B[&{i}]:1)[&rate=3,event {i}]:1,C:2)" for i in range(300))
    nodes, said = dated(beast(*trees))
    assert (nodes["A"]["rate"], nodes["AB"]["rate"]) == (2, 3)
    assert said.count("Not summarised") == 1
    assert "299" not in said


def test_numbers_as_states(dated):
    text = beast(*(f"((A:1,B:1)[&type={state},rate={state},v={{{state},5}}]:1,C:2)" for state in ("0", "0.0", "2000")))
    nodes, said = dated(text, "--discrete", "type,v1,typo")
    assert (nodes["AB"]["type"], nodes["AB"]["type.set"], nodes["AB"]["v1.set"]) == (0, [0, 2000], [0, 2000])
    assert (nodes["AB"]["rate_median"], nodes["AB"]["v2_median"]) == (0, 5)
    assert said.count("discrete is not used") == 1
    assert "'typo'" in said


@pytest.mark.parametrize(
    ("text", "options", "phrase", "warns"),
    [
        ("(((A,B)[&h=x],C),(D,E));", ("--measures", "annotations"), "traits of nodes", True),
        ("(((A,B)[&h=x],C),(D,E));(((A,B),C),D,E);", ("--measures", "annotations"), "traits of nodes", False),
        ("[&R](((A,B)[&h=x],C),(D,E));", ("--measures", "annotations"), "traits of nodes", False),
        ("(A,B,(C,D));(A,C,(B,D));", ("--rooting", "rooted"), "two-child root", True),
        ("(A,B,(C,D));((A,C),(B,D));", ("--rooting", "rooted"), "two-child root", False),
        ("[&R](A,B,(C,D));", ("--rooting", "rooted"), "two-child root", False),
    ],
)
def test_doubtful_rooting(text, options, phrase, warns, cli, here):
    (here / "in").write_text(text)
    status, _, said = cli("build", "in", *options, "-o", "out.nex")
    assert (status, any("warning" in line and phrase in line for line in said.splitlines())) == (0, warns)


def test_agreement_without_a_cluster_is_undefined(cli, here):
    for name in "ab":
        (here / name).write_text(beast("(A,B,C,D)", mark="[&U]"))
    assert cli("compare", "a", "b", "-o", "out")[0] == 0
    found = json.loads((here / "out/summary.json").read_text())["agreement"]
    assert found == {"asdsf": None, "msdsf": None, "maxdiff": None}
