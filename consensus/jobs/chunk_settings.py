"""What each job of a chunked set depends on. Snakemake reruns a job when its settings change, and only then."""

import json
import math
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any

from consensus.catalogue import measures, passes
from consensus.catalogue.methods import METHOD, NESTING
from consensus.catalogue.schema import (
    DEFAULTS,
    SUMMARISED,
    Options,
    asks_for,
    is_complete,
    of_stage,
    wants_heights,
)
from consensus.errors import unusable
from consensus.jobs.stamps import status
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
    return len(planned(plan, "bounds")) - 1


def planned(plan: str, key: str) -> list[int]:
    """A plan's "bounds", or its "size" in trees and taxa, read without loading NumPy into the scheduler."""
    return _planned(plan, key, status(plan))


@cache  # every chunk job's threads, memory and runtime ask
def _planned(plan: str, key: str, status: str | None) -> list[int]:
    try:
        with zipfile.ZipFile(plan) as archive:
            return json.loads(archive.read(key))
    except Exception:  # zipfile alone answers damage with half a dozen kinds
        raise unusable(plan, "is damaged") from None


def settings(options: Options, *names: str) -> Options:
    """How the set is read, and these options."""
    pruning = measures.MEASURE["rogues"].options if options["rogues"] == "prune" else ()
    reading = {name: options[name] for name in (*of_stage("reading"), "species_tree", *pruning)}
    reading |= {
        "reference": None if is_complete(options) else options["reference"],  # it then gives the taxa
        "measures": ["heights"] if wants_heights(options) else "auto",  # they decide the rooting
        "reads": passes.reads(passes.planned(options)),
        "version": __version__,
    }
    return {"reading": reading, **{name: options[name] for name in names}}


def options_of(settings: Options) -> Options:
    """What a job knows of the options. The rest have their defaults, and are kept from the passes."""
    known = settings["reading"] | settings
    return {name: known.get(name, default) for name, default in DEFAULTS.items()}


def splitting(options: Options) -> Options:
    """The reference has a say in the taxa with missing_taxa 'keep', and where `exclude` may name one of its own."""
    needed = not is_complete(options) or options["exclude"]
    return settings(options) | {"reference": options["reference"] if needed else None}


def of_passes(options: Options, names: Sequence[str]) -> Options:
    """For a job that runs these. A change of labels, or of another job's measures, runs none again."""
    read = {option for name in names for option in passes.described(name, options).options}
    own = settings(options, *sorted(read))
    kinds = dict.fromkeys(name.partition("/")[0] for name in names)
    return own | {"measures": [kind for kind in kinds if asks_for(options, kind)]} if "measures" in read else own


def selecting(options: Options, method: str) -> Options:
    own = _behind(options, shown_passes(options, method), *METHOD[method].options)
    return own | {"methods": [method], "reference": None, "species_tree": False}


def showing(options: Options, *stages: str) -> Options:
    """For a job that shows one tree beside the others, with the options of these further stages."""
    of_methods = (name for method in options["methods"] for name in METHOD[method].options)
    return _behind(options, shown_passes(options), *passes.CHOOSING, *of_methods, *of_stage(*stages))


def summarising(dataset: Mapping[str, Any], *stages: str) -> Options:
    """For a job that tells of the whole run, from the dataset's settings."""
    return settings(dataset["options"], *SUMMARISED, *of_stage(*stages)) | {"unused": dataset["unused"]}


def _behind(options: Options, names: Sequence[str], *more: str) -> Options:
    """For a job that shows what these passes found. It is spared only the options that are known to be others'."""
    others = {name for m in measures.MEASURES if m.of in ("set", "result") for name in m.options}
    others |= {*passes.CHOOSING, *(name for method in METHOD.values() for name in method.options)}
    common = [name for name in of_stage("measuring") if name not in others]
    own = [name for one in names for name in passes.described(one, options).options]
    return settings(options, *of_stage("showing"), *common, *own, *more)


def group_of(options: Options, algorithm: str) -> str:
    """Which jobs verify an algorithm's candidates."""
    together = algorithms(TOGETHER)
    return TOGETHER if algorithm in together and set(together) <= set(passes.algorithms(options)) else algorithm


def algorithms(group: str) -> list[str]:
    return list(dict.fromkeys(METHOD[method].algorithm for method in NESTING)) if group == TOGETHER else [group]


def verifying_passes(options: Options, group: str) -> list[str]:
    return [name for algorithm in algorithms(group) for name in passes.of_tree(options, algorithm)]


def survey_passes(options: Options) -> list[str]:
    """Rogues that are pruned were found before the set was split."""
    names = [measure.name for measure in measures.chosen(options, "set", "result")]
    return [name for name in names if (name, options["rogues"]) != ("rogues", "prune")]


def shown_passes(options: Options, method: str | None = None) -> list[str]:
    """Those behind a method's files, or behind the files of every tree."""
    names = [measure.name for measure in measures.chosen(options, "set", "result") if measure.derives]
    for algorithm in [METHOD[method].algorithm] if method else passes.algorithms(options):
        names += [f"candidates/{algorithm}"] * (algorithm not in METHOD) + passes.of_tree(options, algorithm)
    return names


def all_passes(options: Options) -> list[str]:
    return shown_passes(options) + survey_passes(options)


def holders(options: Options, names: Iterable[str]) -> list[str]:
    """The files of a set's cache that hold these passes' results, beside that of the weights."""
    files = []
    for kind, _, algorithm in (name.partition("/") for name in names if name not in ("weights", "frequent")):
        if kind == "candidates":
            files.append(f"{algorithm}/candidates")
        else:
            files.append(f"{group_of(options, algorithm)}/evidence" if algorithm else "survey")
    return list(dict.fromkeys(files))
