"""A dataset's results folder: from a finished comparison to each of its files."""

import os
import warnings

from consensus.catalogue.options import DEFINITIONS
from consensus.catalogue.products import result_files
from consensus.errors import InputWarning
from consensus.output.files import write_all
from consensus.output.text.results import result_text
from consensus.summary.comparison import Comparison

FIGURES: list[str] = DEFINITIONS["figures"]["items"]["enum"]


def write_folder(comparison: Comparison, folder: str) -> None:
    """Every file of ``results/<name>/``, or none."""
    write_files(comparison, [os.path.join(folder, file) for file in result_files(comparison.options)])


def write_files(comparison: Comparison, paths: list[str]) -> None:
    """The files that these paths name. Figures come first, as the summary and the report give their warnings."""
    paths = sorted(paths, key=lambda path: path.rpartition(".")[2] not in FIGURES)
    write_all({path: _content(comparison, os.path.basename(path)) for path in paths}, inputs_of(comparison))


def inputs_of(comparison: Comparison) -> list[str]:
    others = (comparison.options[name] for name in ("reference", "taxon_map"))
    return [*(item["path"] for item in comparison.info.inputs), *filter(None, others)]


def figure(comparison: Comparison, tree: str, ending: str) -> bytes:
    """A figure's file. What the drawing has to say joins the comparison's warnings."""
    from consensus.output.figures.tree import figure_bytes

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        content = figure_bytes(comparison.labelled[tree], comparison.options["support"], ending)
    said = (str(warning.message) for warning in caught if warning.category is InputWarning)
    comparison.warnings.extend(message for message in said if message not in comparison.warnings)
    return content


def _content(comparison: Comparison, file: str) -> str | bytes:
    stem, _, ending = file.rpartition(".")
    if ending in FIGURES:
        return figure(comparison, stem, ending)
    if file == "report.html":
        from consensus.output.report.pages import dataset_page

        return dataset_page(comparison)
    return result_text(comparison, file)
