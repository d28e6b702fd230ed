"""What the Python interface returns can be copied, and sent to another process."""

import copy
import gc
import io
import pickle

import pytest

import consensus
from consensus.catalogue.methods import METHOD
from consensus.pipeline import local

TEXT = "((a:1,b:1):1,(c:1,d:1):1,e:1);((a:1,c:2):1,b:1,d:1,e:1);((a:3,b:1):1,(c:1,e:1):1,d:1);"
pytestmark = pytest.mark.filterwarnings("ignore:.*not binary")


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda item: pickle.loads(pickle.dumps(item))])
def test_a_copy_outlives_its_original_and_its_temporary_files(copied, monkeypatch):
    monkeypatch.setattr(local, "MEMORY_BYTES", 0)

    def read():
        return consensus.read_trees(io.StringIO(TEXT), chunk_size=1, lengths="median")

    trees = read()
    result = consensus.mcc(trees)
    clusters = [cluster.taxa for cluster in result.clusters]
    trees, result = copied(trees), copied(result)
    gc.collect()
    assert [cluster.taxa for cluster in result.clusters] == clusters
    assert result.to_nexus() == consensus.mcc(read()).to_nexus()
    for method in (getattr(consensus, name) for name in METHOD):
        assert method(trees).to_nexus() == method(read()).to_nexus()
