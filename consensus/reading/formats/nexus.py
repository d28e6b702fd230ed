"""The NEXUS commands around the trees: blocks, TAXLABELS, MATRIX, TRANSLATE, TITLE and LINK."""

import re

from consensus.reading.files._scan import after_quote, after_remark
from consensus.reading.formats.dialect import Dialect
from consensus.reading.formats.matrix import nexus_rows
from consensus.reading.taxa.labels import decoded, unquoted

_WORD = re.compile(rb"""['",=\[]|[^\s,=\[]+""")


class BadCommand(Exception):
    """The reader adds the place."""


def words(text: bytes, limit: int | None = None) -> list[str]:
    """A command's words, still quoted, without its comments.

    >>> words(b"translate 1 'a b' [x [y]], 2 c")
    ['translate', '1', "'a b'", ',', '2', 'c']
    """
    found: list[str] = []
    offset = 0
    while len(found) != limit and (word := _WORD.search(text, offset)):
        offset, token = word.end(), word.group()
        if token == b"[":
            offset = after_remark(text, word.start())
            if offset < 0:
                raise BadCommand("a comment opens with '[' and never closes")
        elif token in (b"'", b'"'):
            offset = after_quote(text, word.start())
            if offset < 0:
                raise BadCommand("a quote opens and never closes")
            found.append(decoded(text[word.start() : offset]))
        else:
            found.append(decoded(token))
    return found


class Nexus:
    """Follows a file's commands, and knows how the trees that come next name their taxa."""

    def __init__(self) -> None:
        self.block: str | None = None
        self.saw_matrix = False
        self.tree_blocks = 0
        self._labels: list[str] = []
        self._dimensions: dict[str, int] = {}
        self._titled: dict[str, list[str]] = {}
        self._title = ""
        self._translate: dict[str, str] = {}
        self._dialect: Dialect | None = None

    @property
    def dialect(self) -> Dialect:
        if self._dialect is None:
            # A TRANSLATE key comes before a label, and a label before a taxon's number.
            table = {str(number): label for number, label in enumerate(self._labels, 1)}
            table.update((label, label) for label in self._labels if label in table)
            table.update({key: table.get(name, name) for key, name in self._translate.items()})
            self._dialect = Dialect(translate=table, others=sorted({*self._labels} - {*table.values()}), nexus=True)
        return self._dialect

    def command(self, text: bytes, terminated: bool) -> None:
        if not terminated:
            words(text)  # an unclosed quote or comment may have swallowed trees
        verb = "".join(words(text, 1)).lower()
        if "\xa0" in verb and verb.strip() and self.block in (None, "taxa", "trees"):
            raise BadCommand(f"a no-break space stands beside {verb.split()[0][:30]!r}; replace it with a plain space")
        if verb in ("end", "endblock"):
            self.block = None
        elif verb == "begin":
            self._begin(words(text)[1:])
        elif verb == "matrix":
            self.saw_matrix = True
            if not self._labels and self.block in ("data", "characters"):
                self._labels = nexus_rows(text, self._dimensions.get("ntax"), self._dimensions.get("nchar"))
        elif self.block == "trees" and not terminated:
            raise BadCommand("the file is cut off in the middle of a command; delete the unfinished line")
        elif self.block in ("taxa", "trees", "data", "characters"):
            self._define(verb, text)

    def _begin(self, rest: list[str]) -> None:
        if len(rest) != 1:
            raise BadCommand("BEGIN must be followed by a block's name and ';'")
        self.block, self._title = rest[0].lower(), ""
        self._translate, self._dialect = {}, None
        self.tree_blocks += self.block == "trees"

    def _define(self, verb: str, text: bytes) -> None:
        if verb == "taxlabels":
            self._labels = [unquoted(word) for word in words(text)[1:] if word != ","]
            self._titled[self._title] = self._labels
        elif verb == "title":
            self._title = unquoted("".join(words(text)[1:])).lower()
        elif verb == "dimensions":
            sizes = re.findall(r"(ntax|nchar) = ([0-9]{1,9})\b", " ".join(words(text)).lower())
            self._dimensions = {key: int(size) for key, size in sizes}
        elif self.block != "trees":
            return
        elif verb == "translate":
            self._translate = _pairs(words(text)[1:])
        elif verb == "link":
            linked = [unquoted(word).lower() for word in words(text)]
            if "taxa" in linked[:-2]:
                self._labels = self._titled.get(linked[linked.index("taxa") + 2], self._labels)
        elif any(word.startswith("(") for word in words(text)):
            raise BadCommand(f"{verb[:30]!r} is no command of a TREES block; a tree is written `tree NAME = (...);`")
        self._dialect = None


def _pairs(rest: list[str]) -> dict[str, str]:
    table: dict[str, str] = {}
    entry: list[str] = []
    for word in [*rest, ","]:
        if word != ",":
            entry.append(word)
        elif entry:
            key, name = unquoted(entry[0]), "".join(entry[1:])
            # An unquoted name may hold '=', which is a word of its own.
            if len(entry) < 2 or len(entry) > 2 + 2 * entry.count("=") or key in table:
                shown = " ".join(entry)[:40]
                raise BadCommand(f"the TRANSLATE entry {shown!r} is not one new key and one name; check ',' and ';'")
            table[key] = unquoted(name)
            entry = []
    return table
