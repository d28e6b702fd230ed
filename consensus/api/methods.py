"""A function for each method, made from its record."""

from collections.abc import Iterable
from typing import Protocol

from consensus.api.calls import warn
from consensus.api.tree_set import READ_OPTIONS, TreeSet, read_trees
from consensus.api.types import Trees
from consensus.catalogue.methods import METHODS, Method
from consensus.catalogue.options import resolve
from consensus.result import Result

Outgroup = str | Iterable[str] | None
DOCSTRING = """The {title} tree. It keeps a clade when {meaning}.

    Parameters
    ----------
    trees
        A ``TreeSet``, or anything that ``read_trees`` takes.{more}
    outgroup
        The taxa on which an unrooted tree is drawn.
    root_on
        "outgroup" or "midpoint" gives an unrooted tree a root with two children.

    Returns
    -------
    Result
        The tree, with the counts of each clade.

    References
    ----------
    {citations}

    Examples
    --------
    >>> import io, consensus
    >>> trees = consensus.read_trees(io.StringIO("((a,b),(c,d)); ((a,b),(c,d));"), rooting="rooted")
    >>> consensus.{name}(trees).to_newick()
    '((a,b)100,(c,d)100);'
    """


class MethodFunction(Protocol):
    def __call__(self, trees: TreeSet | Trees, *, outgroup: Outgroup = None, root_on: str | None = None) -> Result:
        """The method's tree of a set, drawn on ``outgroup``. ``root_on`` is "outgroup" or "midpoint"."""


def majority(
    trees: TreeSet | Trees,
    *,
    threshold: float | str | None = None,
    outgroup: Outgroup = None,
    root_on: str | None = None,
) -> Result:
    """The clusters that more than ``threshold`` (by default, half) of the trees hold."""
    return _consensus("majority", trees, outgroup, root_on, threshold)


def _function(method: Method) -> MethodFunction:
    def plain(trees: TreeSet | Trees, *, outgroup: Outgroup = None, root_on: str | None = None) -> Result:
        return _consensus(method.name, trees, outgroup, root_on)

    function = globals().get(method.name, plain)  # one with options of its own is written out above
    function.__name__ = function.__qualname__ = method.name
    more = "\n    threshold\n        The share of trees to exceed, in place of half." * ("threshold" in method.options)
    texts = {"meaning": method.meaning.format(threshold=50), "citations": "\n\n    ".join(method.citations)}
    function.__doc__ = DOCSTRING.format(**method._asdict() | texts, more=more)
    return function


def _consensus(
    method: str, trees: TreeSet | Trees, outgroup: Outgroup, root_on: str | None, threshold: float | str | None = None
) -> Result:
    names = outgroup if outgroup is None or isinstance(outgroup, str) else list(outgroup)
    trees = trees if isinstance(trees, TreeSet) else read_trees(trees)
    given = {name: trees._run.options[name] for name in READ_OPTIONS}
    options = resolve(given | {"methods": method, "outgroup": names, "root_on": root_on, "threshold": threshold})
    comparison = trees._run.compare("", options)
    warn([warning for warning in comparison.warnings if warning not in trees._warnings], depth=2)
    return Result(comparison, method)


globals().update({method.name: _function(method) for method in METHODS})
