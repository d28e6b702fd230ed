"""Saying what is wrong with a tree that failed."""

from collections import Counter
from collections.abc import Callable

from consensus.errors import did_you_mean, listed
from consensus.reading.newick._labels import Unused
from consensus.reading.newick._newick import Fault, Limit
from consensus.reading.taxa.labels import BadName
from consensus.reading.taxa.naming import MARKED, Naming

CAUSES = {
    Fault.NO_TREE: "a tree must start with '(', but here is {near}; remove the text that is no tree",
    Fault.CUT_OFF: "the tree is cut off before its brackets close; if its run was stopped, delete the unfinished tree",
    Fault.GLUED: "two trees seem glued together at {near}; add the missing ';' or ',', or delete the unfinished tree",
    Fault.UNBALANCED: "the tree goes on after its outermost bracket has closed, at {near}; balance the brackets",
    Fault.UNEXPECTED: "unexpected text at {near}; add a missing ',' or ';', or put the name in single quotes",
    Fault.EMPTY_NAME: "a leaf has no name at {near}; name it, or remove the stray ','",
    Fault.BAD_LENGTH: "the branch length at {near} is not a finite number; if the ':' is part of a name, quote it",
    Fault.OPEN_COMMENT: "the comment at {near} never closes; add its ']', or delete the tree if it is cut off",
    Fault.OPEN_QUOTE: "the quote at {near} never closes; close it, or delete the tree if it is cut off",
    Fault.LONG_LABEL: f"the label at {{near}} is over the limit of {Limit.MAX_LABEL:,} bytes; is a quote unclosed?",
    Fault.MANY_TAXA: f"the tree has more than the limit of {Limit.MAX_TAXA:,} taxa",
    Fault.MANY_BRACKETS: f"the tree has more than the limit of {Limit.MAX_BRACKETS:,} nested or adjacent brackets",
    Fault.NO_MEMORY: "there is not enough memory for the tree's names",
    Fault.NO_ROOT: "heights need a root, but this is a UTREE, and its root has not two children; use lengths 'mean' or "
    "'median', or set rooting to 'rooted' if the trees' roots are real",
}
DECIMAL_COMMAS = (
    "the numbers have decimal commas, which would make 'A:0,11' the two leaves A and 11; "
    "write them with decimal points, or put a name that is a number in single quotes"
)


def syntax(fault: int, block: bytes, offset: int) -> str:
    near = block[offset : offset + 24].splitlines() or [b""]
    return CAUSES[Fault(fault)].format(near=repr(near[0].decode(errors="replace")))


def scattered(naming: Naming, labels: list[bytes], taxon: int, is_reference: bool) -> str:
    numbers = naming.numbers(naming.names(labels))
    leaves = [name for name, number in zip(naming.dialect.names(labels), numbers, strict=True) if number == taxon]
    remedy = "" if is_reference else ", or set missing_taxa to 'keep', 'drop' or 'prune' to count it as missing there"
    return (
        f"the leaves {listed(leaves)} become the taxon {naming.taxa.names[taxon]!r}, but do not form a clade; "
        f"exclude the taxon{remedy}"
    )


def wrong_taxa(
    naming: Naming,
    labels: list[bytes],
    ancestors: list[bytes],
    complete: bool,
    merges: bool,
    others: str,
    advice: Callable[[], str],
) -> str:
    """``others`` says where the taxa come from."""
    try:
        names = naming.names(labels)
    except BadName as error:
        return str(error)
    taxa, numbers = naming.taxa.names, naming.numbers(names)
    leaves = set(numbers)
    fossils = naming.ancestors(ancestors)
    tips = [*(leaves if merges else numbers), *(taxon for taxon in fossils if taxon not in leaves)]
    if repeated := [taxa[number] for number, times in Counter(tips).items() if number >= 0 and times > 1]:
        return f"the tree has {listed(repeated)} more than once; give each leaf a name of its own"
    if naming.open_ended:
        return f"the set has more than the limit of {Limit.MAX_TAXA:,} taxa; is taxon_pattern needed?"
    extra = [*dict.fromkeys(name for name, number in zip(names, numbers, strict=True) if number == Unused.UNKNOWN)]
    unknown = [label for label, taxon in zip(ancestors, fossils, strict=True) if taxon == Unused.UNKNOWN]
    extra += naming.names([label.removesuffix(MARKED) for label in unknown])
    missing = [taxa[number] for number in sorted(set(range(len(taxa))) - set(tips))]
    clauses = []
    if extra:
        hinted = ", ".join(f"{name!r}{did_you_mean(name, missing[:5000], 0.7)}" for name in extra[:10])
        more = f" and {len(extra) - 10:,} more" if len(extra) > 10 else ""
        clauses.append(f"has {hinted}{more}, which {others} lacks")
    if missing and complete:
        clauses.append(f"lacks {listed(missing)}, which {others} has")
    return f"the tree {', and '.join(clauses)}. {advice()}"
