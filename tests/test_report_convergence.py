"""The report's close calls, traces and map, driven in a real browser."""

import random
from pathlib import Path

import numpy as np
import pages
from convergence_definitions import as_sample, chain
from definitions import Census, clusters
from pages import HOSTILE, cells
from random_trees import leaves, names, random_tree, renamed, text

browser, report = pages.browser, pages.report

CENTRES = """marks => marks.map(mark => {
    const { left, right, top, bottom } = mark.getBoundingClientRect();
    return [(left + right) / 2, (top + bottom) / 2];
})"""


def centres(page, selector):
    return np.array(page.locator(f"#tree-map {selector}").evaluate_all(CENTRES))


def swapped(rng, tree):
    order, i = leaves(tree), rng.randrange(38)
    return renamed(tree, {order[i]: order[i + 2], order[i + 2]: order[i]})


def test_two_islands_show_as_two_with_each_methods_tree_among_them(report):
    rng = random.Random(1)
    large, small = (random_tree(rng, names(40), "binary") for _ in range(2))
    trees = [swapped(rng, small if i % 4 == 0 else large) for i in range(80)]
    page = report(text(trees), "--measures", "convergence")
    numbers = [int(title.split()[1].rstrip(",")) for title in page.locator(".sampled title").all_text_contents()]
    across, on_small = centres(page, ".sampled")[:, 0], np.array(numbers) % 4 == 1
    assert across[~on_small].min() - across[on_small].max() > np.ptp(across) / 4
    labels = page.locator("#tree-map .result").all_text_contents()
    crosses = centres(page, ".cross")[:, 0]
    greedy, strict = (crosses[[name in label for label in labels].index(True)] for name in ("greedy", "strict"))
    assert across[on_small].max() < strict < np.median(across[~on_small]) < greedy
    assert page.locator("#tree-map .result text").count() == 6
    assert "% of the variance" in page.text_content("#tree-map")


def test_each_run_has_a_trace_of_its_distance_from_the_consensus_and_a_colour(report, here):
    rng = random.Random(2)
    base = random_tree(rng, names(12), "binary")
    runs = [chain(rng, length, base=base) for length in (30, 45)]
    other = f"{HOSTILE.replace('/', '')}.t"
    Path(other).write_text(as_sample(runs[1]))
    page = report(as_sample(runs[0]), other, "--measures", "convergence", "--burnin", 5)
    kept = set(Census(runs[0][5:] + runs[1][5:], False).consensus("frequency_difference"))
    expected = [[len(clusters(tree, False) ^ kept) for tree in trees[5:]] for trees in runs]
    assert page.evaluate("DATA.sections.convergence.traces.map(trace => trace.distance)") == expected
    lines = page.locator("#traces .trace").all()
    for line, own in zip(lines, expected, strict=True):
        x, y = np.array([point.split(",") for point in line.get_attribute("points").split()], float).T
        assert (np.diff(x) > 0).all() and np.corrcoef(y, own)[0, 1] < -0.999
    colours = page.locator(".sampled").evaluate_all("marks => marks.map(mark => mark.getAttribute('fill'))")
    assert len(set(colours)) == 2 and set(colours) == {line.get_attribute("stroke") for line in lines}
    assert page.locator("#tree-map .file").all_text_contents() == ["in.nwk", other]
    assert page.text_content("#traces").count("ESS ") == 2


def test_close_calls_are_counted_per_method_and_marked(report, here):
    page = report("((a,b),c,(d,e));" * 55 + "((a,c),b,(d,e));" * 45, "--measures", "convergence")
    assert cells(page, "#close-calls")[:2] == [["strict", "1", "0"], ["majority", "2", "1"]]
    assert "Of the 2 clades of the frequency difference tree, 1 is a close call." in page.text_content("#finding")
    assert page.locator("#tree .branch .mark").count() == 1
    page.click("#views [value=strict]")
    assert page.locator("#tree .branch .mark").count() == 0


def test_a_long_set_is_thinned_for_the_map_and_a_single_tree_draws(report):
    page = report(text(chain(random.Random(3), 2500, taxa=5, stays=0)), "--measures", "convergence")
    assert page.evaluate("DATA.sections.convergence.trees.map(tree => tree[3])") == [
        i * 5 // 2 + 1 for i in range(1000)
    ]
    assert "1,000 trees, taken evenly from the 2,500" in page.text_content("#convergence")
    page = report("(a,b,c);", "--measures", "convergence")
    assert page.locator(".sampled").count() == 1 and page.is_hidden("#tracing")
