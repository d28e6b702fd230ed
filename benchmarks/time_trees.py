"""A sample of dated trees with a rate on each branch, as BEAST writes it, to standard output.

The tips stand in a row, with an age between each two neighbours, and the oldest age of any stretch
is the node that divides it. Each tree shakes the ages, so nodes of similar age change places.
"""

import argparse
import sys
from typing import Any

import numpy as np

Array = np.ndarray[Any, Any]


def newick(tip_age: list[float], gap_age: list[float], rates: Array) -> str:
    """The Cartesian tree of the gaps' ages. The stack holds the left children of the nodes that are still open."""
    rate = iter(rates.tolist())
    stack: list[tuple[float, str]] = []
    for tip, (age, gap) in enumerate(zip(tip_age, [*gap_age, np.inf], strict=True), 1):
        text = str(tip)
        while stack and stack[-1][0] < gap:
            top, left = stack.pop()
            text, age = f"({left},{text}[&rate={next(rate):.6g}]:{top - age:.10f})", top
        if gap < np.inf:
            stack.append((gap, f"{text}[&rate={next(rate):.6g}]:{gap - age:.10f}"))
    return text


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trees", type=int)
    parser.add_argument("taxa", type=int)
    parser.add_argument("seed", type=int, nargs="?", default=1, help="every seed samples the same posterior")
    arguments = parser.parse_args()
    n, model, chain = arguments.taxa, np.random.default_rng(0), np.random.default_rng(arguments.seed)
    tip_age = np.append(0, model.uniform(0, 2, n - 1))
    floor, wait = np.maximum(tip_age[1:], tip_age[:-1]), model.gamma(1, 3, n - 1)
    names = [f"t{i}" for i in range(1, n + 1)]
    table = ",\n".join(f"\t\t{i} {name}" for i, name in enumerate(names, 1))
    print(f"#NEXUS\n\nBegin taxa;\n\tDimensions ntax={n};\n\tTaxlabels {' '.join(names)};\nEnd;\n")
    print(f"Begin trees;\n\tTranslate\n{table}\n\t\t;")
    for i in range(arguments.trees):
        gap_age = floor + wait * chain.lognormal(0, 0.35, n - 1)
        tree = newick(tip_age.tolist(), gap_age.tolist(), chain.lognormal(-6, 0.4, 2 * n - 2))
        sys.stdout.write(f"tree STATE_{1000 * i} = [&R] {tree};\n")
    print("End;")


if __name__ == "__main__":
    main()
