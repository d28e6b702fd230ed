"""Names as they were typed.

Snakemake reads a config before the workflow does, and makes numbers, dates and truth values of whatever
looks like one: the taxon 1_2 becomes 12, and the datasets 0010 and no become 8 and False. Where a name
or a path arrives as anything but text, its spelling is looked up in the config files and the command line.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

from consensus.catalogue.schema import DEFINITIONS, SCHEMA
from consensus.errors import InputError, listed

# The keys that take any text. One with choices or bounds takes text only for a word or a number.
TEXTS = {
    spelling
    for key, definition in (SCHEMA["properties"] | DEFINITIONS).items()
    if "string" in definition.get("type", ()) and "object" not in definition["type"]
    if "minimum" not in definition and "enum" not in definition.get("items", ())
    for spelling in (key, definition.get("x-alias", key))
}
DATASET = "dataset"


class Typed:
    def __init__(self, files: Iterable[Any], arguments: Sequence[str] | None) -> None:
        self._files, self._arguments = list(files), arguments or ()

    def restore(self, config: Mapping[str, Any]) -> dict[str, Any]:
        restored = self._block(config, top=True)
        if isinstance(config.get("species_tree_options"), Mapping):
            restored["species_tree_options"] = self._block(config["species_tree_options"], top=False)
        if isinstance(config.get("datasets"), Mapping):
            restored["datasets"] = blocks = {}
            for key, block in config["datasets"].items():
                if (name := self._text(DATASET, key, top=False)) in blocks:
                    raise InputError(f"two datasets have the name {name!r}; rename one")
                blocks[name] = self._block(block if isinstance(block, Mapping) else {"trees": block}, top=False)
        return restored

    def _block(self, block: Mapping[str, Any], top: bool) -> dict[str, Any]:
        restored = dict(block)
        for option, value in block.items():
            if option in TEXTS and isinstance(value, list):
                restored[option] = [self._text(option, item, top) for item in value]
            elif option in TEXTS and value is not None:
                restored[option] = self._text(option, value, top)
        return restored

    def _text(self, role: str, value: Any, top: bool) -> Any:
        if not (value is None or isinstance(value, int | float) or hasattr(value, "isoformat")):
            return value
        typed, written = (spellings.get((role, _key(value)), ()) for spellings in self._spellings)
        found = sorted((typed or written) if top else (written or typed))  # --config overrides the top level
        if len(found) > 1:
            raise InputError(f"{role}: {listed(found)} are all read as {value}; put each in quotes")
        if not found and (value is None or isinstance(value, bool)):
            raise InputError(f"{role}: a name was read as {value}; put it in quotes")
        return found[0] if found else str(value)  # a number in a host's Python is what it seems

    @cached_property
    def _spellings(self) -> list[dict[tuple[str, Any], set[str]]]:
        """Those of the command line, and those of the files."""
        typed = {(option, _key(value)): {text} for option, value, text in _in_arguments(self._arguments)}
        written = defaultdict(set)
        for role, value, text in _in_files(self._files):
            written[role, _key(value)].add(text)
        return [typed, written]


def _key(value: Any) -> Any:
    return value if value == value else "nan"


def _in_arguments(arguments: Iterable[str]) -> Iterator[tuple[str, Any, str]]:
    """``--config`` tries int, float and Python's truth values, and keeps the text inside a list or mapping."""
    for argument in arguments:
        option, _, text = argument.partition("=")
        text = text.strip("'\"")
        for parse in (int, float, {"True": True, "False": False}.__getitem__):
            with suppress(ValueError, KeyError):
                yield option, parse(text), text
                break


def _in_files(paths: Iterable[Any]) -> Iterator[tuple[str, Any, str]]:
    import yaml

    for path in paths:
        # JSON that is not also YAML has its names in quotes.
        with suppress(OSError, yaml.YAMLError), open(path, "rb") as file:
            loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)(file)
            for role, node in _scalars(loader.get_single_node()):
                yield role, loader.construct_object(node), node.value


def _scalars(root: Any) -> Iterator[tuple[str, Any]]:
    """The YAML nodes that stand for names or paths, at any depth, as a host may keep our config under a key."""
    waiting, seen = [("", root)] if root else [], set()
    while waiting:
        role, node = waiting.pop()
        if (role, id(node)) in seen:  # an alias
            continue
        seen.add((role, id(node)))
        if node.id == "scalar":
            if role in (*TEXTS, DATASET) and not node.tag.endswith((":str", ":merge")):
                yield role, node
        elif node.id == "sequence":
            waiting += [(role, item) for item in node.value]
        elif role == "datasets":
            waiting += [pair for key, value in node.value for pair in ((DATASET, key), ("trees", value))]
        else:
            waiting += [(str(key.value), value) for key, value in node.value]
