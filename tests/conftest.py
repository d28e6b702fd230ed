import os
import shutil
import sys
from pathlib import Path

import pytest

# As the command does. Beside other test processes, more threads mostly wait for each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(autouse=True)
def closed_figures():
    """pyplot keeps every figure that ``draw()`` makes."""
    yield
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close("all")


@pytest.fixture
def here(tmp_path, monkeypatch):
    """An empty working folder."""
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def cli(here, capfd):
    """Runs the command line in an empty folder, and returns (status, output, messages)."""
    from consensus.cli import main

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return (status, *capfd.readouterr())

    return run


@pytest.fixture(scope="session")
def shared():
    """The folder of public tree sets beside the checkout."""
    folder = Path(__file__).parents[2] / "shared"
    if not (folder / "cases.json").exists():
        pytest.skip("the public tree sets are not beside the checkout")
    return folder


@pytest.fixture(scope="session")
def program():
    """Finds another program. Its absence skips a test, except in CI."""

    def find(*names):
        for path in filter(None, map(shutil.which, names)):
            return path
        (pytest.fail if os.environ.get("CONSENSUS_REQUIRE_PROGRAMS") else pytest.skip)(f"{names[0]} is not installed")

    return find
