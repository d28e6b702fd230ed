"""The tab-separated tables, and the table for a terminal."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple, fields

from consensus.algorithms.comparison import Figures, Pair
from consensus.trees.arrays import Array
from consensus.trees.evidence import Evidence, SetInfo
from consensus.writing.rivals import RivalTaxa
from consensus.writing.trees import LENGTH_DIGITS, counts, numbers, quoted

# A larger cluster is named by its first and last taxon as drawn, so the file stays linear in n.
MOST_NAMES = 200


def clusters_table(evidence: Evidence, info: SetInfo, members: Mapping[str, Array], lengths: str) -> str:
    columns = _cluster_columns(evidence, info)
    columns["mean_length"] = numbers(evidence.length, LENGTH_DIGITS) if lengths == "mean" else [""] * len(evidence.tree)
    return _tsv(columns | _member_columns(members))


def reference_table(evidence: Evidence, info: SetInfo, members: Mapping[str, Array]) -> str:
    columns = _cluster_columns(evidence, info)
    rivals = {key: columns.pop(key) for key in ("rival_count", "rival_taxa") if key in columns}
    columns["informative"] = counts(evidence.informative_or(info.total), info)
    return _tsv(columns | rivals | _member_columns(members))


def comparison_table(pairs: Sequence[Pair]) -> str:
    return _tsv({field.name: [str(astuple(pair)[i]) for pair in pairs] for i, field in enumerate(fields(Pair))})


def terminal_table(figures: Mapping[str, Figures]) -> str:
    rows = [("method", "clusters", "resolution", "mean support", "lowest support", "mean RF")]
    rows += [(name, *shown(tree)) for name, tree in figures.items()]  # type: ignore[misc]
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return "".join("  ".join([name.ljust(first), *map(str.rjust, cells, widths)]) + "\n" for name, *cells in rows)


def shown(figures: Figures) -> list[str]:
    """The figures as people read them, with a dash where one is not defined."""
    forms = ("{:,}", "{:.1%}", "{:.1f}%", "{:.1f}%", "{:,.2f}")
    return ["-" if value is None else form.format(value) for form, value in zip(forms, astuple(figures), strict=True)]


def _cluster_columns(evidence: Evidence, info: SetInfo) -> dict[str, list[str]]:
    names, tree = [quoted(name) for name in info.taxa], evidence.tree
    leaves = tree.leaves.tolist()

    def cell(taxa: list[int]) -> str:
        return ",".join(map(names.__getitem__, sorted(taxa)))

    assert evidence.conflict is not None
    columns = {
        "taxa": [
            cell(leaves[start:stop] if stop - start <= MOST_NAMES else [leaves[start], leaves[stop - 1]])
            for start, stop in zip(tree.start.tolist(), tree.stop.tolist(), strict=True)
        ],
        "size": numbers(tree.size, 15),
        "count": counts(evidence.count, info),
        "conflict": counts(evidence.conflict, info),
    }
    if evidence.rival_count is not None:
        rivals = RivalTaxa(evidence, info.rooted)
        columns["rival_count"] = counts(evidence.rival_count, info)
        columns["rival_taxa"] = [
            cell(rivals[i].tolist() if size <= MOST_NAMES else [rivals.first[i], rivals.last[i]])
            for i, size in enumerate(rivals.size)
        ]
    return columns


def _member_columns(members: Mapping[str, Array]) -> dict[str, list[str]]:
    return {method: ["true" if kept else "false" for kept in mask.tolist()] for method, mask in members.items()}


def _tsv(columns: Mapping[str, list[str]]) -> str:
    return "".join("\t".join(row) + "\n" for row in [columns, *zip(*columns.values(), strict=True)])
