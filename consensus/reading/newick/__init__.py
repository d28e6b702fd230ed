"""One tree's text to arrays: the parser and its kernels."""

import consensus.trees  # noqa: F401  (reports a missing build before any kernel is imported)
