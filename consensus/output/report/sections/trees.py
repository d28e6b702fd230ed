"""The section on the input trees: the most discordant ones, and how many hold each taxon."""

import heapq

from consensus.output.report.markup import filled, tag
from consensus.output.report.sections import Section
from consensus.summary.comparison import Comparison
from consensus.trees.findings import Findings

LISTED_TREES = 500


def section(comparison: Comparison, findings: Findings) -> Section:
    table, info = findings.tables["trees.tsv"], comparison.info
    agree, conflict = table["agree"], table["conflict"]
    worst = heapq.nlargest(
        LISTED_TREES, range(len(agree)), lambda i: (conflict[i] / max(agree[i] + conflict[i], 1), conflict[i])
    )
    rows = [{column: values[i] for column, values in table.items()} for i in worst]
    target = comparison.kind.called if comparison.kind else "the most resolved consensus"
    holders = None if info.complete else findings.page["holders"]
    beside = [
        tag("h2", "Trees that hold each taxon"),
        tag("p", "A taxon in few trees is placed on little evidence.", class_="hint"),
        tag("div", id="holders"),
    ]
    markup = filled(
        "trees.html",
        target=target,
        listed=f"These are the worst {len(rows):,}; trees.tsv has all." if len(rows) < len(agree) else "",
        holders=tag("div", beside) if holders else "",
    )
    data = {"rows": rows, "holders": holders, "trees": info.trees}
    data |= {"named": any(row["name"] for row in rows), "files": len(info.inputs) > 1}
    sentences = []
    if (first := rows[0])["conflict"]:
        name = first["name"] or f"number {first['number']:,}" + (f" of {first['file']}" if data["files"] else "")
        sentences.append(
            f"The most discordant tree is {name}, with {first['conflict']:,} of its branches in conflict "
            f"and {first['agree']:,} in agreement."
        )
    return Section(markup, data, sentences)
