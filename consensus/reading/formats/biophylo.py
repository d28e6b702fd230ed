"""Bio.Phylo trees, and the XML formats, as Newick text."""

import io
import re
from collections.abc import Iterable, Iterator
from typing import Any

from consensus.errors import InputError
from consensus.reading.files.sources import Source
from consensus.reading.taxa.labels import decoded, quoted


def as_newick(trees: Iterable[Any]) -> Iterator[bytes]:
    """A line per Bio.Phylo tree or clade, with its rooting and weight as marks."""
    for tree in trees:
        parts = ["[&R]"] if getattr(tree, "rooted", False) else []
        if (weight := getattr(tree, "weight", None)) not in (None, 1):
            parts.append(f"[&W {weight}]")
        pending = [tree.root]
        while pending:
            clade = pending.pop()
            if isinstance(clade, str):
                parts.append(clade)
                continue
            length = "" if clade.branch_length is None else f":{clade.branch_length}"
            if not clade.clades:
                parts.append(quoted(_leaf_name(clade)) + length)
                continue
            parts.append("(")
            pending.append(f"){_support(clade)}{length}")
            for child in reversed(clade.clades):
                pending += [child, ","]
            pending.pop()
        yield ("".join(parts) + ";\n").encode()


def xml_as_newick(source: Source, format_name: str) -> Iterator[bytes]:
    data = source.read(0, source.size).removeprefix(b"\xef\xbb\xbf").lstrip()
    # Wide encodings are UTF-8 by now, whatever the declaration still says.
    declared = re.match(rb"""<\?xml[^>]*encoding=["'](?i:(?!utf))([\w-]+)""", data)
    try:
        # Tag by tag, so that one stray byte does not turn every UTF-8 name into Windows-1252.
        text = data.decode(declared[1].decode()) if declared else "<".join(map(decoded, data.split(b"<")))
        text = re.sub(r"^<\?xml[^>]*\?>", "", text)
        if format_name == "NeXML":
            from consensus.reading.formats.nexml import nexml_as_newick

            yield from nexml_as_newick(text)
        else:
            from Bio import Phylo

            yield from as_newick(Phylo.parse(io.StringIO(text), "phyloxml"))
    except RecursionError:
        raise InputError(f"{source.name}: a tree is nested too deeply for Biopython; save it as Newick") from None
    except Exception as error:  # the parsers raise many kinds
        raise InputError(f"{source.name}: this is not valid {format_name} ({error}); export it again") from None


def _leaf_name(clade: Any) -> str:
    if clade.name:
        return str(clade.name)
    names = (taxonomy.scientific_name or taxonomy.code for taxonomy in getattr(clade, "taxonomies", ()))
    return next(filter(None, names), "")


def _support(clade: Any) -> str:
    confidences = getattr(clade, "confidences", None)
    value = confidences[-1].value if confidences else clade.confidence
    if value is not None:
        return str(float(value))
    comment = str(getattr(clade, "comment", None) or "").replace("[", "").replace("]", "")
    return (quoted(str(clade.name)) if clade.name else "") + (f"[{comment}]" if comment else "")
