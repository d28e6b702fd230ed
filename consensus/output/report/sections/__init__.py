"""What a measure's tables or plots add to the report.

One with a plot of its own has a module and a script of its name. Any other's tables are listed as they are.
"""

from collections.abc import Iterator
from importlib import import_module
from typing import Any, NamedTuple

from consensus.catalogue.measure import Measure
from consensus.catalogue.measures import MEASURE
from consensus.output.report.markup import Content, table, tag
from consensus.summary.comparison import Comparison
from consensus.trees.findings import Findings

LISTED_ROWS = 100


class Section(NamedTuple):
    markup: Content
    data: Any  # for the script of the measure's name, as DATA.sections.<name>
    sentences: list[str]  # for the finding, beside the measure's own notes


def sections(comparison: Comparison) -> Iterator[tuple[Measure, Section]]:
    """The rogues' cuts change every other result, so a measure with options of its own comes first."""
    for name, findings in sorted(comparison.of_run.items(), key=lambda item: not MEASURE[item[0]].options):
        measure = MEASURE[name]
        if measure.section and (findings.page or findings.tables):
            yield measure, import_module(f"{__name__}.{name}").section(comparison, findings)
        elif findings.tables:
            yield measure, Section(_tables(measure, findings), None, [])


def _tables(measure: Measure, findings: Findings) -> Content:
    parts = [tag("h2", measure.title.capitalize()), tag("p", measure.meaning, class_="hint")]
    for file, columns in findings.tables.items():
        rows = list(zip(*columns.values(), strict=True))
        cells = [[tag("td", _text(value)) for value in row] for row in rows[:LISTED_ROWS]]
        caption = file if len(rows) <= LISTED_ROWS else f"The first {LISTED_ROWS} of the {len(rows):,} rows of {file}"
        parts.append(tag("div", table([tag("th", name) for name in columns], cells, caption), class_="wide"))
    return tag("section", parts, id=measure.name)


def _text(value: Any) -> str:
    return "" if value is None else value if isinstance(value, str) else f"{value:.6g}"
