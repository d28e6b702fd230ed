"""Input that could be misread without a word, each case beside its near miss."""

import gzip
import io
import json
import subprocess
import sys
import warnings

import pytest
from samples import PLAIN, SAMPLES

import consensus


def read(*texts, **options):
    """The greedy tree with counts, and all that was said."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        warnings.filterwarnings("ignore", "rooting is 'rooted'")
        trees = consensus.read_trees([*map(io.StringIO, texts)], **{"rooting": "rooted"} | options)
    said = [*trees.notes[1:], *(f"warning: {warning.message}" for warning in caught)]
    return consensus.greedy(trees).to_newick(support="count"), " ".join(said)


def nexus(*trees, head=""):
    return f"#NEXUS\n{head}\nbegin trees;\n" + "".join(f"tree {tree};\n" for tree in trees) + "end;\n"


@pytest.mark.parametrize(
    ("text", "options", "tree"),
    [
        # PHYLIP's weights
        ("((a,b),c)[0.25];((a,b),c)\n[0.2500] ;", {}, "((a,b)0.5,c);"),
        ("((a,b),c)[0.25];", {"tree_weights": False}, "((a,b)1,c);"),
        ("[&W 3]((a,b),c)[0.25];", {}, "((a,b)3,c);"),
        ("((a,b)[0.9],c)[0.25];", {}, "((a,b)1,c);"),
        ("((a,b),c):0.1[87];((a,b),c)[-12.5];((a,b),c)[run 2];", {}, "((a,b)3,c);"),
        # sampled ancestors
        ("((a:1)f:2,b:3);((a:1,f:1):2,b:3);", {}, "((a:1,f:0.5)2:2,b:3);"),
        ("((a,f),b);((a)f,b);", {}, "((a,f)2,b);"),
        ("(((a,b))f,c);(((a,b),f),c);", {"missing_taxa": "drop"}, "(((a,b)2,f)2,c);"),
        ("(((a)f)g,b);(((a,f),g),b);", {"missing_taxa": "prune"}, "(((a,f)2,g)2,b);"),
        ("((a,b))f;((a,b),f);", {}, "((a,b)2,f);"),
        ("#NEXUS begin trees; translate 1 a, 2 b, 3 f; tree x=((1)3,2);", {"min_length": None}, "((a,f)1,b);"),
        (nexus("x=((a)F,b)", head="begin taxa; taxlabels a b f; end;"), {}, "((a,f)1,b);"),
        ("((a,b)f,c);((a,b)c,c);", {}, "((a,b)2,c);"),
        ("(((1,2))3,3,4);", {"min_support": 2}, "((1,2)1,3,4);"),
        # whole lengths beside taxa that are numbers
        ("((1,2):1,3,4);", {}, "((1,2)1:1,3,4);"),
        ("(1:1,2:1,3);", {}, "(1:1,2:1,3);"),
        ("(a:0.5,b:0,7);", {}, "(7,a:0.5,b:0);"),
        ("(a:0,'7',b);", {}, "(7,a:0,b);"),
        # BPP's thetas
        ("((a #0.01: 1, b: 1 #0.02) #0.1: 2, c #1.0e-3);", {}, "((a:1,b:1)1:2,c);"),
        ("((a #1.1,a #1.2:1),c #2.5);", {}, "(('a #1.1','a #1.2':1)1,'c #2.5');"),
        ("((a,b),c)[100];((a,b),c)[0];((a,b),c)[2.5];((a,b),c)[0.0];((a,b),c)[1.0000];", {}, "((a,b)5,c);"),
        ("(a#1,a#0.5,a #2);", {}, "(a#0.5,a#1,'a #2');"),
        # lengths
        ("((a:nan,b:1):inf,c:{0,2});((a:3,b:3):{0,1:1,2},c:-INF);", {}, "((a:3,b:2)2,c);"),
        ("(((a,b):40:1,c):90:2,d);", {"min_support": 50}, "((a,b,c)1:2,d);"),
        ("tread ((a=1 b =2 )=3 c=4 );", {}, "((a:1,b:2)1:3,c:4);"),
        ("tread (((a b )=40 c )=90 d );", {"min_support": 50}, "((a,b,c)1,d);"),
        ("tread ((a:1 b:2 )=90:3 c:4 );", {}, "((a:1,b:2)1:3,c:4);"),
        ("(a=1,a=2,b);", {}, "('a=1','a=2',b);"),
        # letter case
        ("((a,A),b);", {}, "((A,a)1,b);"),
        (nexus("x=((a,A),b)", "y=((A,b),a)", "z=((A,b),a)"), {}, "((A,b)2,a);"),
        (nexus("x=((HOMO,pan),mus)", head="begin taxa; taxlabels Homo Pan Mus; end;"), {}, "((Homo,Pan)1,Mus);"),
        # rows of a matrix
        (
            nexus(
                "x=((1,2),3)", head="begin data; dimensions ntax=3 nchar=4; matrix c AC\nGT\nb\nA(CG)GT a ACGT; end;"
            ),
            {},
            "(a,(b,c)1);",
        ),
        (
            nexus("x=((1,2),3)", head="begin data; dimensions ntax=3 nchar=2; matrix\nc 1.5 2\nb 1 2\na 0 0.5; end;"),
            {},
            "(a,(b,c)1);",
        ),
        (nexus("x=((1,2),3)", head="begin data; dimensions ntax=3 nchar=2; matrix c A b; end;"), {}, "((1,2)1,3);"),
    ],
)
def test_what_is_read(text, options, tree):
    assert read(text, **options)[0] == tree


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        (r"'O\'Neil'", "O'Neil"),
        (r"'5\' end'", "5' end"),
        (r"'end 5\''", "end 5'"),
        (r'"a \"b\" c"', 'a "b" c'),
        (r"'C:\x\'", "C:\\x\\"),
        (r"'a\''b'", r"a\'b"),
    ],
)
def test_a_quote_after_a_backslash(typed, name):
    for text in (f"({typed}:1,'y','z');", f"#NEXUS begin trees; translate 1 {typed}, 2 'y', 3 z; tree x=(1,2,3);"):
        assert set(consensus.read_trees(io.StringIO(text)).taxa) == {name, "y", "z"}


def test_newick_tells_letter_cases_apart():
    with pytest.raises(consensus.InputError, match="has 'A'"):
        read("((a,b),c);((A,b),c);")


def test_nexml_lengths_are_only_those_given():
    assert read(SAMPLES["nexml"])[0] == "((ant,bee)3,(cat,dog)2,eel);"
    text = (
        SAMPLES["nexml"]
        .replace('target="x"', 'target="x" length="0"')
        .replace('target="ant"', 'target="ant" length="2.5"')
    )
    assert read(text)[0] == "((ant:2.5,bee)3:0,(cat,dog)2,eel);"


@pytest.mark.parametrize(
    ("label", "field", "support"),
    [
        ("10/20/30/40", 1, 10),
        ("10/20/30/40", 3, 30),
        ("'10/20%'", 2, 20),
        ("10/NA/30", 3, 30),
        ("10", 1, 10),
        (":1[10/20]", 1, 10),
        ('[&label="10/20"]', 1, 10),
        ("10[&prob=20,gCF_N=30,gCF=40]", "gcf", 40),
        ("[&prob=0.2,prob(percent)=20]", "prob(percent)", 20),
        ("'[pp1=10;q1=20]'", "q1", 20),
        (":1[&&NHX:B=10:sH=20]", "sH", 20),
    ],
)
def test_support_field(label, field, support):
    for threshold, kept in ((support, True), (support + 0.5, False)):
        tree, said = read(f"((a,b){label},c,d);", min_support=threshold, support_field=field)
        assert ("(a,b)" in tree, "warning" in said) == (kept, False)


def log(replicates, steps=None):
    rows = zip(steps or range(len(replicates)), replicates, strict=True)
    return "Iteration\tReplicate_ID\tpsi\n" + "".join(f"{step}\t{run}\t((a,b),c);\n" for step, run in rows)


def chain(*steps):
    return nexus(*(f"gen.{step} = ((a,b),c)" for step in steps))


TIMED = ["[&R] ((a:1,b:1):1,c:2)", "[&R] ((a:1,c:1):2,b:3)"]
BEAST = nexus(*(f"STATE_{i} = {tree}" for i, tree in enumerate(TIMED)))
REVBAYES = "Iteration\tpsi\n" + "".join(f"{i}\t{tree[5:]};\n" for i, tree in enumerate(TIMED))
BURNIN, SUPPORT = {"burnin": 1}, {"min_support": 50}


@pytest.mark.parametrize(
    ("text", "options", "phrase"),
    [
        ("[&W 0.7](a,b,c);[&W 0.3](a,b,c);", BURNIN, "warning: The trees in 'the open file' have weights"),
        ("[&W 0.7](a,b,c);[&W 0.3](a,b,c);", BURNIN | {"tree_weights": False}, "have weights"),
        ("[&W 1](a,b,c);[&W 1](a,b,c);", BURNIN, None),
        ("[&W 0.7](a,b,c);[&W 0.3](a,b,c);", {}, None),
        (chain(0, 10) * 2, BURNIN, "warning: Several runs"),
        (chain(0, 10, 20, 0, 10), BURNIN, "Several runs"),
        (chain(0, 10, 20, 10, 20, 30), BURNIN, None),  # resumed
        (chain(0, 10) * 2, {}, None),
        (log("0011"), BURNIN, "Several runs"),
        (log("0000", "0101"), BURNIN, "Several runs"),
        (log("00") * 2, BURNIN, "Several runs"),
        (log("0101", "0011"), BURNIN, None),
        (log("0000"), BURNIN, None),
        ("((a,b)0.9,c,d);((a,b)90,c,d);", SUPPORT, "warning: The supports in 'the open file' are on two scales"),
        ("((a,b)0.9,(c,d)0.8,(e,f)90);", SUPPORT, "two scales"),
        ("((a,b)0.9,(c,d)0.2,(e,f)90.5);", SUPPORT, None),
        ("((a,b)1,c,d);((a,b)0,c,d);((a,b)90,c,d);", SUPPORT, None),
        ("((a,b)100/75.5,c,d);", SUPPORT, "support_field"),
        ("((a,b)99/100/75,c,d);", SUPPORT, "support_field"),
        ("((a,b)75.5/100,(c,d)75.5/0.9/100,e);", SUPPORT, None),
        ("((a,b)100/75.5,c,d);", {}, None),
        (BEAST, {}, "warning: These are time trees"),
        (BEAST.replace("c:2", "c:1"), {}, "'ancestor_height'"),  # dated tips
        (REVBAYES, {}, "time trees"),
        (REVBAYES.replace("c:1", "c:5"), {}, None),
        (BEAST, {"lengths": "ancestor_height"}, None),
        (BEAST, {"lengths": "none"}, None),
        (BEAST, {"rooting": "unrooted"}, None),
        (BEAST.replace("STATE_", "gene"), {}, None),
        (nexus(f"STATE_0 = {TIMED[0]}", "STATE_1 = [&R] (c:4,(b:2,a:2):2)"), {}, None),
        ("(((a)Genus,b),(c)90);", {}, "no leaf in any tree, nor declared taxa: 'Genus'."),
        ("((a)f,b);(a,f,b);", {}, "became 1 tip of length 0"),
        ("((a,b):90:1,c);", {}, "as the support, then the length"),
        ("((a,b),c)[0.5];", {}, "weights after the trees, which total 0.5"),
        (nexus("x=(1,2,3)"), {}, "The taxa are numbers"),
    ],
)
def test_what_is_said(text, options, phrase):
    said = read(text, **options)[1]
    assert phrase in said if phrase else "warning" not in said


def test_a_table_may_give_numbers_as_names():
    assert read("#NEXUS begin trees; translate 1 30, 2 50, 3 70; tree x=((1,2),3);") == ("((30,50)1,70);", "")


def test_heights_make_unmarked_trees_rooted():
    trees = consensus.read_trees(io.StringIO(REVBAYES), lengths="mean_height")
    assert trees.rooted
    assert "heights need a root" in trees.notes[0]
    assert not any("two-child root" in note for note in trees.notes)


def test_samples_of_mcmc_programs_are_known(cli, here):
    expected = {"mrbayes": True, "beast": True, "revbayes": True, "bpp": True, "plain": False, "named trees": False}
    for name in expected:
        (here / name).write_text(SAMPLES[name])
    assert cli("compare", *expected, "--rooting", "unrooted", "-o", "out")[0] == 0
    assert {
        item["path"]: item["mcmc"] for item in json.loads((here / "out/summary.json").read_text())["inputs"]
    } == expected


def test_a_folder_gives_its_tree_files(here):
    folder = here / "all [x]"
    (folder / "deeper").mkdir(parents=True)
    for name, text in SAMPLES.items():
        (folder / name).write_text(text)
    (folder / "packed").write_bytes(gzip.compress(SAMPLES["beast"].encode("utf-16")))
    (folder / "late").write_text("#NEXUS [" + " " * 3_000_000 + "]" + SAMPLES["mrbayes"][6:])
    others = {
        "a.fasta": ">ant (worker), queen\nACGT\n",
        "a.log": "Run of the program (version 2, 64 bit)\nSeed: 1 (random)\n" + PLAIN,
        "a.nex": "#NEXUS\nbegin data; matrix ant AC; end;",
        "a.p": "[ID: 1]\nGen\tLnL\tpi(A)\n0\t-1\t0.2\n",
        "a.xml": "<beast><tree/></beast>",
        "empty": "",
    }
    for name, text in (others | {".hidden": PLAIN}).items():
        (folder / name).write_text(text)
    trees = consensus.read_trees(folder, rooting="unrooted")
    assert consensus.strict(trees).clusters[0].count == 3 * (len(SAMPLES) + 2)
    assert (
        f"Read {len(SAMPLES) + 2} tree files in the folder {folder}: 'a table below a title', 'a title',"
        in trees.notes[1]
    )
    assert trees.notes[1].endswith("no trees: 'a.fasta', 'a.log', 'a.nex', 'a.p', 'a.xml', 'deeper', 'empty'.")
    with pytest.raises(consensus.InputError, match="deeper: the folder has no tree file"):
        consensus.read_trees(folder / "deeper")


def test_a_damaged_file_in_a_folder_is_not_skipped(here):
    (here / "a").write_text(PLAIN)
    for data in (b"((ant,be", gzip.compress(PLAIN.encode())[:-12]):
        (here / "b").write_bytes(data)
        with pytest.raises(consensus.InputError, match=r"b[,:] .*cut off"):
            consensus.read_trees(here)


def test_a_folder_is_expanded_without_numpy(here):
    (here / "a").write_text(PLAIN)
    code = "import sys; from consensus.reading.files.paths import expand; print(expand('.'), 'numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "['./a'] False\n"


def test_a_key_without_a_length_is_no_decimal_comma():
    head = "#NEXUS begin trees; translate 1 a, 2 b, 3 c, 4 d; tree x = [&R] "
    trees = consensus.read_trees(io.StringIO(head + "((1:1,2:0):1,3:0,4);"))
    assert consensus.strict(trees).to_newick() == "((a:1,b:0)100:1,c:0,d);"
    with pytest.raises(consensus.InputError, match="decimal commas"):
        consensus.read_trees(io.StringIO(head + "((1:0,1,2:0,3):0,4,3:0,2,4:0,1);"))


@pytest.mark.parametrize(
    ("reference", "sign"),
    [
        ("[&U] ((a,b),(c,d));", "is marked [&U]"),
        ("(a,b,(c,d));", "has three children at its root"),
        ("[&R] (a,b,(c,d));", None),
        ("((a,b),(c,d));", None),
    ],
)
def test_an_unrooted_reference_beside_a_rooted_set(reference, sign, cli, here):
    (here / "set").write_text("[&R] ((a,b),(c,d));")
    (here / "best").write_text(reference)
    said = cli("support", "set", "--reference", "best", "-o", "out")[2]
    assert (f"warning: best {sign}, but the set is rooted" in said) if sign else ("warning" not in said)
    assert "warning" not in cli("support", "set", "--reference", "best", "-o", "out", "--rooting", "unrooted")[2]


def test_heights_of_trees_that_seem_unrooted(cli, here):
    (here / "three").write_text("(a:1,b:1,(c:1,d:1):1);")
    (here / "two").write_text("((a:1,b:1):1,(c:1,d:1):1);")
    runs = (["three"], ["three", "--rooting", "rooted"], ["two"])
    warned = ["seem to be unrooted" in cli("build", *run, "--lengths", "mean_height")[2] for run in runs]
    assert warned == [True, False, False]


def test_a_folder_gives_none_of_the_results_that_lie_in_it(cli, here):
    (here / "set.nwk").write_text("((a,b),c,d);((a,c),b,d);((a,b),c,d);")
    assert cli("compare", ".", "-o", ".", "--reference", "set.nwk")[0] == 0
    _, tree, said = cli("build", ".", "--support", "count")
    assert tree == "(a,b,(c,d)2);\n" and "Skipped the results of an earlier run" in said
