"""Each option of a figure changes the drawing as it says."""

import io
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from drawings import area, assert_clear, clashes, greedy, lines, millimetres, of_layer, places, shapes, star, texts
from matplotlib import pyplot
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from random_trees import names

import consensus
from consensus.output.figures import colours, style
from consensus.output.figures.names import with_italics

ROOT = Path(__file__).parents[1]
TREES = (
    "((Mus_musculus:1,Mus_sp._A7:2):1,c:1,(d:1,e:1):0.5);" * 2 + "((Mus_musculus:1,Mus_sp._A7:2):1,d:1,(c:1,e:1):1);"
)
TABLE = "taxon,label,Host\nMus musculus,,mouse\nMus_sp._A7,,mouse\nc,$x^2$ <b>,bat\nd,NC_1,bat\ne,,\n"
TRAITS = "".join(
    f"[&R]((a[&at=N,rate=1]:1,b[&at=S,rate=2]:1)[&at={at},rate=3]:9,c[&at=S,rate=5]:10)[&at=S];" for at in "NNNS"
)


@pytest.fixture
def table(here):
    (here / "table.csv").write_text(TABLE)
    return "table.csv"


def test_the_paper_style_is_black_without_explanations_and_has_italic_species():
    plain, paper = greedy(TREES).draw(), greedy(TREES).draw(style="paper")
    assert "Mus_musculus" in texts(plain) and texts(plain, "legend") and len(lines(plain, "branches")) == 3
    assert list(lines(paper, "branches")) == ["#000000"] and not paper.lines and not texts(paper, "legend")
    italic = {text.get_text(): text.get_fontstyle() == "italic" for text in of_layer(paper.texts, "names")}
    assert italic == {"Mus musculus": True, "Mus": True, "sp. A7": False, "c": False, "d": False, "e": False}


@pytest.mark.parametrize(
    "name",
    [
        "*Canis lupus familiaris*",
        "*E. coli* K12",
        "*Bacillus* sp",
        "*Bacillus* spp. group",
        "*Poa* cf. *annua* USNM 123",
        "*Poa annua* var. *reptans*",
        "*Mentha* x *piperita*",
        "*Capsella bursa-pastoris* voucher b",
        "*Vibrio cholerae* strain abc",
        "KX1234.1 *Homo sapiens*|2014",
        "*Isoëtes spinosa*",
        "*Morelia viridis*N",
        "*Homo sapiens*2",
        "Mus strain12",
        "Human adenovirus 5",
        "Human adenovirus5",
        "Tobacco mosaic virus",
        "Sample one",
        "Mus m12",
        "Alcor",
        "A/Hong Kong/1/1968",
    ],
)
def test_only_a_genus_and_its_epithets_are_italic(name):
    assert "".join(f"*{text}*" if italic else text for text, italic in with_italics(name.replace("*", ""))) == name


def test_in_a_circle_a_tip_is_as_far_from_the_centre_as_its_path_is_long():
    axes = greedy("((a:1,b:2):1,c:1,(d:1,e:3):0.5);").draw(layout="circular", style="paper")
    radial = [line for line in lines(axes, "branches")["#000000"] if len(line) == 2]
    across = np.array([(stop[1] - start[1], start[0] - stop[0]) for stop, start in radial])
    centre, error, *_ = np.linalg.lstsq(across, [a @ line[0] for a, line in zip(across, radial, strict=True)], None)
    assert error < 1e-9  # all point at one centre
    unit = np.ptp(lines(axes, "scale")[style.PLAIN.colour][0][:, 0]) / float(*texts(axes, "scale"))
    radii = np.linalg.norm(np.array(radial) - centre, axis=2) / unit
    assert sorted(radii[:, 0] - radii.min()) == pytest.approx(sorted([1, 2, 1, 2, 1.5, 2.5, 4.5]))
    assert np.ptp([np.hypot(*(at - centre)) for at in places(axes, "names").values()]) < 1e-6
    assert all(np.cos(np.radians(text.get_rotation())) >= 0 for text in axes.texts)


def test_a_file_has_the_width_that_is_asked_for(here):
    greedy(TREES).draw("tree.pdf", figure_width=120)
    box = re.search(rb"/MediaBox \[ 0 0 (\S+)", (here / "tree.pdf").read_bytes())
    assert float(box[1]) * 25.4 / 72 == pytest.approx(120)
    with pytest.warns(consensus.InputWarning, match="figure_width is not used"):
        greedy(TREES).draw(Figure().subplots(), figure_width=120)


@pytest.mark.parametrize("width", [3.5, 1e7, "88mm"])
def test_a_width_that_is_no_number_of_millimetres_is_refused(width):
    with pytest.raises(consensus.InputError, match="at least 20 and below 10000"):
        greedy(TREES).draw(figure_width=width)


def test_weak_supports_are_left_out_by_their_value_before_rounding():
    shown = [sorted(texts(greedy(TREES).draw(hide_support_below=least), "supports")) for least in (66, 67, 100)]
    assert shown == [["100", "67"], ["100"], ["100"]]
    with pytest.warns(consensus.InputWarning, match="full support is 1 for 'proportion'"):
        greedy(TREES).draw(support="proportion", hide_support_below=70)
    with pytest.warns(consensus.InputWarning, match="full support is 100 for 'percent'"):
        greedy(TREES).draw(hide_support_below=0.95)


def test_labels_are_text_as_typed_and_tree_files_keep_the_names(cli, here, table):
    (here / "set.nwk").write_text(TREES)
    options = "--methods", "greedy", "--figures", "svg", "--taxon-table", table, "--style", "paper"
    assert cli("compare", "set.nwk", "-o", "out", *options)[0] == 0
    found = ElementTree.parse("out/greedy.svg").find(".//*[@id='names']")
    assert {"".join(text.itertext()) for text in found} == {"Mus musculus", "Mus sp. A7", "$x^2$ <b>", "NC_1", "e"}
    assert [span.text for span in found.iterfind(".//{*}tspan[@font-style='italic']")] == ["Mus"]
    assert (here / "out/greedy.nwk").read_text().strip() == greedy(TREES).to_newick()


def test_taxa_that_the_table_lacks_keep_their_names_and_are_counted(here):
    (here / "table.csv").write_text("taxon,label\nMus_musculis,M\nc,Sea\nd,Dee\n")
    with pytest.warns(consensus.InputWarning, match="lacks 3 of the 5 taxa.*It has 'Mus_musculis'"):
        axes = greedy(TREES).draw(taxon_table=here / "table.csv")
    assert set(texts(axes, "names")) == {"Mus_musculus", "Mus_sp._A7", "Sea", "Dee", "e"}


@pytest.mark.parametrize("spelling", ["colour_by", "color_by"])
def test_a_column_colours_the_tips_and_names_each_run(table, spelling):
    axes = greedy(TREES).draw(taxon_table=table, **{spelling: "host"})
    bat, mouse = style.PALETTE[:2]
    tips = sorted((text.get_position()[1], to_hex(text.get_color())) for text in of_layer(axes.texts, "names"))
    assert [colour for _, colour in tips] == [mouse, mouse, bat, bat, "#000000"]
    rows, groups = [y for y, _ in tips], places(axes, "groups")
    assert [groups["mouse"][1], groups["bat"][1]] == pytest.approx([np.mean(rows[:2]), np.mean(rows[2:4])])
    assert {colour: len(bars) for colour, bars in lines(axes, "groups").items()} == {mouse: 1, bat: 1}
    assert_clear(axes)


@pytest.mark.parametrize("cells", [("Bird", "bird"), ("bird", "bird."), ("12", "12.0"), ("sea bird", "sea_bird")])
def test_groups_that_differ_only_in_their_typing_get_a_warning(here, cells):
    (here / "table.csv").write_text("taxon,host\na,{}\nb,{}\nc,120\n".format(*cells))
    with pytest.warns(consensus.InputWarning, match="has both '{}' and '{}'".format(*cells)) as caught:
        star("abc").draw(taxon_table="table.csv", colour_by="host")
    assert len(caught) == 1


def test_more_groups_or_states_than_colours_get_a_warning(here):
    (here / "table.csv").write_text("taxon,site\n" + "".join(f"{name},at {name}\n" for name in names(9)))
    with pytest.warns(consensus.InputWarning, match="9 groups, and only 8 colours"):
        star(names(9)).draw(taxon_table="table.csv", colour_by="site")
    result = greedy("(" + ",".join(f"{name}[&at=x{name}]" for name in names(9)) + ");", measures="annotations")
    with pytest.warns(consensus.InputWarning, match="9 states, and only 8 colours"):
        assert texts(result.draw(colour_by="at", style="paper"), "legend")[-1] == "other"


@pytest.mark.parametrize("layout", ["rectangular", "circular"])
def test_states_colour_the_branches_and_an_uncertain_node_has_a_pie(layout):
    axes = greedy(TRAITS, lengths="mean_height").draw(colour_by="at", style="paper", layout=layout)
    north, south = style.PALETTE[:2]
    assert texts(axes, "legend") == ["at:", "N", "S"] and list(shapes(axes, "legend")) == [north, south]
    # a and its parent, which has a line across too; b, c, and the root's stub and line.
    assert {colour: len(found) for colour, found in lines(axes, "branches").items()} == {north: 3, south: 4}
    assert {colour: len(dots) for colour, dots in shapes(axes, "nodes", rimmed=True).items()} == {north: 1, south: 2}
    slices = [area(piece) for (piece,) in map(shapes(axes, "nodes", rimmed=False).get, (north, south))]
    assert slices[0] / sum(slices) == pytest.approx(0.75, abs=0.01)
    assert clashes(axes) == []


def test_numbers_colour_the_branches_as_the_colour_bar_says():
    axes = greedy(TRAITS, lengths="mean_height").draw(colour_by="rate", style="paper")
    (title, _), *ticks = places(axes, "legend").items()
    value = np.polyfit([x for _, (x, _) in ticks], [float(text) for text, _ in ticks], 1)
    begins = {colour: np.polyval(value, bar[:, 0].min()) for colour, (bar,) in shapes(axes, "legend").items()}
    level = {
        line[0, 1]: colour
        for colour, found in lines(axes, "branches").items()
        for line in found[::-1]
        if len(set(line[:, 1])) == 1
    }
    tips = [level[min(level, key=lambda y: abs(y - places(axes, "names")[name][1] + 2.7))] for name in "abc"]
    assert title == "rate"
    assert [begins[colour] for colour in tips] == pytest.approx([1, 2, 5], abs=4.01 / len(colours.RAMP))
    assert_clear(axes)


def test_one_value_has_no_colour_bar_and_a_mark_is_a_state():
    axes = greedy(re.sub(r"rate=\d", "rate=0.5", TRAITS), measures="annotations").draw(colour_by="rate", style="paper")
    assert texts(axes, "legend") == ["rate:", "0.5"]
    axes = greedy(TREES, measures="convergence").draw(colour_by="close_call", style="paper")
    assert texts(axes, "legend") == ["close_call:", "no", "yes"]


@pytest.mark.parametrize(
    ("zero", "title", "tips"),
    [
        ({"youngest_date": 2020.5}, "Year", [2020.5, 2016.5]),
        ({"youngest_age": 66}, "Time before the present", [66, 70]),
    ],
)
def test_tips_stand_at_their_dates_or_ages_on_the_axis(zero, title, tips):
    axes = greedy("[&R]((a:5,b:1):9,c:12);", lengths="mean_height", **zero).draw(style="paper")
    *ticks, (found, _) = places(axes, "scale").items()
    time = np.polyfit([x for _, (x, _) in ticks], [float(text) for text, _ in ticks], 1)
    ends = sorted((line[0, 1], line[0, 0]) for line in lines(axes, "branches")["#000000"] if line[0, 0] > line[1, 0])
    rows = places(axes, "names")
    xs = [min(ends, key=lambda end: abs(end[0] - rows[name][1] + 2.7))[1] for name in "ab"]
    assert found == title and np.polyval(time, xs) == pytest.approx(tips)


def test_an_unknown_column_or_annotation_lists_those_that_exist(table):
    with pytest.raises(consensus.InputError, match=r"did you mean 'rate'.*'label', 'Host'.*'at', 'at.prob'.*'rate'"):
        greedy(TRAITS.replace("a[", "d[").replace("b[", "e["), lengths="mean_height").draw(
            taxon_table=table, colour_by="rates"
        )
    with pytest.raises(consensus.InputError, match="add 'annotations' to measures"):
        greedy(TRAITS).draw(colour_by="rate")
    with pytest.raises(consensus.InputError, match="did you mean 'layout'"):
        greedy(TREES).draw(lay_out="circular")


@pytest.mark.parametrize(
    ("options", "cause"),
    [(["--taxon-table", "set.nwk"], "needs headings"), (["--taxon-table", "table.csv", "--color-by", "x"], "'Host'")],
)
def test_a_bad_table_or_column_is_refused_before_the_trees_are_parsed(cli, here, table, options, cause):
    (here / "set.nwk").write_text(TREES * 50 + "((c:x,d),e,Mus_musculus,Mus_sp._A7);" + TREES)
    status, _, said = cli("build", "set.nwk", "-o", "tree.svg", *options)
    assert status == 1 and cause in said and not (here / "tree.svg").exists()


def test_the_paper_style_has_a_scored_trees_shares_as_pies_and_says_that_tips_have_no_length():
    genes = "((a,b),c,d);" * 5 + "((a,c),b,d);" * 3 + "((a,d),b,c);" + "(a,b,c,d);"
    axes = consensus.score_reference(io.StringIO(genes), io.StringIO("((a,b):2,c,d);")).draw(style="paper")
    areas = np.array([area(piece) for (piece,) in shapes(axes, "nodes").values()])
    assert areas / areas.sum() == pytest.approx([0.5, 0.3, 0.1, 0.1], abs=0.005)
    assert len(lines(axes, "branches")[style.UNMEASURED.colour]) == 4
    assert texts(axes, "scale") == ["0.5 (tips are not to scale)"]
    assert_clear(axes)


@pytest.mark.parametrize("look", ["paper", "methods"])
def test_a_species_tree_shows_its_quartets_and_coalescent_units(look):
    genes = "((a,b),c,d);" * 6 + "((a,c),b,d);" * 3 + "((a,d),b,c);" + "(a,b,c,d);"
    axes = consensus.species_tree(io.StringIO(genes)).draw(style=look)
    areas = np.array([area(piece) for (piece,) in shapes(axes, "nodes").values()])
    assert areas / areas.sum() == pytest.approx([0.6, 0.3, 0.1], abs=0.005)
    assert list(shapes(axes, "nodes")) == list(shapes(axes, "legend"))
    assert "coalescent units" in texts(axes, "scale")[0]
    assert_clear(axes)


def test_the_species_command_takes_a_figures_name_for_a_figure(cli, here):
    (here / "set.nwk").write_text(TREES)
    assert cli("species", "set.nwk", "-o", "tree.svg")[0] == 0 and "(q2)" in (here / "tree.svg").read_text()


def test_a_measure_that_colours_the_figure_is_not_called_unused(cli, here):
    (here / "set.nwk").write_text(TRAITS)
    command = "build", "set.nwk", "--measures", "annotations", "-o", "tree.svg"
    assert "is not shown" in cli(*command)[2] and "is not shown" not in cli(*command, "--colour-by", "rate")[2]


def test_an_svg_has_a_group_with_an_id_for_each_part(here, table):
    greedy(TREES).draw("tree.svg", taxon_table=table, colour_by="Host")
    root = ElementTree.parse("tree.svg")
    ids = [element.get("id") for element in root.iterfind(".//*[@id]")]
    assert {"branches", "groups", "scale", "legend", "supports", "names"} < set(ids) and len(set(ids)) == len(ids)
    assert sorted(text.text for text in root.find(".//*[@id='supports']")) == ["100", "67"]


def test_pyplot_shows_the_figure(monkeypatch):
    axes, shown = greedy(TREES).draw(), []
    manager = axes.figure.canvas.manager
    monkeypatch.setattr(manager, "show", lambda: shown.append(manager.canvas.figure))
    pyplot.show(block=False)
    assert shown == [axes.figure] and millimetres(axes)[0] == pytest.approx(88, abs=0.5)


def test_a_notebook_shows_a_result_unless_it_is_huge():
    svg = ElementTree.fromstring(greedy(TREES)._repr_svg_())
    assert svg.tag.endswith("svg") and "Mus_musculus" in {text.text for text in svg.iterfind(".//{*}text")}
    assert pyplot.get_fignums() == []
    assert star(names(1001))._repr_svg_() is None


@pytest.mark.slow
def test_a_new_option_needs_the_schema_and_the_drawing_code_alone(here):
    copy = here / "copy"
    for folder in ("consensus", "workflow", "scripts"):
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("*.c", "*.cpp"))
    schema, code = copy / "workflow/schemas/config.schema.json", copy / "consensus/output/figures/subject.py"
    entries = json.loads(schema.read_text())
    stamp = {"description": "A last sentence.", "x-stage": "drawing", "enum": ["draft", "final"], "default": "draft"}
    entries["$defs"]["options"]["properties"]["stamp"] = stamp
    schema.write_text(json.dumps(entries))
    code.write_text(code.read_text().replace("    return sentences\n", "    return [labelled.options['stamp']]\n"))

    (here / "set.nwk").write_text(TREES)
    common = {"trees": "set.nwk", "methods": "greedy", "figures": "svg", "stamp": "final", "report": False}
    datasets = {"small": common, "chunked": common | {"chunk_size": 2}}
    (here / "config.json").write_text(json.dumps({"datasets": datasets}))
    for arguments in (
        ["-m", "consensus", "build", "set.nwk", "--stamp", "final", "-o", "command.svg"],
        ["-c", "import consensus; consensus.greedy('set.nwk').draw('python.svg', stamp='final')"],
        ["-m", "consensus", "workflow", "--configfile", "config.json", "--cores", "2"],
    ):
        subprocess.run([sys.executable, *arguments], env=os.environ | {"PYTHONPATH": str(copy)}, check=True)
    for path in ("command.svg", "python.svg", "results/small/greedy.svg", "results/chunked/greedy.svg"):
        assert ">final</text>" in (here / path).read_text()
