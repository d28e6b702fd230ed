"""Config files as people save them: in any encoding, and with errors that name their line."""

import codecs
import hashlib
import os
import sys

from consensus.errors import InputError
from consensus.output.files import write_all

# UTF-32's marks start like UTF-16's, so they come first.
MARKS = (
    *((mark, "utf-32") for mark in (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)),
    *((mark, "utf-16") for mark in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def readable(path: str) -> str:
    """Snakemake reads UTF-8 alone. The copy of another file lies where jobs on a cluster find it too."""
    if not os.path.isfile(path):
        return path
    with open(path, "rb") as file:
        data = file.read()
    text = _decoded(path, data)
    _check_syntax(path, text)
    if text.encode() == data:
        return path
    copy = os.path.join(".snakemake", "configs", hashlib.sha256(data).hexdigest()[:16], os.path.basename(path))
    write_all({copy: text})
    return copy


def _decoded(path: str, data: bytes) -> str:
    encoding = next((encoding for mark, encoding in MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:  # a config starts with an ASCII character
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise InputError(f"{path}: this config is damaged, or not {encoding.upper()}; save it as UTF-8") from None
        line = len(data[: error.start + 1].splitlines()) - 1
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError:
        raise InputError(f"{path}, line {line + 1}: this is neither UTF-8 nor Windows-1252; save it as UTF-8") from None
    shown = data.splitlines()[line].decode("cp1252").strip()
    print(
        f"phylo-consensus: warning: {path} is not UTF-8, and is read as Windows-1252. "
        f"If line {line + 1} is not {shown!r}, save the file as UTF-8.",
        file=sys.stderr,
    )
    return text


def _check_syntax(path: str, text: str) -> None:
    """Snakemake would name neither the file nor the line."""
    import json

    import yaml

    try:
        json.loads(text)
    except ValueError:
        try:
            yaml.compose(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        except yaml.YAMLError as error:
            mark = getattr(error, "problem_mark", None)
            where = f"{path}, line {mark.line + 1}" if mark else path
            problem = getattr(error, "problem", None) or getattr(error, "reason", error)
            advice = "Indent with spaces, and put a value in quotes if it starts with { [ * or holds ': '"
            if "\xa0" in text:
                advice = "Replace the no-break spaces, as from a web page, with plain ones"
            raise InputError(f"{where}: this is not valid YAML: {problem}. {advice}") from None
