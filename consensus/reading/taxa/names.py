"""Which names are one taxon, and the taxa's numbers."""

from collections.abc import Iterable

from consensus.reading.newick._labels import Unused


def folded(name: str) -> str:
    """The one form of a name, with underscores for spaces. macOS writes an accent as a character of its own."""
    if not name.isascii():
        import unicodedata

        name = unicodedata.normalize("NFC", name)
    return name.replace(" ", "_")


def in_name_order(names: Iterable[str]) -> list[str]:
    """By code point, with spaces as underscores, so that the order is the same with either."""
    return sorted(names, key=lambda name: (name.replace(" ", "_"), name))


class Taxa:
    """Numbers for names. A name that is not there as typed may be there in ``folded`` form."""

    def __init__(self, names: Iterable[str] = (), pruned: Iterable[str] = ()) -> None:
        self.names: list[str] = []
        self._exact: dict[str, int] = dict.fromkeys(pruned, Unused.PRUNED)
        self.prunes = bool(self._exact)
        self._folded = {folded(name): number for name, number in self._exact.items()}
        self._caseless: dict[str, int] | None = None
        self._append(list(names))

    def numbers(self, names: list[str], any_case: bool = False) -> list[int]:
        exact = self._exact
        return [exact[name] if name in exact else self._similar(name, any_case) for name in names]

    def add(self, names: list[str], any_case: bool = False) -> list[int]:
        """Numbers for the names of one tree, with new ones for new names."""
        numbers = self.numbers(names, any_case)
        if Unused.UNKNOWN not in numbers:
            return numbers
        self._append([*dict.fromkeys(name for name, n in zip(names, numbers, strict=True) if n == Unused.UNKNOWN)])
        return self.numbers(names, any_case)

    def _similar(self, name: str, any_case: bool) -> int:
        number = self._folded.get(name := folded(name), Unused.UNKNOWN)
        if number != Unused.UNKNOWN or not any_case:
            return number
        if self._caseless is None:
            self._caseless = {known.casefold(): number for known, number in self._folded.items()}
        return self._caseless.get(name.casefold(), Unused.UNKNOWN)

    def _append(self, names: list[str]) -> None:
        numbers = range(len(self.names), len(self.names) + len(names))
        self.names += names
        self._exact.update(zip(names, numbers, strict=True))
        self._folded.update(zip(map(folded, names), numbers, strict=True))
        if self._caseless is not None:
            self._caseless.update(zip((folded(name).casefold() for name in names), numbers, strict=True))
