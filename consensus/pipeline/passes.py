"""The passes over a set, described once. Threads and workflow jobs both run these descriptions.

weights                   parse each piece, and count its clusters
settled                   Frequency_Difference's forward tree of the frequent clusters
candidates/<algorithm>    a tree that holds every cluster of the algorithm's results
<measure>/<algorithm>     a measure of that tree's clusters; `counts` gives K, Q and R
<measure>                 a measure of the set
"""

from collections.abc import Callable, Iterable
from functools import partial, reduce
from importlib import import_module
from typing import Any, NamedTuple

from consensus.pipeline import nominating, weighing
from consensus.trees.context import Context
from consensus.trees.evidence import SetInfo

Merge = Callable[[Context, Iterable[Any]], Any]


class Pass(NamedTuple):
    part: Callable[[Context, Any], Any] | None  # of one piece; None if the merge has all that it needs
    merge: Merge  # all parts, in order, to the result
    fold: Merge | None = None  # some parts to one, where that saves room


def described(name: str, info: SetInfo) -> Pass:
    """The pass of that name, for this set. A reference of the user's is read, and needs none."""
    match name.split("/"):
        case ["weights"]:
            return Pass(weighing.part, weighing.merge, weighing.fold)
        case ["settled"]:
            return Pass(None, nominating.settled)
        case ["candidates", "majority_plus"]:
            return Pass(nominating.majority_plus, nominating.merge_majority_plus, nominating.merge_majority_plus)
        case ["candidates", "frequency_difference"]:
            return Pass(nominating.frequency_difference, nominating.merge_forward, nominating.merge_forward)
        case ["candidates", "greedy"]:
            return Pass(None, nominating.greedy_tree)
        case ["candidates", "reference"]:
            return _ending_in(nominating.as_estimate, _of_module("algorithms.species_tree.estimate"))
        case ["candidates", builder]:
            return _ending_in(nominating.Nominees, _of_module(f"algorithms.credibility.{builder}"))
        case ["counts", _] if not info.complete:
            return _of_module("measures.restricted")
    return _of_module(f"measures.{name.split('/')[0]}")


def _of_module(name: str) -> Pass:
    module = import_module(f"consensus.{name}")
    if not hasattr(module, "add"):
        return Pass(module.part, module.merge)
    return Pass(module.part, module.merge, lambda context, parts: reduce(partial(module.add, context), parts))


def _ending_in(last: Callable[[Any], Any], inner: Pass) -> Pass:
    return inner._replace(merge=lambda context, parts: last(inner.merge(context, parts)))
