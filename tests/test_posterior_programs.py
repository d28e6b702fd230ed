"""Posterior samples beside TreeAnnotator and MrBayes."""

import gzip
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from posterior_definitions import read_back

RULES = {"mean": "mean_height", "median": "median_height", "ca": "ancestor_height"}


def call(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True, stdin=subprocess.DEVNULL).stdout


def assert_same_as_treeannotator(cli, treeannotator, heights, burnin):
    call(treeannotator, "-heights", heights, "-burninTrees", str(burnin), "in.trees", "theirs.nex")
    options = ("-m", "mcc", "--lengths", RULES[heights], "--burnin", burnin)
    assert cli("build", "in.trees", *options, "-o", "ours.nex")[0] == 0
    (ours, our_lengths), (theirs, their_lengths) = read_back("ours.nex"), read_back("theirs.nex")
    assert our_lengths == pytest.approx(their_lengths, rel=1e-8, abs=1e-9)
    assert {"posterior", "height_95%_HPD", "rate_95%_HPD", "length_range"} <= set().union(*theirs.values())
    for node, notes in theirs.items():
        for key, value in notes.items():
            assert ours[node][key] == pytest.approx(value, rel=1e-9, abs=1e-9), (key, node)


@pytest.mark.parametrize("heights", RULES)
@pytest.mark.slow
def test_treeannotator_on_a_beast_sample(heights, cli, here, shared, program):
    (here / "in.trees").write_bytes(gzip.decompress((shared / "data/pythonidae.beast.mcmc.trees.gz").read_bytes()))
    assert_same_as_treeannotator(cli, program("treeannotator"), heights, burnin=100)


@pytest.mark.slow
def test_treeannotator_on_dated_tips(cli, here, program):
    generator = Path(__file__).parents[1] / "benchmarks/time_trees.py"
    (here / "in.trees").write_text(call(sys.executable, generator, "200", "30"))
    assert_same_as_treeannotator(cli, program("treeannotator"), "ca", burnin=0)


@pytest.mark.slow
def test_agreement_is_what_mrbayes_prints(cli, here, shared, program):
    for run in range(1, 5):
        trees = re.findall(r"^\s*tree .*$", (shared / f"data/pythonidae.mb.run{run}.t").read_text(), re.M)
        taxa = sorted(set(re.findall(r"[(,](\w+):", trees[0])))
        (here / f"p.run{run}.t").write_text("#NEXUS\nbegin trees;\n" + "\n".join(trees) + "\nend;\n")
    matrix = "".join(f"{name} A\n" for name in taxa)  # sumt wants one, and does not use it
    (here / "m.nex").write_text(
        f"#NEXUS\nbegin data; dimensions ntax={len(taxa)} nchar=1; format datatype=dna; matrix\n{matrix};end;\n"
        "begin mrbayes; set autoclose=yes nowarn=yes; sumt filename=p nruns=4 relburnin=no burnin=25; quit; end;\n"
    )
    printed = call(program("mb"), "m.nex")
    theirs = [
        re.search(rf"{kind} standard deviation of split frequencies = (\S+)", printed)[1]
        for kind in ("Average", "Maximum")
    ]
    assert cli("compare", shared / "data/pythonidae.mb.run*.t", "--burnin", 25, "--no-report", "-o", "out")[0] == 0
    ours = json.loads((here / "out/summary.json").read_text())["agreement"]
    assert [f"{ours[key]:.6f}" for key in ("asdsf", "msdsf")] == theirs


@pytest.mark.slow
def test_a_relaxed_clock_run_of_mrbayes(cli, here, program):
    (here / "m.nex").write_text(
        "#NEXUS\nbegin data; dimensions ntax=4 nchar=8; format datatype=dna;\n"
        "matrix\na ACGTACGT\nb ACGTACGA\nc ACGAACTA\nd TCGAACTA\n; end;\n"
        "begin mrbayes; set autoclose=yes nowarn=yes seed=1 swapseed=1; prset brlenspr=clock:uniform clockvarpr=igr;\n"
        "mcmc ngen=5000 samplefreq=100 nchains=1; sumt burninfrac=0.25; quit; end;\n"
    )
    call(program("mb"), "m.nex")
    options = ("-m", "majority", "--lengths", "median_height", "--burnin", 0.25)
    assert cli("build", "m.nex.run*.t", *options, "-o", "ours.nex")[0] == 0
    ours, theirs = read_back("ours.nex")[0], (here / "m.nex.con.tre").read_text()
    for key, name in (("height", "height_mean"), ("IgrBrlens", "effectivebrlenIgrBrlens_mean")):
        # The root comes last, and sumt makes up a length for it.
        expected = sorted(map(float, re.findall(rf"{name}=([-+.\de]+)", theirs)[:-1]))
        assert sorted(notes[key] for node, notes in ours.items() if len(node) < 4) == pytest.approx(expected, abs=1e-5)
