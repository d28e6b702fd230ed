"""The Python interface. Options have the names and defaults of the config."""

import os
import warnings
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from consensus.errors import InputError, InputWarning
from consensus.jobs.datasets import name_after
from consensus.options import DEFINITIONS, READING, resolve
from consensus.pipeline.folder import write_folder
from consensus.pipeline.local import LocalRun
from consensus.result import Result
from consensus.writing.results import headline, lay_out
from consensus.writing.trees import Labelled

Outgroup = str | Iterable[str] | None


class TreeSet:
    """Trees that are read and counted, ready for any method. Made by ``read_trees``."""

    def __init__(self, run: LocalRun) -> None:
        self._run = run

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
        return (headline(self._run.info), *self._run.info.notes)


def read_trees(trees: Any, *, threads: int | None = None, **options: Any) -> TreeSet:
    """Read a path, a glob, an open file or a Bio.Phylo tree, or any iterable of those.

    The options are ``rooting``, ``burnin``, ``min_support``, ``min_length``,
    ``missing_taxa``, ``tree_weights`` and ``chunk_size``. ``threads`` defaults to the
    cores that the process may use. Raises ``InputError`` on bad trees or options.
    """
    run = LocalRun(trees, resolve(options, READING), _threads(threads))
    _warn(run.info.warnings)
    return TreeSet(run)


def strict(trees: TreeSet, *, outgroup: Outgroup = None) -> Result:
    """The clusters that every tree holds."""
    return _consensus("strict", trees, outgroup)


def majority(trees: TreeSet, *, threshold: float | None = None, outgroup: Outgroup = None) -> Result:
    """The clusters that more than ``threshold`` (by default, half) of the trees hold."""
    return _consensus("majority", trees, outgroup, threshold)


def loose(trees: TreeSet, *, outgroup: Outgroup = None) -> Result:
    """The clusters that some tree holds and no tree contradicts."""
    return _consensus("loose", trees, outgroup)


def majority_plus(trees: TreeSet, *, outgroup: Outgroup = None) -> Result:
    """The clusters that more trees hold than contradict (Jansson, Shen and Sung 2013).

    On fully binary trees this equals ``majority``.

    >>> import io
    >>> trees = read_trees(io.StringIO("((a,b),c,d); (a,b,c,d); (a,b,c,d);"), rooting="rooted")
    >>> majority_plus(trees).to_newick(), majority(trees).to_newick()
    ('((a,b)33.3333,c,d);', '(a,b,c,d);')
    """
    return _consensus("majority_plus", trees, outgroup)


def frequency_difference(trees: TreeSet, *, outgroup: Outgroup = None) -> Result:
    """The clusters that are more frequent than each cluster in conflict with them (Jansson, Shen and Sung 2013)."""
    return _consensus("frequency_difference", trees, outgroup)


def greedy(trees: TreeSet, *, outgroup: Outgroup = None) -> Result:
    """Each cluster, from the most frequent down, that fits those kept before it."""
    return _consensus("greedy", trees, outgroup)


def score_reference(
    trees: Any,
    reference: Any,
    output: str | os.PathLike[str] | None = None,
    *,
    threads: int | None = None,
    **options: Any,
) -> Result:
    """Label the branches of one tree with their support in a set.

    ``trees`` and ``reference`` are anything that ``read_trees`` takes. With
    ``missing_taxa="keep"``, a tree may hold any subset of the reference's taxa. With
    ``output``, the files of ``phylo-consensus support`` are written to that folder.

    >>> import io
    >>> genes, species = io.StringIO("((a,b),c,d); ((a,b),c); (a,c,d);"), io.StringIO("(((a,b),c),d);")
    >>> score_reference(genes, species, rooting="rooted", missing_taxa="keep").to_newick()
    '(((a,b)100,c)0,d);'
    """
    path = reference if isinstance(reference, str | os.PathLike) else "(not a file)"
    chosen = resolve(options | {"reference": path}, DEFINITIONS.keys() - {"trees"})
    run = LocalRun(trees, chosen, _threads(threads), reference=reference, checksums=output is not None)
    assert run.reference is not None
    if output is None:
        _warn(run.info.warnings + run.reference.warnings)
    else:
        _warn(write_folder(run, name_after(run.info.inputs[0]["path"]), chosen, os.fspath(output)).warnings)
    return Result(
        "reference", Labelled.reference(run.reference, run.evidence("reference"), run.info), chosen["support"]
    )


def _consensus(method: str, trees: TreeSet, outgroup: Outgroup, threshold: float | None = None) -> Result:
    names = outgroup if outgroup is None or isinstance(outgroup, str) else list(outgroup)
    options = resolve({"outgroup": names, "threshold": threshold})
    run = (trees if isinstance(trees, TreeSet) else read_trees(trees))._run
    evidence, problems = lay_out(run.consensus(method, options["threshold"]), run.info, options["outgroup"], method)
    _warn(problems, depth=4)
    return Result(method, Labelled.consensus(evidence, run.info), options["support"])


def _threads(threads: int | None) -> int | None:
    if threads is not None and (not isinstance(threads, int) or threads < 1):
        raise InputError(f"threads must be a whole number of at least 1, not {threads!r}")
    return threads


def _warn(messages: list[str], depth: int = 3) -> None:
    for message in messages:
        warnings.warn(message, InputWarning, stacklevel=depth)
