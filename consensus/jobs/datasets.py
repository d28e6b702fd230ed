"""From a workflow's config to its datasets, and to the files that each one yields."""

import glob
import math
import os
import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from consensus.catalogue.methods import METHOD
from consensus.catalogue.options import resolve, unused
from consensus.catalogue.products import input_files, name_after, result_files
from consensus.catalogue.schema import DEFINITIONS, INPUTS, SCHEMA, Options, of_stage
from consensus.catalogue.values import check_keys, checked, with_aliases
from consensus.errors import InputError, listed
from consensus.jobs.sizing import DATASET_BYTES, LONE_BYTES, text_bytes
from consensus.reading.files.paths import expand
from consensus.version import __version__

NAME = r"\w[\w.+-]*"
SPECIES_TREE = "species_tree"  # the folder of `species_tree_from`
# The top level's other options say how the genes are read and labelled, which must not happen twice.
INHERITED = ("outgroup", "root_on", *of_stage("listing", "drawing"))


@dataclass(frozen=True)
class Dataset:
    name: str
    options: Options  # `trees` holds the files themselves
    files: tuple[str, ...]  # the names in its results folder
    chunked: bool
    notes: Sequence[str] = ()  # on finding its files, which its jobs do not see
    unused: Sequence[str] = ()  # warnings of options that were given and have no effect
    derived: bool = False  # whether its trees are the other datasets' results. No overall file holds it

    @property
    def settings(self) -> dict[str, Any]:
        """All that decides its results, beside the contents of its inputs."""
        return {"options": self.options, "unused": self.unused, "version": __version__}

    @property
    def inputs(self) -> list[str]:
        return input_files(self.options)

    @property
    def given_inputs(self) -> list[str]:
        """Those that the workflow does not make."""
        return self.inputs[self.derived :]


def datasets(config: Mapping[str, Any], embedded: bool = False, prefix: str = "results/") -> dict[str, Dataset]:
    """The config's datasets in name order, fully checked, and then the species tree if it asks for one.

    In a module the inputs may not exist yet. Their size then decides nothing, or the
    jobs would differ between one run and the next.
    """
    config = with_aliases(config)
    sets = _listed(config, embedded)
    derived = _species_tree(config, sets.values(), prefix)
    for file in (*overall_files(sets.values()), *derived):
        if file in sets:
            raise InputError(f"{file!r} cannot name a dataset, as this run writes a file of that name beside it")
    return sets | derived


def _species_tree(config: Mapping[str, Any], genes: Collection[Dataset], prefix: str) -> dict[str, Dataset]:
    """It runs in chunks whatever its size, so that the search is a job of its own."""
    method, own = config.get("species_tree_from"), config.get("species_tree_options")
    if method is None or (method := checked("species_tree_from", method)) is None:
        if own is not None:
            raise InputError("species_tree_options needs species_tree_from; for your own gene trees, set species_tree")
        return {}
    if all(gene.options["species_tree"] and not gene.options["methods"] for gene in genes):
        raise InputError("species_tree makes one of each dataset, and species_tree_from one of all; leave one out")
    without = [gene.name for gene in genes if method not in gene.options["methods"]]
    if len(genes) < 2:
        raise InputError(
            "species_tree_from needs a dataset for each gene, and there is only one; "
            "for one file of gene trees, set species_tree: true"
        )
    if len(without) == len(genes):
        raise InputError(f"species_tree_from is {method}, but no dataset has that among its methods")
    try:
        if not isinstance(own, Mapping | None):
            raise InputError(f"it must be a block of options, such as {{min_support: 10}}, not {own!r}")
        own = with_aliases(own or {})
        check_keys(own, set(DEFINITIONS) - {"trees", "species_tree"})
        given = {name: config.get(name) for name in INHERITED} | own | {"species_tree": True}
        options = resolve(given)
        options |= _other_files(options, SPECIES_TREE) | {"trees": [f"{prefix}{method}.nwk"]}
    except InputError as error:
        raise InputError(f"species_tree_options: {error}") from None
    warnings = [f"The species tree leaves out {listed(without)}, whose methods lack {method}."] if without else []
    warnings += unused(given, options)
    return {SPECIES_TREE: Dataset(SPECIES_TREE, options, result_files(options), True, (), warnings, derived=True)}


def _listed(config: Mapping[str, Any], embedded: bool) -> dict[str, Dataset]:
    check_keys(config, [*DEFINITIONS, *SCHEMA["properties"]])
    shared = {key: value for key, value in config.items() if key in DEFINITIONS}
    blocks = config.get("datasets")
    if blocks is None and isinstance(shared.get("trees"), str) and "{name}" in shared["trees"]:
        blocks = shared["trees"]
    if blocks is None:
        options, notes = _with_files(resolve(shared), None)
        name = name_after(options["trees"][0]) if config.get("name") is None else _checked_name(config["name"])
        chunked = embedded or _is_large(options, LONE_BYTES)
        return {name: Dataset(name, options, result_files(options), chunked, notes, unused(shared, options))}
    if isinstance(blocks, str):
        blocks = _matches(blocks)
    if not isinstance(blocks, Mapping) or not blocks:
        raise InputError("datasets must be a pattern such as 'boot/{name}.ufboot', or map names to trees")
    shared.pop("trees", None)
    result = {}
    resolved: dict[str, tuple[Options, list[str]]] = {}  # thousands of datasets may differ in their trees alone
    yields: dict[tuple[str, int], tuple[str, ...]] = {}
    for key, block in sorted(blocks.items(), key=lambda item: str(item[0])):
        name, own = _checked_name(key), dict(block) if isinstance(block, Mapping) else {"trees": block}
        try:
            trees = own.pop("trees", None)
            if repr(own) not in resolved:
                given = shared | with_aliases(own)
                resolved[repr(own)] = (options := resolve(given)), unused(given, options)
            options, warnings = resolved[repr(own)]
            files = None if trees is None else checked("trees", trees)
            options, notes = _with_files(options | {"trees": files}, name)
        except InputError as error:
            raise InputError(f"dataset {name!r}: {error}") from None
        chunked = _is_large(options, math.inf if embedded else DATASET_BYTES)
        if (kind := (repr(own), len(options["trees"]))) not in yields:
            yields[kind] = result_files(options)
        result[name] = Dataset(name, options, yields[kind], chunked, notes, warnings)
    if len({unicodedata.normalize("NFC", name.casefold()) for name in result}) < len(blocks):
        raise InputError("two datasets have the same name, or names that differ only in case; rename one")
    return result


def overall_files(sets: Collection[Dataset]) -> list[str]:
    """The names in the results folder that join all datasets."""
    sets = [dataset for dataset in sets if not dataset.derived]
    methods = {method for dataset in sets for method in dataset.options["methods"]}
    page = ["report.html"] if any(dataset.options["report"] for dataset in sets) else []
    return [*(f"{method}.nwk" for method in METHOD if method in methods), *page, "datasets.tsv"]


def protect_inputs(sets: Mapping[str, Dataset], results: str) -> None:
    """No result may be an input: Snakemake would delete it."""
    folder, overall = os.path.realpath(results), overall_files(sets.values())
    real_folder = cache(os.path.realpath)
    for path in {path: None for dataset in sets.values() for path in dataset.given_inputs}:
        parent, file = os.path.split(os.path.realpath(path) if os.path.islink(path) else path)
        parent = real_folder(parent)
        above, name = os.path.split(parent)
        if (parent == folder and file in overall) or (above == folder and name in sets and file in sets[name].files):
            raise InputError(
                f"{path}: this input would be overwritten by a result; copy it elsewhere, "
                "or move the results with the pathvar 'results'"
            )


def _is_large(options: Options, limit: float) -> bool:
    return options["chunk_size"] != "auto" or text_bytes(options["trees"]) > limit


def _checked_name(key: Any) -> str:
    name = str(key)
    # To a regular expression, a combining accent or a vowel sign is no letter.
    letters = name if name.isascii() else "".join(c for c in name if not unicodedata.category(c).startswith("M"))
    if not re.fullmatch(NAME, letters) or len(name.encode()) > 200:
        raise InputError(
            f"{name!r} cannot name a dataset: use up to 200 letters, digits and _ . + -, "
            "and start with a letter or digit"
        )
    return name


def _with_files(options: Options, name: str | None) -> tuple[Options, list[str]]:
    if options["trees"] is None:
        raise InputError("no trees are given: add `--config trees=FILE`, or set trees or datasets in a config file")
    if "-" in options["trees"]:
        raise InputError("the workflow cannot read standard input; give a file, or use `phylo-consensus compare -`")
    notes: list[str] = []
    files = [file for pattern in options["trees"] for file in expand(_filled(pattern, name), notes)]
    return options | _other_files(options, name) | {"trees": list(map(_as_input, files))}, notes


def _other_files(options: Options, name: str | None) -> Options:
    return {key: _as_input(_filled(options[key], name)) for key in INPUTS if options[key]}


def _filled(path: str, name: str | None) -> str:
    return os.path.expanduser(path if name is None else path.replace("{name}", name))


def _as_input(path: str) -> str:
    if re.search(r"[{}]|<[a-z][a-z0-9_]*>", path):
        raise InputError(
            f"{path}: Snakemake would take the brackets in this path for a variable; "
            "rename the file, link to it, or use `phylo-consensus compare`"
        )
    return re.sub(r"^(\./+)+", "", path)


def _matches(pattern: str) -> dict[str, str]:
    """A dataset for each value of {name} with which the pattern finds files."""
    first, *rest = os.path.normpath(os.path.expanduser(pattern)).split("{name}")
    if not rest:
        raise InputError(f"the datasets pattern {pattern!r} needs {{name}}, as in 'boot/{{name}}.ufboot'")
    as_glob = "*".join(glob.escape(piece) for part in (first, *rest) for piece in part.split("*"))
    first, *rest = (re.escape(part).replace(r"\*", "[^/]*") for part in (first, *rest))
    regex = re.compile(first + "(?P<name>[^/]+?)" + "(?P=name)".join(rest))
    names = {match["name"] for path in glob.glob(as_glob) if (match := regex.fullmatch(path))}
    if not names:
        raise InputError(f"no file matches the datasets pattern {pattern!r}")
    return dict.fromkeys(names, pattern)
