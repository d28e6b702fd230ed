"""No label is clipped or overlaps another, at any size, layout and width. The drawn texts' own boxes are measured."""

import io
import random
import re
import warnings

import numpy as np
import pytest
from drawings import assert_clear, clashes, greedy, lines, millimetres, of_layer, star, texts
from matplotlib.backends.backend_agg import RendererAgg
from random_trees import names, newick, random_tree, variant

import consensus

LONG = "Pseudolycopodiella_caroliniana_MZ{:04}"
SLOW = pytest.mark.slow


def bootstrap(taxa, name):
    rng = random.Random(taxa)
    tree = random_tree(rng, names(taxa), "binary")
    text = "".join(newick(x, lambda: f":{rng.expovariate(30)}") + ";" for x in (tree, tree, variant(rng, tree)))
    return greedy(re.sub(r"t(\d+)", lambda found: name.format(int(found[1])), text))


def drawn(result, **options):
    """The axes, and the warnings as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return result.draw(**options), " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize("style", ["paper", pytest.param("methods", marks=SLOW)])
@pytest.mark.parametrize("width", [88, 180])
@pytest.mark.parametrize("layout", ["rectangular", "circular"])
@pytest.mark.parametrize("taxa", [5, 40, pytest.param(400, marks=SLOW)])
def test_long_names_are_whole_and_apart(taxa, layout, width, style):
    axes, said = drawn(bootstrap(taxa, LONG), layout=layout, figure_width=width, style=style)
    assert clashes(axes) == []
    assert len({text for text in texts(axes, "names") if "MZ" in text}) == taxa
    assert min(text.get_fontsize() for text in axes.texts) >= 5
    # Two such names alone take 75 mm, and 400 on a ring need 240 mm inside it.
    if layout == "rectangular" or (width == 180 and taxa < 400):
        assert millimetres(axes)[0] == pytest.approx(width) and "does not fit" not in said
    else:
        wide = int(re.search(rf"does not fit in {width} mm .* is (\d+) mm wide", said)[1])
        assert wide - 1 < millimetres(axes)[0] <= wide
    lost = re.search(r"no room for the support of (\d+)", said)
    assert len(texts(axes, "supports")) + (int(lost[1]) if lost else 0) == taxa - 3
    if layout == "rectangular":
        assert not lost
        assert_clear(axes)


@pytest.mark.parametrize(("taxa", "width"), [(5, 88), (40, 88), (200, 180)])
def test_a_circle_with_shorter_names_and_groups_fits(taxa, width, here):
    rng, label = random.Random(0), "Mus_sp._{}"
    rows = [f"{label.format(i)},{rng.choice(['A', 'Rest'])}" for i in range(taxa + 1)]
    (here / "table.csv").write_text("\n".join(["taxon,clade", *rows]))
    options = {"taxon_table": "table.csv", "colour_by": "clade", "style": "paper", "layout": "circular"}
    axes, said = drawn(bootstrap(taxa, label), figure_width=width, **options)
    assert clashes(axes) == []
    assert millimetres(axes)[0] == pytest.approx(width) and "does not fit" not in said
    assert set(texts(axes, "groups")) == {"A", "Rest"}


def test_the_pies_of_a_crowded_circle_do_not_cover_each_other():
    text = bootstrap(90, "t{}").to_newick(support="none")
    axes, _ = drawn(consensus.score_reference(io.StringIO(text), io.StringIO(text)), layout="circular", style="paper")
    (rims,) = lines(axes, "nodes").values()
    centres = np.array([rim[:-1].mean(axis=0) for rim in rims])
    radii = np.linalg.norm([rim[0] for rim in rims] - centres, axis=1)
    gaps = np.linalg.norm(centres[:, None] - centres, axis=2) - radii - radii[:, None]
    assert len(rims) == 87 and gaps[np.triu_indices(87, 1)].min() > -1e-6 and np.ptp(radii) > 0.2


@pytest.mark.parametrize("layout", ["rectangular", "circular"])
@pytest.mark.parametrize(("unit", "width"), [(0.01, 88), (0.1, 88), (0.1, 120), (3, 88)])
def test_a_calendar_axis_has_two_ticks_or_more(layout, unit, width):
    tips = [f"A/Somewhere/{i:04}/2009:{unit * (1 + i % 3)}" for i in range(30)]
    text = f"[&R](({','.join(tips[:15])}):{unit},({','.join(tips[15:])}):{unit});"
    axes, said = drawn(greedy(text, lengths="mean_height", youngest_date=2009.5), layout=layout, figure_width=width)
    assert len(re.findall(r"\d{4}", " ".join(texts(axes, "scale")))) > 1
    assert clashes(axes) == [] and "does not fit" not in said


def test_on_a_screen_the_parts_of_a_name_stay_apart():
    axes, _ = drawn(star([f"Selaginella_moellendorffii_{i}" for i in range(120)]), style="paper")
    for dpi in (72, 100, 130):
        axes.figure.set_dpi(dpi)
        species, number = (text.get_window_extent(RendererAgg(1, 1, dpi)) for text in axes.texts[:2])
        assert 0 < number.x0 - species.x1 < 3 * dpi / 72


def test_the_measurement_finds_a_clipped_and_an_overlapping_text():
    axes = star(names(30)).draw(layout="circular")
    first, second, third, *_ = of_layer(axes.texts, "names")
    first.set_position(second.get_position())
    third.set_position((-3, 50))
    assert clashes(axes) == [third.get_text(), (first.get_text(), second.get_text())]


def test_the_paper_style_keeps_a_hundred_taxa_on_one_page():
    result = bootstrap(103, "Genus_species_{}")
    assert millimetres(result.draw())[1] > 380
    assert (millimetres(result.draw(style="paper")) <= (180, 240)).all()


def test_a_width_that_is_too_small_for_the_key_widens_the_page():
    with pytest.warns(consensus.InputWarning, match="does not fit in 20 mm"):
        axes = greedy("[&R]((a:1,b:1):9,c:10); [&R]((a:3,b:3):9,c:12);", lengths="mean_height").draw(figure_width=20)
    assert_clear(axes)
