"""How the reports name, explain and cite each method."""

JANSSON = (
    "Jansson J, Shen C, Sung W-K (2013). Algorithms for the majority rule (+) consensus tree and the frequency "
    "difference consensus tree. Workshop on Algorithms in Bioinformatics (WABI)."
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
    "reference": "your tree holds it",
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
}
