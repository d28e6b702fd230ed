"""How a workflow's work is cut into jobs, and what each job asks of a cluster."""

import math
import os
from typing import NamedTuple

# A lone set is cut early, so that it uses the cores. Datasets already run side by side.
LONE_BYTES = 1 << 19
DATASET_BYTES = 1 << 24
# Writing a dataset's files takes about as long as reading this much text, on a slow disk.
OVERHEAD_BYTES = 1 << 20
# A dataset's row of the overview takes as much memory as the arrays of this much text.
ROW_BYTES = 500
# A compressed tree file is rarely less than this many times smaller than its text.
COMPRESSION = 4


def text_bytes(paths: list[str]) -> int:
    """Roughly how much text these files hold. One that does not exist yet counts as empty."""
    return sum(
        os.path.getsize(path) * (COMPRESSION if path.endswith((".gz", ".bz2", ".xz")) else 1)
        for path in paths
        if os.path.isfile(path)
    )


def streamed(size: float) -> float:
    """A job that streams a set holds an index, or as many trees as a chunk."""
    return min(size, DATASET_BYTES) + size / 30


def memory_mb(size: float, attempt: int) -> int:
    """For a job that holds the arrays made from that many bytes. It doubles on each retry.

    >>> memory_mb(0, 1), memory_mb(20e6, 1), memory_mb(20e6, 2)
    (500, 800, 1600)
    """
    return math.ceil(500 + 15 * size / 1e6) * 2 ** (attempt - 1)


def minutes(size: float, attempt: int) -> int:
    """For a job that reads that many bytes. It doubles on each retry."""
    return math.ceil(10 + size / 50e6) * 2 ** (attempt - 1)


def threads(size: float) -> int:
    return min(1 + int(size // DATASET_BYTES), 8)


class Search(NamedTuple):
    """The search for a species tree, which holds all genes at once."""

    trees: int
    taxa: int
    size: float  # of the text, which tells of genes with several leaves of a species

    @property
    def leaves(self) -> float:
        return max(self.trees * self.taxa, self.size / 20)

    @property
    def threads(self) -> int:
        return max(min(self.taxa // 30, 16), 1)

    def memory_mb(self, attempt: int) -> int:
        """
        >>> Search(2000, 1000, 0).memory_mb(1)
        1356
        """
        return math.ceil(500 + 40 * self.threads + (80 * self.leaves + 56 * self.taxa**2) / 1e6) * 2 ** (attempt - 1)

    def minutes(self, attempt: int) -> int:
        """Ten times what one thread usually takes, as hard sets take longer."""
        return math.ceil(10 + (15e-6 * self.leaves + 5e-3 * self.taxa) / 6) * 2 ** (attempt - 1)
