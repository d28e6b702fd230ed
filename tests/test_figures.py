"""Figures: their geometry as matplotlib renders it, and the three kinds of file."""

import io
import random
import re
import struct
import subprocess
import sys
import warnings
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from drawings import assert_clear, greedy, lines, of_layer, places, shapes, star, texts
from matplotlib.figure import Figure
from matplotlib.image import imread
from numpy.lib.stride_tricks import sliding_window_view
from random_trees import names, newick, random_tree, shuffled, variant

import consensus
from consensus.output.figures import style
from consensus.output.figures import tree as figures

SMALL = "((a:1,b:2):1,c:1,(d:1,e:1):0.001);" * 2 + "((a:1,b:2):1,d:1,(c:1,e:1):1);"
DATED = "[&R]((a:1,b:1):9,c:10); [&R]((a:3,b:3):9,c:12); [&R]((a:2,b:2):9,c:11);"
AWKWARD = [
    "$x^2$",
    "$\\frac$",
    "<b>&amp;",
    "=1+1",
    "50% a_b",
    "Ёж",
    "Δελφίνι",
    "Müller",
    "Influenza",
    "long " * 40 + "name",
]


def saved(result, path):
    result.draw(path)
    return Path(path).read_bytes()


def dated(rng, tree):
    """Newick text and the height, with tips of many ages and heights that vary enough to give negative lengths."""
    if isinstance(tree, str):
        return tree, int(tree[1:]) % 3 * rng.uniform(0.8, 1)
    below = [dated(rng, child) for child in tree]
    height = max(age for _, age in below) + rng.expovariate(1) ** 3
    return "(" + ",".join(f"{text}:{height - age}" for text, age in below) + ")", height


@pytest.mark.filterwarnings("ignore::consensus.InputWarning")
@pytest.mark.parametrize("kind", ["lengths", "topology", "dated", "scored"])
@pytest.mark.parametrize("seed", range(8))
def test_no_text_touches_anything(seed, kind):
    rng = random.Random(seed)
    shape = ["binary", "polytomous", "ladder", "balanced"][seed % 4]
    tree = random_tree(rng, names(rng.randint(3, 16) if seed > 5 else rng.randint(17, 45)), shape)
    trees = [tree] + [variant(rng, tree) for _ in range(4)]
    length = (lambda: "") if kind == "topology" else (lambda: f":{rng.choice([0, 0.001, 0.03, 1]) * rng.random()}")
    written = [newick(x, length) + ";" for x in trees]
    if kind == "dated":
        result = greedy("".join(f"[&R]{dated(rng, x)[0]};" for x in trees), lengths="mean_height", support="proportion")
    elif kind == "scored":
        result = consensus.score_reference(io.StringIO("".join(written)), io.StringIO(written[0]))
    else:
        result = greedy("".join(written))
    axes = result.draw(**[{}, {"style": "paper"}, {"style": "paper", "figure_width": 50}][(seed + len(kind)) % 3])
    assert set(names(3)) <= set(texts(axes))
    assert len(texts(axes, "supports")) >= len(result.clusters)
    assert_clear(axes)


def test_long_names_are_whole_and_clear():
    axes = star(AWKWARD).draw()
    assert set(AWKWARD) <= set(texts(axes))
    assert_clear(axes)


@pytest.mark.parametrize("size", [(9, 9), (2.5, 6), (8, 3.5)])
def test_a_tree_fits_the_users_axes(size):
    left, right = Figure(size).subplots(2)
    assert greedy(newick(random_tree(random.Random(1), names(6), "binary")) + ";").draw(left) is left
    assert_clear(left)
    assert not right.texts


def test_axes_that_are_too_small_get_a_warning():
    with pytest.warns(consensus.InputWarning, match="too small to read"):
        star(names(40)).draw(Figure((3, 2)).subplots())


def test_small_clades_come_first_whatever_the_order_of_the_reference(here):
    tree, rng = ((("a", "b"), "f"), ("e", "c"), "d"), random.Random(0)
    written = [newick(shuffled(rng, tree)) + ";" for _ in range(3)]
    results = [consensus.score_reference(io.StringIO(written[0]), io.StringIO(text)) for text in written]
    rows = sorted((text.get_position()[1], text.get_text()) for text in results[0].draw().texts)
    assert "".join(name for _, name in rows if len(name) == 1) == "dcefab"
    assert len({saved(result, "tree.svg") for result in results}) == 1


def test_branches_have_the_style_of_their_strictest_method_and_the_scale_bar_is_true():
    axes = greedy(SMALL).draw()
    assert texts(axes)[:3] == ["Strictest method:", "strict", "majority"]
    (always,), (mostly,) = (lines(axes, "branches")[style.KINDS[kind].colour] for kind in ("strict", "majority"))
    unit = np.ptp(lines(axes, "scale")[style.PLAIN.colour][0][:, 0]) / float(*texts(axes, "scale"))
    assert [np.ptp(branch[:, 0]) / unit for branch in (always, mostly)] == pytest.approx([1, 0.001])
    rows = {text.get_text(): text.get_position()[1] for text in axes.texts}
    assert rows["d"] < rows["67"] < rows["e"]


def test_a_dated_tree_has_its_intervals_on_a_time_axis_and_its_numbers_at_the_nodes():
    axes = greedy(DATED, lengths="mean_height").draw()
    *ticks, title = places(axes, "scale").items()
    time = np.polyfit([x for _, (x, _) in ticks], [float(text) for text, _ in ticks], 1)
    ends = [(bar[:, 0].min(), bar[:, 0].max()) for bar in shapes(axes, "intervals")[style.INTERVAL]]
    assert np.polyval(time, np.ravel(ends)) == pytest.approx([12, 10, 3, 1])
    assert 1.5 < np.polyval(time, places(axes, "supports")["100"][0]) < 2
    assert title[0] == "Time before the youngest tip"


@pytest.mark.parametrize(("lengths", "interval"), [("mean_height", [3, 1]), ("ancestor_height", [9, 1])])
def test_an_interval_is_that_of_the_height_at_which_its_node_stands(lengths, interval):
    axes = greedy(DATED + "[&R]((a:1,c:1):8,b:9);", lengths=lengths).draw()
    *ticks, _ = places(axes, "scale").items()
    time = np.polyfit([x for _, (x, _) in ticks], [float(text) for text, _ in ticks], 1)
    _, bar = shapes(axes, "intervals")[style.INTERVAL]
    assert np.polyval(time, [bar[:, 0].min(), bar[:, 0].max()]) == pytest.approx(interval)


def test_a_scored_reference_has_its_concordance_shares():
    genes = "((a,b),c,d);" * 5 + "((a,c),b,d);" * 3 + "((a,d),b,c);" + "(a,b,c,d);" + "(a,b,c);"
    axes = consensus.score_reference(io.StringIO(genes), io.StringIO("((a,b),c,d);"), missing_taxa="keep").draw()
    widths = [np.ptp(bar[:, 0]) / style.BAR_WIDTH for (bar,) in shapes(axes, "nodes").values()]
    assert widths == pytest.approx([0.5, 0.3, 0.1, 0.1])
    assert "estimate" not in " ".join(texts(axes))


def test_an_estimate_is_called_one():
    axes = consensus.score_reference(io.StringIO(SMALL), missing_taxa="keep").draw()
    assert "An estimate, by balanced minimum evolution" in " ".join(texts(axes))


@pytest.mark.parametrize("options", [{}, {"layout": "circular", "style": "paper"}], ids=["methods", "circle"])
def test_a_file_shows_what_the_axes_show(here, options):
    result = greedy(SMALL.replace("a", "Mus_sp._1").replace("d", "Bos_taurus"))
    result.draw("tree.png", **options)
    axes = result.draw(**options)

    def unmatched():
        """The dark pixels of either picture that have none within two pixels in the other."""
        with matplotlib.rc_context({"text.hinting": "none"}):
            axes.figure.savefig(out := io.BytesIO(), format="png", dpi=300)
        pictures = [imread(file)[..., :3].min(axis=2) for file in ("tree.png", io.BytesIO(out.getvalue()))]
        count = 0
        for one, other in (pictures, pictures[::-1]):
            around = sliding_window_view(np.pad(other, 2, constant_values=1), (5, 5))
            count += (around[one < 0.3].min(axis=(1, 2)) > 0.7).sum()
        return count

    assert unmatched() == 0
    for layer in ("names", "supports"):  # the comparison notices a single missing text
        of_layer(axes.texts, layer)[0].set_visible(False)
        assert unmatched() > 20
        of_layer(axes.texts, layer)[0].set_visible(True)


def test_a_warning_of_matplotlibs_is_passed_on(cli, here, monkeypatch):
    save = Figure.savefig

    def doubting(*arguments, **options):
        warnings.warn("a doubt of matplotlib's", RuntimeWarning, stacklevel=1)
        save(*arguments, **options)

    monkeypatch.setattr(Figure, "savefig", doubting)
    (here / "set.nwk").write_text(SMALL)
    with pytest.warns(RuntimeWarning, match="a doubt of matplotlib's"):
        assert cli("build", "set.nwk", "-o", "tree.svg")[0] == 0


def test_names_are_text_in_svg(here):
    root = ElementTree.fromstring(saved(star(AWKWARD), "tree.svg"))
    assert set(AWKWARD) <= {element.text for element in root.iterfind(".//{*}text")}


def test_names_are_text_in_pdf(here, program):
    star(AWKWARD).draw("tree.pdf")
    found = subprocess.check_output([program("pdftotext"), "-enc", "UTF-8", "tree.pdf", "-"], encoding="utf-8")
    assert set(AWKWARD) <= set(found.splitlines())


def test_a_letter_of_another_font_is_found_and_a_letter_of_none_gets_one_warning(here, recwarn):
    # DejaVu Sans lacks the first, which matplotlib's STIX fonts have. The second is unassigned.
    saved(star(["a", "b", "\u210a"]), "tree.png")
    assert not recwarn
    saved(star(["a", "b\u0378", "c\u0378"]), "tree.png")
    (warning,) = recwarn
    assert warning.category is consensus.InputWarning
    assert str(warning.message).startswith("No font on this machine has all the letters of 'b")


@pytest.mark.parametrize(("ending", "start"), [("svg", b"<?xml"), ("pdf", b"%PDF"), ("png", b"\x89PNG")])
def test_a_file_is_the_same_at_any_time_and_under_any_settings(ending, start, here, monkeypatch):
    first = saved(greedy(SMALL), f"tree.{ending}")
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    with matplotlib.rc_context({"text.usetex": True, "savefig.bbox": "tight", "font.size": 30, "svg.fonttype": "path"}):
        before = matplotlib.rcParams.copy()
        assert saved(greedy(SMALL), f"tree.{ending}") == first
        assert dict.items(matplotlib.rcParams) == dict.items(before)
    assert first.startswith(start)


def test_pages_stay_within_the_limits_of_pdf_and_png(here, monkeypatch):
    monkeypatch.setattr(figures, "_PDF_SIDE", 300)
    monkeypatch.setattr(figures, "_PNG_SIDE", 300)
    box = re.search(rb"/MediaBox \[ 0 0 (\S+) (\S+) \]", saved(star(names(60)), "tree.pdf"))
    assert float(box[1]) < float(box[2]) == pytest.approx(300)
    with pytest.warns(consensus.InputWarning, match="too large for a PNG"):
        assert max(struct.unpack(">II", saved(star(names(60)), "tree.png")[16:24])) in (299, 300)
    with pytest.warns(consensus.InputWarning, match="some viewers refuse"):
        saved(star(names(200)), "tree.pdf")


def test_matplotlib_is_imported_only_for_a_figure_and_pyplot_never(here):
    (here / "set.nwk").write_text(SMALL)
    script = """
import sys
from consensus.cli import main
main(["compare", "set.nwk", "-o", "plain", "--root-on", "midpoint"])
assert "matplotlib" not in sys.modules
main(["compare", "set.nwk", "-o", "out", "--methods", "greedy", "--figures", "svg"])
assert "matplotlib" in sys.modules and "matplotlib.pyplot" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)
    assert (here / "out/greedy.svg").read_bytes().startswith(b"<?xml")
