"""Bad input: one line with the file, the tree, the line and the cause, and no output."""

import gzip
import io

import pytest

import consensus

GOOD = "((ant,bee),(cat,dog),eel);\n"
NEXUS = "#NEXUS\nbegin trees;\ntranslate 1 a, 2 b, 3 c, 4 d;\ntree x = ((1,2),3,4);\n"
CASES = {
    "missing taxon": (GOOD + "\n((ant,bee),cat,dog);", [], ["tree 2, line 3", "lacks 'eel'", "'drop'", "'keep'"]),
    "extra taxon": (GOOD + "((ant,bee),(cat,dog),eel,fox);", [], ["tree 2", "has 'fox'"]),
    "misspelt taxon": (GOOD + GOOD.replace("bee", "beee"), [], ["tree 2", "'beee' (did you mean 'bee'?)"]),
    "other case": (GOOD + GOOD.replace("cat", "CAT"), [], ["'CAT' (did you mean 'cat'?)"]),
    "repeated taxon": (GOOD + GOOD.replace("dog", "cat"), [], ["tree 2", "'cat' more than once"]),
    "repeated in the first tree": ("(a,b,a,c);", [], ["tree 1", "'a' more than once"]),
    "a no-break space": (NEXUS.replace("translate ", "\xa0translate "), [], ["line 3", "no-break space"]),
    "cut off": (GOOD * 2 + "((ant,bee),(ca", [], ["tree 3, line 3", "cut off"]),
    "cut off before blank lines": (GOOD + "((ant,bee),(ca\n\n", [], ["tree 2, line 2", "cut off"]),
    "cut off in a length": (GOOD + "((ant,bee:", [], ["tree 2", "cut off"]),
    "cut off in a comment": (GOOD + "((ant,bee[&rate=", [], ["tree 2", "never closes"]),
    "cut off in a quote": (GOOD + "((ant,'be", [], ["tree 2", "never closes"]),
    "cut off in NEXUS": (NEXUS + "tree y = ((1,2", [], ["tree 2, line 5", "cut off"]),
    "cut off in a tree's name": (NEXUS + "tree gen.10", [], ["tree 2, line 5", "cut off"]),
    "cut off in the keyword": (NEXUS + "tr", [], ["tree 2, line 5", "cut off"]),
    "cut off in a log": ("i\ttree\n0\t(a,b,c);\n1", [], ["tree 2, line 3", "cut off"]),
    "a log without its first tree": ("i\ttree\n0\tNA\n1\t(a,b,c);", [], ["does not start a tree file"]),
    "glued": (GOOD + GOOD[:-2] + GOOD, [], ["tree 2", "glued"]),
    "glued over lines": (GOOD[:-2] + "\n" + GOOD, [], ["tree 1, line 2", "glued"]),
    "glued to a cut tree": ("((ant,bee),(ca" + GOOD, [], ["tree 1", "glued"]),
    "glued in NEXUS": (NEXUS + "tree y = ((1,2   tree z = ((1,2),3,4);", [], ["tree 2", "glued"]),
    "one bracket too many": ("((a,b),c,d));", [], ["tree 1", "balance"]),
    "stray comma": ("((a,b),,c);", [], ["no name"]),
    "bad length": ("((a:0.1x,b),c,d);", [], ["0.1x", "not a finite number"]),
    "infinite length": ("((a:1e999,b),c,d);", [], ["not a finite number"]),
    "decimal commas": ("((a:0,1,b:0,1):0,2,c:0,1,d:0,3);", [], ["tree 1", "decimal commas"]),
    "decimal commas, all distinct": ("((a:1,5,b:2,25):3,c:1,5E-05);", ["--missing-taxa", "drop"], ["decimal commas"]),
    "decimal commas in a later tree": (
        GOOD + "((ant,bee):0,5,(cat,dog),eel);",
        ["--missing-taxa", "prune"],
        ["tree 2", "decimal"],
    ),
    "decimal commas in supports": ("((a,b)0,95,(c,d)0,8,e);", [], ["decimal commas"]),
    "decimal commas in supports alone": ("((a:1,b:1)0,95:0.1,c:1,(d:1,e:1)1,0:1);", [], ["decimal commas"]),
    "decimal comma at the root": ("(a:0,1,b:0,2,c:0,3):0,0;", [], ["decimal commas"]),
    "decimal commas in NEXUS": (NEXUS + "tree y = ((1:0,12,2:0,3):0,4,3:1,4:0,77);", [], ["tree 2", "decimal commas"]),
    "two colons at a leaf": ("((chr:1:0.5,b),c,d);", [], ["unexpected text", "quotes"]),
    "three colons": ("((a,b):1:90:0.5,c,d);", [], ["unexpected text"]),
    "open history": ("((a:{0,1,b:{0,1}),c,d);", [], ["not a finite number"]),
    "name without its tree": ("g1: " + GOOD + "g2", [], ["tree 2, line 2", "must start with '('"]),
    "an ancestor twice": ("(a,b,c,f);((a)f,(b)f,c);", [], ["tree 2", "'f' more than once"]),
    "beyond xread": ("xread 1 3\na 0\nb 0\nc 1;\ntread (0 (1 3));", [], ["number 3", "xread"]),
    "network in NeXML": (
        '<nexml><tree><node id="a"/><node id="b"/>'
        '<edge source="a" target="b"/><edge source="b" target="b"/></tree></nexml>',
        [],
        ["second parent"],
    ),
    "no such field": ("((a,b)80/95,c,d);", ["--min-support", 50, "--support-field", 3], ["support_field 3"]),
    "heights without a root": (GOOD + "[&U]" + GOOD, ["--lengths", "mean_height"], ["tree 2", "[&U]", "heights"]),
    "text between trees": (GOOD + "Warning: disk full\n" + GOOD, [], ["tree 2, line 2", "Warning"]),
    "zero bytes": (GOOD + "\0" * 50, [], ["tree 2", "must start with '('"]),
    "line ends in CR": (GOOD.replace("\n", "\r") * 2 + "(ant,bee);", [], ["tree 3, line 3"]),
    "unknown number": (NEXUS + "tree y = ((1,2),3,9);", [], ["tree 2", "number 9"]),
    "bad translate": ("#NEXUS\nbegin trees;\ntranslate 1 a 2 b;\ntree x = (1,2);", [], ["line 3", "TRANSLATE"]),
    "burn-in": (GOOD * 2, ["--burnin", 2], ["burn-in of 2 leaves none of its 2 trees"]),
    "empty": (" \n", [], ["empty"]),
    "fasta": (">a\nACGT\n", [], ["FASTA alignment"]),
    "phylip": (" 2 4\na ACGT\nb ACGT\n", [], ["PHYLIP alignment"]),
    "nexus alignment": ("#NEXUS\nbegin data;\nmatrix a AC b AC;\nend;", [], ["alignment but no trees"]),
    "html": ("<!DOCTYPE html><html></html>", [], ["HTML"]),
    "broken xml": ("<phyloxml><phylogeny>", [], ["not valid PhyloXML"]),
    "cut-off gzip": (gzip.compress(GOOD.encode() * 99)[:-12], [], ["compressed data are cut off"]),
    "outgroup": (GOOD, ["--outgroup", "Eel"], ["outgroup 'Eel'", "did you mean 'eel'?"]),
    "negative weight": (GOOD + "[&W -1]" + GOOD, [], ["tree 2", "negative"]),
    "weight in words": (GOOD + "[&W high]" + GOOD, [], ["tree 2", "not a number"]),
    "weight over zero": ("[&W 1/0]" + GOOD, [], ["tree 1", "not a number"]),
    "mixed marks": ("[&R]" + GOOD + "[&U]" + GOOD, [], ["tree 2", "mixed rooting marks"]),
    "drop leaves nothing": ("(a,b,c,d);(a,b,c,e);", ["--missing-taxa", "drop"], ["leaves no tree"]),
    "prune leaves too little": ("(a,b,c,d);(a,b,e,f);", ["--missing-taxa", "prune"], ["leaves 2 of 6 taxa"]),
    "long label": (f"(a,b,{'c' * 4097});", [], ["limit of 4,096 bytes"]),
    "long quoted name": (f"(a,b,'{'c' * 4097}');", [], ["tree 1", "limit of 4,096 bytes"]),
    "long name once decoded": (b"(a,b," + b"\xe9" * 2049 + b");", [], ["tree 1", "limit of 4,096 bytes"]),
    "long name in a table": (
        f"#NEXUS begin trees; translate 1 {'c' * 4097}; tree x = (a,b,1);",
        [],
        ["tree 1", "limit of 4,096 bytes"],
    ),
    "deep nesting": ("(" * 3_000_000, [], ["limit of 2,000,000"]),
    "many taxa": ("(" + "a," * 1_000_000 + "b);", [], ["limit of 1,000,000 taxa"]),
}


@pytest.mark.parametrize("case", CASES)
def test_bad_input(case, cli, here):
    text, options, phrases = CASES[case]
    (here / "bad.tre").write_bytes(text if isinstance(text, bytes) else text.encode())
    for command in ("build", "compare"):
        status, out, message = cli(command, "bad.tre", "-o", "out", "--chunk-size", 1, *options)
        assert (status, out, message.count("\n")) == (1, "", 1)
        assert [phrase for phrase in ["error: bad.tre", *phrases] if phrase not in message] == [], message
        assert [path.name for path in here.iterdir()] == ["bad.tre"]


@pytest.mark.parametrize("name", ["c" * 4096, "'" * 4096, "c " * 2047 + "cc", "é" * 2048], ids=lambda name: name[:2])
def test_a_name_at_the_limit_is_written_and_read_again(name):
    result = consensus.strict(consensus.read_trees(io.StringIO(f'(a,b,"{name}");')))
    for text in (result.to_newick(), result.to_nexus()):
        assert name in consensus.read_trees(io.StringIO(text)).taxa


def test_the_error_names_the_right_one_of_several_files(here):
    (here / "a.nwk").write_text(GOOD * 3)
    (here / "b.nwk").write_text(GOOD + "(ant,bee,cat,dog);")
    with pytest.raises(consensus.InputError, match=r"^b.nwk, tree 2, line 2: .* which tree 1 of a.nwk has"):
        consensus.read_trees("*.nwk")


@pytest.mark.parametrize(
    ("trees", "message"),
    [
        ("nowhere.nwk", "No such file"),
        ("*.trees", "no file matches"),
        ([], "no trees"),
        (["a.nwk", "./a.nwk"], "given twice"),
        ("(a,b,c);", "io.StringIO"),
        (7, "not int"),
    ],
)
def test_what_is_no_input(trees, message, here):
    (here / "a.nwk").write_text(GOOD)
    with pytest.raises(consensus.InputError, match=message):
        consensus.read_trees(trees)


def test_no_cut_of_a_file_is_misread():
    """Whatever a killed run leaves is an error, or exactly the trees that it finished."""
    text = NEXUS + "tree y = [&U] (('1':0.5,3)[&p=1]:1e-2,2,4);\ntree z = ((1,4),2,3);\nend;\n"
    for cut in range(len(text)):
        try:
            trees = consensus.read_trees(io.StringIO(text[:cut]))
        except consensus.InputError:
            continue
        assert (len(trees), trees.taxa) == (finished(text[:cut]), tuple("abcd"))


def finished(text):
    return sum(line.count("(") == line.count(")") > 0 for line in text.splitlines())
