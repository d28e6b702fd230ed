"""Trees as flat arrays, and what is known about their clusters."""

try:
    import consensus.trees._arrays  # noqa: F401
except ImportError as error:
    raise ImportError(
        f"phylo-consensus has no compiled kernels in {__path__[0]}. Build them with `pip install -e .` in the "
        "checkout, or start Python outside the checkout to use an installed copy."
    ) from error
