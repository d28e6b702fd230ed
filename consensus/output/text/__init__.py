"""From results to text."""

import consensus.trees  # noqa: F401  it says what to do where the kernels are not built
