"""A run's options together: their defaults, those that contradict each other, and those without effect."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from consensus.catalogue import measures
from consensus.catalogue.schema import (
    DEFAULTS,
    DEFINITIONS,
    INPUTS,
    Options,
    asks_for,
    is_complete,
    of_stage,
    scored,
    wants_heights,
)
from consensus.catalogue.values import check_keys, checked, with_aliases
from consensus.errors import InputError

SPECIES_DEFAULTS = {"missing_taxa": "keep", "support": "local_posterior", "lengths": "coalescent"}


def resolve(given: Mapping[str, Any], allowed: Iterable[str] = DEFINITIONS) -> Options:
    """Every option, checked, with defaults for those that are absent or None.

    >>> resolve({"burnin": "25%"})["burnin"]
    0.25
    """
    given = with_aliases(given)
    check_keys(given, allowed)
    own = {name: checked(name, given[name]) for name in DEFINITIONS if given.get(name) is not None}
    options = DEFAULTS | (SPECIES_DEFAULTS if own.get("species_tree") else {}) | own
    if asks_for(options, "rogues") and options["rogues"] == "none":
        options["rogues"] = "find"
    if problem := next(_contradictions(options), None):
        raise InputError(problem)
    if options["species_tree"]:
        options["rooting"] = "unrooted"
    return options if is_complete(options) else options | {"methods": []}


def _contradictions(options: Options) -> Iterator[str]:
    tree, support = scored(options), measures.SUPPORT[options["support"]]
    if options["species_tree"] and options["reference"] is not None:
        yield "species_tree takes the place of the reference; leave one out. measures 'quartets' scores a reference"
    dates = [name for name in ("youngest_date", "youngest_age") if options[name] is not None]
    if options["species_tree"] and (options["rooting"] == "rooted" or wants_heights(options) or dates):
        yield "species_tree reads the genes as unrooted, so they have no root or heights; root its tree with root_on"
    if len(dates) > 1:
        yield "youngest_date and youngest_age both say where height 0 lies; give one, for a calendar or for ages"
    if dates and not wants_heights(options):
        yield f"{dates[0]} needs heights; set lengths to 'median_height', 'mean_height' or 'ancestor_height'"
    if not is_complete(options) and "rivals" in support.needs:
        yield f"support {support.name!r} needs rival counts, which missing_taxa 'keep' does not have"
    for measure in measures.chosen(options, extras=False):
        # It is named by the option that brought it in.
        causes = [name for name in ("lengths", "support") if measures.giving(options[name]) is measure]
        causes += [measure.name] if measure.name in options else []
        cause = f"{causes[0]} {options[causes[0]]!r}" if causes and options[causes[0]] != measure.name else measure.name
        if measure.complete and not is_complete(options):
            yield (
                f"{cause} needs the same taxa in every tree, which missing_taxa 'keep' does not give; "
                "use 'drop' or 'prune'" + ", or 'error' if the genes are complete" * options["species_tree"]
            )
        if measure.of == "reference" and not tree:
            yield f"{cause} needs a reference: set reference, or missing_taxa 'keep' to estimate one"
    if options["root_on"] == "outgroup" and not options["outgroup"]:
        yield "root_on 'outgroup' needs the option outgroup"
    if options["root_on"] == "midpoint" and options["lengths"] == "none":
        yield "root_on 'midpoint' needs branch lengths, but lengths is 'none'"
    if (
        options["root_on"] == "midpoint"
        and options["lengths"] == "mean"
        and options["reference"] is None
        and not is_complete(options)
    ):
        yield "root_on 'midpoint' needs branch lengths, and an estimate has none; root on an outgroup"
    if wants_heights(options) and options["rooting"] == "unrooted":
        yield "heights need a root, but rooting is 'unrooted'; leave rooting out, or use lengths 'median'"


def unused(given: Mapping[str, Any], options: Options, draws: bool = False) -> list[str]:
    """A warning for each given option that the others leave without effect. ``draws`` is for a lone figure."""
    changed = {name for name, default in DEFAULTS.items() if options[name] != default}
    methods, found, tree = options["methods"], [], scored(options)
    other = f"the {tree.title if tree and options['species_tree'] else 'reference'}"
    if not methods and given.get("methods") is not None:
        found.append(f"The option methods is not used: with missing_taxa 'keep' there is no consensus, only {other}.")
    if "threshold" in changed and methods != ["majority"]:
        others = ", ".join(method for method in methods if method != "majority") or other
        found.append(
            f"The threshold of {options['threshold']:g} applies to the method majority alone, and not to {others}."
        )
    if "support_field" in changed and options["min_support"] is None:
        found.append("The option support_field is not used: it only says which support min_support reads.")
    if "rogue_gain" in changed and options["rogues"] == "none":
        found.append("The option rogue_gain is not used: set rogues to 'find' or 'prune'.")
    if "discrete" in changed and measures.MEASURE["annotations"] not in measures.chosen(options):
        found.append("The option discrete is not used: ask for heights, or for the measure annotations.")
    if methods and given.get("support") is not None and measures.is_of_reference(options["support"]):
        title = measures.SUPPORT[options["support"]].title.capitalize()
        found.append(f"{title} labels {other} alone; the consensus trees are labelled in percent.")
    if methods and given.get("lengths") is not None and measures.is_of_reference(options["lengths"]):
        found.append(f"Only {other} has {options['lengths']} lengths; the consensus trees have mean lengths.")
    if tree and tree.estimated_by and not methods and given.get("lengths") and options["lengths"] == "mean":
        found.append("A tree that is estimated with missing_taxa 'keep' has no mean lengths; use lengths 'coalescent'.")
    if not (draws or options["figures"]):
        idle = [name for name in of_stage("drawing") if name in changed and not (name in INPUTS and options["report"])]
        found += [f"The option {name} is not used: no figure is asked for." for name in idle]
    return found
