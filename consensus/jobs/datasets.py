"""From a workflow's config to its datasets, and to the files that each one yields."""

import glob
import math
import os
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from consensus.errors import InputError
from consensus.jobs.sizing import DATASET_BYTES, LONE_BYTES, text_bytes
from consensus.options import ALGORITHM, DEFINITIONS, METHODS, READING, SCHEMA, Options, check_keys, resolve
from consensus.paths import expand
from consensus.version import __version__

NAME = r"\w[\w.+-]*"
RESERVED = {"report.html", *(f"{method}.nwk" for method in METHODS)}
REFERENCE_FILES = ("reference.nwk", "reference.nex", "reference.tsv", "reference.collapsed.nwk")


@dataclass(frozen=True)
class Dataset:
    name: str
    options: Options  # `trees` holds the files themselves
    chunked: bool

    @property
    def inputs(self) -> list[str]:
        return self.options["trees"] + self.references

    @property
    def references(self) -> list[str]:
        return [self.options["reference"]] if self.options["reference"] else []

    @property
    def split_references(self) -> list[str]:
        """The reference, where it decides which taxa the set has."""
        return self.references if self.options["missing_taxa"] == "keep" else []

    @property
    def algorithms(self) -> list[str]:
        """The candidate trees that must be verified."""
        return list(dict.fromkeys(ALGORITHM[method] for method in self.options["methods"]))

    @property
    def files(self) -> tuple[str, ...]:
        """The names in its results folder."""
        return (
            *(f"{method}.{ending}" for method in self.options["methods"] for ending in ("nwk", "nex")),
            *(("clusters.tsv", "comparison.tsv") if self.options["methods"] else ()),
            *(REFERENCE_FILES if self.references else ()),
            *(("report.html",) if self.options["report"] else ()),
            "summary.json",
        )

    def settings(self, *names: str) -> Options:
        """What a job depends on: how the set is read, and these options.

        Snakemake reruns the job when this changes, and only then.
        """
        reading = {name: self.options[name] for name in ("trees", *READING)}
        reading |= {"version": __version__, "taxa_from": self.split_references}
        return {"reading": reading, **{name: self.options[name] for name in names}}


def datasets(config: Mapping[str, Any], embedded: bool = False) -> dict[str, Dataset]:
    """The config's datasets in name order, fully checked.

    In a module the inputs may not exist yet. Their size then decides nothing, or the
    jobs would differ between one run and the next.
    """
    check_keys(config, [*DEFINITIONS, *SCHEMA["properties"]])
    shared = {key: value for key, value in config.items() if key in DEFINITIONS}
    blocks = config.get("datasets")
    if blocks is None and isinstance(shared.get("trees"), str) and "{name}" in shared["trees"]:
        blocks = shared["trees"]
    if blocks is None:
        options = _with_files(resolve(shared), None)
        name = name_after(options["trees"][0]) if config.get("name") is None else _checked_name(config["name"])
        return {name: Dataset(name, options, embedded or _is_large(options, LONE_BYTES))}
    if isinstance(blocks, str):
        blocks = _matches(blocks)
    if not isinstance(blocks, Mapping) or not blocks:
        raise InputError("datasets must be a pattern such as 'boot/{name}.ufboot', or map names to trees")
    shared.pop("trees", None)
    result = {}
    for key, block in sorted(blocks.items(), key=lambda item: str(item[0])):
        name = _checked_name(key)
        try:
            options = _with_files(
                resolve(shared | (dict(block) if isinstance(block, Mapping) else {"trees": block})), name
            )
        except InputError as error:
            raise InputError(f"dataset {name!r}: {error}") from None
        result[name] = Dataset(name, options, _is_large(options, math.inf if embedded else DATASET_BYTES))
    if len({name.casefold() for name in result}) < len(blocks):
        raise InputError("two datasets have the same name, or names that differ only in case; rename one")
    return result


def final_files(sets: Collection[Dataset], results: str) -> list[str]:
    """Everything that the workflow delivers. None may be an input: Snakemake would delete it."""
    files = [f"{dataset.name}/{file}" for dataset in sets for file in dataset.files]
    files += [f"{method}.nwk" for method in METHODS if any(method in dataset.options["methods"] for dataset in sets)]
    if any(dataset.options["report"] for dataset in sets):
        files.append("report.html")
    folder = os.path.realpath(results)
    taken = {os.path.join(folder, file) for file in files}
    for path in (path for dataset in sets for path in dataset.inputs):
        if os.path.realpath(path) in taken:
            raise InputError(
                f"{path}: this input would be overwritten by a result; copy it elsewhere, "
                "or move the results with the pathvar 'results'"
            )
    return [f"{results}/{file}" for file in files]


def name_after(path: str) -> str:
    """
    >>> name_after("runs/my genes.1.ufboot.gz")
    'my_genes.1'
    """
    stem = os.path.splitext(re.sub(r"\.(gz|bz2|xz)$", "", os.path.basename(path)))[0]
    name = re.sub(r"[^\w.+-]+", "_", stem).lstrip(".+-") or "trees"
    return f"{name}_" if name in RESERVED else name


def _is_large(options: Options, limit: float) -> bool:
    return options["chunk_size"] != "auto" or text_bytes(options["trees"]) > limit


def _checked_name(key: Any) -> str:
    name = str(key)
    if not re.fullmatch(NAME, name) or name in RESERVED or len(name.encode()) > 200:
        raise InputError(
            f"{name!r} cannot name a dataset: use up to 200 letters, digits and _ . + -, start with a letter or digit, "
            "and avoid the names of the files in results/"
        )
    return name


def _with_files(options: Options, name: str | None) -> Options:
    if options["trees"] is None:
        raise InputError("no trees are given: add `--config trees=FILE`, or set trees or datasets in a config file")
    if "-" in options["trees"]:
        raise InputError("the workflow cannot read standard input; give a file, or use `phylo-consensus compare -`")

    def filled(path: str) -> str:
        return os.path.expanduser(path if name is None else path.replace("{name}", name))

    files = [file for pattern in options["trees"] for file in expand(filled(pattern))]
    reference = options["reference"] and _as_input(filled(options["reference"]))
    return options | {"trees": list(map(_as_input, files)), "reference": reference}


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
