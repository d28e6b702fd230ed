"""The package as users install it, each time in a new environment outside the checkout."""

import re
import shutil
import sys
import tomllib

import pytest
from recipes import assert_readme_runs
from running import CHECKOUT, execute
from samples import EXPECTED, PLAIN

pytestmark = [pytest.mark.install, pytest.mark.xdist_group("installs")]

HOST = """
import consensus

module trees:
    snakefile: consensus.snakefile()
    config: {"trees": "in.nwk", "methods": "majority", "rooting": "rooted", "support": "count"}
    pathvars: results="embedded"

use rule * from trees
"""


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    """Builds from a repository with the checkout's files, so that nothing compiled comes along."""
    folder = tmp_path_factory.mktemp("sources")
    repository = folder / "repository"
    for name in execute(["git", "ls-files", "--cached", "--others", "--exclude-standard"], cwd=CHECKOUT).splitlines():
        if (CHECKOUT / name).exists():
            (repository / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(CHECKOUT / name, repository / name)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-C", repository]
    for arguments in (["init"], ["add", "."], ["commit", "-m", "test"]):
        execute([*git, *arguments])
    execute([sys.executable, "-m", "build", "--installer", "uv", "--outdir", folder, repository])
    return {
        "wheel": next(folder.glob("*.whl")),
        "sdist": next(folder.glob("*.tar.gz")),
        "git": f"git+file://{repository}",
    }


@pytest.mark.parametrize("source", ["wheel", "sdist", "git"])
def test_install(source, sources, here):
    uv, binaries = [sys.executable, "-m", "uv"], here / "env/bin"
    execute([*uv, "venv", "--python", sys.executable, "env"])
    # The wheel runs on the lowest versions that pyproject.toml allows, and the sdist is built by them.
    requires = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["build-system"]["requires"]
    (here / "builders.txt").write_text("\n".join(requires).replace(">=", "=="))
    oldest = {
        "wheel": ["--resolution", "lowest-direct", "-r", CHECKOUT / "pyproject.toml"],
        "sdist": ["--build-constraints", "builders.txt"],
    }
    execute([*uv, "pip", "install", "--python", binaries / "python", *oldest.get(source, []), sources[source]])
    if source == "wheel":
        lowest = re.search(r'min_version\("(.*)"\)', (CHECKOUT / "workflow/Snakefile").read_text())[1]
        assert execute([binaries / "snakemake", "--version"]).strip() == lowest
    assert str(here) in execute([binaries / "python", "-c", "import consensus; print(consensus.snakefile())"])

    (here / "in.nwk").write_text(PLAIN)
    execute([binaries / "phylo-consensus", "workflow", "--cores", "2", "--config", "trees=in.nwk"])
    assert (here / "results/in/frequency_difference.nwk").read_text() == "(ant,bee,((cat,dog)66.6667,eel)100);\n"
    assert "The tree" in (here / "results/in/report.html").read_text()
    execute([binaries / "phylo-consensus", "build", "in.nwk", "-o", "tree.svg"])
    assert ">eel</text>" in (here / "tree.svg").read_text()

    # Batches and lost records are where the workflow leans on Snakemake's inner parts, which differ by version.
    study = [binaries / "phylo-consensus", "workflow", "--cores", "2", "--config", "datasets={name}.nwk"]
    for size, support, label in ((2, "count", "2"), (1, "proportion", "0.666667"), (1, "count", "2")):
        shutil.rmtree(".snakemake")
        execute([*study, f"batch_size={size}", f"support={support}"])
        assert f"(cat,dog){label}," in (here / "results/greedy.nwk").read_text()

    (here / "Snakefile").write_text(HOST)
    execute([binaries / "snakemake", "--cores", "2"])
    assert (here / "embedded/majority.nwk").read_text() == EXPECTED + "\n"
    assert_readme_runs(binaries)
