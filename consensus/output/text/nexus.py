"""Trees as NEXUS, with every value as an annotation that FigTree and treeio can show."""

import math
import re
from itertools import repeat
from typing import Any

from consensus.catalogue.measures import SUPPORT
from consensus.catalogue.methods import METHOD
from consensus.catalogue.schema import DEFAULTS, READING, of_stage
from consensus.output.text.trees import column_texts, counts, in_quotes, numbers, support_digits, tree_text
from consensus.summary.labelled import LENGTH_DIGITS, Labelled, supports
from consensus.version import __version__

# Blanks and NEXUS's punctuation end a bare name, and a bare number is an index.
_NEEDS_QUOTES = re.compile(r"""[\s()\[\]{}/\\,;:=*'"`+<>-]|^[#&]|^\d+$""")
_FIRST = ("outgroup", "root_on", "lengths", "support")  # in the order of the released comment
_COUNTS, _SHARES = ("count", "conflict", "informative", "rival_count"), ("percent", "proportion", "difference")
# The input trees' annotations give way to these.
_OWN_KEYS = {*_COUNTS, "support", *(SUPPORT.keys() - {"none"})}


def nexus(labelled: Labelled, name: str, support: str) -> str:
    info, n = labelled.info, len(labelled.info.taxa)
    support = labelled.shown_support(support)
    names = [in_quotes(taxon) if _NEEDS_QUOTES.search(taxon) else taxon for taxon in info.taxa]
    # The tree itself holds only numbers, which every reader takes, whatever the names are.
    keys = [str(number) for number in range(1, n + 1)]
    values = _values_of(labelled, support)
    if annotated := _annotations(labelled):
        comments = [_comment(own + more) for own, more in zip([""] * n + values + [""], annotated, strict=True)]
        tree = tree_text(labelled, list(map(str.__add__, keys, comments)), comments[n:-1])[:-1] + comments[-1] + ";"
    else:
        tree = tree_text(labelled, keys, list(map(_comment, values)))
    taxa = "\n\t\t".join(names)
    table = ",\n\t\t".join(map(" ".join, zip(keys, names, strict=True)))
    return (
        f"#NEXUS\n[{_origin(labelled, name, support)}]\n\n"
        f"begin taxa;\n\tdimensions ntax={n};\n\ttaxlabels\n\t\t{taxa}\n\t;\nend;\n\n"
        f"begin trees;\n\ttranslate\n\t\t{table}\n\t;\n"
        f"\ttree {name} = [&{'R' if labelled.rooted else 'U'}] {tree}\nend;\n"
    )


def _comment(pairs: str) -> str:
    return f"[&{pairs[1:]}]" if pairs else ""


def _values_of(labelled: Labelled, support: str) -> list[str]:
    """For each written cluster, its values as ``,key=value,key=value``."""
    evidence, info = labelled.evidence, labelled.info
    columns = [counts(values, info, f",{key}=") for key in _COUNTS if (values := getattr(evidence, key)) is not None]
    for key in _SHARES[: 2 if evidence.rival_count is None else 3]:
        columns.append(numbers(supports(evidence, info, key), 6, f",{key}="))
    columns.append(numbers(supports(evidence, info, support), support_digits(support), ",support="))
    for found in evidence.findings.values():
        shown = {} if found.annotations else found.supports | found.columns
        columns += [column_texts(key, values, f",{key}=") for key, values in shown.items()]
    rows = [*map("".join, zip(*columns, repeat(""), strict=False)), ""]
    return [rows[row] for row in labelled.row.tolist()]


def _annotations(labelled: Labelled) -> list[str]:
    """The same for each node, from the measures that annotate tips and the root too. Empty if there are none."""
    columns = []
    plain = (found for found in labelled.evidence.findings.values() if not found.annotations)
    own = _OWN_KEYS.union(*(found.columns for found in plain))
    for key in labelled.evidence.found("annotations"):
        name = f"input_{key}" if key in own else key
        columns.append([f",{name}={text}" if (text := _value(v)) else "" for v in labelled.annotation(key) or ()])
    return list(map("".join, zip(*columns, strict=True)))


def _value(value: Any) -> str:
    """
    >>> _value([0.5, 2.0]), _value("New York"), _value(None)
    ('{0.5,2}', '"New York"', '')
    """
    if isinstance(value, list | tuple):
        return "{" + ",".join(map(_value, value)) + "}"
    if isinstance(value, str):
        return '"' + re.sub(r'["\[\]]', "_", value) + '"'
    return "" if value is None or math.isnan(value) else f"{value:.{LENGTH_DIGITS}g}"


def _origin(labelled: Labelled, name: str, support: str) -> str:
    """How the tree was made: the method, and the options that shaped it where they are not the defaults."""
    info = labelled.info
    options = {key: labelled.options[key] for key in (*_FIRST, *of_stage("showing"))} | {"support": support}
    options |= {key: info.reading.get(key) for key in READING if key not in ("rooting", "chunk_size")}
    settings = {"trees": info.trees, "rooting": info.rooting}
    settings |= {key: labelled.options[key] for key in METHOD[name].options} if name in METHOD else {}
    settings |= {key: value for key, value in options.items() if value != DEFAULTS[key]}
    method = f"an estimate by {labelled.estimated_by}" if labelled.estimated_by else f"method={name}"
    listed = " ".join(f"{key}={_setting(value)}" for key, value in settings.items())
    return f"Written by phylo-consensus {__version__}: {method} {listed}"


def _setting(value: Any) -> str:
    """Whatever could end the comment, or open a quote in a careless reader, is escaped as in a URL."""
    text = ",".join(value) if isinstance(value, list) else str(value).lower() if isinstance(value, bool) else str(value)
    return re.sub(r"""[\[\]'";%\x00-\x20]""", lambda match: f"%{ord(match[0]):02X}", text)
