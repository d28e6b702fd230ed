"""A name as journals set it: the genus and species in italics, and all else upright."""

import re

Runs = tuple[tuple[str, bool], ...]  # stretches of a text, and whether each is in italics

_END = r"(?![\w.'/-])"
_CODES = r"(?:\S*(?:\d|[A-Z]{2})\S*[ |])*?"  # accession numbers before the genus
_NO_GENUS = "Clade|Clone|Gene|Group|Isolate|Node|Outgroup|Patient|Sample|Strain|Taxon|Uncultured|Unidentified|Unknown"
_DOUBTS, _RANKS = r"(?:cf|aff|nr)\.?|x|×", r"(?:subsp|ssp|var|pv|f)\.?"
_NO_EPITHET = (
    r"spp?|cf|aff|nr|subsp|ssp|var|pv|bv|cv|str|nov|gen|indet|and|et|ex|from|of|clade|clone|complex|group|haplotype|"
    r"hybrid|isolate|sample|serovar|specimen|strain|type|voucher|bacterium|phage|"
    r"genome|transcriptome|chloroplast|mitochondrion"
)
_EPITHET = rf"(?!(?:{_NO_EPITHET})(?![a-zë]))(?:[a-zë]{{2,}}(?:-[a-z]+)?{_END}|[a-zë]{{5,}}(?=[A-Z\d]))"
_GENUS = rf"(?!(?:{_NO_GENUS}) )[A-Z](?:[a-zë]+|\.)"
_SPECIES = re.compile(
    rf"{_CODES}({_GENUS})(?: (?=spp?(?![a-z]))|(?: (?:{_DOUBTS}))? ({_EPITHET})(?:(?: {_RANKS})? ({_EPITHET}))?)"
)


def upright(text: str) -> Runs:
    return ((text, False),)


def with_italics(text: str) -> Runs:
    """
    >>> with_italics("Homo sapiens KX12")
    (('Homo sapiens', True), (' KX12', False))
    >>> with_italics("Bacillus sp. 7"), with_italics("Zika virus")
    ((('Bacillus', True), (' sp. 7', False)), (('Zika virus', False),))
    """
    found = _SPECIES.match(text)
    if not found or re.search(r"virus(?![a-z])", text):
        return upright(text)
    runs: list[tuple[str, bool]] = []
    done = 0
    for start, stop in (found.span(group) for group in (1, 2, 3) if found[group]):
        if runs and text[done:start] == " ":
            runs[-1] = runs[-1][0] + text[done:stop], True
        else:
            runs += [(text[done:start], False), (text[start:stop], True)]
        done = stop
    return tuple(run for run in (*runs, (text[done:], False)) if run[0])
