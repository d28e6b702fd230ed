"""What the Python interface returns."""

import math
import os
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, Unpack

from consensus.catalogue.measures import COLUMN
from consensus.catalogue.products import FIGURES
from consensus.catalogue.schema import INPUTS, of_stage
from consensus.catalogue.values import check_keys, checked, with_aliases
from consensus.errors import InputError, InputWarning, warn
from consensus.output.figures.options import DrawOptions
from consensus.output.files import write_all
from consensus.output.folder import inputs_of
from consensus.output.text.nexus import nexus
from consensus.output.text.trees import newick
from consensus.summary.clades import OtherClades
from consensus.summary.comparison import Comparison
from consensus.summary.labelled import Labelled
from consensus.summary.rivals import RivalTaxa
from consensus.summary.tips import Tips, read_tips
from consensus.trees.arrays import Array
from consensus.trees.findings import Findings

MOST_TAXA_SHOWN = 1000  # in a notebook, unasked


@dataclass(frozen=True, eq=False)
class Cluster:
    """One inner branch. Counts are numbers of trees, or sums of their weights.

    Each further column of the tables, such as ``certainty``, is an attribute too where it was measured.

    Attributes
    ----------
    taxa, size
        The taxa below the branch, and their number.
    count, conflict, informative
        The trees that hold it (K), that contradict it (Q), and that have the taxa to do either.
    rival_taxa, rival_count
        The most frequent cluster in conflict with it, and that cluster's count (R).
    mean_length
        Over the trees that hold it.

    Examples
    --------
    >>> import io, consensus
    >>> trees = consensus.read_trees(io.StringIO("((a,b),c); ((a,b),c); ((a,c),b);"), rooting="rooted")
    >>> (cluster,) = consensus.majority(trees).clusters
    >>> cluster.taxa, cluster.count, cluster.rival_taxa, cluster.rival_count
    (('a', 'b'), 2, ('a', 'c'), 1)
    """

    size: int
    count: float
    conflict: float
    informative: float
    rival_count: float | None  # None where trees may lack taxa
    mean_length: float | None
    _leaves: Array = field(repr=False)
    _rival_leaves: Callable[[], Array] | None = field(repr=False)
    _names: Callable[[int], str] = field(repr=False)
    _measured: Mapping[str, Any] = field(repr=False)  # a value, or for a clade the way to its taxa

    # The names are listed on demand: all of them together can be quadratic in the taxa.
    @property
    def taxa(self) -> tuple[str, ...]:
        """The taxa below the branch as the tree is drawn, sorted."""
        return self._named(self._leaves)

    @property
    def rival_taxa(self) -> tuple[str, ...]:
        """The most frequent cluster in conflict with this one; empty if there is none."""
        return () if self._rival_leaves is None else self._named(self._rival_leaves())

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._measured:
            raise AttributeError(f"a Cluster has no {name!r}; if it is a measure's column, ask for it with measures=")
        value = self._measured[name]
        return self._named(value()) if callable(value) else value

    def _named(self, taxa: Array) -> tuple[str, ...]:
        return tuple(map(self._names, sorted(taxa.tolist())))

    def __repr__(self) -> str:
        taxa = f"taxa={self.taxa}" if self.size <= 10 else f"size={self.size}"
        return f"Cluster({taxa}, count={self.count}, conflict={self.conflict}, rival_count={self.rival_count})"


class Result:
    """A consensus tree, a scored reference or a species tree, as the methods' functions return it.

    Each way of writing or drawing it takes ``support`` and ``lengths``, which default to those it was read with.

    Attributes
    ----------
    method
        The method's name, "reference" or "species".
    clusters, notes, measures
        See each.

    Examples
    --------
    >>> import io, consensus
    >>> trees = consensus.read_trees(io.StringIO("((a,b),c,d); (a,b,c,d); (a,b,c,d);"), rooting="rooted")
    >>> consensus.majority_plus(trees).to_newick(support="count"), consensus.majority(trees).to_newick()
    ('((a,b)1,c,d);', '(a,b,c,d);')
    """

    def __init__(self, comparison: Comparison, method: str) -> None:
        self.method = method
        self._comparison, self._labelled = comparison, comparison.labelled[method]

    def __repr__(self) -> str:
        name = f"estimated {self.method}" if self._labelled.estimated_by else self.method
        return f"<Result: {name}, {len(self._labelled.evidence.tree):,} clusters>"

    @cached_property
    def clusters(self) -> tuple[Cluster, ...]:
        """The inner branches, in the order in which their brackets close."""
        evidence, info = self._labelled.branches(), self._labelled.info
        tree, rivals = evidence.tree, None if evidence.rivals is None else RivalTaxa(evidence, info.rooted)
        figures = (evidence.count, evidence.conflict, evidence.informative_or(info.total), evidence.rival_count)
        columns: list[list[Any]] = [[None] * len(tree) if x is None else info.unscaled(x).tolist() for x in figures]
        measured: dict[str, list[Any]] = {}
        for name, values in evidence.found("columns").items():
            measured[name] = _or_none(values, bool if name in COLUMN and COLUMN[name].mark else None)
        for name, clades in evidence.found("clades").items():
            others = OtherClades(clades, tree, info.rooted)
            measured[name] = [partial(others.__getitem__, i) for i in range(len(tree))]
        rows = zip(tree.start.tolist(), tree.stop.tolist(), *columns, _or_none(evidence.length), strict=True)
        return tuple(
            Cluster(
                stop - start,
                count,
                conflict,
                informative,
                rival_count,
                length,
                tree.leaves[start:stop],
                partial(rivals.__getitem__, i) if rivals else None,
                info.taxa.__getitem__,
                {name: values[i] for name, values in measured.items()},
            )
            for i, (start, stop, count, conflict, informative, rival_count, length) in enumerate(rows)
        )

    @property
    def notes(self) -> tuple[str, ...]:
        """What the run has to say about the set and this tree."""
        return tuple(self._comparison.notes)

    @cached_property
    def measures(self) -> dict[str, Any]:
        """The measures of the whole set, as ``TreeSet.measures``, and those of this tree, such as ``quartets``."""
        return set_measures({**self._comparison.findings, **self._labelled.evidence.findings})

    def to_newick(self, *, support: str | None = None, lengths: str | None = None) -> str:
        """The tree on one line, with the support as each clade's label."""
        return newick(*self._with(support, lengths))

    def to_nexus(self, *, support: str | None = None, lengths: str | None = None) -> str:
        """The tree with every value as a FigTree annotation."""
        labelled, support = self._with(support, lengths)
        return nexus(labelled, self.method, support)

    def to_phyloxml(self, *, support: str | None = None, lengths: str | None = None) -> str:
        """A phyloXML document."""
        return self._xml("phyloxml", support, lengths)

    def to_nexml(self, *, support: str | None = None, lengths: str | None = None) -> str:
        """A NeXML document."""
        return self._xml("nexml", support, lengths)

    def to_biopython(self, *, support: str | None = None, lengths: str | None = None) -> Any:
        """A ``Bio.Phylo`` tree, with the support as each clade's ``confidence``."""
        from consensus.output.text.biophylo import to_biopython

        labelled, support = self._with(support, lengths)
        return to_biopython(labelled, self.method, support)

    def draw(
        self,
        target: Any = None,
        *,
        support: str | None = None,
        lengths: str | None = None,
        **options: Unpack[DrawOptions],
    ) -> Any:
        """Draw the tree.

        Parameters
        ----------
        target
            A path that ends in .svg, .pdf or .png, or matplotlib axes. Without it, a new pyplot figure is made, which
            ``plt.show()`` shows.
        style, layout, figure_width, taxon_table, colour_by, hide_support_below
            As in a config. Axes have their own width.

        Returns
        -------
        The axes, or None for a path.

        Examples
        --------
        >>> import io, consensus
        >>> from matplotlib.figure import Figure
        >>> result = consensus.majority(consensus.read_trees(io.StringIO("(Mus_musculus,Homo_sapiens,Bos_taurus);")))
        >>> [text.get_text() for text in result.draw(Figure().subplots(), style="paper").texts]
        ['Bos taurus', 'Homo sapiens', 'Mus musculus']
        """
        from consensus.output.figures.tree import draw, figure_bytes

        labelled, support, tips = self._to_draw(support, lengths, options)
        if not isinstance(target, str | os.PathLike):
            if target is not None and options.get("figure_width") is not None:
                warn("The option figure_width is not used: the tree fits the axes that are given.")
            return draw(labelled, support, tips, target)
        path = os.fsdecode(target)
        ending = path.rpartition(".")[2].lower()
        if ending not in FIGURES:
            raise InputError(f"{path}: a figure's name must end in .svg, .pdf or .png")
        inputs = [*inputs_of(self._comparison), *filter(None, map(labelled.options.get, INPUTS))]
        write_all({path: figure_bytes(labelled, support, tips, ending)}, inputs)
        return None

    def _repr_svg_(self) -> str | None:
        """How a notebook shows it. A large tree would stall the page, and shows only its ``repr``."""
        if len(self._labelled.info.taxa) > MOST_TAXA_SHOWN:
            return None
        from consensus.output.figures.tree import figure_bytes

        svg = figure_bytes(*self._to_draw(None, None, {}), "svg").decode()
        return svg[svg.index("<svg ") :]

    def _to_draw(
        self, support: str | None, lengths: str | None, given: Mapping[str, Any]
    ) -> tuple[Labelled, str, Tips]:
        check_keys(given := with_aliases(given), of_stage("drawing"))
        labelled, support = self._with(support, lengths)
        options = labelled.options | {name: checked(name, value) for name, value in given.items() if value is not None}
        return (
            replace(labelled, options=options),
            support,
            read_tips(options, labelled.info.taxa, self._comparison.paths),
        )

    def _xml(self, form: str, support: str | None, lengths: str | None) -> str:
        from consensus.output.text.biophylo import to_xml

        labelled, support = self._with(support, lengths)
        return to_xml(labelled, self.method, support, form)

    def _with(self, support: str | None, lengths: str | None) -> tuple[Labelled, str]:
        comparison, labelled = self._comparison, self._labelled
        if lengths is not None:
            labelled, problems = comparison.finished(self.method, checked("lengths", lengths))
            for problem in (problem for problem in problems if problem not in comparison.tree_warnings):
                warnings.warn(problem, InputWarning, stacklevel=3)
        return labelled, checked("support", support or comparison.options["support"])


def set_measures(findings: Mapping[str, Findings]) -> dict[str, Any]:
    """By name, a measure's table as a dict per row, its matrix as an array, or else its entry in the summary."""
    measures: dict[str, Any] = {}
    for name, found in findings.items():
        measures |= found.summary
        for table in found.tables.values():
            measures[name] = [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]
        for matrix in found.matrices.values():
            measures[name] = matrix.cells.rows(0, len(matrix.names))
    return measures


def _or_none(values: Array, kind: type | None = None) -> list[Any]:
    return [None if math.isnan(value) else kind(value) if kind else value for value in values.tolist()]
