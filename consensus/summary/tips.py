"""What the taxon table says of a set's taxa: their labels, and their cells in its other columns."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import field

from consensus.catalogue import measures
from consensus.catalogue.schema import Options
from consensus.errors import InputError, did_you_mean, listed, nearest
from consensus.trees.records import record


@record
class Tips:
    """By the taxa's numbers. Empty cells are left out."""

    labels: dict[int, str] = field(default_factory=dict)
    columns: dict[str, dict[int, str]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def read_tips(options: Options, taxa: Sequence[str], paths: Mapping[str, str]) -> Tips:
    """``paths`` leads from the table's name to the file that is opened, where they differ."""
    if (name := options["taxon_table"]) is None:
        return Tips()
    from consensus.reading.taxa.taxon_table import LABEL, read_taxon_table

    table = read_taxon_table(paths.get(name, name), name)
    rows = table.rows_of(taxa)
    columns = {
        heading: {taxon: row[i] for taxon, row in enumerate(rows) if row and row[i]}
        for i, heading in enumerate(table.headings)
    }
    warnings = []
    if absent := [taxon for taxon, row in zip(taxa, rows, strict=True) if row is None]:
        near = nearest(absent[0], table.without(taxa), cutoff=0.8)
        warnings.append(
            f"{name} lacks {len(absent):,} of the {len(taxa):,} taxa, which keep their names: {listed(absent, 3)}."
            + (f" It has {near!r}." if near else "")
        )
    return Tips(columns.get(LABEL, {}), columns, warnings)


def check_tips(options: Options, taxa: Sequence[str], paths: Mapping[str, str]) -> None:
    """The errors that can be known before any tree is parsed."""
    tips, asked = read_tips(options, taxa, paths), options["colour_by"]
    chosen = measures.chosen(options)
    columns = [column.name for measure in chosen for column in measure.columns if not column.of_taxa]
    may_annotate = any(measure.of == "clusters" for measure in chosen)
    if asked is not None and not may_annotate and not spelt_as(asked, [*tips.columns, *columns]):
        raise unknown_colour(options, tips, columns)


def spelt_as(word: str, names: Iterable[str]) -> str | None:
    """The name that is this word, or else that differs from it only in case, or in spaces for underscores."""
    alike = [name for name in names if name.casefold().replace(" ", "_") == word.casefold().replace(" ", "_")]
    return word if word in alike else next(iter(alike), None)


def unknown_colour(options: Options, tips: Tips, annotations: Sequence[str]) -> InputError:
    asked, table = options["colour_by"], options["taxon_table"]
    columns = f"Beside its taxa, {table} has {listed(list(tips.columns), 50)}" if table else "No taxon_table is given"
    keys = f"the tree has the annotations {listed(annotations, 50)}" if annotations else "the tree has no annotations"
    read = any("annotations" in measure.reads for measure in measures.chosen(options))
    return InputError(
        f"colour_by {asked!r} is no column or annotation{did_you_mean(asked, [*tips.columns, *annotations])}. "
        f"{columns}, and {keys}" + ("" if read else "; for the input trees' own, add 'annotations' to measures")
    )
