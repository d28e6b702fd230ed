"""How a workflow's work is cut into jobs, and what each job asks of a cluster."""

import json
import math
import os
import zipfile

from consensus.errors import unusable

# A lone set is cut early, so that it uses the cores. Datasets already run side by side.
LONE_BYTES = 1 << 19
DATASET_BYTES = 1 << 24
# A chunk job of this size stays below 512 MB.
CHUNK_LEAVES = 2_500_000
CHUNK_BYTES = 1 << 26
# Writing a dataset's files takes about as long as reading this much text, on a slow disk.
OVERHEAD_BYTES = 1 << 20
# A dataset's row of the overview takes as much memory as the arrays of this much text.
ROW_BYTES = 500
# A compressed tree file is rarely less than this many times smaller than its text.
COMPRESSION = 4


def chunk_count(trees: int, leaves: int, size: int) -> int:
    """Up to 8 chunks for the cores' sake, and beyond that as many as memory needs."""
    return math.ceil(max(min(math.sqrt(size / LONE_BYTES), 8), leaves / CHUNK_LEAVES, size / CHUNK_BYTES, 1))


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


def planned_chunks(plan: str) -> int:
    """The number of chunks in a plan, read without loading NumPy into the scheduler."""
    try:
        with zipfile.ZipFile(plan) as archive:
            return int(json.loads(archive.read("chunks")))
    except Exception:  # zipfile alone answers damage with half a dozen kinds
        raise unusable(plan, "is damaged") from None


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
