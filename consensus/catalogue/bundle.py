"""Where the workflow's files are: inside an installed package, or beside it in a checkout."""

import os

_PACKAGE = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))


def workflow_file(*parts: str) -> str:
    installed = os.path.join(_PACKAGE, "bundled")
    return os.path.join(installed if os.path.isdir(installed) else os.path.dirname(_PACKAGE), "workflow", *parts)


def snakefile() -> str:
    """Where the workflow is, for ``module`` in another workflow.

    Returns
    -------
    str
        The absolute path of its Snakefile.

    Examples
    --------
    >>> import os, consensus
    >>> os.path.isfile(consensus.snakefile())
    True
    """
    return workflow_file("Snakefile")
