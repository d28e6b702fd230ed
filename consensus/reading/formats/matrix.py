"""The names of an alignment's rows, to which the numbers in a file's trees may refer.

A matrix that is not understood gives no names, and the trees keep their numbers.
"""

import re

from consensus.reading.taxa.labels import decoded, unquoted

_COMMENT = re.compile(rb"\[[^\[\]]*+\]")
_NAME = re.compile(rb"""\s*+('(?:[^']|'')*+'|"[^"]*+"|\S++)""")
_STATE = rb"\s*+(?:\([^)]*+\)|\{[^}]*+\}|\[[^\]]*+\]|\S)"


def nexus_rows(text: bytes, taxa: int | None, characters: int | None) -> list[str]:
    """
    >>> nexus_rows(b"matrix 'a b' A[1]C\\n(GT) c ACG", 2, 3)
    ['a b', 'c']
    """
    comments = 1
    while comments:
        text, comments = _COMMENT.subn(b" ", text)
    return _rows(text.lstrip()[len(b"matrix") :], taxa, characters)


def xread_rows(text: bytes) -> list[str]:
    head = re.match(rb"(?i)xread\s*+(?:'[^']*+')?\s*+(\d{1,9})\s++(\d{1,9})\s", text)
    if not head:
        return []
    body = re.sub(rb"&\s*+\[[^\]]*+\]|(?<!\S)@\S++", b" ", text[head.end() :])  # blocks' types, and taxonomy
    return [name.partition("@")[0] for name in _rows(body, int(head[2]), int(head[1]))]


def _rows(text: bytes, taxa: int | None, characters: int | None) -> list[str]:
    starts = [name[1] for name in map(_NAME.match, text.splitlines()) if name]
    names = []
    # Counting every state is slow, and needless where each row is one whole line.
    if characters and not (0 < len(starts) == taxa and _by_count(text.strip().splitlines()[0], characters)):
        names = _by_count(text, characters)
    if not names or len(names) != (taxa or len(names)):
        names = list(dict.fromkeys(starts))  # a row per line, perhaps interleaved
        if len(names) != taxa:
            return []
    return [unquoted(decoded(name)) for name in names]


def _by_count(text: bytes, characters: int) -> list[bytes]:
    """Each name is followed by all its states, on any number of lines."""
    row = re.compile(rb"%s(?:%s){%d}+(?!\S)" % (_NAME.pattern, _STATE, characters))
    names, offset = [], 0
    while match := row.match(text, offset):
        names.append(match[1])
        offset = match.end()
    return [] if text[offset:].strip() or len(set(names)) < len(names) else names
