"""Exact consensus trees of bootstrap, posterior and gene-tree sets.

>>> import io, consensus
>>> text = "((a,b),(c,d),e); ((a,b),c,d,e); ((a,c),b,d,e);"
>>> trees = consensus.read_trees(io.StringIO(text), rooting="rooted")
>>> consensus.frequency_difference(trees).to_newick(support="count")
'((a,b)2,c,d,e);'

The names in ``__all__`` are the public interface. The submodules are not.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from consensus.catalogue.bundle import snakefile as snakefile
from consensus.catalogue.methods import METHOD as _METHOD
from consensus.errors import InputError as InputError
from consensus.errors import InputWarning as InputWarning
from consensus.version import __version__ as __version__

# Each name's module. These load when they are first used, so that the command line can set NumPy's environment.
_HOMES = {"Cluster": "result", "Result": "result", "TreeSet": "api.tree_set", "read_trees": "api.tree_set"}
_HOMES |= {"score_reference": "api.scored", "species_tree": "api.scored"} | dict.fromkeys(_METHOD, "api.methods")

if TYPE_CHECKING:
    from consensus.api.methods import MethodFunction as _MethodFunction
    from consensus.api.methods import majority as majority
    from consensus.api.scored import score_reference as score_reference
    from consensus.api.scored import species_tree as species_tree
    from consensus.api.tree_set import TreeSet as TreeSet
    from consensus.api.tree_set import read_trees as read_trees
    from consensus.result import Cluster as Cluster
    from consensus.result import Result as Result

    # For editors to offer. A method that is not listed has the same type, by `__getattr__`.
    strict: _MethodFunction
    loose: _MethodFunction
    majority_plus: _MethodFunction
    frequency_difference: _MethodFunction
    greedy: _MethodFunction
    mcc: _MethodFunction
    hipstr: _MethodFunction
    ccd0: _MethodFunction
else:
    __all__ = sorted(["InputError", "InputWarning", "snakefile", *_HOMES])


def __getattr__(name: str) -> "_MethodFunction":
    if name not in _HOMES:
        raise AttributeError(f"module 'consensus' has no attribute {name!r}")
    return getattr(import_module(f"consensus.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*globals()["__all__"], "__version__"]
