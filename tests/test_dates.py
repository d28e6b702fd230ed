"""Dates in the calendar, and ages before the present."""

import csv
import datetime
import io
import json
import random

import dendropy
import pages
import pytest
from posterior_definitions import read_back
from running import jobs, results, run

import consensus

browser, report = pages.browser, pages.report

SAMPLE = "[&R]((A:1,B:2):1,C:2.5);[&R]((A:2,B:3):1,C:3.5);[&R]((A:1,C:1.5):8,B:10);"  # B is the youngest


@pytest.fixture
def dated(cli, here):
    """Each node's annotations by its taxa's letters, and the messages."""

    def run(text, *options):
        (here / "in").write_text(text)
        status, _, said = cli("build", "in", *options, "-o", "out.nex")
        assert status == 0, said
        return {"".join(sorted(taxa)): notes for taxa, notes in read_back("out.nex")[0].items()}, said

    return run


@pytest.mark.parametrize(
    ("options", "height", "interval"),
    [
        (("--lengths", "mean_height"), 2.5, [2, 3]),
        (("--lengths", "median_height"), 2.5, [2, 3]),
        (("--lengths", "ancestor_height"), 5, [2, 10]),
        (("--measures", "heights"), 2.5, [2, 3]),
    ],
)
@pytest.mark.parametrize("date", ["2014.4", "2014-05-27", "2014/5/27"])
def test_a_node_is_dated_where_it_stands(options, height, interval, date, dated):
    nodes, said = dated(SAMPLE, *options, "--youngest-date", date)
    assert nodes["AB"]["date"] == pytest.approx(2014.4 - height)
    assert nodes["AB"]["date_95%_HPD"] == pytest.approx([2014.4 - end for end in reversed(interval)])
    assert (nodes["A"]["date"], nodes["B"]["date"], nodes["AB"]["height"]) == (2013.4, 2014.4, 2.5)
    assert nodes["ABC"]["date_95%_HPD"] == [2004.4, 2011.4]
    assert "warning" not in said


@pytest.mark.parametrize("rule", ["mean_height", "median_height", "ancestor_height"])
def test_an_age_is_added_to_every_height_and_to_nothing_else(rule, dated, cli):
    plain, aged = (dated(SAMPLE, "--lengths", rule, *more)[0] for more in ((), ("--youngest-age", 66)))
    for node, notes in plain.items():
        assert aged[node].keys() == notes.keys()
        for key, value in notes.items():
            more = 66 * ("height" in key)
            assert aged[node][key] == pytest.approx([x + more for x in value] if type(value) is list else value + more)
    assert cli("build", "in", "--lengths", rule)[1] == cli("build", "in", "--lengths", rule, "--youngest-age", 66)[1]


def test_dates_reach_tables_python_and_dendropy(cli, here):
    (here / "in").write_text(SAMPLE)
    (here / "own").write_text("((B,C),A);")
    options = ("--lengths", "median_height", "--youngest-date", 2020, "--reference", "own", "-o", "out")
    assert cli("compare", "in", *options)[0] == 0
    keys = ("date", "date_hpd_low", "date_hpd_high")
    for file, expected in (("clusters", ["2017.5", "2017", "2018"]), ("reference", ["2016", "", ""])):
        (row,) = csv.DictReader((here / f"out/{file}.tsv").read_text().splitlines(), delimiter="\t")
        assert [row[key] for key in keys] == expected
    summary = {"youngest_date": 2020, "root_date": 2016, "root_date_hpd_low": 2010, "root_date_hpd_high": 2017}
    assert json.loads((here / "out/summary.json").read_text())["dates"] == summary
    root = dendropy.Tree.get(path="out/majority.nex", schema="nexus").seed_node.annotations
    assert (root.get_value("date"), root.get_value("date_95%_HPD")) == ("2016", ["2010", "2017"])
    day = datetime.date(2020, 1, 1)
    result = consensus.mcc(consensus.read_trees("in", lengths="median_height", youngest_date=day))
    assert [getattr(result.clusters[0], key) for key in keys] == [2017.5, 2017, 2018]
    assert result.measures["dates"] == summary
    (aged,) = consensus.mcc(consensus.read_trees("in", lengths="median_height", youngest_age=10)).clusters
    assert (aged.height, aged.height_hpd_low, aged.height_max) == (12.5, 12, 13)


@pytest.mark.parametrize(
    ("options", "title", "label", "height"),
    [({"youngest_date": 2014.4}, "Year", "2010", 4.4), ({"youngest_age": 66}, "Time before the present", "70", 70)],
)
def test_the_figures_axis(options, title, label, height):
    axes = consensus.mcc(consensus.read_trees(io.StringIO(SAMPLE), lengths="median_height", **options)).draw()
    x = {text.get_text(): text.get_position()[0] for text in axes.texts}
    assert title in x
    plain = consensus.mcc(consensus.read_trees(io.StringIO(SAMPLE), lengths="median_height")).draw()
    ticks = {text.get_text(): text.get_position()[0] for text in plain.texts}
    above = height - options.get("youngest_age", 0)
    assert x[label] == pytest.approx(ticks["0"] + (ticks["10"] - ticks["0"]) * above / 10, rel=0.02)


@pytest.mark.slow
def test_the_report_names_the_days(report):
    page = report(SAMPLE, "--lengths", "median_height", "--youngest-date", "2014-05-27")
    assert "2010" in page.locator("#time-axis .tick").all_text_contents()
    page.locator("#tree .branch").first.press("Enter")
    assert pages.cells(page, "#graded")[-3:] == [
        ["date", "2011.9 (25 Nov 2011)"],
        ["95% HPD from", "2011.4 (27 May 2011)"],
        ["95% HPD to", "2012.4 (26 May 2012)"],
    ]


@pytest.mark.slow
def test_in_the_workflow_a_new_date_parses_no_tree_again(cli, here):
    (here / "in").write_text(SAMPLE.replace("A", "A_2019").replace("B", "B_2020").replace("C", "C_2019.5"))
    config = {
        "datasets": {"a": "in", "c": {"trees": "in", "chunk_size": 1}},
        "methods": "mcc",
        "lengths": "mean_height",
    }
    for option, value in (("youngest_date", "auto"), ("youngest_date", "2014-05-27"), ("youngest_age", 66)):
        assert ("weigh" in jobs(run(**config, **{option: value}))) == (value == "auto")
        flag = "--" + option.replace("_", "-")
        assert cli("compare", "in", "-m", "mcc", "--lengths", "mean_height", flag, value, "-o", "fresh")[0] == 0
        assert results("results/a") == results("results/c") == results("fresh")


def test_the_inputs_own_dates_are_kept_apart(dated):
    nodes, _ = dated("((A[&date=5]:1,B:1):1,C:2);", "--lengths", "mean_height", "--youngest-date", 2000)
    assert {key: value for key, value in nodes["A"].items() if "date" in key} == {
        "date": 2000,
        "date_95%_HPD": [2000, 2000],
        "input_date": 5,
        "input_date_median": 5,
        "input_date_95%_HPD": [5, 5],
        "input_date_range": [5, 5],
    }


@pytest.mark.parametrize(
    ("text", "options", "warns"),
    [
        ("((A:1,B:2):1,C:2);((A:2,B:1):1,C:2);", (), True),
        ("((A:1,B:2):1,C:2);((A:2,B:1):1,C:2);", ("--exclude", "A"), True),
        ("((A:1,B:2):1,C:2);((A:1.5,B:2):1,C:2);", (), False),
        ("((A:1,B:2):1,C:2);((A:1.5,B:2):1,C:2);", ("--exclude", "B"), False),
        ("((A:1,B:1.000001):1,C:2);((A:1.000001,B:1):1,C:2);", (), False),
    ],
)
@pytest.mark.parametrize("option", ["--youngest-date", "--youngest-age"])
def test_a_zero_that_moves(text, options, warns, option, dated):
    assert (
        "warning: No tip is the youngest" in dated(text, "--lengths", "mean_height", option, 9, *options)[1]
    ) == warns


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"lengths": "mean_height", "youngest_date": 2000, "youngest_age": 0}, "give one"),
        ({"youngest_date": "auto"}, "needs heights; set lengths"),
        ({"youngest_age": 0, "lengths": "median"}, "needs heights; set lengths"),
        ({"lengths": "mean_height", "youngest_date": "27/05/2014"}, "such as 2014-05-27"),
    ],
)
def test_options_that_date_nothing(options, message):
    with pytest.raises(consensus.InputError, match=message):
        consensus.read_trees(io.StringIO(SAMPLE), **options)


def decimal(day):
    return day.year + (day.timetuple().tm_yday - 1) / datetime.date(day.year, 12, 31).timetuple().tm_yday


def days(seed, span=3000, count=30):
    rng = random.Random(seed)
    return [datetime.date(2014, 5, 27) - datetime.timedelta(i and rng.randrange(span)) for i in range(count)]


def auto(names, dates, **options):
    """The result for a star whose tips stand at these dates."""
    tips = ",".join(f"'{name}':{date - 1900:.7f}" for name, date in zip(names, dates, strict=True))
    trees = consensus.read_trees(io.StringIO(f"[&R]({tips});"), lengths="mean_height", youngest_date="auto", **options)
    return consensus.strict(trees)


def zero(*arguments, **options):
    return auto(*arguments, **options).measures["dates"]["youngest_date"]


@pytest.mark.parametrize(
    "form",
    [
        "t{i}_{x:.2f}",
        "EU{i:06}|{x:.6f}|place",
        "t{i}_{d:%Y/%m/%d}",
        "t{i}|{d:%Y-%m-%d}",
        "t{i}_{d:%Y_%m_%d}",
        "t{i}_{d:%Y.%m.%d}",
        "{d:%Y%m%d}_t{i}",
        "t{i}_{d:%d-%b-%Y}",
        "t{i} {d:%d/%m/%Y}",
        "t{i}_{d:%m-%d-%Y}",
        "t{i}_0873_{x:.3f}_{decoy}",
        "{decoy}.5_t{i}_{d:%Y-%m-%d}_2020-01-{i2:02}",
        "A/Ohio/{i}/{d.year}_{d:%Y/%m/%d}",
        "H1N1_2009_t{i}_{x:.4f}",
    ],
)
@pytest.mark.parametrize("span", [100, 3000])
def test_auto_finds_days_and_decimal_years(form, span):
    rng, sampled = random.Random(span), days(span, span)
    names = [
        form.format(i=i, i2=i + 1, d=d, x=decimal(d), decoy=rng.randint(1000, 2100)) for i, d in enumerate(sampled)
    ]
    assert zero(names, map(decimal, sampled)) == 2014.4


@pytest.mark.parametrize("form", ["A/duck/{i}/{year}/HA/x", "{year}_t{i}", "t{i}_0873_{year}", "D4Thai{i}x{year}"])
def test_auto_finds_years(form):
    years = [1940 + i * 7 % 65 for i in range(30)]
    result = auto([form.format(i=i, year=year) for i, year in enumerate(years)], years)
    assert result.measures["dates"]["youngest_date"] == max(years)
    assert f"such as '{max(years)}' in " in " ".join(result.notes)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("forms", [("%Y-%m-%d", "%Y-%m", "%Y"), ("%Y", "%Y-%m-XX", "%Y-%m-%d", "%Y-00-00", "%b-%Y")])
def test_auto_on_mixed_precision(forms, seed):
    sampled = days(seed)
    names = [f"t{i}|{day.strftime(forms[i % len(forms)])}" for i, day in enumerate(sampled)]
    assert zero(names, map(decimal, sampled)) == pytest.approx(2014.4, abs=1e-6)


def test_years_that_are_coarser_than_the_heights_get_a_warning():
    with pytest.warns(consensus.InputWarning, match="only years, so every date may be too early by up to 0.5 years"):
        assert zero(["a_2003", "b_2001", "c_2001"], [2003.5, 2001.25, 2001.75]) == 2003.25


@pytest.mark.parametrize("off", [1, -1, 30, None])
def test_one_tip_in_ten_may_be_wrong(off):
    years = range(2000, 2020)

    def names(wrong):
        return [f"t{i}_{year if i < 20 - wrong else year + off if off else 'NA'}" for i, year in enumerate(years)]

    assert zero(names(2), years) == 2019
    assert "every tip but 't18_" in " ".join(auto(names(2), years).notes)
    with pytest.raises(consensus.InputError, match=r"no field .* fits"):
        auto(names(3), years)


def test_the_youngest_tip_may_be_cut():
    assert zero(["a_2001.5", "b_2002.5", "c_2004.5", "d"], [2001.5, 2002.5, 2004.5, 2009], exclude="d") == 2009


@pytest.mark.parametrize(
    ("names", "dates", "message"),
    [
        (["a_2001", "b_2002", "c_2003"], [2000, 2000.000001, 2000], "heights do not vary"),
        (["a_2001", "b_2001", "c_2001"], [2000] * 3, "heights do not vary"),
        (["a_0873", "b_0874", "c_98"], [2000, 2001, 2002], "no name holds a date"),
        (["a_2003", "b_2002", "c_2001"], [2001, 2002, 2003], "no field"),
        (["a_2009", "b_2009", "c_2009"], [2009.1, 2009.2, 2009.5], "no field"),
        (["a_2009_2009.9", "b_2009_2009.1", "c_2009_2009.2"], [2009.1, 2009.2, 2009.8], "no field"),
        (["a_2009-01-05", "b_2009-03-01", "c_2010-01-01"], [2009.1, 2009.2, 2010], "no field"),
        (["a_2001.5_2003.5", "b_2002.5_2004.5", "c_2007.5_2009.5"], [2001, 2002, 2007], "several.*2007.5.*2009.5"),
    ],
)
def test_auto_does_not_guess(names, dates, message):
    with pytest.raises(consensus.InputError, match=f"{message}.*set youngest_date to"):
        auto(names, dates)
