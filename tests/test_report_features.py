"""What roots, measures and further methods add to the report, driven in a real browser."""

import random

import dendropy
import pages
import pytest
from definitions import Census, normal
from pages import HOSTILE, cells
from random_trees import names, random_tree, text, variant

browser, report = pages.browser, pages.report

# For each inner node on show: its taxa, those of its branch, and the branch's count.
NODES = """() => state.tree.inner.map(node => [
    state.tree.leaves.slice(node.start, node.stop).map(leaf => DATA.taxa[leaf.taxon]),
    node.branch?.taxa().map(taxon => DATA.taxa[taxon]),
    node.branch?.count,
])"""
DATED = "".join(f"[&R] (((a:{h},b:{h}):{6 - h},c:6):4,d:8);" for h in (1, 2, 6))


def select(page, title):
    page.locator("#tree .branch", has_text=title).first.press("Enter")


def test_a_plain_report_has_none_of_it(report, here):
    report("((a,b),c,(d,e));")
    source = (here / "out/report.html").read_text()
    assert not [word for word in ("rogue-list", "discordant", "base-run", "time-axis") if word in source]


def test_each_view_is_rooted_as_its_file_and_figures_stay_with_their_splits(report, here):
    rng = random.Random(2)
    for outgroup_size in (1, 2, 3):
        base = random_tree(rng, names(10), "binary")
        trees = [variant(rng, base) for _ in range(7)]
        census = Census(trees, False)
        outgroup = census.taxa[-outgroup_size:]
        page = report(text(trees), "--root-on", "outgroup", "--outgroup", ",".join(outgroup))
        for method in ("strict", "majority", "greedy"):
            page.click(f"#views [value={method}]")
            written = dendropy.Tree.get(path=here / f"out/{method}.nwk", schema="newick")
            clades = [{leaf.taxon.label for leaf in node.leaf_iter()} for node in written.internal_nodes(True)]
            nodes = page.evaluate(NODES)
            assert sorted(sorted(taxa) for taxa, _, _ in nodes) == sorted(map(sorted, clades))
            for taxa, named, count in (node for node in nodes if len(node[0]) < len(census.taxa) - 1):
                split = normal(taxa, census.taxa, False)
                assert (normal(named, census.taxa, False), count) == (split, census.figures(split)[0])


def test_a_midpoint_root_shows_one_branch_on_both_its_edges(report):
    page = report("((a:1,b:1):6,c:1,(d:1,e:1):1);", "--root-on", "midpoint")
    assert sorted(sorted(taxa) for taxa, _, _ in page.evaluate(NODES)) == [["a", "b"], ["c", "d", "e"], ["d", "e"]]
    assert "rooted on its midpoint" in page.inner_text("#showing")
    select(page, "2 taxa")
    assert page.locator("#tree .selected").count() == 2
    assert cells(page, "#graded")[0] == ["branch length", "6"]


def test_a_dated_tree_has_its_nodes_and_intervals_on_a_time_axis(report):
    page = report(DATED, "--lengths", "median_height")
    tick = {tick.text_content(): float(tick.get_attribute("x")) for tick in page.locator("#time-axis .tick").all()}
    [bar] = page.locator("#intervals rect").all()
    left, width = (float(bar.get_attribute(key)) for key in ("x", "width"))
    assert (left, left + width) == pytest.approx((tick["6"], (tick["2"] + tick["0"]) / 2))
    tips = page.locator("#tree text:has(.tip)")
    assert [float(tip.get_attribute("x")) - 5 for tip in tips.all()] == pytest.approx([tick["2"], *[tick["0"]] * 3])
    select(page, "2 taxa")
    assert cells(page, "#heights") == [["mean", "3"], ["median", "2"], ["95% HPD", "1 to 6"]]


@pytest.mark.parametrize(("methods", "peer"), [("mcc,hipstr", "MCC"), ("greedy,mcc,hipstr", "greedy")])
def test_mcc_and_hipstr_are_views_of_their_own(methods, peer, report):
    # {a,b} is the most frequent clade, but the best tree is the one with {b,c}, which contradicts it.
    trees = "(((a,b),d),(c,e));(((a,b),e),(c,d));((((a,b),c),d),e);" + "((a,(b,c)),(d,e));" * 2
    page = report(trees, "--rooting", "rooted", "-m", methods)
    assert page.locator("#views button").all_text_contents()[-2:] == ["MCC", "HIPSTR"]
    shown = {}
    for method in ("mcc", "hipstr"):
        page.click(f"#views [value={method}]")
        shown[method] = {"".join(sorted(taxa)): count for taxa, _, count in page.evaluate(NODES)}
    assert shown == {"mcc": {"bc": 2, "abc": 3, "de": 2}, "hipstr": {"ab": 3, "abc": 3, "de": 2}}
    assert f"the {peer} tree has 2 of them" in page.inner_text("#finding")
    select(page, "2 taxa, support 60.0%")
    assert [row[:2] for row in cells(page, "#verdicts")][-2:] == [["MCC", "✗\xa0out"], ["HIPSTR", "✓\xa0in"]]
    assert "Baele" in page.inner_text("#provenance")


def test_gene_trees_give_an_estimate_with_concordance_bad_genes_and_holders(report):
    genes = "((a,b),c,(d,e));" * 5 + "((a,c),b,(d,e));" * 2 + "((a,d),c,(b,e));((b,c),a,d);((a,b),d,e);"
    page = report(genes, "--missing-taxa", "keep")
    assert "an estimate, made by balanced minimum evolution" in page.inner_text("#finding")
    assert "consensus" not in page.inner_text("body").lower().replace("phylo-consensus", "")
    page.locator("#clades tbody tr", has_text="a, b").click()
    assert [row[1] for row in cells(page, "#concordance")] == ["5", "2", "1", "1", "9"]
    widths = [float(part.get_attribute("width")) for part in page.locator("#tree .selected .share").all()]
    assert [9 * width / sum(widths) for width in widths] == pytest.approx([5, 2, 1, 1])
    assert cells(page, "#discordant")[0] == ["8", "5", "0", "2", "100.0%"]
    assert cells(page, "#holders")[:3] == [["c", "9"], ["e", "9"], ["a", "10"]]
    page.locator("#holders tbody tr").first.click()
    assert page.text_content("#tree text:has(.current)") == "c(9)"


@pytest.mark.parametrize("mode", ["find", "prune"])
def test_rogues_are_named_with_their_gain_and_marked(mode, report):
    trees = "".join("((a,b),(c,d),(e,f));".replace(taxon, f"({taxon},'{HOSTILE}')") for taxon in "abcdef")
    page = report(trees, "--rogues", mode, "--rogue-gain", "0.5")
    assert HOSTILE in page.inner_text("#finding")
    assert cells(page, "#rogue-list") == [["1", HOSTILE, "+1.00", "3.00"]]
    assert "3 branches with them, and 3 without" in page.inner_text("#rogue-outcome")
    marked = page.locator("#tree text:has(.note)").all_text_contents()
    assert marked == ([f"{HOSTILE}◆ rogue +1.00"] if mode == "find" else [])


def test_taxa_go_by_the_labels_of_the_taxon_table_and_are_found_by_either(report, here):
    (here / "table.csv").write_text(f"taxon,label\nt1,{HOSTILE}\nt2,House mouse\nt3,\n")
    page = report("[&R]((t1,t2),(t3,t4));", "--taxon-table", "table.csv")
    assert {text.text for text in pages.exported(page).iterfind(".//{*}tspan")} == {HOSTILE, "House mouse", "t3", "t4"}
    assert "table.csv lacks 1 of the 4 taxa" in page.locator("p.warning").inner_text()
    for typed in ("house", "t2"):
        page.fill("#search", typed)
        assert page.locator("#tree .current").text_content() == "House mouse"
        page.fill("#filter", typed)
        assert [row[0] for row in cells(page, "#clades")] == [f"{HOSTILE}, House mouse"]
    assert "mouse" not in (here / "out/majority.nwk").read_text() + (here / "out/clusters.tsv").read_text()


def test_runs_are_plotted_against_each_other(report, here):
    (here / "<b>.nwk").write_text("((a,b),c,d);((a,c),b,d);")
    page = report("((a,b),c,d);" * 2, "<b>.nwk", "--measures", "agreement")
    assert "asdsf" in page.inner_text("#finding")
    assert "<b>.nwk" in page.inner_text("#agreement")
    assert sorted(zip(*page.evaluate("DATA.sections.agreement"), strict=True)) in (
        [(0, 0.5), (1, 0.5)],
        [(0.5, 0), (0.5, 1)],
    )
    assert page.get_attribute("#runs .clades", "d").count("M") == 2


def test_transfer_support_and_certainty_label_a_branch(report):
    page = report("(((a,b),c),d,(e,f));" * 3 + "(((a,b),d),c,(e,f));", "--support", "transfer")
    select(page, "3 taxa")
    assert cells(page, "#graded") == [["internode certainty", "0.189"], ["transfer support", "0.875"]]
    assert page.text_content("#tree .selected text") == "0.88"
    page.select_option("#gauge", "percent")
    assert page.text_content("#tree .selected text") == "75"
