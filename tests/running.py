"""Running the workflow from the working folder."""

import json
import os
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

CHECKOUT = Path(__file__).parents[1]
SNAKEMAKE = [sys.executable, "-m", "snakemake", "--cores", "2"]


def command(*flags, **config):
    Path("config.json").write_text(json.dumps(config))
    return [*SNAKEMAKE, *flags, "--snakefile", str(CHECKOUT / "Snakefile"), "--configfile", "config.json"]


def execute(arguments, fails=False, **options):
    """The terminal's text."""
    done = subprocess.run(arguments, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, **options)
    assert bool(done.returncode) == fails, done.stdout
    return done.stdout


def run(*flags, fails=False, **config):
    return execute(command(*flags, **config), fails)


def jobs(terminal):
    """How many jobs of each rule finished."""
    found = Counter(re.findall(r"Finished jobid: \d+ \(Rule: (\w+)\)", terminal))
    del found["all"]
    return found


def results(folder):
    """The files of a dataset that depend on the trees alone, not on paths or chunks."""
    return {path.name: path.read_text() for path in Path(folder).iterdir() if path.suffix not in (".json", ".html")}


def patched(code):
    """An environment in which every Python process runs this first."""
    Path("site").mkdir(exist_ok=True)
    Path("site/sitecustomize.py").write_text(code)
    paths = [str(Path("site").resolve()), *filter(None, [os.environ.get("PYTHONPATH")])]
    return os.environ | {"PYTHONPATH": os.pathsep.join(paths)}


def made(terminal):
    """The datasets that were read and summarised, once for each time."""
    return sorted(re.findall(r"(?m)^([\w.+-]+): Read [\d,]+ trees? ", terminal))
