"""Uses every public name and argument of 0.1.0, and prints the answers as JSON."""

import io
import json
import os
import warnings

from Bio import Phylo

import consensus

FIELDS = ("taxa", "size", "count", "conflict", "informative", "rival_count", "rival_taxa", "mean_length")


def described(result):
    assert isinstance(result, consensus.Result)
    assert all(isinstance(cluster, consensus.Cluster) for cluster in result.clusters)
    xml = [result.to_phyloxml(support="count", lengths="mean"), result.to_nexml(support="count", lengths="mean")]
    return {
        "method": result.method,
        "newick": [result.to_newick(support=kind) for kind in (None, "proportion", "count", "none")],
        "bare": result.to_newick(support="percent", lengths="none"),
        "tree.nex": result.to_nexus(support="proportion", lengths="mean"),
        "xml": [consensus.strict(consensus.read_trees(io.StringIO(x))).to_newick(lengths="none") for x in xml],
        "biopython": [[c.name, c.confidence] for c in result.to_biopython(support="count").find_clades()],
        "clusters": [{field: getattr(cluster, field) for field in FIELDS} for cluster in result.clusters[:3]],
    }


options = {"rooting": "unrooted", "burnin": 2, "min_support": 40, "min_length": 0.05, "chunk_size": 5}
trees = consensus.read_trees("boot.nwk", threads=2, missing_taxa="error", tree_weights=True, **options)
assert isinstance(trees, consensus.TreeSet)
answers = {"set": [len(trees), trees.taxa, trees.rooted], "notes": trees.notes}
for method in ("strict", "majority", "loose", "majority_plus", "frequency_difference", "greedy"):
    answers[method] = described(getattr(consensus, method)(trees, outgroup="Gallus"))
answers["threshold"] = consensus.majority(trees, threshold=0.7).to_newick(support="difference")
answers["weighted"] = described(consensus.greedy(consensus.read_trees(["run.t"])))
answers["objects"] = consensus.loose(consensus.read_trees(Phylo.parse("best.nwk", "newick"))).to_newick()
for way in ("drop", "prune"):
    answers[way] = consensus.greedy(consensus.read_trees("gene*.nwk", missing_taxa=way)).to_newick()
answers["scored"] = described(consensus.score_reference("boot.nwk", "best.nwk", "scored", threads=1))
answers["incomplete"] = described(consensus.score_reference("genes.nwk", "best.nwk", missing_taxa="keep"))
try:
    consensus.read_trees("genes.nwk")
except consensus.InputError as error:
    answers["error"] = isinstance(error, ValueError)
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    consensus.strict(consensus.read_trees("run.t"), outgroup=["Mus"])
answers["warning"] = caught[0].category is consensus.InputWarning
answers["snakefile"] = os.path.isfile(consensus.snakefile())
print(json.dumps(answers))
