"""The section on whether there are enough trees: close calls, traces and the map."""

from consensus.catalogue.methods import TITLES, featured
from consensus.errors import counted
from consensus.output.report.markup import filled, numeric, table, text_tag
from consensus.output.report.sections import Section
from consensus.summary.comparison import Comparison
from consensus.trees.findings import Findings


def section(comparison: Comparison, findings: Findings) -> Section:
    info, page = comparison.info, findings.page
    titles = {key: TITLES[comparison.name_of(key)] for key in comparison.labelled}
    clades = {key: comparison.scores[key].clusters for key in titles}
    close = {key: comparison.tree_summary(key)["close_calls"] for key in titles}
    rows = [[text_tag("th", titles[name]), numeric([f"{clades[name]:,}", f"{close[name]:,}"])] for name in close]
    mapped = len(page["trees"])
    markup = filled(
        "convergence.html",
        close_calls=table([text_tag("th", "tree"), numeric(["clades", "close calls"], "th")], rows, id="close-calls"),
        trace_title="Along each run" if findings.summary["convergence"]["runs"] else "Along each file",
        consensus=titles[page["consensus"]],
        untraced=f"Not shown: {counted(page['untraced'], 'more file')}." if page["untraced"] else "",
        mapped=counted(mapped, "tree") + (f", taken evenly from the {info.trees:,}" if mapped < info.trees else ""),
    )
    data = {
        "files": [source["path"] for source in info.inputs],
        "results": [[titles[name], spot] for name, spot in page["results"].items()],
        **{key: page[key] for key in ("traces", "trees", "shares")},
    }
    main = featured(close)
    verdict = counted(close[main], "is a close call", "are close calls") if close[main] else "none is a close call"
    sentence = f"Of the {counted(clades[main], 'clade')} of the {titles[main].removesuffix(' tree')} tree, {verdict}."
    return Section(markup, data, [sentence] if clades[main] else [])
