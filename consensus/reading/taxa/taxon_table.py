"""Reading a table about taxa: a column ``taxon``, an optional ``label``, and any others."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from consensus.errors import InputError, listed
from consensus.reading.files.cells import DAMAGED, FAILED_FORMULA, SEPARATORS, BadLine, Line, cells_of, read_lines
from consensus.reading.taxa.names import folded
from consensus.trees.records import record

LABEL = "label"
_TAXON = re.compile(r"#?(taxon|taxa)", re.I)
_TITLE_LINES = 20  # the most that may stand above the headings


@record
class TaxonTable:
    headings: list[str]  # without that of the taxa
    rows: dict[str, list[str]]  # by taxon; a cell without a value is ""

    def rows_of(self, taxa: Sequence[str]) -> list[list[str] | None]:
        """As in trees, a name that is not there as typed may be there with spaces for underscores."""
        alike = {folded(name): row for name, row in self.rows.items()}
        return [self.rows.get(name, alike.get(folded(name))) for name in taxa]

    def without(self, taxa: Sequence[str]) -> list[str]:
        """The names that match none of these."""
        known = set(map(folded, taxa))
        return [name for name in self.rows if folded(name) not in known]


def read_taxon_table(path: str, name: str) -> TaxonTable:
    """``name`` stands for the file in messages."""
    if os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path):
        raise InputError(f"{name}: the taxon table is read more than once, so it cannot be a pipe; save it as a file")
    try:
        return _table(list(_whole_rows(read_lines(path, name, "taxon table"))), name)
    except BadLine as error:
        raise InputError(f"{name}, line {error.args[0]}: {error.args[1]}") from None


def _whole_rows(lines: list[Line]) -> Iterator[Line]:
    """A quoted cell may hold line breaks, which become spaces."""
    rest = iter(lines)
    for number, text in rest:
        while re.search(r'(^|[\t;,]) *"([^"]|"")*$', text) and text.count('"') % 2 and (more := next(rest, None)):
            text += " " + more[1]
        yield number, text


def _table(lines: list[Line], name: str) -> TaxonTable:
    start, separator, cells = _header(lines, name)
    below = lines[start + 1 :]
    if lines[start][1].count('"') >= 2 * len(cells):  # as from R, which quotes all text but not the NA of no value
        below = [(number, _without_bare_na(text, separator or " ")) for number, text in below]
    body = [(number, _row(number, text, separator, len(cells))) for number, text in below]
    body = [(number, row) for number, row in body if row != cells]
    if all(len(row) == len(cells) + 1 and row[0].isdigit() for _, row in body) and any(row[-1] for _, row in body):
        cells = ["", *cells]  # R's write.table numbers the rows, and gives that column no heading
    headings = [LABEL if cell.lower() == LABEL else "taxon" if _TAXON.fullmatch(cell) else cell for cell in cells]
    if twice := [heading for heading in headings if heading and headings.count(heading) > 1]:
        raise BadLine(lines[start][0], f"two columns are headed {twice[0]!r}; rename one")
    width = max(i for i, heading in enumerate(headings) if heading) + 1
    rows: dict[str, list[str]] = {}
    first: dict[str, tuple[int, list[str]]] = {}
    for number, row in body:
        if any(row[width:]) or (separator is None and len(row) != width):
            raise BadLine(
                number,
                f"the line has {len(row)} cells between {SEPARATORS.get(separator or '', 'spaces')}, but there are "
                f"{width} headings; quote a cell that holds the separator, and give each column a heading",
            )
        filled = zip(headings, row + [""] * width, strict=False)
        values = {heading: _value(number, heading, cell) for heading, cell in filled if heading}
        if not (taxon := values.pop("taxon")):
            raise BadLine(number, "the row has no taxon; fill it in, or delete the line")
        line, rows[taxon] = first.setdefault(folded(taxon), (number, list(values.values())))
        if rows[taxon] != list(values.values()):
            raise BadLine(number, f"the taxon {taxon!r} has other values on line {line}; list each taxon once")
    if not rows:
        raise InputError(f"{name}: the taxon table has no rows below its headings")
    return TaxonTable([heading for heading in headings if heading not in ("", "taxon")], rows)


def _header(lines: list[Line], name: str) -> tuple[int, str | None, list[str]]:
    """The first line that has `taxon` among several cells, its separator, and those cells."""
    for separator in (*SEPARATORS, None):
        for i, (number, text) in enumerate(lines[:_TITLE_LINES]):
            with suppress(BadLine):
                cells = cells_of(number, text, separator)
                if sum(map(bool, cells)) > 1 and any(map(_TAXON.fullmatch, cells)):
                    return i, separator, cells
    first = re.split(r"[\t;,]", lines[0][1][:200]) if lines else []
    found = f"; its first line has {listed(first)}" if first else ", but it is empty"
    raise InputError(f"{name}: the taxon table needs headings, 'taxon' and at least one other, such as 'label'{found}")


def _without_bare_na(text: str, separator: str) -> str:
    return re.sub(rf'("[^"]*")|(?<![^{separator}])NA(?![^{separator}])', lambda found: found[1] or '""', text)


def _row(number: int, text: str, separator: str | None, width: int) -> list[str]:
    cells, aligned = cells_of(number, text, separator), re.split(r"\s{2,}", text.strip())
    return aligned if separator is None and len(cells) > len(aligned) == width and '"' not in text else cells


def _value(number: int, heading: str, cell: str) -> str:
    """Where quotes do not tell, NA may be North America, and so it stays outside the labels."""
    if FAILED_FORMULA.fullmatch(cell) or (heading, cell) == (LABEL, "NA"):
        return ""
    if DAMAGED.search(cell := cell.replace("\t", " ")):
        raise BadLine(number, "a cell holds a control character or a damaged letter; save the table as UTF-8 text")
    return cell
