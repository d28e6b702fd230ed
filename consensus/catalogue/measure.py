"""What a measure's record can say. Tables, NEXUS, figures, the report and the rules follow from it."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

from consensus.catalogue.schema import Options


class Column(NamedTuple):
    """A value per cluster, for the tables and Python. With a title, the report shows it among a branch's details."""

    name: str
    title: str = ""
    low: float | None = None
    high: float | None = None
    of_taxa: bool = False  # whether it names a clade
    mark: str = ""  # for a column of true and false: what the report puts on the branches where it is true
    counted_as: str = ""  # for such a column: the key under which the summary counts those of each tree
    is_date: bool = False  # a decimal year, whose day the report names too


class Support(NamedTuple):
    """A value of the option `support`. With a title, the report offers it on the branches."""

    name: str
    caption: str  # for a figure; {trees} stands for their number
    whole: int | None = 1  # the value of full support: 1, 100, or None for a count
    title: str = ""
    hint: str = ""
    needs: tuple[str, ...] = ()  # as for a method
    tabulated: bool = True  # in the report's table of clades
    strong: float | None = None  # the report counts a scored tree's branches that reach this
    exact_ends: bool = True  # whether none and all mean something, so that no other value is rounded to them


class Shares(NamedTuple):
    """Columns that divide a whole, for a bar or a pie at each branch."""

    title: str
    of: str  # what is divided, in the plural
    whole: str  # the column that counts those
    parts: tuple[tuple[str, str, str], ...]  # column, label and colour. The column "" is the rest
    undefined: str  # what the report says where the whole is 0
    counts: bool = True  # whether the parts are counts, or already shares of the whole


class Overall(NamedTuple):
    """A column of a study's table of datasets."""

    name: str
    title: str
    value: Callable[[dict[str, Any]], Any]  # from a dataset's summary; None if it has none


class Measure(NamedTuple):
    name: str  # that of its module in `measures`, too
    title: str
    meaning: str
    # What its pass describes: the clusters of every tree, those of the scored tree, the set, or the set beside the
    # run's trees. None if it has no pass.
    of: Literal["clusters", "reference", "set", "result"] | None
    citations: tuple[str, ...] = ()
    needed: Callable[[Options], bool] = lambda options: False  # even where it is not asked for
    extra: Callable[[Options], bool] = lambda options: False  # the same, but not for a tree's plain text
    listed: bool = True  # whether the option `measures` may name it
    options: tuple[str, ...] = ()  # those that its pass reads, beside the reading ones
    columns: tuple[Column, ...] = ()
    supports: tuple[Support, ...] = ()
    lengths: tuple[str, ...] = ()  # the values of that option which it gives
    unit: str = ""  # of those lengths, if it is not the input's; for a figure's scale bar
    shares: Shares | None = None
    files: tuple[str, ...] = ()
    overall: tuple[Overall, ...] = ()
    told: bool = True  # for a measure of the set or result: whether its notes tell it where no folder is written
    derives: bool = False  # whether its module has `derive`, which adds to each tree once the passes are done
    section: bool = False  # whether `output.report.sections` has a module of its name, for a plot of its own
    # What it needs of the input:
    reads: tuple[str, ...] = ()  # details beyond each tree's clusters
    trees: bool = True  # False if, in a complete set, the clusters' counts are all that it looks at
    complete: bool = True  # the same taxa in every tree
    most_trees: int | None = None
    weights: bool = True  # whether the trees may have weights

    def asked(self, options: Options) -> bool:
        """Whether the user names it, or a support or the lengths that it gives."""
        listed = options["measures"] != "auto" and self.name in options["measures"]
        return listed or options["lengths"] in self.lengths or any(options["support"] == s.name for s in self.supports)
