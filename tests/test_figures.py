"""Figures: their geometry as matplotlib renders it, and the three kinds of file."""

import io
import random
import re
import struct
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.image import imread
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


def greedy(text, **options):
    return consensus.greedy(consensus.read_trees(io.StringIO(text), **options))


def star(taxa):
    return greedy("(" + ",".join(f"'{name}':1" for name in taxa) + ");")


def saved(result, path):
    result.draw(path)
    return Path(path).read_bytes()


def texts(axes):
    return [text.get_text() for text in axes.texts]


def segments(axes, stroke):
    found = (x for x in axes.collections if isinstance(x, LineCollection) and to_hex(x.get_color()[0]) == stroke.colour)
    return [segment for collection in found for segment in collection.get_segments()]


def bars(axes, colour):
    (found,) = (x for x in axes.collections if isinstance(x, PolyCollection) and to_hex(x.get_facecolor()[0]) == colour)
    return [(path.vertices[:, 0].min(), path.vertices[:, 0].max()) for path in found.get_paths()]


def assert_clear(axes):
    """No text leaves the axes, or touches another text, a line, a marker or a bar. Grid lines lie behind all."""
    axes.figure.set_dpi(288)
    renderer, pixels = FigureCanvasAgg(axes.figure).get_renderer(), 288 / 72
    words, others = np.array([text.get_window_extent(renderer).extents for text in axes.texts]), []

    def add(points, margin):
        points = axes.transData.transform(points)
        others.append([*(points.min(axis=0) - margin * pixels), *(points.max(axis=0) + margin * pixels)])

    for collection in (collection for collection in axes.collections if collection.get_zorder() > 0):
        for path in collection.get_paths():
            add(path.vertices, collection.get_linewidth()[0] / 2)
    for line in axes.lines:
        for point in line.get_xydata():
            add([point], line.get_markersize() / 2)
    boxes = np.concatenate([words, others])
    touching = ((words[:, None, :2] < boxes[:, 2:]) & (words[:, None, 2:] > boxes[:, :2])).all(axis=2)
    np.fill_diagonal(touching, False)
    assert [axes.texts[i].get_text() for i in np.flatnonzero(touching.any(axis=1))] == []
    assert (boxes[:, :2] >= axes.bbox.min - 0.01).all() and (boxes[:, 2:] <= axes.bbox.max + 0.01).all()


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
    lines = [newick(x, length) + ";" for x in trees]
    if kind == "dated":
        result = greedy("".join(f"[&R]{dated(rng, x)[0]};" for x in trees), lengths="mean_height", support="proportion")
    elif kind == "scored":
        result = consensus.score_reference(io.StringIO("".join(lines)), io.StringIO(lines[0]))
    else:
        result = greedy("".join(lines))
    axes = result.draw()
    assert set(names(3)) <= set(texts(axes))
    assert sum(text.get_fontsize() == style.SUPPORT_SIZE for text in axes.texts) >= len(result.clusters)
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
    (_, always), (_, mostly) = (segments(axes, style.KINDS[kind]) for kind in ("strict", "majority"))
    scale_bar = segments(axes, style.PLAIN)[-3]
    unit = np.ptp(scale_bar[:, 0]) / float(texts(axes)[-1])
    assert [np.ptp(branch[:, 0]) / unit for branch in (always, mostly)] == pytest.approx([1, 0.001])
    rows = {text.get_text(): text.get_position()[1] for text in axes.texts}
    assert rows["d"] < rows["67"] < rows["e"]


def test_the_colours_and_patterns_are_the_reports():
    script = (Path(consensus.__file__).parent / "report/templates/elements.js").read_text()
    found = re.findall(r'(\w+)(?::| =) \{ colour: "(#\w+)", width: [\d.]+, dash: (?:null|"([\d. ]+)")', script)
    assert len(found) > 6
    for kind, colour, dashes in found:
        stroke = style.KINDS[kind]
        assert (stroke.colour, [2 * x for x in stroke.dashes]) == (colour, [float(x) for x in dashes.split()])


def test_a_dated_tree_has_its_intervals_on_a_time_axis():
    axes = greedy(DATED, lengths="mean_height").draw()
    ticks = [float(text) for text in texts(axes)[texts(axes).index("0") + 1 : -1]]
    at = [line[0, 0] for line in segments(axes, style.GRID)]
    times = [np.polyval(np.polyfit(at, ticks, 1), ends) for ends in bars(axes, style.INTERVAL)[1:]]
    assert np.ravel(times) == pytest.approx([12, 10, 3, 1])


def test_a_scored_reference_has_its_concordance_shares():
    genes = "((a,b),c,d);" * 5 + "((a,c),b,d);" * 3 + "((a,d),b,c);" + "(a,b,c,d);" + "(a,b,c);"
    axes = consensus.score_reference(io.StringIO(genes), io.StringIO("((a,b),c,d);"), missing_taxa="keep").draw()
    widths = [np.ptp(bars(axes, colour)[1]) / style.BAR_WIDTH for colour in style.SHARES.values()]
    assert widths == pytest.approx([0.5, 0.3, 0.1, 0.1])
    assert "estimate" not in " ".join(texts(axes))


def test_an_estimate_is_called_one():
    axes = consensus.score_reference(io.StringIO(SMALL), missing_taxa="keep").draw()
    assert "An estimate, by balanced minimum evolution" in " ".join(texts(axes))


def test_a_file_shows_what_the_axes_show(here):
    out, result = io.BytesIO(), greedy(SMALL)
    result.draw("tree.png")
    with matplotlib.rc_context({"text.hinting": "none"}):
        result.draw().figure.savefig(out, format="png", dpi=300)
    assert np.abs(imread("tree.png") - imread(io.BytesIO(out.getvalue()))).mean() < 0.002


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
