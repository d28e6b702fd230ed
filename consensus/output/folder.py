"""A dataset's results folder: from a finished comparison to each of its files."""

import os
import warnings

from consensus.catalogue.products import FIGURES, leftover_warnings, result_files
from consensus.catalogue.schema import INPUTS
from consensus.errors import InputWarning
from consensus.output.files import Content, write_all
from consensus.output.text.results import result_text
from consensus.summary.comparison import Comparison


def write_folder(comparison: Comparison, folder: str) -> None:
    """Every file of ``results/<name>/``, or none. The summary does not hold the warning about other files there."""
    write_files(comparison, [os.path.join(folder, file) for file in result_files(comparison.options)])
    trees = [item["path"] for item in comparison.info.inputs]  # a call from Python has them in no option
    comparison.warnings.extend(leftover_warnings(folder, comparison.options | {"trees": trees}))


def write_files(comparison: Comparison, paths: list[str]) -> list[str]:
    """The files that these paths name, and the warnings of figures and labels. Those come first, for the summary."""
    paths, known = sorted(paths, key=lambda path: path.rpartition(".")[2] not in FIGURES), len(comparison.warnings)
    if any(os.path.basename(path) == "report.html" for path in paths):
        _add_warnings(comparison, comparison.tips.warnings)
    write_all({path: _content(comparison, os.path.basename(path)) for path in paths}, inputs_of(comparison))
    return comparison.warnings[known:]


def inputs_of(comparison: Comparison) -> list[str]:
    return [*(item["path"] for item in comparison.info.inputs), *filter(None, map(comparison.options.get, INPUTS))]


def figure(comparison: Comparison, tree: str, ending: str) -> bytes:
    """A figure's file. What the drawing has to say joins the comparison's warnings."""
    from consensus.output.figures.tree import figure_bytes

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        content = figure_bytes(comparison.labelled[tree], comparison.options["support"], comparison.tips, ending)
    for warning in caught:
        if warning.category is not InputWarning:
            warnings.warn_explicit(warning.message, warning.category, warning.filename, warning.lineno)
    _add_warnings(comparison, [str(warning.message) for warning in caught if warning.category is InputWarning])
    return content


def _add_warnings(comparison: Comparison, texts: list[str]) -> None:
    comparison.warnings.extend([text for text in dict.fromkeys(texts) if text not in comparison.warnings])


def _content(comparison: Comparison, file: str) -> Content:
    stem, _, ending = file.rpartition(".")
    if ending in FIGURES:
        return figure(comparison, stem, ending)
    if file == "report.html":
        from consensus.output.report.pages import dataset_page

        return dataset_page(comparison)
    for findings in comparison.findings.values():
        if file in findings.matrices:
            from consensus.output.text.matrices import matrix_table

            return matrix_table(findings.matrices[file])
    return result_text(comparison, file)
