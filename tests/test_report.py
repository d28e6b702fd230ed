"""The report, driven in a real browser."""

import random

import pages
import pytest
from definitions import Census, normal
from pages import HOSTILE, cells, exported
from random_trees import random_set, text

from consensus.catalogue.methods import NESTING

# K, Q and R: {a,b} 4 0 0, {a,b,c,d} 2 1 1, {c,d} 2 3 1. Each method keeps one more than the last.
TREES = "((a,b,d),c,e); (((a,b),(c,d)),e); (((a,b),(c,d)),e); (((a,b),c),d,e); (((a,b),(c,e)),d);"

browser, report = pages.browser, pages.report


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

    assert {HOSTILE, "a", "80"} <= set(exported(page).itertext())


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
            assert kept == [cluster in census.consensus(method) for method in NESTING]


def test_binary_trees_are_explained(report):
    assert "because every input tree is binary" in report("((a,b),c,d);((a,c),b,d);").inner_text("#finding")


def test_a_star(report):
    page = report("(a,b,c,d);")
    assert "every result is a star" in page.inner_text("#finding")
    assert page.locator("#tree .tip").all_text_contents() == list("abcd")


def test_the_tree_is_ladderised(report):
    page = report("(((a,(b,c)),d),(e,f),g);", "--rooting", "rooted")
    assert page.locator("#tree .tip").all_text_contents() == list("gefdabc")


def test_a_deep_tree_with_a_long_name_is_whole_within_its_frame_and_in_its_export(report):
    name = "long" * 50
    page = report("(" * 119 + f"{name}:1" + "".join(f",t{i}:1):1" for i in range(1, 120)) + ";", "--rooting", "rooted")
    for width, scaled in [(1920, False), (1366, True), (1024, False), (800, True)]:
        page.set_viewport_size({"width": width, "height": 700})
        page.set_checked("#scaled", scaled)
        page.wait_for_function("() => state.room === byId('tree').clientWidth")
        assert page.evaluate(
            """() => {
                const frame = byId("tree").getBoundingClientRect();
                const boxes = [...document.querySelectorAll("#tree text")].map(text => text.getBoundingClientRect());
                const inside = box => box.left >= frame.left && box.right <= frame.right && box.bottom <= frame.bottom;
                return boxes.every(inside) && frame.right <= innerWidth;
            }"""
        )
    assert page.locator("#tree .tip").count() == 120
    assert name not in page.locator("#tree .tip").all_text_contents()
    picture = exported(page)
    [label] = [text for text in picture.iterfind(".//{*}text") if "".join(text.itertext()) == name]
    assert float(label.get("x")) + page.evaluate("name => textWidth(name)", name) < float(picture.get("width"))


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
