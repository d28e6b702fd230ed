"""The trees, tables and summary of a dataset's folder, as texts."""

import json

from consensus.output.text import tables
from consensus.output.text.nexus import nexus
from consensus.output.text.trees import newick
from consensus.summary.comparison import Comparison


def result_text(comparison: Comparison, file: str) -> str:
    support = comparison.options["support"]
    match file.split("."):
        case ["summary", "json"]:
            return json.dumps(comparison.summary, indent=2, ensure_ascii=False) + "\n"
        case ["clusters", "tsv"]:
            return tables.clusters_table(comparison)
        case ["comparison", "tsv"]:
            return tables.comparison_table(comparison.pairs)
        case [comparison.stem, "tsv"]:
            return tables.reference_table(comparison.labelled[comparison.stem])
        case [tree, "collapsed", "nwk"]:
            return newick(comparison.labelled[tree].collapsed(), support) + "\n"
        case [tree, "nwk"]:
            return newick(comparison.labelled[tree], support) + "\n"
        case [tree, "nex"]:
            return nexus(comparison.labelled[tree], tree, support)
    return tables.measure_table(
        next(found.tables[file] for found in comparison.of_run.values() if file in found.tables)
    )
