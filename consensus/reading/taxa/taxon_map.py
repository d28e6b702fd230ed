"""Reading a map from leaf names to taxa: a table of two columns, or ASTRAL's lines, ``taxon:leaf,leaf`` and
``taxon 2 leaf leaf``.

A header that is not recognised stays in the map, where it matches no leaf.
"""

import re
from collections.abc import Iterator

from consensus.errors import InputError
from consensus.reading.files.cells import (
    BLANKS,
    DAMAGED,
    FAILED_FORMULA,
    SEPARATORS,
    BadLine,
    Line,
    cells_of,
    read_lines,
    trimmed,
)
from consensus.reading.taxa.names import folded

Row = tuple[int, list[str]]

_LEAF = re.compile(r"#?(leaf|leaves|tips?|samples?|individuals?|sequences?)([ _.]?(names?|labels?|ids?))?", re.I)
_TAXON = re.compile(r"#?(taxon|taxa|species)([ _.]?(names?|labels?|ids?))?", re.I)
_ASTRAL = re.compile(r'"?([^:,;\t"]+):\s*([^;\t]*?)[",;\s]*')
_COUNTED = re.compile(r"\s*([^\s,;:\"']+)\s+\[?([0-9]{1,9})\]?((?:\s+[^\s,;]+)*)\s*")
_NUMBERED_LEAF = re.compile(r"\s*\S+ [0-9]+(\t|\s\s)\s*\S+( \S+)*\s*")  # a table's row such as `clone 1<tab>Homo`


def read_taxon_map(path: str, name: str | None = None) -> dict[str, str]:
    """Each listed leaf's taxon. ``name`` stands for the file in messages."""
    name = name or path
    try:
        lines = read_lines(path, name, "taxon map")
        taxa = _checked(_astral_rows(lines) if _are_astrals(lines) else _table_rows(lines))
    except BadLine as error:
        raise InputError(f"{name}, line {error.args[0]}: {error.args[1]}") from None
    if not taxa:
        raise InputError(f"{name}: the taxon map is empty; give each leaf a line with its name and its taxon")
    return taxa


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
                raise BadLine(number, f"the taxon {taxon!r} has the count {count}, but {len(names)} after it; mend one")
            yield from ((number, [trimmed(leaf), taxon]) for leaf in names or [""])
            continue
        taxon, leaves = re.fullmatch(_ASTRAL, text).groups()  # type: ignore[union-attr]
        if ":" in leaves:
            raise BadLine(number, "the line has two colons; write one line of taxon:leaf,leaf for each taxon")
        yield from ((number, [trimmed(leaf), trimmed(taxon)]) for leaf in leaves.split(","))


def _table_rows(lines: list[Line]) -> Iterator[Row]:
    bare = [re.sub(r'"[^"]*"', "", text).strip(BLANKS) for _, text in lines]
    separator = next((mark for mark in SEPARATORS if 2 * sum(mark in text for text in bare) >= len(bare)), None)
    rows = [(number, cells_of(number, text, separator)) for number, text in lines]
    rows, columns, width = _below_header(rows)
    for number, cells in rows:
        while len(cells) > width and not cells[-1]:
            cells.pop()
        if len(cells) != width:
            found = f"{len(cells)} column{'s' * (len(cells) != 1)} between {SEPARATORS.get(separator or '', 'spaces')}"
            raise BadLine(
                number,
                f"the line has {found}, not {width}; give a leaf and its taxon, and quote a name that holds "
                "the separator. A wider table, or one below a title, needs the headings 'leaf' and 'taxon'",
            )
        yield number, [cells[column] for column in columns]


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
            raise BadLine(number, f"the taxon {taxon!r} has no leaf; fill it in, or delete the line")
        if not taxon or FAILED_FORMULA.fullmatch(taxon):
            raise BadLine(number, f"the leaf {leaf!r} has {taxon or 'nothing'} for a taxon; fill it in")
        if DAMAGED.search(leaf + taxon):
            raise BadLine(number, "a name holds a tab, a control character or a damaged letter; save it as UTF-8 text")
        line, taxa[leaf] = first.setdefault(folded(leaf), (number, taxon))
        if folded(taxa[leaf]) != folded(taxon):
            raise BadLine(
                number,
                f"the leaf {leaf!r} has the taxon {taxon!r} here, but {taxa[leaf]!r} on line {line}; "
                "list each leaf once, in the first column",
            )
    return taxa
