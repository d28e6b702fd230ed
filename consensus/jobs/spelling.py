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

from consensus.errors import InputError, listed

TEXTS = ("name", "trees", "reference", "taxon_map", "taxon_pattern", "outgroup", "exclude")
DATASET = "dataset"


class Typed:
    def __init__(self, files: Iterable[Any], arguments: Sequence[str] | None) -> None:
        self._files, self._arguments = list(files), arguments or ()

    def restore(self, config: Mapping[str, Any]) -> dict[str, Any]:
        restored = self._block(config)
        if isinstance(config.get("datasets"), Mapping):
            restored["datasets"] = blocks = {}
            for key, block in config["datasets"].items():
                if (name := self._text(DATASET, key)) in blocks:
                    raise InputError(f"two datasets have the name {name!r}; rename one")
                blocks[name] = self._block(block) if isinstance(block, Mapping) else self._value("trees", block)
        return restored

    def _block(self, block: Mapping[str, Any]) -> dict[str, Any]:
        return {key: self._value(key, value) if key in TEXTS else value for key, value in block.items()}

    def _value(self, option: str, value: Any) -> Any:
        if isinstance(value, list):
            return [self._text(option, item) for item in value]
        return None if value is None else self._text(option, value)

    def _text(self, role: str, value: Any) -> Any:
        if not (value is None or isinstance(value, int | float) or hasattr(value, "isoformat")):
            return value
        spellings = sorted(self._spellings[role, _key(value)])
        if len(spellings) > 1:
            raise InputError(f"{role}: {listed(spellings)} are all read as {value}; put each in quotes")
        if not spellings and (value is None or isinstance(value, bool)):
            raise InputError(f"{role}: a name was read as {value}; put it in quotes")
        return spellings[0] if spellings else str(value)  # a number in a host's Python is what it seems

    @cached_property
    def _spellings(self) -> dict[tuple[str, Any], set[str]]:
        found = defaultdict(set)
        for role, value, text in (*_in_arguments(self._arguments), *_in_files(self._files)):
            found[role, _key(value)].add(text)
        return found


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
