"""The last stage: from verified evidence to a dataset's results folder."""

import os
from collections.abc import Callable

from consensus.options import ALGORITHM, Options
from consensus.pipeline import stages
from consensus.pipeline.local import LocalRun
from consensus.trees.evidence import Evidence, Reference, SetInfo
from consensus.writing.files import write_all
from consensus.writing.results import Comparison, method_files


def compare(
    name: str, info: SetInfo, options: Options, evidence: Callable[[str], Evidence], reference: Reference | None
) -> Comparison:
    """``evidence`` gives the verified candidates of an algorithm, or of the reference."""
    methods = options["methods"]
    results = {
        method: stages.select(info, method, evidence(ALGORITHM[method]), options["threshold"]) for method in methods
    }
    widest = evidence(ALGORITHM[methods[-1]]) if methods else None
    return Comparison(name, info, options, results, widest, (reference, evidence("reference")) if reference else None)


def report_files(comparison: Comparison) -> dict[str, str]:
    from consensus.report.pages import dataset_page

    return {"report.html": dataset_page(comparison)}


def write_folder(run: LocalRun, name: str, options: Options, folder: str) -> Comparison:
    """Every file of ``results/<name>/``, or none."""

    def evidence(algorithm: str) -> Evidence:
        # Beside a reference the methods are only for comparison, and greedy's clusters include all the others'.
        shortcut = run.reference is not None and algorithm != "reference"
        return run.evidence("greedy" if shortcut else algorithm)

    comparison = compare(name, run.info, options, evidence, run.reference)
    files = comparison.files() | comparison.reference_files()
    if options["report"]:
        files |= report_files(comparison)
    for method, result in comparison.results.items():
        files |= method_files(method, result, run.info, options)
    write_into(folder, files, [item["path"] for item in run.info.inputs] + [options["reference"]])
    return comparison


def write_into(folder: str, files: dict[str, str], inputs: list[str | None]) -> None:
    write_all({os.path.join(folder, name): text for name, text in files.items()}, [path for path in inputs if path])
