"""What a figure shows of a tree, before anything has a place on the page."""

import math

import numpy as np

from consensus.catalogue.measures import SUPPORT, giving, is_of_reference
from consensus.catalogue.schema import Options
from consensus.errors import counted, warn
from consensus.output import display
from consensus.output.figures.colours import Legend, Paint, Slices, paint_of
from consensus.output.figures.names import Runs, upright, with_italics
from consensus.summary.labelled import Labelled
from consensus.summary.tips import Tips
from consensus.trees.nodes import children, preorder
from consensus.trees.records import record


@record
class Subject:
    """Nodes are numbered as in ``trees.nodes``. The dicts hold the nodes that have a value."""

    options: Options
    names: list[Runs]
    rooted: bool
    below: list[list[int]]  # ladderised
    order: list[int]  # preorder
    scale: str  # what `distance` is: "time" (minus the height), "length", "inner length", or "levels" of nesting
    unit: str  # of the lengths, where it is known
    youngest_date: float | None
    distance: list[float]
    extent: tuple[float, float]  # the least and the greatest distance that is drawn
    intervals: dict[int, tuple[float, float]]  # as distances
    labels: dict[int, str]
    kinds: dict[int, str]
    paint: Paint
    pies: dict[int, Slices]  # on the nodes
    bars: dict[int, Slices]  # after their numbers
    legends: list[Legend]
    caption: list[str]  # sentences

    @property
    def for_paper(self) -> bool:
        return self.options["style"] == "paper"

    @property
    def leaves(self) -> list[int]:
        """As they are drawn."""
        return [node for node in self.order if not self.below[node]]


def subject_of(labelled: Labelled, support: str, tips: Tips) -> Subject:
    options, rank = labelled.options, display.ladder(labelled.tree)
    paper, support = options["style"] == "paper", labelled.shown_support(support)
    below = [sorted(nodes, key=rank.__getitem__) for nodes in children(labelled.tree)]
    order, paint, labels = preorder(below), paint_of(labelled, tips), _labels(labelled, support)
    scale, distance = _distances(labelled, below, order)
    hpd = enumerate((labelled.intervals if scale == "time" else None) or ())
    intervals = {node: (-ends[1], -ends[0]) for node, ends in hpd if ends and ends[1] > ends[0]}
    drawn = [*distance, *(end for ends in intervals.values() for end in ends)]
    drawn += [-(options["youngest_age"] or 0)] if scale == "time" else []
    shares, legend = _shares(labelled, support)
    as_pies = paper and not paint.pies  # else the node has a method's marker, or its states
    measure = giving(options["lengths"])
    return Subject(
        options=options,
        names=_names(labelled.info.taxa, tips, paper),
        rooted=labelled.rooted,
        below=below,
        order=order,
        scale=scale,
        unit=measure.unit if measure else "",
        youngest_date=labelled.youngest_date,
        distance=distance,
        extent=(min(drawn), max(drawn)),
        intervals=intervals,
        labels=labels,
        kinds={} if paper or paint.branches else _kinds(labelled),
        paint=paint,
        pies=shares if as_pies else paint.pies,
        bars={} if as_pies else shares,
        legends=[each for each in (paint.legend, legend) if each],
        caption=[] if paper else _caption(labelled, support if labels else None, scale),
    )


def _names(taxa: list[str], tips: Tips, paper: bool) -> list[Runs]:
    """A label from the table keeps its underscores, as someone typed it for the figure."""
    texts = (tips.labels.get(i) or (name.replace("_", " ") if paper else name) for i, name in enumerate(taxa))
    return list(map(with_italics if paper else upright, texts))


def _labels(labelled: Labelled, support: str) -> dict[int, str]:
    least, whole = labelled.options["hide_support_below"], SUPPORT[support].whole
    values = enumerate(labelled.support(support).tolist(), len(labelled.info.taxa))
    if least is not None and support == "none":
        warn("The option hide_support_below is not used: support is 'none'.")
    elif least and whole and not whole / 100 <= least <= whole:
        warn(f"hide_support_below is {least:g}, but full support is {whole} for {support!r}; give it on that scale.")
    shown = -math.inf if least is None else least
    return {node: display.support_text(value, support) for node, value in values if round(value, 9) >= shown}


def _kinds(labelled: Labelled) -> dict[int, str]:
    kinds, rows = display.kinds(labelled), enumerate(labelled.row.tolist(), len(labelled.info.taxa))
    return {node: str(kinds[row]) for node, row in rows if row >= 0}


def _shares(labelled: Labelled, support: str) -> tuple[dict[int, Slices], Legend | None]:
    if not (found := display.shares(labelled, support)):
        return {}, None
    parts, rows = found[0].parts, enumerate(found[1].tolist(), len(labelled.info.taxa))
    colours = [colour for _, _, colour in parts]
    shares = {node: list(zip(colours, row, strict=True)) for node, row in rows if not math.isnan(row[0])}
    title = found[0].title if labelled.options["style"] == "paper" else found[0].of.capitalize()
    return shares, Legend(title, [part[1:] for part in parts]) if shares else None


def _distances(labelled: Labelled, below: list[list[int]], order: list[int]) -> tuple[str, list[float]]:
    if labelled.height is not None and np.ptp(labelled.height) > 0:
        return "time", (-labelled.height).tolist()
    lengths = np.concatenate([labelled.leaf_length, labelled.length])
    distance = [0.0] * len(below)
    if not (lengths > 0).any():
        for node, nodes in enumerate(below):
            distance[node] = min((distance[child] - 1 for child in nodes), default=0)
        return "levels", distance
    length, bare_tips = np.where(lengths > 0, lengths, 0).tolist(), np.isnan(labelled.leaf_length).all()
    if bare_tips and labelled.rooted:  # a root on a tip's branch leaves the ingroup's stem without a length too
        for child in below[-1]:
            length[child] = max(length) / 4 if below[child] and math.isnan(lengths[child]) else length[child]
    for node in order:
        for child in below[node]:
            distance[child] = distance[node] + length[child]
    return "inner length" if bare_tips else "length", distance


def _caption(labelled: Labelled, support: str | None, scale: str) -> list[str]:
    info, sentences = labelled.info, []
    if labelled.estimated_by:
        sentences.append(f"An estimate, by {labelled.estimated_by}.")
    if support:
        trees, least = counted(info.trees, "tree"), labelled.options["hide_support_below"]
        if not info.complete and not is_of_reference(support):
            trees = f"the informative trees, out of {info.trees:,}"
        hidden = "" if least is None else f", where at least {least:g}"
        sentences.append(f"Numbers: {SUPPORT[support].caption.format(trees=trees)}{hidden}.")
    if not labelled.rooted:
        sentences.append("The tree is unrooted.")
    inner = labelled.length[labelled.row >= 0]
    lengths = np.append(labelled.length, labelled.leaf_length) if scale == "length" else inner
    if scale == "levels":
        sentences.append("Branches are not to scale.")
    elif scale != "time" and not (lengths >= 0).all():
        sentences.append("Missing and negative lengths are drawn as 0.")
    return sentences
