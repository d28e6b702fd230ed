"""What a measure of the whole set adds to the report. Each has a module that is imported only for its findings."""

from typing import Any, NamedTuple

from consensus.output.report.markup import Html


class Section(NamedTuple):
    markup: Html
    data: Any  # for the script of the module's name, as DATA.<name>
    sentences: list[str]  # for the finding, beside the measure's own notes
