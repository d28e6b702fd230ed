"""The section on rogue taxa."""

from consensus.errors import counted
from consensus.output.report.markup import filled
from consensus.output.report.sections import Section
from consensus.summary.comparison import Comparison
from consensus.trees.findings import Findings


def section(comparison: Comparison, findings: Findings) -> Section:
    table, page = findings.tables["rogues.tsv"], findings.page
    number = {name: taxon for taxon, name in enumerate(comparison.info.taxa)}  # a pruned rogue has none
    cuts = zip(table["taxon"], table["gain"], table["support_sum"], strict=True)
    rows = [
        {"cut": cut, "name": name, "taxon": number.get(name), "gain": gain, "sum": total}
        for cut, (name, gain, total) in enumerate(cuts, 1)
    ]
    pruned = comparison.options["rogues"] == "prune"
    outcome = _outcome(page["branches_before"], page["branches_after"], pruned) if rows else "None was found."
    least = f"{comparison.options['rogue_gain']:g}"
    markup = filled("rogues.html", outcome=outcome, support_sum=f"{page['support_sum']:,.2f}", least_gain=least)
    return Section(markup, rows, [])


def _outcome(before: int, after: int, pruned: bool) -> str:
    where = "The trees on this page lack them." if pruned else "They are marked on the tree."
    return f"The majority tree has {counted(before, 'branch', 'branches')} with them, and {after:,} without. {where}"
