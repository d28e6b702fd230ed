"""What the commands do: make one tree, or a folder."""

import os
import sys
from argparse import Namespace
from typing import Any

from consensus.catalogue import measures
from consensus.catalogue.methods import DEFAULT
from consensus.catalogue.options import resolve, unused
from consensus.catalogue.products import FIGURES, name_after
from consensus.catalogue.schema import DEFINITIONS, Options
from consensus.errors import InputError
from consensus.output.files import write_all
from consensus.output.folder import figure, inputs_of, write_folder
from consensus.output.text.tables import terminal_table
from consensus.pipeline.local import start
from consensus.pipeline.progress import Progress
from consensus.result import Result
from consensus.summary.comparison import Comparison, headline

ENDINGS = {".nex": "nexus", ".nexus": "nexus", ".xml": "phyloxml", ".phyloxml": "phyloxml", ".nexml": "nexml"}
ENDINGS |= {f".{ending}": ending for ending in FIGURES}
ENDINGS |= dict.fromkeys((".nwk", ".newick", ".tre", ".tree", ".treefile"), "newick")
FOREIGN_ENDINGS = ".jpg .jpeg .gif .tif .tiff .bmp .webp .eps .ps .emf .svgz .html .htm .json .csv .tsv .xlsx .gz .zip"


def run(arguments: Namespace, progress: Progress) -> bytes:
    """Returns what goes to standard output."""
    given = {name: value for name, value in vars(arguments).items() if name in DEFINITIONS}
    is_lone = arguments.command == "build" or (arguments.command == "species" and _names_a_file(arguments))
    return (_one_tree if is_lone else _folder)(arguments, given, progress)


def _names_a_file(arguments: Namespace) -> bool:
    """Whether `species` is to write a lone tree, and no folder."""
    if arguments.format or arguments.output in (None, "-"):
        return True
    ending = os.path.splitext(arguments.output)[1].lower()
    return ending in (*ENDINGS, *FOREIGN_ENDINGS.split()) and not os.path.isdir(arguments.output)


def _one_tree(arguments: Namespace, given: dict[str, Any], progress: Progress) -> bytes:
    asked = given.pop("methods") or []
    options = resolve(given | {"methods": asked[-1] if asked else DEFAULT})
    if options["species_tree"] and asked:
        raise InputError("only the species tree is printed, so leave -m out, or give `species` a folder with -o")
    if options["missing_taxa"] == "keep" and asked:
        raise InputError("with missing_taxa 'keep' there is no consensus: build prints an estimate, so leave -m out")
    if len(options["methods"]) > 1:
        raise InputError("build makes one tree; `phylo-consensus compare` makes several")
    if options["species_tree"]:
        options["methods"] = []
    path = None if arguments.output == "-" else arguments.output
    ending = os.path.splitext(path or "")[1].lower()
    form = arguments.format or ENDINGS.get(ending, "newick")
    warnings = unused(given, options | {"figures": None, "report": False}, draws=form in FIGURES)
    if len(asked) > 1:
        warnings.append(f"build makes one tree, so only the last -m counts: {options['methods'][0]}.")
    if not arguments.format and ending in FOREIGN_ENDINGS.split():
        warnings.append(
            f"{path} holds Newick text: {ending} is not a format that build writes. A figure ends in .svg, .pdf or "
            ".png, and `phylo-consensus compare` writes the report and the tables."
        )
    warnings += [
        f"The option {name} is not used without a folder; give -o one."
        for name in ("figures", "report")
        if given.get(name)
    ]
    warnings += [
        f"The option {name} does not show in this file; write NEXUS or a figure, or use `compare`."
        for name in ("youngest_date", "youngest_age")
        if options[name] is not None and form not in ("nexus", *FIGURES)
    ]
    warnings += _not_shown(options, form)
    is_plain = form not in ("nexus", *FIGURES) and (options["methods"] or options["species_tree"])
    run = start(
        options["trees"], options, arguments.threads, progress=progress, purpose="text" if is_plain else "files"
    )
    comparison = run.compare("", options, of=("set",), unused=warnings)
    (tree,) = comparison.labelled
    if form in FIGURES:
        content = figure(comparison, tree, form)
    else:
        content = (getattr(Result(comparison, tree), f"to_{form}")().rstrip("\n") + "\n").encode()
    progress.clear()
    if path:
        write_all({path: content}, inputs_of(comparison))
    _tell(arguments, comparison)
    return b"" if path else content


def _not_shown(options: Options, form: str) -> list[str]:
    """A warning for each measure that was named, and that a lone file of this format has no place for."""
    shown = [measures.giving(options["support"]), measures.giving(options["lengths"])]
    if form in FIGURES:  # as pies or bars, or as colours
        shown += [m for m in measures.MEASURES if m.shares or (options["colour_by"] and m.of == "clusters")]
    return [
        f"The measure {measure.name} is not shown in this file; `compare` writes it."
        for measure in measures.chosen(options)
        if measure.name in options["measures"]
        and measure not in shown
        and (not measure.told if measure.of in ("set", "result") else form != "nexus")
    ]


def _folder(arguments: Namespace, given: dict[str, Any], progress: Progress) -> bytes:
    options = resolve(given)
    if os.path.exists(arguments.output) and not os.path.isdir(arguments.output):
        raise InputError(f"{arguments.output}: this is a file, but -o needs a folder")
    trees, reference = options["trees"], options["reference"]
    run = start(trees, options, arguments.threads, reference=reference, checksums=True, progress=progress)
    comparison = run.compare(name_after(run.info.inputs[0]["path"]), options, unused=unused(given, options))
    write_folder(comparison, arguments.output)
    progress.clear()
    _tell(arguments, comparison, f"The results are in {arguments.output}")
    return terminal_table({comparison.name_of(tree): scores for tree, scores in comparison.scores.items()}).encode()


def _tell(arguments: Namespace, comparison: Comparison, *more: str) -> None:
    notes = [] if arguments.quiet else [headline(comparison.info), *comparison.notes, *more]
    for line in [*notes, *(f"warning: {warning}" for warning in comparison.warnings)]:
        print(line, file=sys.stderr)
