"""The parser's fast path reads what its grammar reads. A blank before the `;` leaves a tree to the grammar."""

import io
import random
import re

import pytest
from random_trees import newick, random_tree

import consensus


def outcome(texts, **options):
    try:
        trees = consensus.read_trees(io.StringIO("".join(texts)), threads=1, **options)
    except consensus.InputError as error:
        return re.sub(r"\s", "", re.sub(r" at .*|here is .*", "", str(error)))
    return consensus.greedy(trees).to_nexus(), trees.notes


@pytest.mark.parametrize("rooting", ["rooted", "unrooted"])
def test_the_fast_path_equals_the_grammar(rooting):
    rng, refused = random.Random(1), 0
    for _ in range(200):
        taxa = list({"".join(rng.choices("abé_.|-9", k=rng.randint(1, 18))) + "x" for _ in range(rng.randint(4, 30))})
        texts = [newick(random_tree(rng, taxa, rng.choice(["ladder", "binary", "polytomous"]))) for _ in range(4)]
        texts[2] = texts[2].replace(taxa[0] + ",", f"(({taxa[0]})),") if rng.random() < 0.3 else texts[2]
        if rng.random() < 0.5:
            at = rng.randrange(1, len(texts[3]))
            texts[3] = (
                texts[3][:at] + rng.choice(["", "(", ")", ",", "x", ")" * 9, ":1"]) + texts[3][at + rng.randrange(2) :]
            )
        options = {"rooting": rooting, "missing_taxa": rng.choice(["error", "prune"])}
        quick = outcome([text + ";" for text in texts], **options)
        assert quick == outcome([text + " ;" for text in texts], **options), texts
        refused += isinstance(quick, str)
    assert 20 < refused < 150
