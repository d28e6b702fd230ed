"""The files that join all datasets."""

import json
import os
from collections.abc import Iterable, Sequence
from typing import Any

from consensus.errors import InputError
from consensus.output.files import write_all
from consensus.output.report.overview import overview_files


def write_overview(summary_paths: Iterable[str], outputs: Sequence[str], species: str | None) -> None:
    """``outputs`` are datasets.tsv, report.html or both."""
    paths = {os.path.basename(path): path for path in outputs}
    texts = overview_files(map(_summary, summary_paths), "report.html" in paths, species)
    write_all({path: texts[file] for file, path in paths.items()})


def _summary(path: str) -> dict[str, Any]:
    try:
        with open(path, "rb") as file:
            return json.loads(file.read())
    except ValueError:
        raise InputError(f"{path}: this summary is damaged; delete it and run again") from None
