"""Tree weights as integers, so that sums and ties are exact."""

import math
import re
from collections.abc import Sequence
from fractions import Fraction

MAX_TOTAL = 1 << 62
_NUMBER = rb"[-+]?(?:\d{1,50}(?:\.\d{0,400})?|\.\d{1,400})(?:[eE][-+]?\d{1,3})?"
_WEIGHT = re.compile(rb"\s*=?\s*(%s)\s*(?:/\s*(%s)\s*)?" % (_NUMBER, _NUMBER))


def parse_weight(text: bytes) -> Fraction:
    """
    >>> parse_weight(b" 1/3"), parse_weight(b"0.25")
    (Fraction(1, 3), Fraction(1, 4))
    """
    shown = f"the tree weight {text.strip()[:40].decode(errors='replace')!r}"
    advice = "correct it, or set tree_weights to false"
    match = _WEIGHT.fullmatch(text)
    if not match or not (divisor := Fraction((match[2] or b"1").decode())):
        raise ValueError(f"{shown} is not a number; {advice}")
    weight = Fraction(match[1].decode()) / divisor
    if weight < 0:
        raise ValueError(f"{shown} is negative; {advice}")
    if weight and not 1e-280 < weight < 1e280:
        raise ValueError(f"{shown} is outside the range from 1e-280 to 1e280; {advice}")
    return weight


def scaled(weights: Sequence[Fraction], uses: Sequence[int]) -> tuple[list[int], float, bool]:
    """Integers in the proportions of the weights, what 1 became, and whether that is exact.

    ``uses`` is the number of trees with each weight. Their total must fit 62 bits.
    """
    used = [(weight, use) for weight, use in zip(weights, uses, strict=True) if use]
    rough_total = math.fsum(float(weight) * use for weight, use in used)
    largest = Fraction(2) ** math.floor(math.log2(MAX_TOTAL / 2 / rough_total))
    common = 1
    for weight, _ in used:
        common = math.lcm(common, weight.denominator)
        if common > largest:
            break
    scale = min(Fraction(common), largest)
    integers = [max(round(weight * scale), 1) if use else 0 for weight, use in zip(weights, uses, strict=True)]
    return integers, float(scale), common <= largest
