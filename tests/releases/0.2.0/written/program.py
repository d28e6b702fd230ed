"""Uses the public names and arguments that 0.2.0 added, and prints the answers as JSON."""

import json

from matplotlib.figure import Figure

import consensus

answers = {}
dated = consensus.read_trees("run?.trees", burnin="25%", lengths="median_height", measures=["agreement"])
answers["agreement"] = dated.measures["agreement"]
for method in ("mcc", "hipstr"):
    result = getattr(consensus, method)(dated)
    heights = [[c.height, c.height_median, c.height_hpd_low, c.height_hpd_high] for c in result.clusters]
    answers[method] = {"tree.nex": result.to_nexus(), "heights": heights, "notes": result.notes}

boot = consensus.read_trees(
    "boot.nwk", support="transfer", lengths="median", rogues="find", rogue_gain=0, exclude="Bos"
)
result = consensus.majority(boot, root_on="midpoint")
answers["rogues"] = [boot.measures["rogues"], result.measures["rogues"]]
answers["graded"] = [result.to_newick(), [[c.transfer, c.certainty] for c in result.clusters]]
answers["outgroup"] = consensus.greedy(boot, outgroup=["Gallus"], root_on="outgroup").to_newick(lengths="mean")
answers["field"] = consensus.loose(
    consensus.read_trees("two_supports.nwk", min_support=30, support_field=2)
).to_newick()

axes = Figure((8, 6)).add_subplot()
assert result.draw(axes, support="percent", lengths="none") is axes
assert result.draw("figure.svg") is None
answers["drawn"] = sorted(text.get_text() for text in result.draw().texts if text.get_text() in boot.taxa)

estimate = consensus.score_reference("named.nwk", missing_taxa="keep", taxon_map="map.txt", support="concordance")
shares = [[c.decisive, c.concordant, c.discordant_1, c.discordant_2] for c in estimate.clusters]
answers["estimate"] = [estimate.method, estimate.to_newick(), shares, estimate.measures["trees"]]
print(json.dumps(answers))
