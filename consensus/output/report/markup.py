"""Building HTML. Text is escaped wherever it goes, unless these functions made it.

A template is plain HTML with ``{{slots}}``. A template engine would take longer to
import than a small set takes to read, summarise and write.
"""

import json
import os
import re
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from typing import Any, TypeAlias

from consensus.version import __version__


class Html(str):
    """Markup, as opposed to text."""


Content: TypeAlias = "str | Iterable[Content]"


def tag(name: str, *content: Content, **attributes: str) -> Html:
    """An element. An attribute that is a keyword of Python ends in an underscore.

    >>> tag("p", "<b>", [tag("i", "a & b", class_='"')])
    '<p>&lt;b&gt;<i class="&quot;">a &amp; b</i></p>'
    """
    pairs = "".join([f' {key.rstrip("_")}="{_escaped(value)}"' for key, value in attributes.items()])
    return Html(f"<{name}{pairs}>{_escaped(content)}</{name}>")


@lru_cache(maxsize=4096)
def text_tag(name: str, text: str, style: str = "") -> Html:
    """An element that holds only text. The reports of a batch have most of these in common."""
    return tag(name, text, class_=style) if style else tag(name, text)


def numeric(texts: Iterable[str], name: str = "td") -> Html:
    """Table cells that are aligned as numbers."""
    return Html("".join([text_tag(name, text, "number") for text in texts]))


def table(headings: Content, rows: Iterable[Content], caption: str = "", **attributes: str) -> Html:
    body = tag("tbody", [[tag("tr", row), "\n"] for row in rows])
    return tag("table", caption and tag("caption", caption), tag("thead", tag("tr", headings)), body, **attributes)


def filled(template: str, **slots: Content) -> Html:
    pieces = _pieces(template)
    return Html("".join([_escaped(slots[piece]) if i % 2 else piece for i, piece in enumerate(pieces)]))


def document(title: str, body: Html, data: Any, scripts: Sequence[str]) -> str:
    """A whole page, whose scripts find ``data`` as DATA."""
    # Without "<", no text can end the element that holds it.
    text = json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    style, script = _asset("style.css"), [_asset(f"{name}.js") for name in ["elements", *scripts]]
    return filled("base.html", title=title, style=style, body=body, version=__version__, data=Html(text), script=script)


def _escaped(content: Content) -> str:
    if isinstance(content, Html):
        return content
    if isinstance(content, str):
        return content.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace('"', "&quot;")
    return "".join([item if type(item) is Html else _escaped(item) for item in content])


@cache
def _asset(name: str) -> Html:
    with open(os.path.join(os.path.dirname(__file__), "templates", name), encoding="utf-8") as file:
        return Html(file.read())


@cache
def _pieces(template: str) -> list[str]:
    """Markup and the names of slots, in turn."""
    return re.split(r"\{\{(\w+)\}\}", _asset(template))
