"""Recognising a file's format by its content."""

import re

from consensus.errors import InputError
from consensus.reading.files._scan import Layout
from consensus.reading.files.sources import Source
from consensus.reading.taxa.labels import decoded
from consensus.trees.records import record

HEAD = 1 << 20
HEADING_ROWS = 4
_BOM = b"\xef\xbb\xbf"
_TREE_START = rb"(\[[^\]]*+\]\s*+)*+\("
# One word, or several before ':' or '='.
_NAMED_TREE = re.compile(rb"""('[^'\r\n]*+'[ :=]*+|[^\s(),;\[\]]++ *+|[^\t\r\n(),;\[\]]+[:=] *+)%s""" % _TREE_START)
_LINE_ABOVE = re.compile(rb'([^\t\r\n(),;]++)\t?[\r\n]\s*+(?="?%s)' % _TREE_START)
_ALIGNMENTS = (
    (rb">", "a FASTA alignment"),
    (rb"\d+[ \t]+\d+[ \t]*[\r\n]", "a PHYLIP alignment"),
    (rb"CLUSTAL", "a Clustal alignment"),
    (rb"# STOCKHOLM", "a Stockholm alignment"),
)


@record
class Format:
    name: str
    layout: Layout
    begin: int = 0  # the first byte after any header
    column: int = 0
    headings: tuple[str, ...] = ()  # of a table


def recognise(source: Source) -> Format:
    head = source.read(0, min(source.size, HEAD))
    text = head.removeprefix(_BOM).lstrip()
    if not text and source.size <= HEAD:
        raise InputError(f"{source.name}: the file is empty; check that the program that writes it has run")
    begin = len(head) - len(text)
    first = _after_comments(text)
    if re.match(rb"(?i)#nexus|begin\s+\w+\s*;", first):
        return Format("NEXUS", Layout.NEXUS)
    if text.startswith(b"<"):
        for tag, name in ((rb"<(\w+:)?phyloxml\b", "PhyloXML"), (rb"<(\w+:)?nexml\b", "NeXML")):
            if re.search(tag, text):
                return Format(name, Layout.NEWICK)
        raise InputError(f"{source.name}: this is XML or HTML, but neither PhyloXML nor NeXML; give a tree file")
    if not first or first.startswith((b"(", b"[")):
        return Format("Newick", Layout.NEWICK)
    # PHYLIP and PAML put counts above the trees; people put remarks there.
    if header := re.match(rb"(\d+([ \t]+\d+)?[ \t]*[\r\n]\s*|(#[^\r\n]*[\r\n]\s*)+)(?=[(\[])", text):
        return Format("Newick", Layout.NEWICK, begin + header.end())
    if table := _table(source, head):
        return table
    if re.match(rb"(?i)(tread|xread|mxram|nstates|taxname)\b", first) or re.search(rb"(?i)[\n;]\s*tread\b", text):
        return Format("TNT", Layout.TNT)
    if header := _LINE_ABOVE.match(text):
        return _below_a_line(text[header.end() :], begin + header.end(), header[1])
    if _NAMED_TREE.match(text) and (b";" in text or source.size > HEAD):
        return Format("Newick", Layout.NAMED)
    for pattern, kind in _ALIGNMENTS:
        if re.match(pattern, text):
            raise InputError(f"{source.name}: this is {kind}, not trees; infer trees from it first, e.g. with IQ-TREE")
    raise InputError(
        f"{source.name}, line {source.line(begin)}: {text[:30].decode(errors='replace')!r} does not start a tree "
        "file; give Newick, NEXUS, TNT, PhyloXML, NeXML or a tab-separated log with a tree column"
    )


def _after_comments(text: bytes) -> bytes:
    depth = 0
    for token in re.finditer(rb"[\[\]]|[^\s\[\]]+", text):
        if depth == 0 and token.group() != b"[":
            return text[token.start() :]
        depth += (token.group() == b"[") - (token.group() == b"]")
    return b""


def _below_a_line(text: bytes, begin: int, line: bytes) -> Format:
    """That line is the heading of a log's one column, the first of the trees' names, or a title."""
    following = _LINE_ABOVE.match(text.partition(b";")[2].lstrip())
    if following and following[1] != line:
        return Format("Newick", Layout.NAMED)
    row = re.split(rb"[\r\n]", text, maxsplit=1)[0]
    if row.count(b"(") == row.count(b")") and row.count(b";") <= 1:
        return Format("table", Layout.TABLE, begin, 0, _headings(line))
    return Format("Newick", Layout.NEWICK, begin)


def _table(source: Source, head: bytes) -> Format | None:
    """A tab-separated file with a tree in its first row of data, below any rows of titles and headings."""
    rows = re.finditer(rb"(?:(?<=[\r\n])|^(?:\xef\xbb\xbf)?+)[^#\r\n][^\r\n]*", head)
    headings: tuple[str, ...] = ()
    for number, row in zip(range(HEADING_ROWS + 1), rows, strict=False):
        cells = row.group().split(b"\t")
        columns = [i for i, cell in enumerate(cells) if re.match(rb'"?\s*' + _TREE_START, cell)]
        if len(cells) < 2:
            break
        if len(columns) > 1:
            numbers = " and ".join(str(column + 1) for column in columns)
            raise InputError(
                f"{source.name}, line {source.line(row.start())}: columns {numbers} all hold trees; "
                f"choose one, e.g. with `cut -f 1,{columns[-1] + 1}`"
            )
        if columns:
            return Format("table", Layout.TABLE, row.start(), columns[0], headings)
        if number and re.search(rb'^"?\d|\)[,;]', row.group()):
            break  # data, whose tree is missing or damaged
        headings = _headings(row.group())
    return None


def _headings(row: bytes) -> tuple[str, ...]:
    return tuple(cell.strip('" ') for cell in decoded(row.removeprefix(_BOM)).split("\t"))
