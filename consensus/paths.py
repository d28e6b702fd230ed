"""Paths and globs as users write them."""

import glob
import os
import re

from consensus.errors import InputError


def expand(pattern: str) -> list[str]:
    """The files that a path or glob stands for. A file of that very name comes first."""
    pattern = os.path.expanduser(pattern)
    if os.path.lexists(pattern) or not re.search(r"[*?[]", pattern):
        return [pattern]
    paths = sorted(glob.glob(pattern, recursive=True))
    if not paths:
        raise InputError(f"{pattern}: no file matches this pattern")
    return paths
