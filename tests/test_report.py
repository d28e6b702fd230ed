"""The report, driven in a real browser."""

import random
from xml.etree import ElementTree

import pytest
from definitions import Census, normal
from pages import HOSTILE, cells, chromium, watched_page
from random_trees import random_set, text

from consensus.options import METHODS

# K, Q and R: {a,b} 4 0 0, {a,b,c,d} 2 1 1, {c,d} 2 3 1. Each method keeps one more than the last.
TREES = "((a,b,d),c,e); (((a,b),(c,d)),e); (((a,b),(c,d)),e); (((a,b),c),d,e); (((a,b),(c,e)),d);"


@pytest.fixture(scope="module")
def browser(program):
    with chromium(program) as launched:
        yield launched


@pytest.fixture
def report(browser, cli, here):
    """Opens the report for some trees."""

    def show(trees, *options):
        (here / "in.nwk").write_text(trees)
        assert cli("compare", "in.nwk", "-o", "out", *options)[0] == 0
        page.goto((here / "out/report.html").as_uri())
        return page

    with watched_page(browser, here / "out/report.html") as page:
        yield show


def test_switch_select_search_sort_and_export(report, here):
    page = report(TREES.replace("d", f"'{HOSTILE}'"), "--rooting", "rooted")
    finding = page.inner_text("#finding")
    assert "resolves 1 of 3 possible clades; majority (+) adds 1; frequency difference adds 1" in finding
    assert "binary" not in finding
    for method, branches in {"strict": 0, "majority": 1, "majority_plus": 2, "frequency_difference": 3}.items():
        page.click(f"#views [value={method}]")
        assert page.locator("#tree .branch").count() == branches

    page.locator("#tree .branch", has_text="40.0%, frequency difference").click()
    assert page.inner_text("#clade-taxa") == f"{HOSTILE}, c"
    assert [row[1] for row in cells(page, "#clade-figures")] == ["2", "3", "0", "1"]
    assert page.inner_text("#rival") == "c, e"
    assert [f"{verdict[2:]}: {why}" for _, verdict, why in cells(page, "#verdicts")] == [
        *("out: K = 2 < k = 5", "out: K = 2 ≤ 0.5 k = 2.5", "out: Q = 3 > 0", "out: K = 2 ≤ Q = 3"),
        *("in: K = 2 > R = 1", "in: K = 2 > R = 1: ahead of all rivals"),
    ]

    page.fill("#search", "ONERROR")
    assert page.locator("#tree .hit").all_text_contents() == [HOSTILE]
    assert page.locator("img").count() == 0

    assert [row[2] for row in cells(page, "#clades")] == ["2", "2", "4"]
    page.click("#clades th >> text=conflict Q")
    page.click("#clades th >> text=conflict Q")
    assert [row[3] for row in cells(page, "#clades")] == ["3", "1", "0"]
    page.fill("#filter", "c")
    page.select_option("#not-by", "majority_plus")
    assert [row[0] for row in cells(page, "#clades")] == [f"{HOSTILE}, c"]

    with page.expect_download() as download:
        page.click("#export")
    texts = [element.text for element in ElementTree.parse(download.value.path()).iterfind(".//{*}text")]
    assert {HOSTILE, "a", "80"} <= set(texts)


def test_the_page_holds_the_same_figures_as_the_definitions(report):
    rng = random.Random(1)
    for rooting in ["rooted", "unrooted"] * 6:
        trees = random_set(rng)
        census = Census(trees, rooting == "rooted")
        page = report(text(trees), "--rooting", rooting, "--outgroup", census.taxa[-1])
        found = page.evaluate(
            """DATA.trees.consensus.branches.map(b => [
                b.taxa(), b.rival()?.taxa ?? [], [b.count, b.conflict, b.rivalCount], DATA.methods.map(m => b.keptBy(m))
            ])"""
        )
        assert len(found) == len(census.consensus("greedy"))
        for taxa, rival, figures, kept in found:
            cluster, rival = (normal([census.taxa[i] for i in x], census.taxa, census.rooted) for x in (taxa, rival))
            assert (tuple(figures), rival) == (census.figures(cluster), census.rival(cluster))
            assert kept == [cluster in census.consensus(method) for method in METHODS]


def test_binary_trees_are_explained(report):
    assert "because every input tree is binary" in report("((a,b),c,d);((a,c),b,d);").inner_text("#finding")


def test_a_star(report):
    page = report("(a,b,c,d);")
    assert "every result is a star" in page.inner_text("#finding")
    assert page.locator("#tree .tip").all_text_contents() == list("abcd")


def test_a_ladder_that_is_wider_than_its_frame_starts_with_names_in_sight(report):
    page = report("(" * 119 + "t0" + "".join(f",t{i})" for i in range(1, 120)) + ";", "--rooting", "rooted")
    frame, tips = page.locator("#tree").bounding_box(), page.locator("#tree .tip")
    assert (tips.count(), tips.first.text_content()) == (120, "t119")
    assert tips.nth(20).bounding_box()["x"] < frame["x"] + frame["width"]


def test_a_deep_tree_of_5000_taxa_is_folded_and_searchable(report, here):
    page = report("(" * 4999 + "t0" + "".join(f",t{i})" for i in range(1, 5000)) + ";", "--rooting", "rooted")
    assert (here / "out/report.html").stat().st_size < 10e6
    assert page.locator("#tree .tip").count() == 50
    page.fill("#search", "t250")
    assert (page.inner_text("#hits"), page.locator("#tree .current").text_content()) == ("1 of 11", "t250")
    page.click("#whole")
    page.click("#tree .fold")
    assert "a clade of 4,951 taxa" in page.inner_text("#showing")


@pytest.mark.parametrize("missing_taxa", ["error", "keep"])
def test_the_reference_view(missing_taxa, report, here):
    (here / "best.nwk").write_text("((a:1,c:1):1,(b:1,(d:1,e:1):1):1);")
    page = report(TREES, "--reference", "best.nwk", "--missing-taxa", missing_taxa)
    assert page.inner_text("#views [aria-pressed=true]") == "reference"
    assert cells(page, "#methods table:first-of-type")[-1][:3] == ["reference", "your tree holds it", "2"]
    page.check("#scaled")
    page.locator("#tree .branch", has_text="20.0%").click()
    assert page.inner_text("#clade-taxa") == "d, e"
    assert [row[1] for row in cells(page, "#clade-figures")][:3] == ["1", "4", "0"]
