"""Every dialect, encoding and container gives the same trees."""

import bz2
import gzip
import hashlib
import io
import lzma
import os
import random
import subprocess
import sys
import threading

import dendropy
import numpy as np
import pytest
from Bio import Phylo
from samples import EXPECTED, PLAIN, SAMPLES

import consensus
from consensus.reading.files import index

BUILD = ("-m", "majority", "--rooting", "rooted", "--support", "count", "--lengths", "none", "-q")


def summary(trees, **options):
    return consensus.majority(consensus.read_trees(trees, rooting="rooted", **options)).to_newick(
        support="count", lengths="none"
    )


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("name", SAMPLES)
def test_dialects(name, line_end, cli, here):
    (here / "trees").write_bytes(SAMPLES[name].replace("\n", line_end).encode())
    status, out, said = cli("build", "trees", *BUILD, "--chunk-size", 2)
    assert (status, out) == (0, EXPECTED + "\n")
    assert all("no tree is marked [&R] or has a two-child root" in line for line in said.splitlines())


@pytest.mark.parametrize("name", SAMPLES)
def test_a_block_may_end_anywhere(name, monkeypatch):
    for size in (1, 7, 30):
        monkeypatch.setattr(index, "BLOCK", size)
        assert summary(io.StringIO(SAMPLES[name])) == EXPECTED


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("name", SAMPLES)
def test_the_checksum_is_that_of_the_whole_file_wherever_its_blocks_end(name, pack, here, monkeypatch):
    (here / "trees").write_bytes(data := pack(SAMPLES[name].encode() + b"\n" * 40))
    for size in (1, 7, 30, 1000):
        monkeypatch.setattr(index, "BLOCK", size)
        found = index.Index("trees", index.Spool(lambda: "text"), checksums=True)
        assert found.descriptions[0]["sha256"] == hashlib.sha256(data).hexdigest()


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings_and_compression_give_the_same_bytes(encoding, pack, cli, here):
    for name in ("plain", "beast", "revbayes", "tnt", "phyloxml", "named trees", "matrix rows"):
        text = SAMPLES[name].replace("ant", "ant_Müller€").replace("\n", "\r\n")
        (here / "trees").write_bytes(pack(text.encode(encoding)))
        assert cli("build", "trees", *BUILD, "-o", "out")[0] == 0
        assert (here / "out").read_bytes() == (EXPECTED.replace("ant", "ant_Müller€") + "\n").encode()


@pytest.mark.parametrize("name", ["plain", "beast", "phyloxml"])
def test_one_name_in_windows_1252_leaves_the_others_alone(name):
    data = SAMPLES[name].replace("ant", "anté").encode().replace(b"eel", "eël".encode("cp1252"))
    assert summary(io.BytesIO(data)) == EXPECTED.replace("ant", "anté").replace("eel", "eël")


def test_standard_input():
    command = [sys.executable, "-m", "consensus", "build", "-", *BUILD]
    assert subprocess.check_output(command, input=gzip.compress(PLAIN.encode())).decode() == EXPECTED + "\n"


def test_a_named_pipe(here):
    os.mkfifo("pipe")
    threading.Thread(target=(here / "pipe").write_text, args=[PLAIN], daemon=True).start()
    assert summary("pipe", chunk_size=1) == EXPECTED


def test_files_with_different_formats_and_tables_add_up(here):
    for name in ("mrbayes", "beast", "tnt"):
        (here / f"run {name}.t").write_text(SAMPLES[name])
    assert summary("run*.t") == "((ant,bee)9,(cat,dog)6,eel);"
    assert summary([here / "run tnt.t", "run beast.t"], burnin=1) == "((ant,bee)4,cat,dog,eel);"


def test_joined_files(here):
    text = "\ufeff" + SAMPLES["beast"]
    assert summary(io.StringIO(text + text)) == "((ant,bee)6,(cat,dog)4,eel);"
    assert summary(io.BytesIO(gzip.compress(PLAIN.encode()) * 2)) == "((ant,bee)6,(cat,dog)4,eel);"


def test_an_underscore_and_a_space_are_one_taxon_spelt_as_first_seen():
    files = [io.StringIO("((a_b,c),d,e);"), io.StringIO("(('a b',c),d,e);"), io.StringIO("((a b,c),d,e);")]
    assert summary(files) == "((a_b,c)3,d,e);"
    assert summary(io.StringIO("((a_b,c),'a b',e); (('a b',e),a_b,c);")) == "('a b',a_b,c,e);"


@pytest.mark.parametrize("form", ["newick", "nexus", "phyloxml", "nexml"])
def test_files_that_biopython_wrote(form, here):
    Phylo.write(list(Phylo.parse(io.StringIO(PLAIN), "newick")), "trees", form)
    assert summary("trees") == EXPECTED


@pytest.mark.parametrize("schema", ["newick", "nexus", "nexml"])
def test_files_that_dendropy_wrote(schema, here):
    dendropy.TreeList.get(data=PLAIN, schema="newick").write(path="trees", schema=schema)
    assert summary("trees") == EXPECTED


def test_biopython_trees_go_in_and_come_out():
    text = "((a:1,b:2)90:3,(c:1,d:1)5:1,e:1);\n((a:3,b:2)80:5,(c:1,e:1)7:1,d:1);"
    trees = consensus.read_trees(Phylo.parse(io.StringIO(text), "newick"), rooting="rooted", min_support=10)
    tree = consensus.greedy(trees).to_biopython()
    clade = tree.common_ancestor("a", "b")
    assert (tree.rooted, clade.confidence, clade.branch_length, clade[0].branch_length) == (True, 100, 4, 2)
    assert len(tree.get_nonterminals()) == 2
    assert consensus.read_trees(tree).rooted


def test_lengths_are_read_as_python_reads_them():
    rng = random.Random(1)
    texts = [rng.choice(["{:.6f}", "{:e}", "{:.12G}", "{!r}"]).format(10 ** rng.uniform(-30, 9)) for _ in range(2000)]
    tree = "(" + ",".join(f"t{i:04}:{text}" for i, text in enumerate(texts)) + ");"
    result = consensus.strict(consensus.read_trees(io.StringIO(tree))).to_biopython()
    np.testing.assert_allclose([leaf.branch_length for leaf in result.root], list(map(float, texts)), rtol=5e-16)
