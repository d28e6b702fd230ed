"""MrBayes's `[&clockrate=r]`, without which its lengths are substitutions and not time."""

from collections.abc import Iterator

import numpy as np

from consensus.catalogue.schema import Options, wants_heights
from consensus.errors import InputError
from consensus.reading.files.index import Texts
from consensus.reading.files.long_array import LongArray

NOT_AGES = (
    "The trees have a clockrate other than 1, so these heights are in substitutions per site. Set the option ages to "
    "get them in time."
)


def clock_warnings(texts: Texts, records: LongArray, options: Options) -> Iterator[str]:
    """With ``ages``, a tree without a rate is an error."""
    if options["ages"]:
        for record in (record for batch in records.batches() for record in batch[~(batch["rate"] > 0)]):
            cause = "the tree has no [&clockrate]" if np.isnan(record["rate"]) else "its clockrate is no number above 0"
            raise InputError(
                f"{texts.place(record)}: ages is set, but {cause}; leave ages out if the lengths are already in time"
            )
    elif wants_heights(options) and any((abs(batch["rate"] - 1) > 0).any() for batch in records.batches()):
        yield NOT_AGES
