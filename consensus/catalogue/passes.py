"""The passes over a set, and what each one needs. Both schedulers, and the rules' inputs, follow this.

weights                   parse each piece, and count its clusters
frequent                  Frequency_Difference's forward tree of the frequent clusters
candidates/<algorithm>    a tree that holds every cluster of the algorithm's results, or a scored tree
counts/<algorithm>        K, Q and R of that tree's clusters
<measure>/<algorithm>     another measure of them
<measure>                 a measure of the set

A pass's module has ``merge(context, parts)`` and, if it looks at pieces, ``part(context, piece)``. It may have
``add(context, a, b)`` or ``fold(context, parts)`` to make one part of several, and ``shortcut(context, each)``, which
may give the result sooner where one process has the whole set.
"""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from consensus.catalogue import measures
from consensus.catalogue.methods import METHOD, NESTING, SCORED_TREE
from consensus.catalogue.schema import Options, is_complete, scored

MAIN_TREE = "the scored tree, else the most resolved consensus"
# The options that decide which trees a run makes.
CHOOSING = ("methods", "threshold", "reference", "species_tree")


class Pass(NamedTuple):
    name: str
    module: str | None  # under `consensus`. The user's reference is read, and needs none
    needs: tuple[str, ...] = ("weights",)
    tree: str | None = None  # the pass that gives `context.tree`, or MAIN_TREE
    trees: Literal["all", "not binary", "none"] = "all"  # the parsed trees that it looks at
    reads: tuple[str, ...] = ()  # what it needs of the reader, beyond their clusters
    options: tuple[str, ...] = ()  # those that it may read, beside the reading ones


def described(name: str, options: Options) -> Pass:
    kind, _, algorithm = name.partition("/")
    if name == "weights":
        return Pass(name, "pipeline.passes.weights", ())
    if name == "frequent":
        return Pass(name, "pipeline.passes.frequent", trees="none")
    if kind == "candidates":
        return _of_candidates(name, algorithm)
    tree = f"candidates/{algorithm}"
    if kind == "counts" and is_complete(options):
        return Pass(name, "measures.counts", ("weights", tree), tree, "not binary")
    if kind == "counts":
        return Pass(name, "measures.restricted", ("weights", tree), tree)
    measure = measures.MEASURE[kind]
    trees: Literal["all", "none"] = "all" if measure.trees or not is_complete(options) else "none"
    own = Pass(name, f"measures.{kind}", trees=trees, reads=measure.reads, options=("measures", *measure.options))
    if algorithm:
        return own._replace(needs=("weights", tree), tree=tree)
    if measure.of == "result":
        counted = (f"{step}/{each}" for each in algorithms(options) for step in ("candidates", "counts"))
        return own._replace(needs=("weights", *counted), tree=MAIN_TREE, options=(*own.options, *CHOOSING))
    return own


def _of_candidates(name: str, algorithm: str) -> Pass:
    if tree := SCORED_TREE.get(algorithm):
        start = (f"candidates/{tree.starts_from}",) if tree.starts_from else ()
        if tree.module is None:
            return Pass(name, None, (), trees="none")
        return Pass(name, tree.module, ("weights", *start), next(iter(start), None), reads=("copies",))
    method = METHOD[algorithm]
    return Pass(name, method.module, method.follows, next(iter(method.follows[1:]), None), method.trees)


def algorithm_of(method: str, options: Options, one_process: bool = False) -> str:
    """Beside a user's reference the methods are only for comparison, and one process takes them all from greedy."""
    return (
        "greedy" if one_process and options["reference"] is not None and method in NESTING else METHOD[method].algorithm
    )


def algorithms(options: Options) -> list[str]:
    """Those whose trees a run measures. The scored tree counts as one."""
    tree = scored(options)
    return [*dict.fromkeys(METHOD[method].algorithm for method in options["methods"]), *([tree.name] if tree else [])]


def of_tree(options: Options, algorithm: str, extras: bool = True) -> list[str]:
    """The passes that measure an algorithm's tree."""
    kinds = ("clusters", "reference") if algorithm in SCORED_TREE else ("clusters",)
    names = ["counts", *(measure.name for measure in measures.chosen(options, *kinds, extras=extras))]
    return [f"{name}/{algorithm}" for name in names]


def planned(options: Options, extras: bool = True) -> list[Pass]:
    """Every pass of a run."""
    last = [name for algorithm in algorithms(options) for name in of_tree(options, algorithm, extras)]
    names = last + [measure.name for measure in measures.chosen(options, "set", "result", extras=extras)]
    for name in names:
        names += [need for need in described(name, options).needs if need not in names]
    return [described(name, options) for name in names]


def reads(passes: Iterable[Pass]) -> list[str]:
    return sorted({detail for one in passes for detail in one.reads})
