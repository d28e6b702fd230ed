"""What measures may ask of the reader, beyond each tree's clusters.

lengths    `length` per cluster and `leaf_length` per leaf; NaN for none.
depths     `depth` and `leaf_depth`, in a rooted set: the distance from the root, collapsed
           edges included; NaN below an edge without a length. `root_height`: how far each
           root lies above the youngest tip as written; NaN where no leaf can have been cut.
comments   `text`, and in it `span`, `leaf_span` and `root_span`: what follows each node's
           name or closing bracket. Of joined edges, it is the lowest node's. The sum of
           `two_child_roots` is the number of trees that were written with such a root.
supports   `support` per cluster; NaN for none.
copies     `copies`: a Forest with every leaf of each tree, in which taxa repeat. It is absent
           if none does. An unrooted tree hangs from one leaf of its first taxon.
names      `names`: each tree's own name, or "".
"""

from typing import Any

import numpy as np

from consensus.reading.files.sources import Source
from consensus.reading.taxa.labels import decoded, unquoted
from consensus.trees.arrays import Array, Forest


class Gathered:
    """The details of one stretch of text after another."""

    def __init__(self, reads: frozenset[str]) -> None:
        self._reads = reads
        self._arrays: dict[str, list[Array]] = {}
        self._names: list[str] = []
        self._text_size = 0

    def add(
        self, arrays: dict[str, Array], tally: dict[str, Any], source: Source, records: Array, block: bytes
    ) -> None:
        if "comments" in self._reads:
            for key in ("span", "leaf_span", "root_span"):
                arrays[key] += self._text_size
            arrays["text"] = np.frombuffer(block, np.uint8)
            arrays["two_child_roots"] = np.array([tally["two_child_roots"]])
            self._text_size += len(block)
        if "names" in self._reads:
            self._names += tree_names(source, records, block)
        for key, array in arrays.items():
            self._arrays.setdefault(key, []).append(array)

    def of(self, trees: Forest, leaf_length: Array | None, length: Array | None) -> dict[str, Any]:
        details: dict[str, Any] = {
            key: parts[0] if len(parts) == 1 else np.concatenate(parts) for key, parts in self._arrays.items()
        }
        if "lengths" in self._reads:
            details["length"] = np.full(len(trees.start), np.nan) if length is None else length
            details["leaf_length"] = np.full(len(trees.leaves), np.nan) if leaf_length is None else leaf_length
        if "names" in self._reads:
            details["names"] = self._names
        return details


def tree_names(source: Source, records: Array, block: bytes = b"") -> list[str]:
    """The names of these trees. ``block`` begins with the first tree, so it lacks that one's name."""
    base, sizes = int(records["begin"][0]), records["name_size"].tolist()
    begins = (records["begin"] - records["name_before"] - base).tolist()
    texts = [block[begin : begin + size] for begin, size in zip(begins, sizes, strict=True)]
    texts[0] = source.read(base + begins[0], base + begins[0] + sizes[0])
    return [" ".join(unquoted(decoded(text).removeprefix("\ufeff")).split()) for text in texts]
