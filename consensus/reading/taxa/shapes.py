"""Which characters a taxon_pattern cannot tell apart, and where it cuts a label of a given shape."""

import re
from itertools import groupby

from consensus.reading.checks.decimal_commas import may_hold_a_fraction
from consensus.reading.taxa._cutter import Cutter
from consensus.reading.taxa.naming import Naming
from consensus.reading.taxa.renaming import Renaming, in_one_form

# A back-reference compares characters, and a code names one that the pattern's text does not show.
_OPAQUE = re.compile(r"\\[0-9xuUN]|\(\?P=|[^\x00-\x7f]")
_ALWAYS_APART = "'\"\\ eE+-_"  # for quotes, and for numbers


def cutter_for(naming: Naming, taxa: int) -> Cutter | None:
    """None where a label's taxon depends on more than its shape and the cut."""
    renaming = naming.rename
    if not isinstance(renaming, Renaming) or not renaming.pattern or renaming.table or naming.dialect.translate:
        return None
    pattern = renaming.pattern.pattern
    return None if _OPAQUE.search(pattern) else Cutter(ShapedPattern(renaming, naming, alike(pattern)), taxa)


class ShapedPattern:
    """What a Cutter asks of Python."""

    def __init__(self, renaming: Renaming, naming: Naming, like: bytes) -> None:
        self._renaming, self._naming, self.like = renaming, naming, like

    def cut(self, shape: bytes) -> tuple[int, int] | None:
        """The offset and size of the taxon, in bytes. None for a label that needs a closer look."""
        quotes = int(shape[:1] in b"'\"")
        inside = shape[quotes : len(shape) - quotes]
        if not inside or (quotes and shape[:1] in inside) or may_hold_a_fraction([shape]):
            return None
        name = inside.decode(errors="replace")
        if not name.isprintable() or "\ufffd" in name:
            return None
        begin, end = self._renaming.span(name)
        if self._renaming.keeps_account and end - begin == len(name):
            return None
        return quotes + len(name[:begin].encode()), len(name[begin:end].encode())

    def taxa(self, cuts: list[bytes]) -> list[int]:
        names = [cut.decode() for cut in cuts]
        if self._renaming.keeps_account:
            self._renaming.made.update(names)
        return self._naming.numbers(in_one_form(names, names))


def alike(pattern: str) -> bytes:
    """For each byte, the first of its run of letters or digits that the pattern treats as one.

    A range can begin or end only at a character of the pattern, so each of those stands alone.

    >>> b"Homo_sapiens|0042".translate(alike("^([^|]+)"))
    b'Ffff_faffeff|0000'
    """
    apart = set(pattern + pattern.swapcase() + _ALWAYS_APART)

    def run(byte: int) -> int | None:
        return None if bytes([byte]).isalnum() and chr(byte) not in apart else byte

    runs = (list(members) for _, members in groupby(range(256), key=run))
    return bytes(members[0] for members in runs for _ in members)
