"""Recognising `A:0,11`, which Newick's grammar takes for the leaves A and 11."""

import re

_DIGITS = rb"\d++(?:[eE][-+]?\d++)?"
_NUMBER_LABEL = re.compile(rb"\n%s\n" % _DIGITS)
_ASIDE = re.compile(rb"\[[^\[\]]*+\]|(?<=[(,])\s*+'[^']*+'|\s++")
_BARE_NUMBER = re.compile(rb"[(,]%s(?![^,);])" % _DIGITS)
_CUT_LENGTH = re.compile(rb":(-?\d++)(?=,%s(?![^,);]))" % _DIGITS)
_CUT_SUPPORT = re.compile(rb"\)0(?=,%s(?![^,);]))" % _DIGITS)
_NUMBER_LEAF = re.compile(rb"[(,]%s(?![^:,);])" % _DIGITS)
_CUT_BEFORE_LENGTH = re.compile(rb"\)[01],\d++:")  # a branch without a length, beside a leaf with one


def may_hold_a_fraction(labels: list[bytes]) -> bool:
    return bool(_NUMBER_LABEL.search(b"\n".join([b"", *labels, b""])))


def has_decimal_commas(tree: bytes) -> bool:
    """Whether no length has a point, and each number that is a leaf without a length follows a whole number.

    Or whether each number that is a leaf follows a support of 0 or 1, and has that branch's length.

    >>> [has_decimal_commas(tree) for tree in (b"(a:0,1,b:2,5)", b"((1,2):1,3,4)", b"(1:1,2:1,3)")]
    [True, False, False]
    """
    if not re.search(rb"[:)]\s*+-?\d++,\d", tree):
        return False
    tree = _ASIDE.sub(lambda match: b"x" * match[0].endswith(b"'"), tree)
    if len(_NUMBER_LEAF.findall(tree)) == len(_CUT_BEFORE_LENGTH.findall(tree)) > 0:
        return True
    lengths, supports = _CUT_LENGTH.findall(tree), _CUT_SUPPORT.findall(tree)
    if re.search(rb":-?\d*+\.", tree) or len(_BARE_NUMBER.findall(tree)) != len(lengths) + len(supports):
        return False
    return bool(supports) or b"0" in lengths or 2 * len(lengths) > tree.count(b":")
