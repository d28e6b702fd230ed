"""How the reports name, explain and cite each method."""

JANSSON = (
    "Jansson J, Shen C, Sung W-K (2013). Algorithms for the majority rule (+) consensus tree and the frequency "
    "difference consensus tree. Workshop on Algorithms in Bioinformatics (WABI)."
)
HELED = (
    "Heled J, Bouckaert RR (2013). Looking for trees in the forest: summary tree from posterior samples. "
    "BMC Evolutionary Biology 13:221."
)
TITLES = {
    "strict": "strict",
    "majority": "majority",
    "loose": "loose",
    "majority_plus": "majority (+)",
    "frequency_difference": "frequency difference",
    "greedy": "greedy",
    "mcc": "MCC",
    "hipstr": "HIPSTR",
    "reference": "reference",
    "estimate": "estimate",
}
RULES = {
    "strict": "every tree holds it",
    "majority": "more than {threshold:g}% of the trees hold it",
    "loose": "some tree holds it, and none contradicts it",
    "majority_plus": "more trees hold it than contradict it",
    "frequency_difference": "it is more frequent than each of its rivals",
    "greedy": "it fits the more frequent clades that were kept",
    "mcc": "it is in the input tree with the highest product of clade frequencies",
    "hipstr": "it is in the tree of observed divisions with the highest product of clade frequencies",
    "reference": "your tree holds it",
    "estimate": "it is in the tree that was estimated from distances",
}
CITATIONS = {
    "strict": [
        "Sokal RR, Rohlf FJ (1981). Taxonomic congruence in the Leptopodomorpha re-examined. "
        "Systematic Zoology 30:309–325."
    ],
    "majority": ["Margush T, McMorris FR (1981). Consensus n-trees. Bulletin of Mathematical Biology 43:239–244."],
    "loose": ["Bremer K (1990). Combinable component consensus. Cladistics 6:369–372."],
    "majority_plus": [
        "Cotton JA, Wilkinson M (2007). Majority-rule supertrees. Systematic Biology 56:445–452.",
        JANSSON,
    ],
    "frequency_difference": [
        "Goloboff PA, Farris JS, Källersjö M, Oxelman B, Ramírez MJ, Szumik CA (2003). Improvements to resampling "
        "measures of group support. Cladistics 19:324–332.",
        JANSSON,
    ],
    "greedy": [
        "Bryant D (2003). A classification of consensus methods for phylogenetics. Bioconsensus, "
        "DIMACS Series 61:163–184."
    ],
    "mcc": [HELED],
    "hipstr": [
        "Baele G, Carvalho LM, Brusselmans M, Dudas G, Ji X, McCrone JT, Lemey P, Suchard MA, Rambaut A (2025). "
        "HIPSTR: highest independent posterior subtree reconstruction in TreeAnnotator X. Bioinformatics 41:btaf488."
    ],
    "estimate": [
        "Vachaspati P, Warnow T (2015). ASTRID: accurate species trees from internode distances. "
        "BMC Genomics 16(Suppl 10):S3.",
        "Desper R, Gascuel O (2002). Fast and accurate phylogeny reconstruction algorithms based on the "
        "minimum-evolution principle. Journal of Computational Biology 9:687–705.",
    ],
    "concordance": [
        "Minh BQ, Hahn MW, Lanfear R (2020). New methods to calculate concordance factors for phylogenomic datasets. "
        "Molecular Biology and Evolution 37:2727–2733."
    ],
    "heights": [HELED],
    "transfer support": [
        "Lemoine F, Domelevo Entfellner JB, Wilkinson E, Correia D, Dávila Felipe M, De Oliveira T, Gascuel O (2018). "
        "Renewing Felsenstein's phylogenetic bootstrap in the era of big data. Nature 556:452–456."
    ],
    "internode certainty": [
        "Salichos L, Rokas A (2013). Inferring ancient divergences requires genes with strong phylogenetic signals. "
        "Nature 497:327–331."
    ],
    "rogues": [
        "Aberer AJ, Krompass D, Stamatakis A (2013). Pruning rogue taxa improves phylogenetic accuracy: an efficient "
        "algorithm and webservice. Systematic Biology 62:162–166."
    ],
}
