"""Reading what other programs report."""

import dendropy
import pytest
from definitions import labels, lengths


def assert_same_as_mrbayes(result, path, decimals):
    """MrBayes's consensus in its simple format. Returns both trees' lengths."""
    tree = dendropy.TreeList.get(path=path, schema="nexus", preserve_underscores=True)[0]
    theirs = tree.as_string("newick", suppress_rooting=True, unquoted_underscores=True, suppress_annotations=True)
    ours = result.to_newick(support="proportion")
    assert labels(ours, False) == pytest.approx(labels(theirs, False), abs=0.51 / 10**decimals)
    return lengths(ours, False), lengths(theirs, False)
