"""Filling the templates. Every value is escaped."""

from pathlib import Path
from typing import Any

import jinja2

from consensus.report.methods import TITLES
from consensus.version import __version__

TEMPLATES = Path(__file__).with_name("templates")


def render(template: str, scripts: list[str], **values: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment.get_template(template).render(
        style=(TEMPLATES / "style.css").read_text("utf-8"),
        script="\n".join((TEMPLATES / name).read_text("utf-8") for name in scripts),
        version=__version__,
        titles=TITLES,
        **values,
    )
