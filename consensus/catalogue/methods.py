"""A record per method: all that the rest of the package knows of it.

A method's module is imported only by a run that needs it. It describes a pass whose merge gives the tree.
"""

from collections.abc import Callable, Iterable
from typing import Any, Literal, NamedTuple


class Tallies(NamedTuple):
    """What an inequality may use: exact integers, the first three with a value per cluster."""

    k: Any
    q: Any
    r: Any
    total: int
    bound: int  # the threshold's share of the total, rounded down


class Look(NamedTuple):
    """An Okabe-Ito colour, with a marker and lines that tell it apart in grey. A line is a width and its dashes."""

    colour: str
    marker: str  # as matplotlib names it
    printed: tuple[float, ...]
    on_screen: tuple[float, ...]


class Verdicts(NamedTuple):
    """Why a clade is in or out. K, Q, R, k, threshold and bound in braces stand for its values."""

    kept: str = "its tree holds it"
    lacked: str = "its tree lacks it"
    unseen: str | None = None  # in place of `lacked`, where K = 0
    unrivalled: str | None = None  # in place of `kept`, where K > R


class Method(NamedTuple):
    name: str
    title: str
    meaning: str  # it keeps a clade when ...
    module: str | None = None  # under `consensus`; None where the candidates are another method's
    citations: tuple[str, ...] = ()
    verdicts: Verdicts = Verdicts()
    look: Look = Look("#56b4e9", ">", (1.3, 0.75, 0.75), (3, 1.5, 1.5))
    nests: bool = False  # whether greedy has all its clusters. Those that do are the default
    candidates: str | None = None  # the method whose pass finds them, if not its own
    keeps: Callable[[Tallies], Any] | None = None  # which candidates; by default all
    needs: tuple[str, ...] = ()  # beyond K: "conflict" (Q), "rivals" (R) or "ranks" (the order of all clusters)
    options: tuple[str, ...] = ()
    favours_polytomies: bool = False  # so that trees which are not binary get a warning
    # Of its pass: the parsed trees that it looks at, and the passes before it. A second one gives `context.tree`.
    trees: Literal["all", "not binary", "none"] = "all"
    follows: tuple[str, ...] = ("weights",)

    @property
    def algorithm(self) -> str:
        return self.candidates or self.name


class Scored(NamedTuple):
    """A tree that is no consensus, and is scored against the set."""

    name: str
    title: str
    meaning: str
    stem: str  # of its files
    module: str | None = None  # None for the user's own
    estimated_by: str | None = None
    citations: tuple[str, ...] = ()
    starts_from: str | None = None
    after: str = ""  # the program that a reader knows it from

    @property
    def called(self) -> str:
        return f"the {self.title}"


JANSSON = (
    "Jansson J, Shen C, Sung W-K (2013). Algorithms for the majority rule (+) consensus tree and the frequency "
    "difference consensus tree. Workshop on Algorithms in Bioinformatics (WABI)."
)
HELED = (
    "Heled J, Bouckaert RR (2013). Looking for trees in the forest: summary tree from posterior samples. BMC "
    "Evolutionary Biology 13:221."
)

# From the strictest on, which is the order of columns and legends.
METHODS = (
    Method(
        "strict",
        "strict",
        "every tree holds it",
        citations=(
            "Sokal RR, Rohlf FJ (1981). Taxonomic congruence in the Leptopodomorpha re-examined. Systematic Zoology "
            "30:309–325.",
        ),
        verdicts=Verdicts("K = {K} = k = {k}", "K = {K} < k = {k}"),
        look=Look("#000000", "s", (1.8,), (4,)),
        nests=True,
        candidates="majority_plus",
        keeps=lambda c: c.k == c.total,
    ),
    Method(
        "majority",
        "majority",
        "more than {threshold:g}% of the trees hold it",
        citations=("Margush T, McMorris FR (1981). Consensus n-trees. Bulletin of Mathematical Biology 43:239–244.",),
        verdicts=Verdicts("K = {K} > {threshold} k = {bound}", "K = {K} ≤ {threshold} k = {bound}"),
        look=Look("#0072b2", "o", (1.1,), (2.2,)),
        nests=True,
        candidates="majority_plus",
        keeps=lambda c: c.k > c.bound,
        options=("threshold",),
    ),
    Method(
        "loose",
        "loose",
        "some tree holds it, and none contradicts it",
        citations=("Bremer K (1990). Combinable component consensus. Cladistics 6:369–372.",),
        verdicts=Verdicts("K = {K} > 0 and Q = 0", "Q = {Q} > 0", unseen="K = 0"),
        look=Look("#009e73", "v", (1.3, 4.5, 1, 1, 1), (3, 9, 2, 2, 2)),
        nests=True,
        candidates="majority_plus",
        keeps=lambda c: (c.k > 0) & (c.q == 0),
        needs=("conflict",),
    ),
    Method(
        "majority_plus",
        "majority (+)",
        "more trees hold it than contradict it",
        "pipeline.passes.majority_plus",
        citations=(
            "Cotton JA, Wilkinson M (2007). Majority-rule supertrees. Systematic Biology 56:445–452.",
            JANSSON,
        ),
        verdicts=Verdicts("K = {K} > Q = {Q}", "K = {K} ≤ Q = {Q}"),
        look=Look("#cc79a7", "d", (1.5, 4, 1.5), (4, 8, 3)),
        nests=True,
        keeps=lambda c: c.k > c.q,
        needs=("conflict",),
        trees="not binary",
        follows=(),  # it needs no counts, so its jobs need not wait for their merge
    ),
    Method(
        "frequency_difference",
        "frequency difference",
        "it is more frequent than each of its rivals",
        "pipeline.passes.frequency_difference",
        citations=(
            "Goloboff PA, Farris JS, Källersjö M, Oxelman B, Ramírez MJ, Szumik CA (2003). Improvements to resampling "
            "measures of group support. Cladistics 19:324–332.",
            JANSSON,
        ),
        verdicts=Verdicts("K = {K} > R = {R}", "K = {K} ≤ R = {R}"),
        look=Look("#e69f00", "^", (1.5, 1.75, 1.25), (4, 3.5, 2.5)),
        nests=True,
        keeps=lambda c: c.k > c.r,
        needs=("rivals",),
        trees="none",
        follows=("weights", "frequent"),
    ),
    Method(
        "greedy",
        "greedy",
        "it fits the more frequent clades that were kept",
        "pipeline.passes.greedy",
        citations=(
            "Bryant D (2003). A classification of consensus methods for phylogenetics. Bioconsensus, DIMACS Series "
            "61:163–184.",
        ),
        verdicts=Verdicts(
            "K = {K} ≤ R = {R}, but no rival was kept first",
            "K = {K} ≤ R = {R}, and a rival was kept first",
            unseen="K = 0",
            unrivalled="K = {K} > R = {R}: ahead of all rivals",
        ),
        look=Look("#777777", "x", (1.1, 1, 1.5), (2.2, 2, 3)),
        nests=True,
        needs=("ranks",),
        trees="none",
    ),
    Method(
        "mcc",
        "MCC",
        "it is in the input tree with the highest product of clade frequencies",
        "algorithms.credibility.mcc",
        citations=(HELED,),
        verdicts=Verdicts("the most credible input tree holds it", "the most credible input tree lacks it"),
        favours_polytomies=True,
    ),
    Method(
        "hipstr",
        "HIPSTR",
        "it is in the tree of observed divisions with the highest product of clade frequencies",
        "algorithms.credibility.hipstr",
        citations=(
            "Baele G, Carvalho LM, Brusselmans M, Dudas G, Ji X, McCrone JT, Lemey P, Suchard MA, Rambaut A (2025). "
            "HIPSTR: highest independent posterior subtree reconstruction in TreeAnnotator X. Bioinformatics "
            "41:btaf488.",
        ),
        verdicts=Verdicts(
            "the most credible tree of observed divisions holds it",
            "the most credible tree of observed divisions lacks it",
        ),
        look=Look("#56b4e9", "<", (1.3, 0.75, 0.75), (3, 1.5, 1.5)),
        favours_polytomies=True,
    ),
    Method(
        "ccd0",
        "CCD0",
        "it is in the binary tree of observed clades with the highest product of clade frequencies",
        "algorithms.credibility.ccd0",
        citations=(
            "Berling L, Klawitter J, Bouckaert R, Xie D, Gavryushkin A, Drummond AJ (2025). Accurate Bayesian "
            "phylogenetic point estimation using a tree distribution parameterized by clade probabilities. PLoS "
            "Computational Biology 21:e1012789.",
        ),
        verdicts=Verdicts(
            "the most credible tree of observed clades holds it", "the most credible tree of observed clades lacks it"
        ),
        trees="none",
    ),
)

SCORED = (
    Scored("reference", "reference", "your tree holds it", "reference"),
    Scored(
        "estimate",
        "estimate",
        "it is in the tree that was estimated from distances",
        "reference",
        "algorithms.species_tree.estimate",
        "balanced minimum evolution on mean internode distances",
        (
            "Vachaspati P, Warnow T (2015). ASTRID: accurate species trees from internode distances. BMC Genomics "
            "16(Suppl 10):S3.",
            "Desper R, Gascuel O (2002). Fast and accurate phylogeny reconstruction algorithms based on the "
            "minimum-evolution principle. Journal of Computational Biology 9:687–705.",
        ),
        after="ASTRID",
    ),
    Scored(
        "species",
        "species tree",
        "it is in the tree that shows the most of the genes' quartets",
        "species",
        "algorithms.species_tree.search",
        "a search for the most quartets of the genes",
        (
            "Mirarab S, Reaz R, Bayzid MS, Zimmermann T, Swenson MS, Warnow T (2014). ASTRAL: genome-scale "
            "coalescent-based species tree estimation. Bioinformatics 30:i541–i548.",
        ),
        starts_from="estimate",
        after="ASTRAL",
    ),
)

METHOD = {method.name: method for method in METHODS}
SCORED_TREE = {tree.name: tree for tree in SCORED}
NESTING = tuple(method.name for method in METHODS if method.nests)
TITLES = {name: tree.title for trees in (METHOD, SCORED_TREE) for name, tree in trees.items()}
DEFAULT = "frequency_difference"  # where one tree is asked for


def featured(names: Iterable[str]) -> str:
    """The one of a run's trees, in their order, that stands for it: the last that does not nest, else the default."""
    names = list(names)
    return DEFAULT if names[-1] in NESTING and DEFAULT in names else names[-1]
