"""From whatever a program wrote to chunks of trees."""

import consensus.trees  # noqa: F401  (reports a missing build before any kernel is imported)
