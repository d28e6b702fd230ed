"""Reading a map from leaf names to taxa: a table of two columns, or ASTRAL's lines, ``taxon:leaf,leaf`` and
``taxon 2 leaf leaf``.

A header that is not recognised stays in the map, where it matches no leaf.
"""

import csv
import io
import os
import re
import tempfile
from collections.abc import Iterator

from consensus.errors import InputError
from consensus.reading.files.sources import Spool, open_source
from consensus.reading.taxa.labels import unquoted
from consensus.reading.taxa.names import folded

Line = tuple[int, str]
Row = tuple[int, list[str]]

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_BLANKS = " \t\u00a0\u200b\u202f\u3000\ufeff"
_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas"}
_LEAF = re.compile(r"#?(leaf|leaves|tips?|samples?|individuals?|sequences?)([ _.]?(names?|labels?|ids?))?", re.I)
_TAXON = re.compile(r"#?(taxon|taxa|species)([ _.]?(names?|labels?|ids?))?", re.I)
_ASTRAL = re.compile(r'"?([^:,;\t"]+):\s*([^;\t]*?)[",;\s]*')
_COUNTED = re.compile(r"\s*([^\s,;:\"']+)\s+\[?([0-9]{1,9})\]?((?:\s+[^\s,;]+)*)\s*")
_NUMBERED_LEAF = re.compile(r"\s*\S+ [0-9]+(\t|\s\s)\s*\S+( \S+)*\s*")  # a table's row such as `clone 1<tab>Homo`
_FAILED_FORMULA = re.compile(r"#(N/A|NV|[A-Z/0]+[!?])")
# Other code pages put letters where Windows-1252 has signs, or spell whole words with these bytes.
_NOT_WESTERN = re.compile(rb"[\x80-\x9f\xa1-\xbf]|[\xc0-\xff]{3}")


class _BadLine(Exception):
    """A line's number, and what is wrong with it."""


def read_taxon_map(path: str, name: str | None = None) -> dict[str, str]:
    """Each listed leaf's taxon. ``name`` stands for the file in messages."""
    name = name or path
    try:
        lines = _lines(_text(path, name))
        taxa = _checked(_astral_rows(lines) if _are_astrals(lines) else _table_rows(lines))
    except _BadLine as error:
        raise InputError(f"{name}, line {error.args[0]}: {error.args[1]}") from None
    if not taxa:
        raise InputError(f"{name}: the taxon map is empty; give each leaf a line with its name and its taxon")
    return taxa


def _text(path: str, name: str) -> str:
    try:
        with open(os.path.expanduser(path), "rb") as file:
            stream = io.BytesIO(file.read())
    except OSError as error:
        raise InputError(f"{name}: {error.strerror}") from None
    if stream.getvalue().startswith(_WORKBOOKS):
        raise InputError(f"{name}: this is a workbook or a zip archive; save the taxon map as CSV or as text")
    stream.name = name
    with tempfile.TemporaryDirectory() as folder:
        source, _ = open_source(stream, Spool(lambda: os.path.join(folder, "text")), False)
        data = source.read(0, source.size)
    try:
        return data.decode()
    except UnicodeDecodeError:
        if doubt := _NOT_WESTERN.search(data):
            number = len(data[: doubt.end()].splitlines())
            raise _BadLine(number, "the text is in an unknown encoding; save the taxon map as UTF-8") from None
        return data.decode("cp1252")


def _lines(text: str) -> list[Line]:
    """Without empty rows, comments and Excel's ``sep=`` line."""
    lines = enumerate(re.split(r"\r\n|\r|\n", text.replace("\ufeff", "").rstrip("\x1a")), 1)
    skipped = re.compile(rf'[{_BLANKS},;"]*$|"?sep=.?"?$|\s*#+(\s|$)')
    return [(number, line) for number, line in lines if not skipped.match(line)]


def _are_astrals(lines: list[Line]) -> bool:
    """One right count shows the form, so that a wrong one is named as such."""
    counted = [_COUNTED.fullmatch(text) for _, text in lines if not _ASTRAL.fullmatch(text)]
    if not counted:
        return True
    if not all(counted) or all(_NUMBERED_LEAF.fullmatch(text) for _, text in lines):
        return False
    return any(line and 0 < int(line[2]) == len(line[3].split()) for line in counted)


def _astral_rows(lines: list[Line]) -> Iterator[Row]:
    for number, text in lines:
        if line := _COUNTED.fullmatch(text):
            taxon, count, names = line[1], int(line[2]), line[3].split()
            if count != len(names):
                raise _BadLine(
                    number, f"the taxon {taxon!r} has the count {count}, but {len(names)} after it; mend one"
                )
            yield from ((number, [_trimmed(leaf), taxon]) for leaf in names or [""])
            continue
        taxon, leaves = re.fullmatch(_ASTRAL, text).groups()  # type: ignore[union-attr]
        if ":" in leaves:
            raise _BadLine(number, "the line has two colons; write one line of taxon:leaf,leaf for each taxon")
        yield from ((number, [_trimmed(leaf), _trimmed(taxon)]) for leaf in leaves.split(","))


def _table_rows(lines: list[Line]) -> Iterator[Row]:
    bare = [re.sub(r'"[^"]*"', "", text).strip(_BLANKS) for _, text in lines]
    separator = next((mark for mark in _SEPARATORS if 2 * sum(mark in text for text in bare) >= len(bare)), None)
    rows = [(number, _cells(number, text, separator)) for number, text in lines]
    rows, columns, width = _below_header(rows)
    for number, cells in rows:
        while len(cells) > width and not cells[-1]:
            cells.pop()
        if len(cells) != width:
            found = f"{len(cells)} column{'s' * (len(cells) != 1)} between {_SEPARATORS.get(separator or '', 'spaces')}"
            raise _BadLine(
                number,
                f"the line has {found}, not {width}; give a leaf and its taxon, and quote a name that holds "
                "the separator. A wider table, or one below a title, needs the headings 'leaf' and 'taxon'",
            )
        yield number, [cells[column] for column in columns]


def _cells(number: int, text: str, separator: str | None) -> list[str]:
    if separator is None:
        text = text.strip(_BLANKS)
        cells = re.findall(r""""[^"]*"(?!\S)|'(?:[^']|'')*'(?!\S)|\S+""", text)
        if any(re.search(r'[,;"]', cell) for cell in cells if cell == unquoted(cell)):
            raise _BadLine(number, "the line has a comma, semicolon or stray quote, but others are divided by spaces")
        aligned = re.split(r"\s{2,}", text)
        return [_trimmed(cell) for cell in (aligned if len(cells) > 2 and len(aligned) == 2 else cells)]
    try:
        text = re.sub(rf'" +(?={separator}|$)', '"', text)
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        raise _BadLine(number, "a quote is unclosed or misplaced, or a cell is too long") from None
    return [_trimmed(cell) for cell in cells]


def _trimmed(cell: str) -> str:
    """Names may be quoted as in Newick."""
    cell = cell.strip(_BLANKS)
    return (unquoted(cell) if len(cell) > 1 and cell[0] == cell[-1] else cell).replace("\u00a0", " ")


def _below_header(rows: list[Row]) -> tuple[list[Row], tuple[int, int], int]:
    """The rows of data, the columns of leaf and taxon, and the table's width."""
    for i, (_, cells) in enumerate(rows):
        leaf, taxon = ([j for j, cell in enumerate(cells) if word.fullmatch(cell)] for word in (_LEAF, _TAXON))
        if len(leaf) == len(taxon) == 1:
            body = [row for row in rows[i + 1 :] if row[1] != cells]
            width = max(j for j, cell in enumerate(cells) if cell) + 1
            # R's write.table numbers the rows, and gives that column no heading.
            shift = all(len(row) == len(cells) + 1 and row[0] == str(j) for j, (_, row) in enumerate(body, 1))
            shift = shift and all(row[-1] for _, row in body)
            return body, (leaf[0] + shift, taxon[0] + shift), width + shift
        if sum(map(bool, cells)) > 1:
            break  # only a title may stand above a header
    first = 0
    while all(cells[first : first + 1] == [""] for _, cells in rows):
        first += 1
    if rows[0][1][:1] == [""] and all(cells[0].isdigit() and len(cells) == 3 for _, cells in rows[1:]):
        first = 1  # row numbers, as R and pandas write them
    return rows, (first, first + 1), first + 2


def _checked(rows: Iterator[Row]) -> dict[str, str]:
    taxa: dict[str, str] = {}
    first: dict[str, tuple[int, str]] = {}  # by folded leaf, as leaves are matched
    for number, (leaf, taxon) in rows:
        if not leaf:
            raise _BadLine(number, f"the taxon {taxon!r} has no leaf; fill it in, or delete the line")
        if not taxon or _FAILED_FORMULA.fullmatch(taxon):
            raise _BadLine(number, f"the leaf {leaf!r} has {taxon or 'nothing'} for a taxon; fill it in")
        if re.search(r"[\x00-\x1f\x7f\ufffd]", leaf + taxon):
            raise _BadLine(number, "a name holds a tab, a control character or a damaged letter; save it as UTF-8 text")
        line, taxa[leaf] = first.setdefault(folded(leaf), (number, taxon))
        if folded(taxa[leaf]) != folded(taxon):
            raise _BadLine(
                number,
                f"the leaf {leaf!r} has the taxon {taxon!r} here, but {taxa[leaf]!r} on line {line}; "
                "list each leaf once, in the first column",
            )
    return taxa
