"""Reading a set once, for any number of methods."""

from functools import cached_property
from typing import Any, Unpack

from consensus.api.calls import checked_threads, warn
from consensus.api.types import ReadOptions, Trees
from consensus.catalogue.options import resolve, unused
from consensus.errors import InputError
from consensus.pipeline.local import LocalRun, start
from consensus.result import set_measures
from consensus.summary.comparison import headline, set_warnings

READ_OPTIONS = tuple(ReadOptions.__annotations__)


class TreeSet:
    """Trees that are read and counted, ready for any method. ``read_trees`` makes one, and ``len`` counts its trees.

    Attributes
    ----------
    taxa, rooted, notes, measures
        See each.

    Examples
    --------
    >>> import io, consensus
    >>> trees = consensus.read_trees(io.StringIO("((a,b),c,d); ((a,c),b,d);"))
    >>> len(trees), trees.taxa, trees.rooted
    (2, ('a', 'b', 'c', 'd'), False)
    """

    def __init__(self, run: LocalRun) -> None:
        self._run = run
        self._findings = run.findings("set", "result")

    def __len__(self) -> int:
        return self._run.info.trees

    def __repr__(self) -> str:
        return f"<TreeSet: {len(self):,} {self._run.info.rooting} trees on {len(self.taxa):,} taxa>"

    @cached_property
    def taxa(self) -> tuple[str, ...]:
        """The names, sorted."""
        return tuple(self._run.info.taxa)

    @property
    def rooted(self) -> bool:
        return self._run.info.rooted

    @property
    def notes(self) -> tuple[str, ...]:
        """What was read, why it is rooted or not, and what was left out or collapsed."""
        found = (note for findings in self._findings.values() for note in findings.notes)
        return (headline(self._run.info), *self._run.info.notes, *found)

    @cached_property
    def measures(self) -> dict[str, Any]:
        """Those of the whole set that were computed, by name.

        ``agreement`` and ``convergence`` are dicts, as in ``summary.json``. ``rogues`` and ``trees`` are a dict per
        row. ``distances`` is a square NumPy array of ``int32``: the Robinson–Foulds distance between every two of the
        trees used, in the order of the input.

        Examples
        --------
        >>> import io, consensus
        >>> text = "((a,b),c,(d,e)); ((a,c),b,(d,e)); (a,b,c,(d,e));"
        >>> trees = consensus.read_trees(io.StringIO(text), measures=["distances", "convergence"])
        >>> trees.measures["distances"]
        array([[0, 2, 1],
               [2, 0, 1],
               [1, 1, 0]], dtype=int32)
        >>> trees.measures["convergence"]
        {'ess': 3.0, 'runs': []}
        """
        return set_measures(self._findings)

    @property
    def _warnings(self) -> list[str]:
        found = (warning for findings in self._findings.values() for warning in findings.warnings)
        return [*set_warnings(self._run.info, self._run.options), *found]


def read_trees(trees: Trees, *, threads: int | None = None, **options: Unpack[ReadOptions]) -> TreeSet:
    """Read a set of trees, and count its clusters.

    Parameters
    ----------
    trees
        A path, a folder, a glob, an open file or a Bio.Phylo tree, or any iterable of those.
    threads
        By default, the cores that the process may use.
    **options
        Those of the config that say how trees are read (``rooting``, ``burnin``, ``min_support`` and so on) and what
        is measured (``support``, ``lengths``, ``measures``, ``rogues`` and so on).

    Returns
    -------
    TreeSet
        For ``frequency_difference`` or any other method.

    Raises
    ------
    InputError
        On bad trees or options.

    Examples
    --------
    >>> import io, consensus
    >>> consensus.read_trees(io.StringIO("((a,d),b,c); ((a,b),c,d); ((a,c),b,d);"), burnin=1)
    <TreeSet: 2 unrooted trees on 4 taxa>
    """
    chosen = resolve(options, READ_OPTIONS)
    if chosen["missing_taxa"] == "keep":
        raise InputError("missing_taxa 'keep' builds no consensus; use score_reference, with or without a reference")
    tree_set = TreeSet(start(trees, chosen, checked_threads(threads), purpose="any method"))
    warn([*unused(options, chosen), *tree_set._warnings], depth=1)
    return tree_set
