"""Taxon maps, as people and their programs save them."""

import gzip

import pytest

from consensus.errors import InputError
from consensus.reading.taxa.taxon_map import read_taxon_map

EXPECTED = {"a1": "Aé", "a2": "Aé", "007": "B"}
PLAIN = "a1,Aé\na2,Aé\n007,B\n"


def read(here, content):
    (here / "local").write_bytes(content.encode() if isinstance(content, str) else content)
    return read_taxon_map("local", "map.csv")


@pytest.mark.parametrize(
    "content",
    [
        *(PLAIN.replace(",", separator) for separator in (",", "\t", ";", " ", "    ", " , ", "\t ")),
        *(PLAIN.replace("\n", end) for end in ("\r\n", "\r", ",,\n", "\n,\n\n", "\u00a0\n")),
        *(PLAIN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        *(head + PLAIN for head in ("leaf,taxon\n", "sep=,\n", "# by hand, in May\n", "Table 1,\nSample ID,Species\n")),
        pytest.param(gzip.compress(PLAIN.encode(), mtime=0), id="gzip"),
        PLAIN + "a1,Aé",
        ",a1,Aé\n,a2,Aé\n,007,B\n",
        "species\ttip\nAé\ta1\nAé\ta2\nB\t007\n",
        "site,leaf,taxon,note\nx,a1,Aé,\ny,a2,Aé,old\nz,007,B,\n",
        '"","leaf","taxon"\n"1","a1","Aé"\n"2","a2","Aé"\n"3","007","B"\n',
        '"leaf" "taxon"\n"1" "a1" "Aé"\n"2" "a2" "Aé"\n"3" "007" "B"\n',
        "Aé:a1,a2\nB:007\n",
        "Aé : a1, a2\r\nB:\t007,\r\n",
        '"Aé:a1,a2"\nB:007\n',
        *("Aé 2 a1 a2\nB 1 007\n", "Aé\t2\ta1\ta2\r\nB\t1\t007\t\r\n", " Aé  2  a1 a2\n\nB:007"),
    ],
)
def test_every_form_gives_the_same_map(here, content):
    assert read(here, content) == EXPECTED


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("x:1\tA b, 1900\nx:2\tC;d", {"x:1": "A b, 1900", "x:2": "C;d"}),
        ('"a,1","A ""b"""\nc,d', {"a,1": 'A "b"', "c": "d"}),
        ("'a 1' 'O''Neil'\nb 1   B c", {"a 1": "O'Neil", "b 1": "B c"}),
        ("#1,A\n#2,B", {"#1": "A", "#2": "B"}),
        ("a 1\nb 2", {"a": "1", "b": "2"}),
        ("clone 1\tA\nclone 2\tB", {"clone 1": "A", "clone 2": "B"}),
        ("A 1 a\nB 1 b", {"a": "A", "b": "B"}),
        ("from,to\na,A", {"from": "to", "a": "A"}),
    ],
)
def test_awkward_names(here, content, expected):
    assert read(here, content) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("\n", "map.csv: the taxon map is empty"),
        ("leaf,taxon\n", "is empty"),
        ("A,a1\n\nA,a2", "map.csv, line 3: the leaf 'A' has the taxon 'a2' here, but 'a1' on line 1"),
        ("a 1,A\na_1,B", "line 2: the leaf 'a_1' has the taxon 'B' here, but 'A' on line 1"),
        ("a,A\nb\nc,C", "line 2: the line has 1 column between commas"),
        ("a,A\nb,B,x", "line 2: the line has 3 columns"),
        ("a Homo sapiens", "3 columns between spaces"),
        ("a A\nb, B\nc C", "line 2: the line has a comma"),
        ("a,A\nb,", "line 2: the leaf 'b' has nothing for a taxon"),
        ("a,A\nb,#N/A", "has #N/A for a taxon"),
        ("a,A\n,B", "the taxon 'B' has no leaf"),
        ('a,A\nb,"B\nc,C', "line 2: a quote is unclosed"),
        ("A 2 a b\nB 2 c", "line 2: the taxon 'B' has the count 2, but 1 after it"),
        ("A 2 a b\nB 0", "line 2: the taxon 'B' has no leaf"),
        ("A:a,b B:c,d", "two colons"),
        ("A:a,b\nB:", "line 2: the taxon 'B' has no leaf"),
        ("a,A\nb,Bé".encode("mac-roman"), "line 2: .* unknown encoding"),
        ("a,Волк".encode("cp1251"), "unknown encoding"),
        (b"PK\x03\x04....", "workbook"),
    ],
)
def test_a_doubtful_map_is_refused(here, content, message):
    with pytest.raises(InputError, match=message):
        read(here, content)


def test_a_missing_map(here):
    with pytest.raises(InputError, match=r"map\.csv: No such file"):
        read_taxon_map("local", "map.csv")


@pytest.mark.parametrize("missing_taxa", ["keep", "drop", "prune"])
@pytest.mark.parametrize("renaming", [("--taxon-map", "map"), ("--taxon-pattern", "^(.)_")])
def test_leaves_that_were_left_as_they_were_are_named(renaming, missing_taxa, cli, here):
    (here / "map").write_text("".join(f"{taxon}_1 {taxon}\n" for taxon in "ABCDE"))
    (here / "in").write_text("((A_1,B_1),(C_1,D_1),(E_1,odd));((A_1,B),(C_1,D_1),E_1);")
    status, _, said = cli("build", "in", *renaming, "--missing-taxa", missing_taxa)
    assert status == 0
    assert [line.split(": ")[-1] for line in said.splitlines() if "not changed" in line] == ["'odd'."]


@pytest.mark.parametrize("other", ["Aé_x", "Ae\u0301 x"])
@pytest.mark.parametrize("renaming", [("--taxon-map", "map"), ("--taxon-pattern", "^([^|]+)")])
def test_a_taxon_that_is_written_in_two_ways_is_one(other, renaming, cli, here):
    (here / "map").write_text(f"Aé x|1,Aé x\n{other}|2,{other}\n", "utf-8")
    (here / "in").write_text(f"((('Aé x|1','{other}|2'),B),C,D);", "utf-8")
    assert cli("build", "in", *renaming)[:2] == (0, "('Aé x',B,(C,D)100);\n")
