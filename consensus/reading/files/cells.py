"""The lines and cells of a small table, as people, spreadsheets and R save it."""

import csv
import io
import os
import re
import tempfile

from consensus.errors import InputError
from consensus.reading.files.sources import Spool, open_source
from consensus.reading.taxa.labels import unquoted

Line = tuple[int, str]

SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas"}
FAILED_FORMULA = re.compile(r"#(N/A|NV|[A-Z/0]+[!?])")
DAMAGED = re.compile(r"[\x00-\x1f\x7f\ufffd]")
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
BLANKS = " \t\u00a0\u200b\u202f\u3000\ufeff"
# Other code pages put letters where Windows-1252 has signs, or spell whole words with these bytes.
_NOT_WESTERN = re.compile(rb"[\x80-\x9f\xa1-\xbf]|[\xc0-\xff]{3}")


class BadLine(Exception):
    """A line's number, and what is wrong with it."""


def read_lines(path: str, name: str, kind: str) -> list[Line]:
    """The numbered lines that hold something. In messages, the file is ``name``, and a ``kind`` of table."""
    return _lines(_text(path, name, kind))


def _text(path: str, name: str, kind: str) -> str:
    try:
        with open(os.path.expanduser(path), "rb") as file:
            stream = io.BytesIO(file.read())
    except OSError as error:
        raise InputError(f"{name}: {error.strerror}") from None
    if stream.getvalue().startswith(_WORKBOOKS):
        raise InputError(f"{name}: this is a workbook or a zip archive; save the {kind} as CSV or as text")
    stream.name = name
    with tempfile.TemporaryDirectory() as folder:
        source, _ = open_source(stream, Spool(lambda: os.path.join(folder, "text")), False)
        data = source.read(0, source.size)
    try:
        return data.decode()
    except UnicodeDecodeError:
        if doubt := _NOT_WESTERN.search(data):
            number = len(data[: doubt.end()].splitlines())
            raise BadLine(number, f"the text is in an unknown encoding; save the {kind} as UTF-8") from None
        return data.decode("cp1252")


def _lines(text: str) -> list[Line]:
    """Without empty rows, comments and Excel's ``sep=`` line."""
    lines = enumerate(re.split(r"\r\n|\r|\n", text.replace("\ufeff", "").rstrip("\x1a")), 1)
    skipped = re.compile(rf'[{BLANKS},;"]*$|"?sep=.?"?$|\s*#+(\s|$)')
    return [(number, line) for number, line in lines if not skipped.match(line)]


def cells_of(number: int, text: str, separator: str | None) -> list[str]:
    if separator is None:
        text = text.strip(BLANKS)
        cells = re.findall(r""""[^"]*"(?!\S)|'(?:[^']|'')*'(?!\S)|\S+""", text)
        if any(re.search(r'[,;"]', cell) for cell in cells if cell == unquoted(cell)):
            raise BadLine(number, "the line has a comma, semicolon or stray quote, but others are divided by spaces")
        aligned = re.split(r"\s{2,}", text)
        return [trimmed(cell) for cell in (aligned if len(cells) > 2 and len(aligned) == 2 else cells)]
    try:
        text = re.sub(rf'" +(?={separator}|$)', '"', text)
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        raise BadLine(number, "a quote is unclosed or misplaced, or a cell is too long") from None
    return [trimmed(cell) for cell in cells]


def trimmed(cell: str) -> str:
    """Names may be quoted as in Newick."""
    cell = cell.strip(BLANKS)
    return (unquoted(cell) if len(cell) > 1 and cell[0] == cell[-1] else cell).replace("\u00a0", " ")
