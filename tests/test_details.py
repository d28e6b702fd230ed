"""The details that measures ask of the reader, against a plain walk over nested nodes."""

import io
import math
import random
import re
from itertools import count

import pytest
from random_trees import names, random_tree

from consensus.catalogue.options import resolve
from consensus.reading.files.index import Index
from consensus.reading.files.sources import Spool
from consensus.reading.split import split


def parsed(inputs, folder, reads, paths=None, **options):
    index = Index(inputs, Spool(lambda: str(folder / "spool")), paths=paths)
    plan, chunks = split(index, resolve(options), lambda *_: 1)
    return plan.info, plan.reader(reads).read(chunks.records(0))


def written(rng, tree, nodes, ids, above=()):
    """The tree's text. `nodes` gets (leaves, the lengths above, id) per node, lower ones first."""
    length, own = rng.choice([1, 2, 3, 4, 5, 6, 7, math.nan]), next(ids)
    below = len(nodes)
    if rng.random() < 0.15:
        tree = (tree,)
    if isinstance(tree, str):
        text, leaves = tree, {tree}
    else:
        text = "(" + ",".join(written(rng, child, nodes, ids, (*above, length)) for child in tree) + ")"
        leaves = set().union(*(node[0] for node in nodes[below:]))
    nodes.append((leaves, (*above, length), own))
    return f"{text}[&id={own}]" + ("" if math.isnan(length) else f":{length}")


@pytest.mark.parametrize("rooting", ["rooted", "unrooted"])
@pytest.mark.parametrize("seed", range(40))
def test_depths_and_comments(seed, rooting, tmp_path):
    rng, ids = random.Random(seed), count()
    taxa = names(rng.randint(4, 12))
    all_nodes = [[] for _ in range(4)]
    texts = [
        written(rng, random_tree(rng, taxa + [f"x{j}{i}" for i in range(rng.randrange(4))]), nodes, ids) + ";\n"
        for j, nodes in enumerate(all_nodes)
    ]
    files = [io.StringIO("".join(texts[:3])), io.StringIO(texts[3])]
    reads = ["comments", "lengths"] + ["depths"] * (rooting == "rooted")
    _, result = parsed(files, tmp_path, reads, rooting=rooting, missing_taxa="prune", min_length=rng.choice([None, 3]))
    trees, details = result.trees, result.details

    def id_at(span):
        return int(re.fullmatch(rb"\[&id=(\d+)\](:\d)?", details["text"][span[0] : span[1]].tobytes())[1])

    for j, nodes in enumerate(all_nodes):
        lowest = {frozenset(leaves & set(taxa)): (path, own) for leaves, path, own in reversed(nodes)}
        root_path, root = lowest[frozenset(taxa)]
        assert id_at(details["root_span"][j]) == root
        clusters = [("", i, trees.members(i)) for i in range(trees.offset[j], trees.offset[j + 1])]
        tips = [("leaf_", i, trees.leaves[i : i + 1]) for i in range(*trees.leaf_offset[j : j + 2])]
        for prefix, i, members in clusters + tips:
            side = frozenset(taxa[taxon] for taxon in members)
            path, own = lowest.get(side) or lowest[frozenset(taxa) - side]
            assert id_at(details[prefix + "span"][i]) == own
            if rooting == "rooted":
                assert details[prefix + "depth"][i] == pytest.approx(sum(path[len(root_path) :]), nan_ok=True)
    assert (len(details["length"]), len(details["leaf_length"])) == (len(trees.start), len(trees.leaves))


def test_nothing_is_gathered_unasked(tmp_path):
    assert parsed(io.StringIO("(a:1,b:1,c:1);"), tmp_path, [])[1].details == {}


def test_lengths_that_are_not_there(tmp_path):
    details = parsed(io.StringIO("((a,b),c,d);"), tmp_path, ["lengths"])[1].details
    assert [math.isnan(length) for length in [*details["length"], *details["leaf_length"]]] == [True] * 5


def test_names(tmp_path):
    files = [
        "#NEXUS begin trees; tree * one[&lnP=1] = [&U] (a,b,c); tree [x] 'it''s = 2'=(a,b,c); end;",
        "(a,b,c);(a,b,c);",
        "gene\tsites\ttree\nrbcL\t1400\t(a,b,c);\nmatK\t800\t(a,b,c);\n",
        "OG1: (a,b,c);\ngene 2 = [&U] (a,b,c);\n(a,b,c);",
        ">x\r\n(a,b,c);\r\n>y\r\n(a,b,c);",
    ]
    result = parsed([*map(io.StringIO, files)], tmp_path, ["names"])[1]
    assert result.details == {"names": ["one", "it's = 2", "", "", "rbcL", "matK", "OG1", "gene 2", "", "x", "y"]}


def test_a_local_copy_is_opened_under_the_given_name(tmp_path):
    (tmp_path / "copy").write_text("(a,b,c);")
    info, _ = parsed(["remote/[x].nwk"], tmp_path, [], paths={"remote/[x].nwk": str(tmp_path / "copy")})
    assert (info.taxa, info.inputs[0]["path"]) == (["a", "b", "c"], "remote/[x].nwk")
