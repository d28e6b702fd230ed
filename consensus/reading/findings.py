"""What only the parsed trees can tell: hints on rooting, and what collapsing did."""

from dataclasses import replace

from consensus.errors import InputError, counted, listed
from consensus.reading.split import describe_inputs
from consensus.trees.evidence import SetInfo


def with_findings(info: SetInfo, tallies: list[dict[str, float]]) -> SetInfo:
    """Add notes and warnings from the parser's tallies, or refuse a threshold that cannot be meant."""
    roots, edges, with_support, with_length, collapsed = (
        int(sum(tally[key] for tally in tallies))
        for key in ("two_child_roots", "edges", "with_support", "with_length", "collapsed")
    )
    top_support = max(tally["top_support"] for tally in tallies)
    notes, warnings, where = list(info.notes), list(info.warnings), describe_inputs(info.inputs)
    if info.unmarked and roots == info.trees:
        notes.append("Every tree has a two-child root. If those roots are real, set rooting to 'rooted'.")
    limits = []
    for option, given, what in (("min_support", with_support, "support"), ("min_length", with_length, "length")):
        if info.reading[option] is None or not edges:
            continue
        if not given:
            raise InputError(f"{where}: {option} is set, but no inner edge has a {what}; leave {option} out")
        if given < edges:
            warnings.append(f"{edges - given:,} of {edges:,} inner edges have no {what}, so {option} passed them over.")
        limits.append(f"{what} below {info.reading[option]:g}")
    if with_support:
        wanted = info.reading["min_support"]
        if top_support <= 1 < wanted:
            raise InputError(
                f"{where}: min_support is {wanted:g}, but the supports run from 0 to 1, so every edge would "
                f"collapse; did you mean {wanted / 100:g}?"
            )
        if 0 < wanted < 1 < top_support:
            warnings.append(
                f"min_support is {wanted:g}, but the supports run up to {top_support:g}; did you mean {wanted * 100:g}?"
            )
        if wanted > 1 and (paths := _on_a_scale_to_1(info, tallies)):
            warnings.append(
                f"The supports in {listed(paths)} run from 0 to 1, so min_support {wanted:g} fails them all."
            )
    if limits:
        notes.append(f"Collapsed {collapsed:,} of {counted(edges, 'inner edge')}: those with {' or '.join(limits)}.")
    return replace(info, notes=notes, warnings=warnings)


def _on_a_scale_to_1(info: SetInfo, tallies: list[dict[str, float]]) -> list[str]:
    """The files that have supports, but none above 1."""
    labelled = {int(tally["source"]) for tally in tallies if tally["with_support"]}
    above = {int(tally["source"]) for tally in tallies if tally["top_support"] > 1}
    return [info.inputs[source]["path"] for source in sorted(labelled - above)]
