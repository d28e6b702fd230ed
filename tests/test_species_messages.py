"""What a species tree does with the options that users combine with it."""

import pytest
from running import CHECKOUT

import consensus
from consensus.jobs.datasets import datasets
from consensus.output.figures.subject import subject_of
from consensus.summary.tips import Tips

GENES = CHECKOUT / "examples/gallery/primates.nwk.gz"
STUDY = sorted(CHECKOUT.glob("examples/study/*.gz"))


def test_the_help_has_its_own_defaults(cli):
    species, build = (" ".join(cli(command, "--help")[1].split()) for command in ("species", "build"))
    for default in ("keep", "local_posterior", "coalescent"):
        assert (f"(default: {default})" in species, f"(default: {default})" in build) == (True, False)


@pytest.mark.parametrize(("name", "start"), [("a.nwk", "("), ("a.tre", "("), ("a.nex", "#NEXUS"), ("a.xml", "<")])
def test_a_trees_ending_names_a_file(name, start, cli, here):
    assert cli("species", GENES, "-o", name)[0] == 0
    assert (here / name).read_text().startswith(start)


def test_the_report_leads_with_the_posteriors(here):
    posteriors = [cluster.local_posterior for cluster in consensus.species_tree(GENES, "out").clusters]
    assert sum(value >= 0.95 for value in posteriors) == 12
    assert "Of its 13 inner branches, 12 reach a local posterior of 0.95." in (here / "out/report.html").read_text()


def test_a_format_is_printed(cli):
    assert cli("species", GENES, "--format", "nexus")[1].startswith("#NEXUS")


def test_replicates_are_no_genes(cli, here):
    (here / "run.t").write_text("#NEXUS\nbegin trees; tree STATE_0 = ((a,b),c,d); tree STATE_1 = ((a,b),c,d); end;")
    for files, warned in ((STUDY[:3], True), ([GENES], False), (["run.t"], True)):
        status, _, messages = cli("species", *files)
        assert (status, "species_tree_from" in messages) == (0, warned)


@pytest.mark.parametrize(
    ("flags", "status", "words"),
    [
        ("--lengths mean", 0, "has no mean lengths"),
        ("--rogues find", 1, "or 'error' if the genes are complete"),
        ("--lengths median_height", 1, "no root or heights"),
        ("--youngest-age 3", 1, "no root or heights"),
        ("-m majority -o out", 0, "only the species tree"),
        ("--taxon-pattern (.*)_ --exclude Homo_sapiens", 1, "give the name that taxon_pattern makes of it"),
        ("--taxon-pattern (.*)_ --outgroup Homo_sapiens", 1, "give the name that taxon_pattern makes of it"),
        ("--missing-taxa error -m majority --colour-by q1 --figures svg -o out", 0, "Only the species tree has 'q1'"),
        ("--colour-by qq -o a.svg", 1, "'polytomy_p'"),
    ],
)
def test_a_message_says_what_to_do(flags, status, words, cli):
    done, _, messages = cli("species", GENES, *flags.split())
    assert (done, words in messages, "q2_taxa" in messages) == (status, True, False), messages


def test_both_ways_to_a_species_tree_are_refused_together():
    config = {"datasets": dict(zip("ab", map(str, STUDY), strict=False)), "species_tree_from": "majority"}
    with pytest.raises(consensus.InputError, match="leave one out"):
        datasets(config | {"species_tree": True})


def test_a_root_on_one_taxon_is_drawn_with_two_children():
    result = consensus.species_tree(GENES, outgroup="Lemur_catta", root_on="outgroup")
    subject = subject_of(result._labelled, "none", Tips())
    assert sorted(subject.distance[child] > 0 for child in subject.below[-1]) == [False, True]


@pytest.mark.parametrize(("name", "warned"), [("a.nwk", True), ("a.xml", True), ("a.nex", False)])
def test_an_age_that_a_file_cannot_show_is_a_warning(name, warned, cli, here):
    (here / "in.nwk").write_text("((a:1,b:1):1,c:2);")
    status, _, messages = cli("build", "in.nwk", "--lengths", "mean_height", "--youngest-age", 66, "-o", name)
    assert (status, "does not show in this file" in messages) == (0, warned)
