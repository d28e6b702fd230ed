"""A measure's square table, which can be far too large to hold as one text."""

from collections.abc import Iterator

from consensus.output.text._matrices import lines
from consensus.output.text.tables import cell
from consensus.trees.findings import Matrix

ROWS = 128


def matrix_table(matrix: Matrix) -> Iterator[bytes]:
    """The header, then a few lines at a time."""
    names = [cell(name).encode("utf-8", "backslashreplace") for name in matrix.names]
    yield b"\t".join([b"tree", *names]) + b"\n"
    for first in range(0, len(names), ROWS):
        yield lines(names[first : first + ROWS], matrix.cells.rows(first, first + ROWS))
