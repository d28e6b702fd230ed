"""From results to text."""

import consensus.trees  # noqa: F401  (reports a missing build before any kernel is imported)
