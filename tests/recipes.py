"""Running the examples of a page of the manual, as a reader would."""

import os
import re
import shutil
from pathlib import Path

from running import CHECKOUT, execute


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", (CHECKOUT / page).read_text(), re.MULTILINE | re.DOTALL)


def follow(page, binaries):
    """In the working folder, which gets the checkout's files but not its package. Returns the terminal's text."""
    for name in ("config", "examples", "scripts", "workflow"):
        shutil.copytree(CHECKOUT / name, name, dirs_exist_ok=True)
    shutil.copy(CHECKOUT / "Snakefile", ".")
    environment = os.environ | {"PATH": f"{binaries}{os.pathsep}{os.environ['PATH']}"}
    commands = {"sh": ["bash", "-e"], "python": ["python"], "snakemake": ["snakemake", "--cores", "2", "--snakefile"]}
    said = []
    for language, text in blocks(page):
        if language == "yaml":  # its first line ends in the name of the file that it belongs in
            with open(text.partition("\n")[0].split()[-1], "a") as file:
                file.write(text)
        elif language in commands and not text.startswith("make "):
            Path("recipe").write_text(text)
            said.append(execute([*commands[language], "recipe"], env=environment))
    return "".join(said)


def assert_readme_runs(binaries):
    said = follow("README.md", binaries)
    assert "earlier run" not in said  # each recipe has a folder of its own
    for folder in ("study", "study/species_tree", "module", "bootstrap", "posterior", "species", "scored"):
        assert Path("out", folder, "report.html").stat().st_size
    assert ")0." in Path("out/study/gene01/majority.nwk").read_text()
    assert "date=" in Path("out/posterior/ccd0.nex").read_text()
    assert Path("out/species/species.pdf").read_bytes().startswith(b"%PDF")
    assert said.endswith(");\n")
