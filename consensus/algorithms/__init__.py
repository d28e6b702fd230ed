"""The consensus algorithms, each with its kernel beside it. Nothing here reads or writes files."""

import consensus.trees  # noqa: F401  (reports a missing build before any kernel is imported)
