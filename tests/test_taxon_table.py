"""The taxon table, as people save it."""

import gzip
import os

import pytest

from consensus import InputError
from consensus.summary.tips import read_tips

TAXA = ["Mus_musculus", "Müller", "t3"]
PLAIN = 'taxon,label,area\nMus_musculus,"Mouse, house",NA\nMüller,,Côte\nt3,Three,\n'
TABS = "taxon\tlabel\tarea\nMus_musculus\tMouse, house\tNA\nMüller\t\tCôte\nt3\tThree\n"
SAVED = {
    "plain": PLAIN,
    "tabs without the last cell": TABS,
    "Excel in Europe": "\ufeffsep=;\r\n" + TABS.replace("\t", ";").replace("\n", ";;\r\n") + ";;;\r\n",
    "UTF-16": TABS.encode("utf-16"),
    "Windows": PLAIN.encode("cp1252"),
    "gzip": gzip.compress(PLAIN.encode(), mtime=0),
    "a title and capitals": "Taxon table, 2020\n\n" + PLAIN.replace("taxon,label", " Taxon , LABEL"),
    "spaces and macOS's accents": PLAIN.replace("_", " ").replace("ü", "u\u0308"),
    "a break in a cell": PLAIN.replace(", house", ",\nhouse"),
    "a row twice, and another taxon": PLAIN + "t3,Three,\nt4,Four,Asia\n",
    "a failed formula": PLAIN.replace("Three,", "Three,#N/A"),
    "R": '"area" "taxon" "label"\n"1" "NA" "Mus_musculus" "Mouse, house"\n'
    '"4" "Côte" "Müller" NA\n"7" NA "t3" "Three"\n',
    "write.csv": '"","taxon","label","area"\n"1","Mus_musculus","Mouse, house","NA"\n'
    '"2","Müller",NA,"Côte"\n"3","t3","Three",NA\n',
    "pandas": ',taxon,label,area\n0,Mus_musculus,"Mouse, house",NA\n1,Müller,,Côte\n2,t3,Three,\n',
}


def tips(here, content):
    (here / "table").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_tips({"taxon_table": "named.csv"}, TAXA, {"named.csv": "table"})


@pytest.mark.parametrize("form", SAVED)
def test_every_way_of_saving_reads_the_same(here, form):
    found = tips(here, SAVED[form])
    assert found.labels == {0: "Mouse, house", 2: "Three"}
    assert found.columns["area"] == {0: "NA", 1: "Côte"}
    assert found.warnings == []


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "but it is empty"),
        ("name,label\nt3,Three\n", "needs headings, 'taxon'.*first line has 'name', 'label'"),
        ("taxon,label\n", "no rows"),
        ("taxon,label\nt3,Mouse, house\n", "line 2: the line has 3 cells between commas"),
        ("taxon label area\nt3 Asia\n", "line 2: the line has 2 cells between spaces"),
        ("taxon,area,area\nt3,a,b\n", "line 1: two columns are headed 'area'"),
        ("taxon,label\na b,x\na_b,y\n", "line 3: the taxon 'a_b' has other values on line 2"),
        ("taxon,label\n,x\n", "line 2: the row has no taxon"),
        ('taxon,label\nt3,"x\nt4,y\n', "line 2: a quote is unclosed"),
        ("taxon,label\nt3,a\x07\n", "line 2: a cell holds a control character"),
        ("taxon,label\nt3,Мышь\n".encode("cp1251"), "line 2: .*save the taxon table as UTF-8"),
        (b"PK\x03\x04", "workbook"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(here, content, message):
    with pytest.raises(InputError, match=f"^named.csv.*{message}"):
        tips(here, content)


def test_a_pipe_is_refused(here):
    os.mkfifo("pipe")
    with pytest.raises(InputError, match="cannot be a pipe"):
        read_tips({"taxon_table": "pipe"}, TAXA, {})
