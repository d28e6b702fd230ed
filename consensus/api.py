"""The Python interface. Options have the names and defaults of the config."""

import os
import warnings
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from consensus.catalogue.options import DEFINITIONS, READING, resolve
from consensus.catalogue.products import name_after
from consensus.errors import InputError, InputWarning
from consensus.output.folder import write_folder
from consensus.pipeline.local import LocalRun, start
from consensus.result import Result, set_measures
from consensus.summary.comparison import headline, set_warnings

# These decide what is kept of each tree, so they are given where the trees are read.
MEASURING = ("lengths", "support", "measures", "rogues", "rogue_gain", "discrete")
Outgroup = str | Iterable[str] | None


class TreeSet:
    """Trees that are read and counted, ready for any method. Made by ``read_trees``."""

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
        """Those of the whole set that were computed: ``agreement`` as a dict, ``rogues`` and ``trees`` as rows."""
        return set_measures(self._findings)

    @property
    def _warnings(self) -> list[str]:
        found = (warning for findings in self._findings.values() for warning in findings.warnings)
        return [*set_warnings(self._run.info, self._run.options), *found]


def read_trees(trees: Any, *, threads: int | None = None, **options: Any) -> TreeSet:
    """Read a path, a glob, an open file or a Bio.Phylo tree, or any iterable of those.

    The options are those of the config that say how trees are read (``rooting``, ``burnin``,
    ``min_support`` and so on), and what is measured: ``lengths``, ``support``, ``measures``,
    ``rogues`` and ``rogue_gain``. ``threads`` defaults to the cores that the process may use.
    Raises ``InputError`` on bad trees or options.
    """
    chosen = resolve(options, (*READING, *MEASURING))
    if chosen["missing_taxa"] == "keep":
        raise InputError("missing_taxa 'keep' builds no consensus; use score_reference, with or without a reference")
    tree_set = TreeSet(start(trees, chosen, _threads(threads), any_method=True))
    _warn(tree_set._warnings)
    return tree_set


def strict(trees: TreeSet, *, outgroup: Outgroup = None, root_on: str | None = None) -> Result:
    """The clusters that every tree holds."""
    return _consensus("strict", trees, outgroup, root_on)


def majority(
    trees: TreeSet, *, threshold: float | None = None, outgroup: Outgroup = None, root_on: str | None = None
) -> Result:
    """The clusters that more than ``threshold`` (by default, half) of the trees hold."""
    return _consensus("majority", trees, outgroup, root_on, threshold)


def loose(trees: TreeSet, *, outgroup: Outgroup = None, root_on: str | None = None) -> Result:
    """The clusters that some tree holds and no tree contradicts."""
    return _consensus("loose", trees, outgroup, root_on)


def majority_plus(trees: TreeSet, *, outgroup: Outgroup = None, root_on: str | None = None) -> Result:
    """The clusters that more trees hold than contradict (Jansson, Shen and Sung 2013).

    On fully binary trees this equals ``majority``.

    >>> import io
    >>> trees = read_trees(io.StringIO("((a,b),c,d); (a,b,c,d); (a,b,c,d);"), rooting="rooted")
    >>> majority_plus(trees).to_newick(), majority(trees).to_newick()
    ('((a,b)33.3333,c,d);', '(a,b,c,d);')
    """
    return _consensus("majority_plus", trees, outgroup, root_on)


def frequency_difference(trees: TreeSet, *, outgroup: Outgroup = None, root_on: str | None = None) -> Result:
    """The clusters that are more frequent than each cluster in conflict with them (Jansson, Shen and Sung 2013)."""
    return _consensus("frequency_difference", trees, outgroup, root_on)


def greedy(trees: TreeSet, *, outgroup: Outgroup = None, root_on: str | None = None) -> Result:
    """Each cluster, from the most frequent down, that fits those kept before it."""
    return _consensus("greedy", trees, outgroup, root_on)


def mcc(trees: TreeSet, *, outgroup: Outgroup = None, root_on: str | None = None) -> Result:
    """The input tree with the highest product of clade frequencies."""
    return _consensus("mcc", trees, outgroup, root_on)


def hipstr(trees: TreeSet, *, outgroup: Outgroup = None, root_on: str | None = None) -> Result:
    """The highest such product among trees whose clades divide as in some input tree (Baele and others 2025)."""
    return _consensus("hipstr", trees, outgroup, root_on)


def score_reference(
    trees: Any,
    reference: Any = None,
    output: str | os.PathLike[str] | None = None,
    *,
    threads: int | None = None,
    **options: Any,
) -> Result:
    """Label the branches of one tree with their support in a set.

    ``trees`` and ``reference`` are anything that ``read_trees`` takes. With
    ``missing_taxa="keep"``, a tree may hold any subset of the reference's taxa, and
    without a reference one is estimated from the trees. With ``output``,
    the files of ``phylo-consensus support`` are written to that folder.

    >>> import io
    >>> genes, species = io.StringIO("((a,b),c,d); ((a,b),c); (a,c,d);"), io.StringIO("(((a,b),c),d);")
    >>> score_reference(genes, species, rooting="rooted", missing_taxa="keep").to_newick()
    '(((a,b)100,c)0,d);'
    """
    path = reference if reference is None or isinstance(reference, str | os.PathLike) else "(not a file)"
    chosen = resolve(options | {"reference": path}, DEFINITIONS.keys() - {"trees"})
    if reference is None and chosen["missing_taxa"] != "keep":
        raise InputError("give a reference, or missing_taxa='keep' to estimate one")
    if output is None and chosen["figures"]:
        chosen["unused"].append("The option figures is not used without an output folder; Result.draw makes one.")
    if output is None and options.get("methods") is not None and chosen["methods"]:
        chosen["unused"].append("The option methods is not used without an output folder.")
    if output is None:
        chosen["methods"] = []
    run = start(trees, chosen, _threads(threads), reference=reference, checksums=output is not None)
    comparison = run.compare(name_after(run.info.inputs[0]["path"]), chosen)
    if output is not None:
        write_folder(comparison, os.fspath(output))
    _warn(comparison.warnings)
    return Result(comparison, "reference")


def _consensus(
    method: str, trees: TreeSet, outgroup: Outgroup, root_on: str | None, threshold: float | None = None
) -> Result:
    names = outgroup if outgroup is None or isinstance(outgroup, str) else list(outgroup)
    trees = trees if isinstance(trees, TreeSet) else read_trees(trees)
    given = {name: trees._run.options[name] for name in (*READING, *MEASURING)}
    options = resolve(given | {"methods": method, "outgroup": names, "root_on": root_on, "threshold": threshold})
    comparison = trees._run.compare("", options)
    _warn([warning for warning in comparison.warnings if warning not in trees._warnings], depth=4)
    return Result(comparison, method)


def _threads(threads: int | None) -> int | None:
    if threads is not None and (not isinstance(threads, int) or threads < 1):
        raise InputError(f"threads must be a whole number of at least 1, not {threads!r}")
    return threads


def _warn(messages: list[str], depth: int = 3) -> None:
    for message in messages:
        warnings.warn(message, InputWarning, stacklevel=depth)
