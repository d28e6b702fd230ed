"""Paths, globs and folders as users write them. The workflow's scheduler uses this, so it imports no NumPy."""

import glob
import os
import re
from collections.abc import Iterator
from contextlib import suppress

from consensus.errors import InputError, counted, listed

COMPRESSIONS = ((b"\x1f\x8b", "gzip"), (b"BZh", "bz2"), (b"\xfd7zXZ\x00", "lzma"))
_BLOCK = 1 << 20
# How a format that may hold other things starts, and what shows that it holds trees.
_CONTAINERS = (
    (rb"(?i)(\[[^\]]*+\]\s*+)*+(#nexus|begin\s+\w+\s*;)", rb"(?i)\bbegin\s+trees\b"),
    (rb"(?s)<.*?\b(phyloxml|nexml)\b", rb"<(\w+:)?(phylogeny|tree)\b"),
    (rb"(?i)(tread|xread|mxram|nstates|taxname)\b", rb"(?i)\btread\b"),
)


def expand(pattern: str, notes: list[str] | None = None) -> list[str]:
    """The files that a path, glob or folder stands for. A file of that very name comes first.

    ``notes`` is told what a folder gave, and what was skipped in it.
    """
    pattern = os.path.expanduser(pattern)
    if pattern != "-" and os.path.isdir(pattern):
        return _tree_files(pattern, [] if notes is None else notes)
    if os.path.lexists(pattern) or not re.search(r"[*?[]", pattern):
        return [pattern]
    paths = sorted(glob.glob(pattern, recursive=True))
    if not paths:
        raise InputError(f"{pattern}: no file matches this pattern")
    return paths


def _tree_files(folder: str, notes: list[str]) -> list[str]:
    try:
        names = sorted(name for name in os.listdir(folder) if not name.startswith("."))
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}") from None
    ours = [name for name in names if _is_result(folder, name)] if "summary.json" in names else []
    names = [name for name in names if name not in ours]
    holds = {name: _holds_trees(os.path.join(folder, name)) for name in names}
    taken, skipped = [name for name in names if holds[name]], [name for name in names if not holds[name]]
    if not taken:
        only = "the results of a run" if ours else skipped and listed(skipped)
        raise InputError(f"{folder}: the folder has no tree file" + f", only {only}" * bool(only))
    notes.append(
        f"Read {counted(len(taken), 'tree file')} in the folder {folder}: {listed(taken, 5)}."
        + f" Skipped what holds no trees: {listed(skipped)}." * bool(skipped)
        + f" Skipped the results of an earlier run: {listed(ours)}." * bool(ours)
    )
    return [os.path.join(folder, name) for name in taken]


def _is_result(folder: str, name: str) -> bool:
    """Whether it is one of our trees, as the NEXUS file of the same tree says."""
    tree = name.partition(".")[0]
    if not name.endswith((".nwk", ".nex")) or not os.path.isfile(path := os.path.join(folder, f"{tree}.nex")):
        return False
    with suppress(OSError), open(path, "rb") as file:
        return file.read(64).startswith(b"#NEXUS\n[Written by phylo-consensus ")
    return False


def _holds_trees(path: str) -> bool:
    """By a first look. A file that cannot be read passes, so that the reader says why."""
    if not os.path.isfile(path):
        return not os.path.exists(path)
    try:
        blocks = _blocks(path)
        head = next(blocks, b"").lstrip(b"\xef\xbb\xbf\xff\xfe").lstrip()
        for start, sign in _CONTAINERS:
            if re.match(start, head[:4096]):
                while head and not re.search(sign, head):
                    head = (more := next(blocks, b"")) and head[-32:] + more
                return bool(head)
    except Exception:  # each kind of compression has errors of its own
        return True
    return _starts_a_tree(head)


def _starts_a_tree(head: bytes) -> bool:
    """Remarks and headings may stand above the first tree, and cells or a name before it."""
    start = rb'"?(\[[^\]]*+\]\s*+)*+\('
    if re.match(start, head):
        return True
    lines = [line.strip() for line in head.splitlines() if line.strip() and not line.startswith(b"#")][:5]
    if any(re.match(start, line) for line in lines[:2]) or any(
        re.search(rb"\t%s[^\t,]*+," % start, line) for line in lines
    ):
        return True
    return bool(lines and re.match(rb"[^(),;]++%s.*,.*;" % start, lines[0]))


def _blocks(path: str) -> Iterator[bytes]:
    """Unpacked, and without the zero bytes of wide encodings."""
    with open(path, "rb") as file:
        magic = file.peek(8)
        module = next((module for start, module in COMPRESSIONS if magic.startswith(start)), None)
        stream = __import__(module).open(file) if module else file
        while block := stream.read(_BLOCK):
            yield block.replace(b"\0", b"")
