"""An index of the inputs: where each tree stands, and how it is marked."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import field, replace
from fractions import Fraction
from itertools import chain, groupby
from typing import Any

import numpy as np

from consensus.errors import InputError
from consensus.reading.checks.cut_off import cut_keyword, is_cut_tree
from consensus.reading.checks.runs import Runs
from consensus.reading.files._scan import Kind, Layout, scan
from consensus.reading.files.long_array import LongArray
from consensus.reading.files.paths import expand
from consensus.reading.files.sources import BLOCK, Checksum, Source, Spool, open_source
from consensus.reading.files.tree_weights import parse_weight
from consensus.reading.formats.dialect import Dialect
from consensus.reading.formats.nexus import BadCommand, Nexus
from consensus.reading.formats.recognise import Format, recognise
from consensus.reading.formats.tnt import Tnt
from consensus.trees.arrays import Array
from consensus.trees.records import record

# A record per tree. `number` counts from 1 in its file; `weight` is an index into
# `Index.weights`, and in a chunk the scaled weight itself. The tree's name stands
# `name_before` bytes before `begin`. For `rate`, see the scanner's Row.
RECORD = np.dtype(
    [
        ("source", "i4"),
        ("dialect", "i4"),
        ("number", "i4"),
        ("kind", "u1"),
        ("name_size", "u1"),
        ("name_before", "u2"),
        ("begin", "i8"),
        ("end", "i8"),
        ("weight", "i8"),
        ("rate", "f8"),
    ]
)
MAX_TREE_BYTES = 1 << 30
_PLAIN = Dialect()


@record
class Texts:
    """What the records point into."""

    sources: list[Source] = field(default_factory=list)
    dialects: list[Dialect] = field(default_factory=list)

    def place(self, record: Any, offset: int | None = None) -> str:
        """File, tree and line, for the start of a message."""
        source = self.sources[record["source"]]
        line = f", line {source.line(int(record['begin']) if offset is None else offset)}" if source.has_lines else ""
        return f"{source.name}, tree {record['number']}{line}"


class Index:
    """``paths`` leads from the name of an input to the file that is opened in its place."""

    def __init__(
        self,
        inputs: Any,
        spool: Spool,
        tree_weights: bool = False,
        checksums: bool = False,
        paths: Mapping[str, str] | None = None,
    ) -> None:
        self.paths, self.spool = paths or {}, spool
        self.texts = Texts()
        self.records = LongArray(RECORD)  # source after source
        self.descriptions: list[dict[str, Any]] = []
        self.runs: list[Runs] = []
        self.notes: list[str] = []
        self.taxon_map: dict[str, str] = {}  # once it is read, for it may come from a pipe
        self.weights = [Fraction(1)]
        self._weight_numbers: dict[bytes, int] | None = {} if tree_weights else None
        for source, checksum in _sources(inputs, spool, checksums, self.paths, self.notes):
            form = recognise(source)
            if form.name in ("PhyloXML", "NeXML"):
                from consensus.reading.formats.biophylo import xml_as_newick

                source = spool.add(source.name, xml_as_newick(source, form.name), has_lines=False)
            self.texts.sources.append(source)
            trees = self._add_records(source, form, checksum)
            self.descriptions.append(
                {
                    "path": source.name,
                    "format": form.name,
                    "sha256": checksum and checksum.finished(),
                    "trees": trees,
                    "mcmc": self.runs[-1].mcmc,
                }
            )
        if not self.records:
            raise InputError("no trees were given")

    def _add_records(self, source: Source, form: Format, checksum: Checksum | None) -> int:
        """Returns the number of trees in the source."""
        commands = Tnt() if form.layout == Layout.TNT else Nexus()
        runs, first, count = Runs(), len(self.records), 0
        blocks = set()
        for block, base, rows in _scanned(source, form):
            if checksum:
                checksum.see(source, base, block)
            others = np.flatnonzero(rows[:, 2] == Kind.COMMAND).tolist()
            for after, before in zip([-1, *others], [*others, len(rows)], strict=True):
                trees = rows[after + 1 : before]
                if len(trees) and (dialect := _dialect(source, form, commands, base + trees[0, 0])):
                    if not count:
                        runs.start(form, trees[0], block)
                    if count + len(trees) > 1 and is_cut_tree(source, form, runs, trees[-1], block, base):
                        trees, runs.cut_off = trees[:-1], True
                    if len(trees):
                        dialect = replace(dialect, mcmc=True) if runs.mcmc else dialect
                        self.records.extend(self._run(trees, block, base, dialect, count))
                        runs.add(trees, block)
                        blocks.add(commands.tree_blocks)
                        count += len(trees)
                if before < len(rows):
                    begin, end = rows[before, :2]
                    text, terminated = block[begin:end], base + end < source.size
                    if runs.mcmc and commands.block == "trees" and not terminated and (word := cut_keyword(text)):
                        runs.cut_off = word != "end"
                        continue
                    try:
                        commands.command(text, terminated)
                    except BadCommand as error:
                        tree = f", tree {count + 1}" if commands.block == "trees" else ""
                        raise InputError(f"{source.name}{tree}, line {source.line(base + begin)}: {error}") from None
        if not count:
            found = "an alignment but no trees; infer trees from it first" if commands.saw_matrix else "no trees"
            raise InputError(f"{source.name}: this {form.name} file holds {found}")
        runs.several |= len(blocks) > 1
        ends = [self.records.between(first + i, first + i + 1)[0] for i in (0, min(1, count - 1), count - 1)]
        runs.finish(source, form, ends)
        self.runs.append(runs)
        return count

    def _run(self, rows: Array, block: bytes, base: int, dialect: Dialect, before: int) -> Array:
        dialects = self.texts.dialects
        if not dialects or (dialects[-1] is not dialect and dialects[-1] != dialect):
            dialects.append(dialect)
        records = np.zeros(len(rows), RECORD)
        records["source"], records["dialect"] = len(self.texts.sources) - 1, len(dialects) - 1
        records["number"] = np.arange(before + 1, before + 1 + len(rows))
        records["begin"], records["end"], records["kind"] = rows[:, 0] + base, rows[:, 1] + base, rows[:, 2]
        records["rate"] = rows[:, 8].view(np.float64)
        distance = rows[:, 0] - rows[:, 5]
        records["name_before"] = near = np.where(distance < 1 << 16, distance, 0)
        records["name_size"] = np.minimum(rows[:, 6] - rows[:, 5], np.minimum(near, 255))
        if self._weight_numbers is not None:
            for i in np.flatnonzero(rows[:, 3] >= 0).tolist():
                text = block[rows[i, 3] : rows[i, 4]]
                if text not in self._weight_numbers:
                    try:
                        self.weights.append(parse_weight(text))
                    except ValueError as error:
                        raise InputError(f"{self.texts.place(records[i])}: {error}") from None
                    self._weight_numbers[text] = len(self.weights) - 1
                records["weight"][i] = self._weight_numbers[text]
        return records


def _dialect(source: Source, form: Format, commands: Nexus | Tnt, offset: int) -> Dialect | None:
    """The dialect of the trees at this point, or None where `tree` is another program's command."""
    if form.layout not in (Layout.NEXUS, Layout.TNT):
        return _PLAIN
    if commands.block is None:
        raise InputError(
            f"{source.name}, line {source.line(offset)}: a tree stands outside any block; "
            "put `begin trees;` before it, or remove the `end;` above it"
        )
    return commands.dialect if commands.block == "trees" else None


def _without_headings(rows: Array, block: bytes, form: Format) -> Array:
    """Logs that were joined repeat their first line."""
    if form.column >= len(form.headings) or not (heading := form.headings[form.column].encode()):
        return rows
    alike = np.flatnonzero(rows[:, 1] - rows[:, 0] == len(heading)).tolist()
    return np.delete(rows, [i for i in alike if block[rows[i, 0] : rows[i, 1]] == heading], axis=0)


def _scanned(source: Source, form: Format) -> Iterator[tuple[bytes, int, Array]]:
    """Batches of scanned rows, each with its block of text and that block's offset."""
    base, size = form.begin, BLOCK
    while base < source.size:
        block = source.read(base, min(base + size, source.size))
        final, reached = base + len(block) == source.size, 0
        while True:
            rows, further = scan(block, reached, final, form.layout, form.column)
            if further == reached:
                break
            reached = further
            yield block, base, _without_headings(rows, block, form)
        if reached == 0 and size >= MAX_TREE_BYTES:
            raise InputError(
                f"{source.name}, line {source.line(base)}: no tree ends within the limit of 1 GiB; "
                "look for a missing ';' or an unclosed quote or comment"
            )
        # Each block has a cost of its own, which no other thread can share, so a long file gets larger ones.
        grows = not reached or size < min(4 * BLOCK, base // 8)
        base, size = base + reached, 2 * size if grows else size


def _sources(
    inputs: Any, spool: Spool, checksums: bool, paths: Mapping[str, str], notes: list[str]
) -> Iterator[tuple[Source, Checksum | None]]:
    single = isinstance(inputs, str) or hasattr(inputs, "read") or _is_tree(inputs) or not isinstance(inputs, Iterable)
    seen = set()
    for is_tree, group in groupby([inputs] if single else inputs, key=_is_tree):
        if is_tree:
            from consensus.reading.formats.biophylo import as_newick

            yield spool.add("the Bio.Phylo trees", as_newick(group), has_lines=False), None
            continue
        for item in chain.from_iterable(_files(item, paths, notes) for item in group):
            if isinstance(item, Source):
                yield item, None
                continue
            path = paths.get(item, item) if isinstance(item, str) else None
            if path is not None:
                if os.path.realpath(path) in seen:
                    raise InputError(f"{item}: the file is given twice, so its trees would count twice")
                seen.add(os.path.realpath(path))
            yield open_source(item, spool, checksums, path)


def _is_tree(item: Any) -> bool:
    return hasattr(item, "root") and not isinstance(item, os.PathLike)


def _files(item: Any, paths: Mapping[str, str], notes: list[str]) -> list[Any]:
    if hasattr(item, "read"):
        return [item]
    if not isinstance(item, str | os.PathLike):
        raise InputError(f"trees must be paths, open files or Bio.Phylo trees, not {type(item).__name__}")
    path = os.fsdecode(item)
    if path.lstrip().startswith("(") and path.rstrip().endswith(";"):
        raise InputError("trees were given as text where a path is expected; wrap the text in io.StringIO")
    return [path] if path in paths else expand(path, notes)
