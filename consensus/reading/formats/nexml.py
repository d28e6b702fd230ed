"""NeXML as Newick text. Biopython's reader would give a length of 1 to each edge without one."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring

from consensus.reading.taxa.labels import quoted


def nexml_as_newick(text: str) -> Iterator[bytes]:
    document = fromstring(text)
    taxa = {otu.get("id"): otu.get("label") for otu in document.iterfind(".//{*}otu")}
    for tree in document.iterfind(".//{*}tree"):
        yield "".join(_parts(tree, taxa)).encode()


def _parts(tree: Element, taxa: dict[str | None, str | None]) -> Iterator[str]:
    nodes = {node.attrib["id"]: node for node in tree.iterfind("{*}node")}
    above: dict[str, Element] = {}
    below: dict[str, list[str]] = {key: [] for key in nodes}
    for edge in tree.iterfind("{*}edge"):
        source, target = edge.attrib["source"], edge.attrib["target"]
        if source not in nodes or target not in nodes or above.setdefault(target, edge) is not edge:
            raise ValueError(f"the edge from {source!r} to {target!r} lacks a node, or gives it a second parent")
        below[source].append(target)
    tops = [key for key in nodes if key not in above]
    if len(tops) != 1:
        raise ValueError(f"a tree has {len(tops)} nodes without a parent")
    yield "[&R]" if nodes[tops[0]].get("root") in ("true", "1") else ""
    pending: list[tuple[str | None, str]] = [(tops[0], "")]  # a node to write, or None, and the text that follows
    while pending:
        key, after = pending.pop()
        if key is None:
            yield after
            continue
        node, edge, children = nodes[key], above.get(key, Element("edge")), below.pop(key)
        name = taxa.get(node.get("otu")) or node.get("otu") or node.get("label") or ""
        label = (_support(node, edge) if children else None) or name
        length = edge.get("length", "None").strip()  # Biopython itself writes "None"
        after = (quoted(label) if label else "") + ("" if length == "None" else f":{float(length)}") + after
        if children:
            yield "("
            pending += [(None, ")" + after), (children[-1], ""), *((child, ",") for child in children[-2::-1])]
        else:
            yield after
    if below:
        raise ValueError("a tree's edges form a cycle")
    yield ";\n"


def _support(node: Element, edge: Element) -> str | None:
    for element in (edge, *edge, *node):
        if element.get("property", "").endswith("has_Support_Value"):
            return str(float(element.get("content") or element.text or ""))
    return None
