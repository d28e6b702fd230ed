"""The Robinson–Foulds distance between every two trees."""

from collections.abc import Iterable
from typing import Any

from consensus.measures.distances.pairs import Numberer, Pairs
from consensus.trees.context import Context, Piece
from consensus.trees.findings import Findings, Matrix

UNWEIGHTED = "The distances have one row per tree, whatever its weight."


def part(context: Context, piece: Piece) -> dict[str, Any]:
    parsed = piece.parsed
    return {"trees": parsed.trees, "source": parsed.source, "number": parsed.number, "name": parsed.details["names"]}


def merge(context: Context, parts: Iterable[dict[str, Any]]) -> Findings:
    info, numbered = context.info, Numberer(len(context.info.taxa))
    trees, paths, numbers, names = [], [], [], []
    for rows in parts:
        trees += numbered(rows["trees"])
        paths += [info.inputs[source]["path"] for source in rows["source"].tolist()]
        numbers += rows["number"].tolist()
        names += rows["name"]
    matrix = Matrix(distinct_names(paths, numbers, names), Pairs.of(trees))
    return Findings(matrices={"distances.tsv": matrix}, notes=[UNWEIGHTED] if info.weighted else [])


def distinct_names(paths: list[str], numbers: list[int], names: list[str]) -> list[str]:
    """The trees' own names, or their numbers. Where those repeat, the file or the number tells them apart.

    >>> distinct_names(["a", "a"], [1, 2], ["x", ""]), distinct_names(["a", "b"], [1, 1], ["x", "x"])
    (['x', '2'], ['a:x', 'b:x'])
    >>> distinct_names(["a", "a"], [1, 2], ["x", "x"])
    ['x#1', 'x#2']
    """
    names = [name or str(number) for name, number in zip(names, numbers, strict=True)]
    if len(set(names)) < len(names) and len(set(paths)) > 1:
        names = [f"{path}:{name}" for path, name in zip(paths, names, strict=True)]
    if len(set(names)) < len(names):
        names = [f"{name}#{number}" for name, number in zip(names, numbers, strict=True)]
    return names
