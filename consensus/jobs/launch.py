"""``phylo-consensus workflow``: Snakemake on the bundled workflow, in the working folder."""

import gc
import os
import re
import runpy
import sys
from collections.abc import Iterator, Sequence

from consensus.catalogue.bundle import snakefile, workflow_file
from consensus.catalogue.schema import DEFINITIONS
from consensus.errors import InputError, describe
from consensus.jobs.config_files import readable


def launch(argv: Sequence[str]) -> int:
    """Run Snakemake with these arguments."""
    try:
        arguments = list(prepared(argv))
    except (InputError, OSError) as error:
        print(f"phylo-consensus: error: {describe(error)}", file=sys.stderr)
        return 1
    # In this process, whose rare garbage collections save a fifth of Snakemake's start.
    sys.argv[1:] = ["--snakefile", snakefile(), *arguments]
    try:
        runpy.run_module("snakemake", run_name="__main__", alter_sys=True)
    finally:
        gc.freeze()  # it leaves by SystemExit, and a last collection would search all that it loaded
    return 0


def prepared(argv: Sequence[str]) -> Iterator[str]:
    """The arguments, with config files and profiles that Snakemake can read."""
    flag = ""
    for word in argv:
        lead = ""
        if word.startswith("-"):
            flag, equals, word = word.partition("=")
            lead = flag + equals
            option = flag.removeprefix("--").replace("-", "_")
            if option in DEFINITIONS and option != "report":  # Snakemake has a --report of its own
                raise InputError(f"the workflow takes its options as `--config {option}=...`, not as {flag}")
        if word and _stands_for(flag, "--configf", "--configfiles"):
            word = readable(word)
        elif word and _stands_for(flag, "--workflow-p", "--workflow-profile"):
            word, flag = _profile(word), ""
        yield lead + word


def _stands_for(flag: str, shortest: str, whole: str) -> bool:
    return flag.startswith(shortest) and whole.startswith(flag)


def _profile(name: str) -> str:
    """Snakemake takes anything of that name in the working folder for the profile, even a folder of job logs."""
    bundled = os.path.join(workflow_file("profiles"), name)
    if not re.fullmatch(r"\w+", name) or not os.path.isdir(bundled):
        return name
    for own in (name, os.path.join("profiles", name)):
        if os.path.isdir(own) and any(re.fullmatch(r"(profile|config)(\.v\d+\+)?\.yaml", f) for f in os.listdir(own)):
            return own
    return bundled
