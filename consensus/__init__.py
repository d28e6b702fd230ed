"""Exact consensus trees of bootstrap, posterior and gene-tree sets.

>>> import io, consensus
>>> text = "((a,b),(c,d),e); ((a,b),c,d,e); ((a,c),b,d,e);"
>>> trees = consensus.read_trees(io.StringIO(text), rooting="rooted")
>>> consensus.frequency_difference(trees).to_newick(support="count")
'((a,b)2,c,d,e);'

The names in ``__all__`` are the public interface. The submodules are not.
"""

from typing import TYPE_CHECKING, Any

from consensus.catalogue.bundle import snakefile
from consensus.errors import InputError, InputWarning
from consensus.version import __version__ as __version__

if TYPE_CHECKING:
    from consensus.api import (
        TreeSet,
        frequency_difference,
        greedy,
        hipstr,
        loose,
        majority,
        majority_plus,
        mcc,
        read_trees,
        score_reference,
        strict,
    )
    from consensus.result import Cluster, Result

__all__ = [
    "Cluster",
    "InputError",
    "InputWarning",
    "Result",
    "TreeSet",
    "frequency_difference",
    "greedy",
    "hipstr",
    "loose",
    "majority",
    "majority_plus",
    "mcc",
    "read_trees",
    "score_reference",
    "snakefile",
    "strict",
]


def __getattr__(name: str) -> Any:
    # Deferred, so that the command line can set NumPy's environment before it loads.
    if name not in __all__:
        raise AttributeError(f"module 'consensus' has no attribute {name!r}")
    from consensus import api, result

    return getattr(result if name == "Cluster" else api, name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
