"""The ways in which a release was used, and the recording of its answers.

    python tests/releases/uses.py VERSION

Run that with the release's own Python, outside the checkout. It writes VERSION/answers.tar.xz.
"""

import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

USES = {
    "program": "python program.py >answers.json",
    "commands": "sh commands.sh",
    "config": "phylo-consensus workflow --cores 2 --configfile config.yaml",
    "host": "snakemake --cores 2 --snakefile host.smk all",
}
RULES = "phylo-consensus workflow --configfile config.yaml --list-rules --quiet"


def shell(command, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(command, shell=True, cwd=folder, env=os.environ | {"PATH": path}, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode()


def use(release, name, folder):
    shutil.copytree(release / "written", folder, dirs_exist_ok=True)
    shell(USES[name], folder)


def rule_names(folder):
    return {line.split()[0] for line in shell(RULES, folder).splitlines() if line[:1].isalpha()}


def _portable(member):
    parts = Path(member.name).parts
    if ".snakemake" in parts[:-1] and "metadata" not in parts:  # logs and locks name this machine
        return None
    member.uname = member.gname = ""
    return member


def record(release):
    with tempfile.TemporaryDirectory() as scratch, tarfile.open(release / "answers.tar.xz", "w:xz") as archive:
        for name in USES:
            use(release, name, Path(scratch, name))
        Path(scratch, "rules.txt").write_text("\n".join(sorted(rule_names(Path(scratch, "config")))))
        for name in [*USES, "rules.txt"]:
            archive.add(Path(scratch, name), name, filter=_portable)


if __name__ == "__main__":
    record(Path(__file__).resolve().parent / sys.argv[1])
