"""A set whose index is on disk, in many batches, is read like any other."""

import gzip
import io
import random
import resource
import tempfile
from collections import Counter

import pytest

import consensus
from consensus.errors import describe
from consensus.reading.files import long_array

SHAPES = {"((a,b),c,d);": ("a", "b"), "((a,c),b,d);": ("a", "c"), "((a,d),b,c);": ("a", "d"), "((a,b),c);": None}


@pytest.fixture(autouse=True, params=[1, 3, 7])
def short_batches(request, monkeypatch):
    monkeypatch.setattr(long_array, "BATCH", request.param)


@pytest.mark.filterwarnings("ignore::consensus.InputWarning")
@pytest.mark.parametrize("seed", range(10))
def test_burnin_weights_and_dropping(seed):
    rng = random.Random(seed)
    files = [[(rng.randrange(4), rng.choice([*SHAPES])) for _ in range(rng.randrange(9, 40))] for _ in range(3)]
    trees = consensus.read_trees(
        [io.StringIO("".join(f"[&R] [&W {weight}] {text}\n" for weight, text in file)) for file in files],
        burnin=4,
        missing_taxa="drop",
        chunk_size=rng.choice(["auto", 1, 5]),
        threads=2,
    )
    weighty = [(weight, SHAPES[text]) for file in files for weight, text in file[4:] if weight]
    kept = [cluster for weight, cluster in weighty if cluster for _ in range(weight)]
    dropped = sum(cluster is None for _, cluster in weighty)
    (best,) = consensus.greedy(trees).clusters
    assert [best.count, best.rival_count] == sorted(Counter(kept).values(), reverse=True)[:2]
    assert (best.count, best.conflict) == (kept.count(best.taxa), len(kept) - best.count)
    assert len(trees) == len(weighty) - dropped
    notes = " ".join(trees.notes)
    assert f"Burn-in removed 12 of {sum(map(len, files))} trees." in notes
    assert f"Dropped {dropped} of {len(weighty)} trees" in notes


def test_the_first_ten_dropped_trees_are_named():
    trees = consensus.read_trees(io.StringIO("(a,b,c,d);\n(a,b,c);\n" * 13), missing_taxa="drop")
    assert "tree 2, 4, 6, 8, 10, 12, 14, 16, 18, 20 and 3 more." in " ".join(trees.notes)


def test_a_full_temporary_folder_is_named(here, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(here))
    (here / "plain").write_text("(a,b,c,d);\n" * 200)
    (here / "packed").write_bytes(gzip.compress(b"(a,b,c,d)" + b" " * 9000 + b";"))
    for name in ("plain", "packed"):  # the index, and the unpacked text
        limits = resource.getrlimit(resource.RLIMIT_FSIZE)
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, limits[1]))
        try:
            with pytest.raises(OSError, match="TMPDIR") as caught:
                consensus.read_trees(name)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        assert describe(caught.value).startswith(str(here))


def test_a_late_tree_decides():
    text = "(a,b,c,d,e);\n" * 20
    assert sorted(consensus.read_trees(io.StringIO(text + "(a,b,c,d);"), missing_taxa="prune").taxa) == [*"abcd"]
    assert len(consensus.read_trees(io.StringIO(text + "(a,b,c,d,e,f);"), missing_taxa="drop")) == 1
    with pytest.raises(consensus.InputError, match="tree 21, line 21: mixed rooting"):
        consensus.read_trees(io.StringIO(text + "[&R] (a,b,c,d,e);"))
