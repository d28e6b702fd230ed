"""The unfinished end of an MCMC sample: runs are read while they go, and killed at their wall time."""

import re
from collections.abc import Iterator
from typing import Any

from consensus.reading.checks.runs import Runs
from consensus.reading.files._scan import Layout
from consensus.reading.files.sources import Source
from consensus.reading.formats.recognise import Format
from consensus.trees.arrays import Array

LONGEST_REST = 256  # of the blanks after the last tree
_ASIDE = re.compile(rb"""\[(?:="[^"\n]*+"|[^\[\]])*+\]|(?<=[(,])'[^']*+'""")
_ANOTHER_TREE = re.compile(rb"[\r\n;]\s*u?tree\b|;[\s\d]*\(|\n\(.*;", re.I)
_END = re.compile(rb"end(block)?\s*\Z", re.I)


def is_cut_tree(source: Source, form: Format, runs: Runs, row: Array, block: bytes, base: int) -> bool:
    """Whether the scanner's row is a sample's last, and was not written to its end. ``base`` is the block's offset."""
    begin, end = int(row[0]), int(row[1])
    if not runs.mcmc or source.size - base - end > LONGEST_REST:
        return False
    rest = source.read(base + end, source.size)
    tree = block[begin:end].rstrip(b"\0")  # which a crash leaves in place of what was not yet on disk
    # An unclosed quote or comment further up makes one statement of many trees.
    if rest.removeprefix(b";").strip() or _ANOTHER_TREE.search(block[min(begin, row[5]) : end].lstrip()):
        return False
    if form.layout == Layout.TABLE:
        return not tree.rstrip().endswith(b";") and (not _closes(tree) or (runs.semicolons and not rest))
    if rest:  # only an `End;` that was added to a killed run's file can lend its `;` to an unfinished tree
        if form.layout != Layout.NEXUS or not (added := _END.search(block, max(end - 64, 0), end)):
            return False
        tree = block[begin : max(begin, added.start())]
    return not _closes(tree) or not tree.endswith((b"\n", b"\r"))


def cut_keyword(command: bytes) -> str | None:
    """Which keyword of a TREES block these last bytes of a file were to become."""
    word = command.strip(b"\0 \t\r\n").lower().decode(errors="replace")
    if word and "endblock".startswith(word):
        return "end"
    return "tree" if "tree".startswith(word) or "utree".startswith(word) else None


def cut_off_warnings(runs: list[Runs], inputs: list[dict[str, Any]]) -> Iterator[str]:
    for run, item in zip(runs, inputs, strict=True):
        if run.cut_off:
            yield (
                f"{item['path']}, tree {item['trees'] + 1}: the file ends within this tree, which is left out. "
                "Its run may still be going, or was stopped."
            )


def _closes(tree: bytes) -> bool:
    bare = _ASIDE.sub(b"", tree)
    return 0 < bare.count(b"(") <= bare.count(b")") and b"[" not in bare
