"""A dataset's finding, in a few plain sentences."""

from itertools import pairwise

from consensus.catalogue.measures import SUPPORT
from consensus.catalogue.methods import NESTING, TITLES
from consensus.errors import counted
from consensus.summary.comparison import Comparison


def finding(comparison: Comparison) -> list[str]:
    kind = comparison.kind
    subject = kind.called.capitalize() if kind and comparison.results else "This tree"
    made = (
        [f"{subject} is an estimate, made by {kind.estimated_by}, as in {kind.after}."]
        if kind and kind.estimated_by
        else []
    )
    if made and not comparison.results:
        return [*made, _on_reference(comparison)]
    sentences = _on_methods(comparison) if comparison.union is not None else []
    sentences += [_on_builder(comparison, method) for method in comparison.results if method not in NESTING]
    if comparison.scored is not None:
        sentences += [*made, _on_reference(comparison)]
    if not comparison.results:
        sentences.append(
            "No consensus was built: with missing_taxa set to keep the trees may hold different taxa, and a "
            "consensus is defined only for trees on the same taxa."
        )
    return sentences


def _on_methods(comparison: Comparison) -> list[str]:
    info, figures = comparison.info, comparison.scores
    # Each of these holds the one before it. Loose does not, and the table shows it.
    nested = [m for m in ("majority", "majority_plus", "frequency_difference", "greedy") if m in comparison.results]
    first = nested[0] if nested else _widest(comparison)
    sentence = f"The {TITLES[first]} tree resolves {figures[first].clusters:,} of "
    sentence += counted(info.resolved, "possible clade")
    for before, method in pairwise(nested):
        gain = figures[method].clusters - figures[before].clusters
        sentence += f"; {TITLES[method]} adds {f'{gain:,}' if gain else 'none'}"
    sentences = [sentence + "."]
    if risk := _on_risk(comparison):
        sentences.append(risk)
    if "majority_plus" in comparison.results and info.resolved and info.binary_trees == info.trees:
        majority = "majority" if comparison.options["threshold"] == 0.5 else "majority at 50%"
        sentences.append(
            f"Majority (+) equals {majority} because every input tree is binary, so each tree that lacks a clade "
            "contradicts it; min_support or min_length can collapse weak edges first."
        )
    return sentences


def _widest(comparison: Comparison) -> str:
    return [method for method in comparison.results if method in NESTING][-1]


def _on_builder(comparison: Comparison, method: str) -> str:
    """For a method that does not nest with the others, and so may contradict them."""
    figures, subject = comparison.scores[method], f"The {TITLES[method]} tree"
    others = [name for name in comparison.results if name not in NESTING or name == _widest(comparison)]
    pairs = [pair for pair in comparison.pairs if pair.method_b == method and pair.method_a in others]
    if same := [pair.method_a for pair in pairs if not pair.rf_distance]:
        return f"{subject} has the same clades as the {TITLES[same[0]]} tree."
    sentence = f"{subject} resolves {figures.clusters:,} of {counted(comparison.info.resolved, 'possible clade')}"
    if figures.clusters:
        sentence += f", the weakest with {figures.lowest_support:.1f}% support"
        for pair in pairs:
            sentence += f"; the {TITLES[pair.method_a]} tree has {pair.shared:,} of them"
    return sentence + "."


def _on_risk(comparison: Comparison) -> str:
    figures = comparison.scores
    if not any(figures[method].clusters for method in comparison.results):
        return "No method keeps any clade, so every result is a star."
    if "frequency_difference" not in figures:
        return ""
    safe, clauses = figures["frequency_difference"], []
    if safe.clusters:
        weakest = f"the weakest with {safe.lowest_support:.1f}% support"
        clauses.append(f"every frequency difference clade beats all its rivals, {weakest}")
    if "greedy" in figures and figures["greedy"].clusters > safe.clusters:
        clauses.append("whatever only greedy keeps has a rival that is at least as frequent")
    return ", while ".join(clauses).capitalize() + "." if clauses else ""


def _on_reference(comparison: Comparison) -> str:
    assert comparison.scored is not None
    evidence = comparison.scored.evidence
    assert evidence.conflict is not None
    backed, against = int((evidence.count > evidence.conflict).sum()), int((evidence.count < evidence.conflict).sum())
    whose = "its" if comparison.estimated else "the reference's"
    sentence = f"Of {whose} {counted(len(evidence.tree), 'inner branch', 'inner branches')}, "
    support = SUPPORT[comparison.options["support"]]
    if support.strong:
        strong = int((evidence.found("supports")[support.name] >= support.strong).sum())
        sentence += f"{strong:,} reach a {support.title} of {support.strong:g}. Counted as whole clades, "
    sentence += f"the trees favour {backed:,} (more support than conflict) and oppose {against:,}"
    silent = int((evidence.informative_or(1) == 0).sum())
    return sentence + (f"; no tree is informative for {silent:,}." if silent else ".")
