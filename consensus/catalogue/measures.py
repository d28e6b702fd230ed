"""A record per measure. Its module in `measures` is imported only by a run that needs it, and has:

part(context, piece)            the measure's part for one piece of the set
add(context, a, b)              optional: two parts as one
merge(context, parts)           all parts, in order, to Findings
derive(context, evidence)       if the record says so: Findings that follow from a tree's other values
"""

from typing import Any

from consensus.catalogue.measure import Column, Measure, Overall, Shares, Support
from consensus.catalogue.methods import HELED, SCORED, featured
from consensus.catalogue.schema import HEIGHTS, Options, has_reference, is_complete

# These follow from the counts, which every run has.
PLAIN_SUPPORTS = (
    Support(
        "percent",
        "percent of {trees}",
        100,
        "support",
        "the percentage of {informative}trees that hold the clade",
        tabulated=False,
    ),
    Support("proportion", "proportion of {trees}"),
    Support("count", "count among {trees}", None),
    Support("difference", "lead over the strongest rival, in percent of {trees}", 100, needs=("rivals",)),
    Support("none", ""),
)
_DARK, _FIRST, _SECOND = "#26384a", "#d55e00", "#f7c59f"  # from dark to light, so that they can be read in grey


def _of_main_tree(summary: dict[str, Any], key: str) -> Any:
    """A figure of the tree on which a dataset's report opens."""
    trees = summary["methods"] | {tree.stem: summary[tree.stem] for tree in SCORED if tree.stem in summary}
    return trees[featured(trees)].get(key)


# In the order of their columns.
MEASURES = (
    Measure(
        "certainty",
        "internode certainty",
        "How far a clade's count is from a tie with its strongest rival.",
        None,
        (
            "Salichos L, Rokas A (2013). Inferring ancient divergences requires genes with strong phylogenetic "
            "signals. Nature 497:327–331.",
        ),
        extra=is_complete,
        columns=(Column("certainty", "internode certainty", -1, 1),),
        supports=(
            Support(
                "certainty",
                "internode certainty from {trees}",
                1,
                "internode certainty",
                "internode certainty, from −1 to 1",
                ("rivals",),
                tabulated=False,
            ),
        ),
        derives=True,
    ),
    Measure(
        "concordance",
        "concordance",
        "How the trees pair the four subtrees around each branch.",
        "reference",
        (
            "Minh BQ, Hahn MW, Lanfear R (2020). New methods to calculate concordance factors for phylogenomic "
            "datasets. Molecular Biology and Evolution 37:2727–2733.",
        ),
        extra=has_reference,
        columns=(
            *(Column(name, low=0) for name in ("decisive", "concordant", "discordant_1", "discordant_2")),
            Column("discordant_1_taxa", "The first alternative's clade", of_taxa=True),
        ),
        supports=(
            Support(
                "concordance",
                "concordance factor from {trees}",
                100,
                "concordance",
                "the percentage of decisive trees that hold the branch",
            ),
        ),
        shares=Shares(
            "Concordance",
            "decisive trees",
            "decisive",
            (
                ("concordant", "concordant", _DARK),
                ("discordant_1", "first alternative", _FIRST),
                ("discordant_2", "second alternative", _SECOND),
                ("", "other", "#ffffff"),
            ),
            "No tree has a taxon from each of the four subtrees around this branch.",
        ),
        trees=False,
        complete=False,
    ),
    Measure(
        "transfer",
        "transfer support",
        "How nearly the trees hold each split.",
        "clusters",
        (
            "Lemoine F, Domelevo Entfellner JB, Wilkinson E, Correia D, Dávila Felipe M, De Oliveira T, Gascuel O "
            "(2018). Renewing Felsenstein's phylogenetic bootstrap in the era of big data. Nature 556:452–456.",
        ),
        columns=(Column("transfer", "transfer support", 0, 1),),
        supports=(
            Support(
                "transfer", "transfer support from {trees}", 1, "transfer support", "transfer support, from 0 to 1"
            ),
        ),
    ),
    Measure(
        "median_lengths",
        "median lengths",
        "Each branch's median length.",
        "clusters",
        listed=False,
        lengths=("median",),
        reads=("lengths",),
    ),
    Measure(
        "heights",
        "heights",
        "Each node's height, with its median, interval and range.",
        "clusters",
        (HELED,),
        options=("lengths",),
        columns=tuple(Column(f"height{end}") for end in ("", "_median", "_hpd_low", "_hpd_high", "_min", "_max")),
        lengths=HEIGHTS,
        reads=("lengths", "depths"),
    ),
    Measure(
        "quartets",
        "quartets",
        "How the genes' quartets divide among the three pairings around each branch.",
        "reference",
        (
            "Sayyari E, Mirarab S (2016). Fast coalescent-based computation of local branch support from quartet "
            "frequencies. Molecular Biology and Evolution 33:1654–1668.",
            "Sayyari E, Mirarab S (2018). Testing for polytomies in phylogenetic species trees using quartet "
            "frequencies. Genes 9:132.",
        ),
        needed=lambda options: options["species_tree"],
        columns=(
            *(Column(name, low=0) for name in ("quartet_genes", "q1", "q2", "q3")),
            Column("local_posterior", "local posterior", 0, 1),
            Column("coalescent_length", "length in coalescent units", 0),
            Column("polytomy_p", "p of a polytomy", 0, 1),
            Column("q2_taxa", "The second pairing's clade", of_taxa=True),
        ),
        supports=(
            Support(
                "local_posterior",
                "local posterior from {trees}",
                1,
                "local posterior",
                "local posterior probabilities",
                strong=0.95,
                exact_ends=False,
            ),
            Support(
                "quartet",
                "percent of the quartets in {trees}",
                100,
                "quartet support",
                "the percentage of quartets that show the branch",
            ),
        ),
        lengths=("coalescent",),
        unit="coalescent unit",
        shares=Shares(
            "Quartets",
            "genes with a resolved quartet",
            "quartet_genes",
            (
                ("q1", "this branch (q1)", _DARK),
                ("q2", "second pairing (q2)", _FIRST),
                ("q3", "third pairing (q3)", _SECOND),
            ),
            "No gene resolves a quartet around this branch.",
            counts=False,
        ),
        reads=("copies",),
        complete=False,
    ),
    Measure(
        "annotations",
        "annotations",
        "Rates and traits, over the trees that hold each clade.",
        "clusters",
        extra=lambda options: options["lengths"] in HEIGHTS,
        options=("lengths", "discrete"),
        reads=("annotations",),
    ),
    Measure(
        "dates",
        "dates",
        "Each node's date in the calendar, or its age before the present.",
        None,
        needed=lambda options: options["youngest_date"] is not None or options["youngest_age"] is not None,
        listed=False,
        columns=(
            Column("date", "date", is_date=True),
            Column("date_hpd_low", "95% HPD from", is_date=True),
            Column("date_hpd_high", "95% HPD to", is_date=True),
        ),
        derives=True,
    ),
    Measure(
        "trees",
        "input trees",
        "How each input tree agrees and conflicts with the result.",
        "result",
        extra=lambda options: not is_complete(options),
        files=("trees.tsv",),
        told=False,
        section=True,
        reads=("names",),
        complete=False,
    ),
    Measure(
        "agreement",
        "agreement",
        "How far independent runs agree on the clades' frequencies.",
        "set",
        needed=lambda options: is_complete(options) and len(options["trees"] or ()) > 1,
        section=True,
    ),
    Measure(
        "rogues",
        "rogues",
        "The taxa whose removal raises the majority tree's support.",
        "set",
        (
            "Aberer AJ, Krompass D, Stamatakis A (2013). Pruning rogue taxa improves phylogenetic accuracy: an "
            "efficient algorithm and webservice. Systematic Biology 62:162–166.",
        ),
        needed=lambda options: options["rogues"] != "none",
        options=("rogues", "rogue_gain", "threshold"),
        files=("rogues.tsv",),
        section=True,
    ),
    Measure(
        "convergence",
        "convergence",
        "How many independent trees the set is worth, and which clades more trees could overturn.",
        "result",
        (
            "Magee A, Karcher M, Matsen FA, Minin VM (2024). How trustworthy is your tree? Bayesian phylogenetic "
            "effective sample size through the lens of Monte Carlo error. Bayesian Analysis 19:565–593.",
        ),
        options=("report",),
        columns=(
            Column("standard_error", "standard error", 0, 0.5),
            Column("close_call", "close call", mark="close call", counted_as="close_calls"),
        ),
        overall=(
            Overall("ess", "ESS", lambda summary: summary.get("convergence", {}).get("ess")),
            Overall("close_calls", "close calls", lambda summary: _of_main_tree(summary, "close_calls")),
        ),
        derives=True,
        section=True,
        weights=False,
    ),
    Measure(
        "distances",
        "distances",
        "The Robinson–Foulds distance between every two trees.",
        "set",
        ("Robinson DF, Foulds LR (1981). Comparison of phylogenetic trees. Mathematical Biosciences 53:131–147.",),
        files=("distances.tsv",),
        told=False,
        reads=("names",),
        most_trees=10_000,
    ),
)

MEASURE = {measure.name: measure for measure in MEASURES}
COLUMN = {column.name: column for measure in MEASURES for column in measure.columns}
SUPPORT = {support.name: support for support in (*PLAIN_SUPPORTS, *(s for m in MEASURES for s in m.supports))}


def chosen(options: Options, *of: str, extras: bool = True) -> list[Measure]:
    """The measures that a run computes: all of them, or those of these kinds."""
    return [
        measure
        for measure in MEASURES
        if (not of or measure.of in of)
        and (measure.asked(options) or measure.needed(options) or (extras and measure.extra(options)))
    ]


def limited(options: Options) -> list[str]:
    """The run's measures that refuse some sets on sight of their index."""
    return [measure.name for measure in chosen(options) if measure.most_trees or not measure.weights]


def giving(value: str) -> Measure | None:
    """The measure behind a value of `support` or `lengths`."""
    return next((m for m in MEASURES if value in (*m.lengths, *(support.name for support in m.supports))), None)


def is_of_reference(value: str) -> bool:
    """Whether only a scored tree has this support or these lengths."""
    return (measure := giving(value)) is not None and measure.of == "reference"
