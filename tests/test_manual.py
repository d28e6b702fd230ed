"""The manual's recipes run, and its links lead somewhere."""

import re
import sys
from pathlib import Path

import pytest
from recipes import assert_readme_runs, blocks, follow
from running import CHECKOUT, jobs

from consensus.catalogue.values import choices_of

BINARIES = Path(sys.executable).parent
PAGES = sorted([*CHECKOUT.glob("*.md"), *CHECKOUT.glob("docs/*.md"), CHECKOUT / "config/README.md"])


@pytest.mark.slow
def test_the_readmes_recipes_run(here):
    assert_readme_runs(BINARIES)


@pytest.mark.slow
def test_the_tutorial_runs_and_shows_what_a_reader_sees(here):
    said = follow("docs/tutorial.md", BINARIES)
    shown = [line for language, text in blocks("docs/tutorial.md") if language == "text" for line in text.splitlines()]
    assert shown
    assert said.count("gene01: Read") == jobs(said)["search_species_tree"] == 1  # later steps keep the earlier ones
    for line in shown:
        assert line in said
    for path in re.findall(r"`(out/[^`]+)`", (CHECKOUT / "docs/tutorial.md").read_text()):
        assert Path(path).exists()


def test_the_option_measures_takes_every_measure_of_the_manual():
    section = (CHECKOUT / "docs/output.md").read_text().partition("## Measures")[2].partition("## ")[0]
    assert set(re.findall(r"^\| \[`?(\w+)", section, re.MULTILINE)) == set(choices_of("measures")) - {"auto"}


def anchors(page):
    text = re.sub(r"^```.*?^```", "", page.read_text(), flags=re.MULTILINE | re.DOTALL)
    titles = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(CHECKOUT)))
def test_links_lead_to_a_file_and_a_heading(page):
    for link in re.findall(r'(?:\]\(|src=")(?!https?:)([^)"\s]+)[)"]', page.read_text()):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link
