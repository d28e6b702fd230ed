"""The page that lists all datasets."""

import json
from collections.abc import Iterable
from pathlib import Path

from consensus.errors import InputError
from consensus.options import METHODS
from consensus.report.rendering import render


def overview_page(summary_paths: Iterable[str]) -> str:
    summaries = []
    for path in summary_paths:
        try:
            summaries.append(json.loads(Path(path).read_bytes()))
        except ValueError:
            raise InputError(f"{path}: this summary is damaged; delete it and run again") from None
    methods = [method for method in METHODS if any(method in summary["methods"] for summary in summaries)]
    return render("overview.html", [], summaries=summaries, methods=methods)
