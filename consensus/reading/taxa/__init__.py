"""From labels to taxa: names, maps and patterns."""

import consensus.trees  # noqa: F401  (reports a missing build before any kernel is imported)
