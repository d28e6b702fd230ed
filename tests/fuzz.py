"""Feed the readers damaged files. Anything but a result or an InputError is a fault.

    python tests/fuzz.py SECONDS [SEED]

`make fuzz` runs it on a build with AddressSanitizer and UndefinedBehaviorSanitizer.
"""

import gzip
import itertools
import random
import sys
import tempfile
import time
import warnings
from collections import Counter
from pathlib import Path

from random_trees import random_set, text
from samples import PLAIN, SAMPLES

import consensus
from consensus.catalogue.methods import METHOD
from consensus.catalogue.options import resolve
from consensus.reading.files.index import Index
from consensus.reading.files.sources import Spool
from consensus.reading.split import split

PIECES = [
    *(bytes([byte]) for byte in b"()[],;:'\"=*&_ \t\r\n\0\xff/#.-e0"),
    *(b"[&R]", b"[&W 1/3]", b"[&W", b"[&prob=", b":1e308", b"1e-999", b"tree x = ", b"end;", b"begin trees;"),
    *(b"translate", b"link taxa", b"tread", b"\xef\xbb\xbf", b"\xff\xfe", b"((((", b"(ant,bee)", b"(fox)", b"x" * 4097),
    *(b"[0.5]", b":0,1", b" #0.1", b"; 4\n", b":{0,1}", b":nan", b":9:1", b")fox", b")ant", b"(bee)", b"\\"),
    *(b"'a\\'b'", b'[&r={1,2},s="a,b"]', b"[&B Igr 0.1]", b"[&&NHX:S=a:B=9]", b"{", b"}", b"[&h={{1,a},{2,b}}]"),
    *(b"og: ", b"=1", b"xread 1 2", b"matrix", b"nchar=", b"|1", b"1/2/3", b"ANT", b"\tReplicate_ID"),
    *(b"_2001.5", b"|2009-02-30", b"_1999", b"[&date=1]"),
    *(b"[&clockrate=0.5]", b"[&sampled_ancestor=true]", b'[&s="]"]', b"[&M 1 0:0.3]", b"utree", b"STATE_0"),
]
MEASURED = [
    *[{}] * 4,
    *({"lengths": rule} for rule in ("median", "median_height", "ancestor_height")),
    *({"measures": "annotations,trees"}, {"support": "transfer"}, {"rogues": "prune", "rogue_gain": 0}),
    *({"lengths": "ancestor_height", "youngest_date": date} for date in ("auto", 2000)),
    {"lengths": "mean_height", "youngest_age": 66},
    *({"ages": True}, {"lengths": "mean_height", "discrete": "r,p"}),
]
DATED = "".join(
    f'[&R] [&clockrate=2] ((ant[&r=0.5,h="x"]:1,{a}:[&p={{1,2}}]1)[&r=1e-2]:1,({b}:0,dog:1[&B Igr 2]):1,eel:2)[&h=y];\n'
    for a, b in (("bee", "cat"), ("cat", "bee"), ("bee", "cat"))
)
FAMILIES = "".join(
    f"OG{i}: (((ant|1:1,bee|1:1)90:1,(cat|1,(dog|1,eel|{i})n1)n2),((ant|2,ant|3),{a}|2,(cat|2,dog|2)0.5:2)n3)n0;\n"
    for i, a in enumerate(("bee", "eel", "cat"))
)


def damaged(rng):
    samples = [*SAMPLES.values(), *[DATED] * 8, *[FAMILIES] * 3]
    data = bytearray((rng.choice(samples) if rng.random() < 0.8 else text(random_set(rng))).encode())
    for _ in range(rng.choice([0, 1, 1, 1, 2, 3, 10])):
        i = rng.randrange(len(data) + 1)
        j = i + rng.choice([0, 0, 1, 1, 4, 30, len(data)])
        data[i:j] = rng.choice([b"", rng.choice(PIECES), rng.choice(PIECES), rng.randbytes(2), data[i:j] * 3])
    if rng.random() < 0.03:
        data = bytearray(gzip.compress(data))
        data[rng.randrange(len(data))] ^= rng.randrange(2)
    return bytes(data)


def attempt(rng, folder):
    path, reference = Path(folder, "input"), Path(folder, "reference")
    path.write_bytes(damaged(rng))
    options = {
        "rooting": rng.choice(["auto", "rooted", "unrooted"]),
        "missing_taxa": rng.choice(["error", "drop", "prune", "keep"]),
        "min_support": rng.choice([None, None, None, 0.9]),
        "min_length": rng.choice([None, None, None, 0.5]),
        "chunk_size": rng.choice(["auto", 1, 2]),
        "threads": 1,
        "burnin": rng.choice([0, 0, 0, 0.4]),
        "support_field": rng.choice([None, None, 2, "p"]),
        "taxon_pattern": rng.choice([None] * 6 + ["^([^|]+)", "^(.)", "([aeo])", r"(\d)$", r"(e)\1"]),
        "taxon_map": rng.choice([None] * 7 + [str(Path(folder, "map"))]),
        "exclude": rng.choice([None] * 7 + ["cat", "ant,bee"]),
        "copies": rng.choice(["individuals"] * 7 + ["paralogs"]),
    }
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if rng.random() < 0.2:
                return read_details(path, options)
            if options["missing_taxa"] != "keep":
                options |= rng.choice(MEASURED)
                options["rooting"] = "rooted" if "height" in options.get("lengths", "") else options["rooting"]
            if options["missing_taxa"] == "keep" or rng.random() < 0.1:
                estimates = options["missing_taxa"] == "keep" and rng.random() < 0.3
                reference.write_bytes(PLAIN.encode() if rng.random() < 0.7 else damaged(rng))
                result = consensus.score_reference(path, None if estimates else reference, **options)
            else:
                result = getattr(consensus, rng.choice(list(METHOD)))(consensus.read_trees(path, **options))
    except consensus.InputError as error:
        assert folder in str(error), error
        return "refused"
    # Whatever was accepted can be written, and read again.
    assert all(cluster.size == len(cluster.taxa) for cluster in result.clusters)
    path.write_text(rng.choice([result.to_newick, result.to_nexus])(), "utf-8")
    assert len(consensus.read_trees(path)) == 1
    return "read"


def read_details(path, options):
    options = resolve({key: value for key, value in options.items() if key != "threads"})
    plan, chunks = split(Index(path, Spool(lambda: f"{path}.text"), True), options, lambda *_: 1)
    reads = ["lengths", "comments", "names", "copies", *["depths"] * plan.info.rooted]
    parsed = plan.reader(reads).read(chunks.records(0))
    details, trees = parsed.details, parsed.trees
    for key, count in (("span", len(trees.start)), ("leaf_span", len(trees.leaves)), ("root_span", len(trees))):
        assert len(details[key]) == count
        assert all(0 <= begin <= end <= len(details["text"]) for begin, end in details[key].tolist())
    assert len(details["names"]) == len(details.get("copies", trees)) == len(trees)
    return "read"


def fuzz(seeds):
    outcomes = Counter()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "map").write_text("ant bee\ndog eel\nt000 t001\nt002 t001\n")
        for seed in seeds:
            try:
                outcomes[attempt(random.Random(seed), folder)] += 1
            except Exception as error:
                error.add_note(f"seed {seed}: {damaged(random.Random(seed))[:2000]!r}")
                raise
    return outcomes


if __name__ == "__main__":
    deadline, first = time.monotonic() + float(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 0
    print(
        Path(consensus.__file__).parent,
        fuzz(itertools.takewhile(lambda _: time.monotonic() < deadline, itertools.count(first))),
    )
