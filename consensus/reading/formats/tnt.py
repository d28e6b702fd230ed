"""The TNT commands around the trees."""

from consensus.reading.formats.dialect import Dialect
from consensus.reading.formats.matrix import xread_rows


class Tnt:
    """Follows a file's commands. The rows of `xread` give names to the numbers from 0."""

    # Unlike NEXUS, it has no blocks, and a tree may stand anywhere.
    block = "trees"
    tree_blocks = 1

    def __init__(self) -> None:
        self.dialect = Dialect(blanks_separate=True)
        self.saw_matrix = False

    def command(self, text: bytes, terminated: bool) -> None:
        if text[:5].lower() == b"xread":
            names = xread_rows(text)
            table = {str(number): name for number, name in enumerate(names)}
            table.update((name, name) for name in names if name in table)
            self.dialect, self.saw_matrix = Dialect(blanks_separate=True, translate=table), True
