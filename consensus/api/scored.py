"""The trees that are scored against a set: a reference, and the species tree."""

import os
from collections.abc import Mapping
from typing import Any, Unpack

from consensus.api.calls import checked_threads, warn
from consensus.api.types import FolderOptions, Path, Trees
from consensus.catalogue.options import resolve, unused
from consensus.catalogue.products import name_after
from consensus.catalogue.schema import DEFINITIONS, has_reference
from consensus.errors import InputError
from consensus.output.folder import write_folder
from consensus.pipeline.local import start
from consensus.result import Result


def score_reference(
    trees: Trees,
    reference: Trees | None = None,
    output: Path | None = None,
    *,
    threads: int | None = None,
    **options: Unpack[FolderOptions],
) -> Result:
    """Label the branches of one tree with their support in a set.

    Parameters
    ----------
    trees
        Anything that ``read_trees`` takes. With ``missing_taxa="keep"``, each may hold any of the reference's taxa.
    reference
        One tree, given in the same way. With ``missing_taxa="keep"`` and none, one is estimated from distances.
    output
        A folder for the files of ``phylo-consensus support``.
    threads
        By default, the cores that the process may use.
    **options
        Any others of the config.

    Returns
    -------
    Result
        The reference, with the counts of each branch.

    Examples
    --------
    >>> import io, consensus
    >>> genes, species = io.StringIO("((a,b),c,d); ((a,b),c); (a,c,d);"), io.StringIO("(((a,b),c),d);")
    >>> consensus.score_reference(genes, species, rooting="rooted", missing_taxa="keep").to_newick()
    '(((a,b)100,c)0,d);'
    """
    path = reference if reference is None or isinstance(reference, str | os.PathLike) else "(not a file)"
    return _scored(trees, reference, output, threads, {**options, "reference": path})


def species_tree(
    trees: Trees, output: Path | None = None, *, threads: int | None = None, **options: Unpack[FolderOptions]
) -> Result:
    """Search for the unrooted tree that shows the most of the genes' quartets, which is ASTRAL's criterion.

    Parameters
    ----------
    trees
        The gene trees, as ``read_trees`` takes them. Each may lack species, or have several leaves of one.
    output
        A folder for the files of ``phylo-consensus species``.
    threads
        By default, the cores that the process may use.
    **options
        Any others of the config, such as ``min_support``, ``taxon_map``, ``copies`` and ``outgroup``.

    Returns
    -------
    Result
        The tree, labelled with local posteriors and with lengths in coalescent units.

    Examples
    --------
    >>> import io, consensus
    >>> genes = io.StringIO("((a,b),c,(d,e)); ((a,b),c,d); ((a,c),b,(d,e)); ((a,b),c,e);")
    >>> consensus.species_tree(genes).to_newick(support="none", lengths="none")
    '(a,b,(c,(d,e)));'
    """
    return _scored(trees, None, output, threads, {**options, "species_tree": True})


def _scored(
    trees: Trees, reference: Trees | None, output: Path | None, threads: int | None, given: Mapping[str, Any]
) -> Result:
    options = resolve(given, DEFINITIONS.keys() - {"trees"})
    if not has_reference(options):
        raise InputError("give a reference, or missing_taxa='keep' to estimate one")
    warnings = unused(given, options, draws=output is None)
    if output is None and options["figures"]:
        warnings.append("The option figures is not used without an output folder; Result.draw makes one.")
    if output is None and given.get("methods") is not None and options["methods"]:
        warnings.append("The option methods is not used without an output folder.")
    if output is None:
        options |= {"methods": [], "report": False}
    run = start(trees, options, checked_threads(threads), reference=reference, checksums=output is not None)
    comparison = run.compare(name_after(run.info.inputs[0]["path"]), options, unused=warnings)
    if output is not None:
        write_folder(comparison, os.fspath(output))
    warn(comparison.warnings, depth=2)
    return Result(comparison, comparison.stem)
