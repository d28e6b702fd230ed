"""What a measure gives. The writers show all of it, and know no measure by name."""

from dataclasses import dataclass, field
from typing import Any

from consensus.trees.arrays import Array


@dataclass(frozen=True)
class Findings:
    """Values are per cluster of the measured tree, or per node: the taxa by number, the clusters, the root."""

    columns: dict[str, Array] = field(default_factory=dict)  # per cluster, NaN for none: tables and Python
    supports: dict[str, Array] = field(default_factory=dict)  # per cluster, by the value of the option
    annotations: dict[str, list[Any]] = field(default_factory=dict)  # per node: NEXUS, in place of the columns
    lengths: dict[str, Array] = field(default_factory=dict)  # per node, by the value of the option
    heights: dict[str, Array] = field(default_factory=dict)  # the same
    summary: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, dict[str, list[Any]]] = field(default_factory=dict)  # by file name and column
    page: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
