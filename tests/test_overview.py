"""The overview of a study: datasets.tsv, and its page in a real browser."""

import csv
import json
import subprocess
import sys

import pages
import pytest
from pages import HOSTILE, cells, watched_page

from consensus.output.report.overview import overview_files

browser = pages.browser


def summary(name, warnings=(), report=True, reference=None, **clusters):
    """As release 0.1.0 wrote it, for 13 taxa, less the keys that the overview has no use for."""
    trees = {
        key: {"clusters": count, "resolution": count / 10, "mean_support": 50.0 + count if count else None}
        for key, count in clusters.items()
    }
    scored = {"reference": trees.pop("scored")} if "scored" in trees else {}
    read = {"format": 1, "name": name, "trees": 100, "taxa": 13, "rooting": "unrooted", "warnings": list(warnings)}
    return read | scored | {"options": {"report": report, "reference": reference}, "methods": trees}


STUDY = [  # in the order of the gathered files
    summary("<b>", [HOSTILE], majority=0, greedy=10),
    summary("=1+1", ["=2+2\tis odd.", "So is\nthis."], greedy=9),
    summary("g1", majority=7, greedy=8, reference="best.nwk", scored=10),
    summary("g10", report=False, majority=2, greedy=10),
    summary("g100", scored=6),
    summary("g2", majority=7, hipstr=10),
]


def table_of(summaries):
    files = overview_files(iter(summaries), page=False)
    assert list(files) == ["datasets.tsv"]
    return list(csv.DictReader(files["datasets.tsv"].splitlines(), delimiter="\t"))


def test_the_table_is_in_natural_order_and_gives_each_line_in_the_gathered_files():
    rows = table_of(STUDY)
    assert [(row["dataset"], row["majority_line"], row["greedy_line"], row["hipstr_line"]) for row in rows] == [
        ("<b>", "1", "1", ""),
        ("'=1+1'", "", "2", ""),
        ("g1", "2", "3", ""),
        ("g2", "4", "", "1"),
        ("g10", "3", "4", ""),
        ("g100", "", "", ""),
    ]
    assert (rows[0]["majority_clusters"], rows[0]["majority_mean_support"]) == ("0", "")
    assert (rows[1]["warnings"], rows[1]["warning_text"]) == ("2", "'=2+2 is odd. So is this.'")
    assert [(row["reference_clusters"], row["estimate_resolution"]) for row in rows[2::3]] == [("10", ""), ("", "0.6")]


def test_the_table_has_the_figures_of_a_real_summary(cli, here):
    (here / "in.nwk").write_text("((a,b),c,(d,e));((a,b),d,(c,e));")
    assert cli("compare", "in.nwk", "-o", "out", "--no-report")[0] == 0
    [row] = table_of([json.loads((here / "out/summary.json").read_text())])
    keys = ("trees", "taxa", "strict_resolution", "greedy_mean_support")
    assert [row[key] for key in keys] == ["2", "5", "0.5", "75.0"]


def test_the_overview_needs_no_numpy():
    subprocess.run(
        [sys.executable, "-c", "import sys, consensus.output.report.overview; exit('numpy' in sys.modules)"], check=True
    )


@pytest.fixture
def overview(browser, here):
    def show(summaries):
        (here / "report.html").write_text(overview_files(iter(summaries), page=True)["report.html"], "utf-8")
        page.goto((here / "report.html").as_uri())
        return page

    with watched_page(browser, here / "report.html") as page:
        yield show


def names(page):
    return [row[0] for row in cells(page, "#rows")]


def test_sort_search_and_find_warnings(overview):
    page = overview(STUDY)
    assert names(page) == ["<b>", "=1+1", "g1", "g2", "g10", "g100"]
    assert cells(page, "#rows")[0][-1] == HOSTILE
    assert page.locator("img, b").count() == 0
    page.click("#rows th >> text=majority")
    assert names(page) == ["<b>", "g10", "g1", "g2", "=1+1", "g100"]
    page.click("#rows th >> text=majority")
    assert names(page) == ["g1", "g2", "g10", "<b>", "=1+1", "g100"]
    page.select_option("#figure", "support")
    assert [row[4] for row in cells(page, "#rows")] == ["57.0%", "57.0%", "52.0%", "-", "-", "-"]
    page.fill("#search", "G10")
    assert names(page) == ["g10", "g100"]
    page.fill("#search", "odd")
    assert names(page) == ["=1+1"]
    page.click("#warned a")
    assert names(page) == ["<b>", "=1+1"]


def test_links_lead_only_to_files_that_are_written(overview):
    links = overview([STUDY[1], *STUDY[3:5]]).locator("a").evaluate_all("all => all.map(a => a.getAttribute('href'))")
    assert links == [
        *("datasets.tsv", "majority.nwk", "greedy.nwk", "#datasets", "%3D1%2B1/report.html", "%3D1%2B1/greedy.nwk"),
        *("g10/summary.json", "g10/majority.nwk", "g10/greedy.nwk", "g100/report.html", "g100/reference.nwk"),
    ]


def test_the_plot_gives_the_spread_and_leads_to_its_datasets(overview):
    page = overview(STUDY)
    assert page.locator("#resolution-majority title").all_text_contents() == [
        *("0 to 5%: 1 of 4 datasets", "20 to 25%: 1 of 4 datasets", "70 to 75%: 2 of 4 datasets")
    ]
    assert page.text_content("#resolution-majority .median") == "45.0%"
    assert page.text_content("#support-majority .median") == "57.0%"
    page.locator("#resolution-majority .bin").last.click()
    assert names(page) == ["g1", "g2"]
    page.click("#any-bin")
    assert len(names(page)) == 6


def test_4000_datasets_are_listed_in_parts_and_searched_whole(overview):
    page = overview(summary(name, majority=len(name)) for name in sorted(f"g{i}" for i in range(4000)))
    assert names(page) == [f"g{i}" for i in range(100)]
    page.click("#rows .more")
    assert page.inner_text("#rows .count").strip() == "400 of 4,000 datasets."
    page.fill("#search", "g3999")
    assert names(page) == ["g3999"]
