"""How a file names its taxa: directly, or through a table."""

from dataclasses import field
from functools import cached_property

from consensus.reading.taxa.labels import BadName, checked, names_of
from consensus.trees.records import record


@record
class Dialect:
    """How one run of trees is written."""

    blanks_separate: bool = False  # TNT
    translate: dict[str, str] = field(default_factory=dict)  # NEXUS keys and taxon numbers
    others: list[str] = field(default_factory=list)  # the declared taxa that `translate` does not lead to
    nexus: bool = False
    mcmc: bool = False  # there, a named node with one child is a sampled ancestor

    @cached_property
    def declared(self) -> set[str]:
        return {*self.translate.values(), *self.others}

    @cached_property
    def any_case(self) -> bool:
        """NEXUS ignores letter case, unless the file itself declares names that differ in nothing else."""
        return self.nexus and len(self._by_lower_case) == len(self.declared)

    @cached_property
    def _by_lower_case(self) -> dict[str, str]:
        return {name.casefold(): name for name in self.declared}

    def names(self, labels: list[bytes]) -> list[str]:
        names = names_of(labels)
        if self.translate:
            names = [self.translate[name] if name in self.translate else self._unlisted(name) for name in names]
        return checked(names)

    def _unlisted(self, name: str) -> str:
        if name.isdigit() and name not in self.declared:
            tables = "no row of xread" if self.blanks_separate else "in neither the TRANSLATE table nor the TAXA block"
            raise BadName(f"the number {name} is {tables}")
        return self._by_lower_case.get(name.casefold(), name) if self.any_case else name
