"""What only the parsed trees can tell: hints on rooting, doubtful supports, and what was changed."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from consensus.errors import InputError, counted, describe_inputs, listed
from consensus.reading.newick.parse import NAMES_SHOWN
from consensus.reading.selection import FOR_HEIGHTS
from consensus.trees.evidence import SetInfo

Tallies = list[dict[str, Any]]
GUESSED_FIELD = (
    "The labels have several fields, and the last one, which min_support read, seems to be no bootstrap value. Set "
    "support_field to the position of the right one, counted from 1."
)


def with_findings(info: SetInfo, tallies: Tallies) -> SetInfo:
    """Add notes and warnings from the parser's tallies, or refuse a threshold that cannot be meant."""
    total = _summed(tallies)
    notes, warnings, edges = [*info.notes, *_changes(total, tallies)], list(info.warnings), total["edges"]
    if info.unmarked and not info.rooted and total["two_child_roots"] == info.trees:
        notes.append("Every tree has a two-child root. If those roots are real, set rooting to 'rooted'.")
    if info.rooting_reason == FOR_HEIGHTS and not total["two_child_roots"]:
        warnings.append(
            "No tree has a two-child root, so these seem to be unrooted trees, whose heights mean nothing. Use "
            "lengths 'mean' or 'median', or set rooting to 'rooted' if the roots are real."
        )
    elif info.unmarked and info.rooted and not total["two_child_roots"]:
        warnings.append(
            "rooting is 'rooted', but no tree is marked [&R] or has a two-child root. If they are unrooted trees, "
            "their clades depend on where each happens to be drawn from; set rooting to 'unrooted'."
        )
    limits = []
    for option, what in (("min_support", "support"), ("min_length", "length")):
        if info.reading[option] is None or not edges:
            continue
        given, field = total[f"with_{what}"], what == "support" and info.reading["support_field"]
        sought = f"{what} at support_field {field!r}" if field else what
        if not given:
            remedy = "correct support_field" if field else f"leave {option} out"
            remedy += ", or name a comment's key with support_field" * (what == "support" and not field)
            raise InputError(
                f"{describe_inputs(info.inputs)}: {option} is set, but no inner edge has a {sought}; {remedy}"
            )
        if given < edges:
            warnings.append(
                f"{edges - given:,} of {edges:,} inner edges have no {sought}, so {option} passed them over."
            )
        limits.append(f"{what} below {info.reading[option]:g}")
    if total["with_support"]:
        warnings += _on_supports(info, tallies)
    if total["guesses"]:
        warnings.append(GUESSED_FIELD)
    if limits:
        collapsed = f"{total['collapsed']:,} of {counted(edges, 'inner edge')}"
        notes.append(f"Collapsed {collapsed}: those with {' or '.join(limits)}.")
    return replace(info, notes=notes, warnings=warnings)


def _summed(tallies: Tallies) -> Counter[str]:
    total: Counter[str] = Counter()
    for tally in tallies:
        total.update({key: count for key, count in tally.items() if isinstance(count, int)})
    return total


def _changes(total: Counter[str], tallies: Tallies) -> Iterator[str]:
    if total["ancestors"]:
        yield f"Sampled ancestors (named nodes with one child) became {counted(total['ancestors'], 'tip')} of length 0."
    if names := sorted({name for tally in tallies for name in tally["dropped"]}):
        shown = listed(names[:NAMES_SHOWN]) + " and others" * (len(names) > NAMES_SHOWN)
        yield f"Dropped the names of nodes with one child that are no leaf in any tree, nor declared taxa: {shown}."
    if total["merged"]:
        yield f"Merged the leaves of one taxon into one tip in {counted(total['merged'], 'case')}."
    if total["two_colons"]:
        yield "Read the two numbers in ':a:b' as the support, then the length."


def _on_supports(info: SetInfo, tallies: Tallies) -> Iterator[str]:
    wanted, top = info.reading["min_support"], max(tally["top_support"] for tally in tallies)
    if top <= 1 < wanted:
        raise InputError(
            f"{describe_inputs(info.inputs)}: min_support is {wanted:g}, but the supports run from 0 to 1, so every "
            f"edge would collapse; did you mean {wanted / 100:g}?"
        )
    if 0 < wanted < 1 < top:
        yield f"min_support is {wanted:g}, but the supports run up to {top:g}; did you mean {wanted * 100:g}?"
    by_source: dict[int, Tallies] = defaultdict(list)
    for tally in tallies:
        by_source[tally["source"]].append(tally)
    low, mixed = [], []
    for source, own in sorted(by_source.items()):
        total, path = _summed(own), info.inputs[source]["path"]
        if all(tally["top_support"] <= 1 for tally in own):
            low += [path] * bool(total["with_support"])
        # Percentages with decimals may well be below 1, but not in a whole tree, nor among whole numbers.
        elif total["trees_to_1"] or (total["fractions_below_1"] > 1 and not total["fractions_above_1"]):
            mixed.append(path)
    if wanted > 1 and low:
        yield f"The supports in {listed(low)} run from 0 to 1, so min_support {wanted:g} fails them all."
    if mixed:
        yield (
            f"The supports in {listed(mixed)} are on two scales, some from 0 to 1 and some higher, but min_support "
            f"{wanted:g} is compared with all as they stand; bring them to one scale."
        )
