"""Finding fonts for the names, and measuring text."""

import unicodedata
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

from matplotlib import font_manager
from matplotlib.font_manager import FontProperties, fontManager
from matplotlib.ft2font import FT2Font
from matplotlib.textpath import text_to_path

from consensus.output.figures.names import Runs

# It comes with matplotlib, so that a figure is the same on every machine.
MAIN_FAMILY = "DejaVu Sans"
_MEASURED_SIZE = 100
_SPACE = 0.318  # its width in that font, per point of size


class Fonts:
    """The main font, and as many others of this machine as the texts need."""

    def __init__(self, texts: Iterable[str]) -> None:
        self.families = [MAIN_FAMILY]
        wanted = {letter for letter in set().union(*texts) if unicodedata.category(letter) not in ("Cf", "Cc")}
        self.missing = wanted - _letters_of(MAIN_FAMILY, wanted)
        if self.missing:
            self._add_families()
        if self.missing:  # matplotlib lists the machine's fonts once, and overlooks those installed since
            for path in sorted(set(font_manager.findSystemFonts()) - {font.fname for font in fontManager.ttflist}):
                with suppress(OSError, RuntimeError, NotImplementedError):
                    fontManager.addfont(path)
            self._add_families()
        self._measuring = [self.of_size(_MEASURED_SIZE, italic) for italic in (False, True)]
        self._widths: dict[str | Runs, float] = {}

    def of_size(self, size: float, italic: bool = False) -> FontProperties:
        font = _regular(self.families, size)
        font.set_style("italic" if italic else "normal")
        return font

    def are_truetype(self) -> bool:
        """Fonts with PostScript outlines have version 0.5 of this table."""
        tables = (_opened(family).get_sfnt_table("maxp") for family in self.families)
        return all(table and table["version"][0] == 1 for table in tables)

    def width(self, text: str | Runs, size: float) -> float:
        if text not in self._widths:
            runs = [(text, False)] if isinstance(text, str) else text
            self._widths[text] = sum(self._measured(*run) for run in runs)
        return self._widths[text] * size

    def space(self, size: float) -> float:
        return _SPACE * size

    def _measured(self, text: str, italic: bool) -> float:
        """matplotlib measures ink, which spaces at the ends lack."""
        inner = text.strip(" ")
        ink = text_to_path.get_text_width_height_descent(inner, self._measuring[italic], False)[0] if inner else 0
        return ink / _MEASURED_SIZE + _SPACE * (len(text) - len(inner))

    def _add_families(self) -> None:
        upright = (font for font in fontManager.ttflist if font.style == "normal")
        regular = {font.name for font in upright if font.weight in (400, "normal")}
        # "Last Resort" has a placeholder for every letter.
        offers = {name: _letters_of(name, self.missing) for name in regular if not name.startswith("Last Resort")}
        while offers := {name: found & self.missing for name, found in offers.items() if found & self.missing}:
            best = min(offers, key=lambda name: (-len(offers[name]), "Sans" not in name, "Mono" in name, name))
            self.families.append(best)
            self.missing -= offers[best]


def _regular(families: list[str], size: float = _MEASURED_SIZE) -> FontProperties:
    return FontProperties(family=families, style="normal", weight="normal", stretch="normal", size=size)


def _opened(family: str) -> FT2Font:
    return font_manager.get_font(font_manager.findfont(_regular([family]), fallback_to_default=False))


def _letters_of(family: str, letters: set[str]) -> set[str]:
    try:
        font = _opened(family)
    except (OSError, RuntimeError, ValueError):  # removed since it was listed, or not an outline font
        return set()
    return {letter for letter in letters if font.get_char_index(ord(letter))}


@contextmanager
def without_glyph_warnings() -> Iterator[None]:
    """matplotlib warns of each missing letter at each use. We say it once, with the names."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        yield
