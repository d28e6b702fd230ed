"""What each job of a chunked set depends on. Snakemake reruns a job when its settings change, and only then."""

import json
import math
import zipfile

from consensus.catalogue import measures
from consensus.catalogue.options import (
    ALGORITHM,
    DEFINITIONS,
    METHODS,
    READING,
    Options,
    asks_for,
    has_reference,
    wants_heights,
)
from consensus.errors import unusable
from consensus.version import __version__

CLUSTER_SLOTS = 64
CHUNK_BYTES = 1 << 19  # with less, starting a job costs more than it saves
TOGETHER = "together"  # the three algorithms of the default methods are verified by the same jobs


def chunk_count(size: int, slots: int) -> int:
    """A chunk for each core or cluster slot, if that many bytes of text are worth it.

    >>> chunk_count(100_000, 8), chunk_count(10**8, 8), chunk_count(10**8, 64)
    (1, 8, 14)
    """
    return min(math.ceil(math.sqrt(size / CHUNK_BYTES)), slots)


def planned_chunks(plan: str) -> int:
    """The number of chunks in a plan, read without loading NumPy into the scheduler."""
    try:
        with zipfile.ZipFile(plan) as archive:
            return len(json.loads(archive.read("bounds"))) - 1
    except Exception:  # zipfile alone answers damage with half a dozen kinds
        raise unusable(plan, "is damaged") from None


def settings(options: Options, *names: str) -> Options:
    """How the set is read, and these options."""
    pruning = ("rogues", "rogue_gain", "threshold") if options["rogues"] == "prune" else ()
    reading = {name: options[name] for name in ("trees", *READING, *pruning)}
    reading |= {
        "reference": options["reference"] if options["missing_taxa"] == "keep" else None,  # it then gives the taxa
        "measures": ["heights"] if wants_heights(options) else "auto",  # they decide the rooting
        "reads": measures.reads(options),
        "version": __version__,
    }
    return {"reading": reading, **{name: options[name] for name in names}}


def splitting(options: Options) -> Options:
    """The reference has a say in the taxa with missing_taxa 'keep', and where `exclude` may name one of its own."""
    needed = options["missing_taxa"] == "keep" or options["exclude"]
    return settings(options) | {"reference": options["reference"] if needed else None}


def options_of(settings: Options) -> Options:
    """What a job knows of the options. The rest have their defaults."""
    defaults = {name: definition["default"] for name, definition in DEFINITIONS.items()}
    return defaults | settings["reading"] | {key: value for key, value in settings.items() if key != "reading"}


def measuring(options: Options, group: str) -> Options:
    """For the measures of a group's trees. A change of labels alone measures nothing again."""
    lengths = "mean" if options["lengths"] == "none" else options["lengths"]
    asked = [name for name in measures.of_tree(options, group) if asks_for(options, name)]
    return settings(options) | {"measures": asked, "lengths": lengths}


def surveying(options: Options) -> Options:
    """For the measures of the set."""
    result = ("methods", "threshold", "reference", "lengths") if measures.chosen(options, "result") else ()
    rogues = ("rogues", "rogue_gain", "threshold") if options["rogues"] != "none" else ()
    return settings(options, "measures", *rogues, *result)


def selecting(options: Options, method: str) -> Options:
    own = ["threshold"] if method == "majority" else []
    shown = settings(options, "outgroup", "root_on", "support", "lengths", "measures", *own)
    return shown | {"methods": [method]}


def group_of(options: Options, method: str) -> str:
    """Which jobs verify a method's candidates."""
    all_three = set(algorithms(TOGETHER)) <= {ALGORITHM[other] for other in options["methods"]}
    return TOGETHER if all_three and method in METHODS else ALGORITHM[method]


def groups(options: Options) -> list[str]:
    found = dict.fromkeys(group_of(options, method) for method in options["methods"])
    return [*found, *(["reference"] if has_reference(options) else [])]


def algorithms(group: str) -> list[str]:
    return list(dict.fromkeys(ALGORITHM[method] for method in METHODS)) if group == TOGETHER else [group]


def verifying_passes(options: Options, group: str) -> list[str]:
    names = ["counts", *measures.of_tree(options, group)]
    return [f"{name}/{algorithm}" for algorithm in algorithms(group) for name in names]


def survey_passes(options: Options) -> list[str]:
    """Rogues that are pruned were found before the set was split."""
    names = [measure.name for measure in measures.chosen(options, "set", "result")]
    return [name for name in names if (name, options["rogues"]) != ("rogues", "prune")]
