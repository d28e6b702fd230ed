"""Several leaves of one species: individuals, which all stay, and paralogues, at which a family is cut."""

import csv
import io
import itertools
import random

import pytest
from definitions import leaves
from random_trees import names, random_tree
from running import results, run

from consensus.catalogue.options import resolve
from consensus.errors import InputError
from consensus.reading.files.index import Index
from consensus.reading.files.sources import Spool
from consensus.reading.split import split

PER_GENE = {"taxon_pattern": "^([^|]+)", "missing_taxa": "keep"}
PARALOGS = PER_GENE | {"copies": "paralogs"}


@pytest.fixture
def parse(tmp_path):
    def read(*texts, **options):
        index = Index([*map(io.StringIO, texts)], Spool(lambda: str(tmp_path / "spool")), True)
        plan, chunks = split(index, resolve(options), lambda *_: 1)
        return plan.info, plan.reader(["copies", "lengths"]).read(chunks.records(0))

    return read


def species(tree):
    return {leaf.split("|")[0] for leaf in leaves(tree)}


def splits(tips, sides):
    """An unrooted tree as its species and its splits, each as a pair of sorted lists."""
    found = set()
    for side in sides:
        rest = list(tips)
        for name in side:
            rest.remove(name)
        if len(side) > 1 < len(rest):
            found.add(tuple(sorted([tuple(sorted(side)), tuple(sorted(rest))])))
    return tuple(sorted(tips)), tuple(sorted(found))


def read_splits(info, forest):
    found = []
    for tree in forest:
        tips = [info.taxa[taxon] for taxon in tree.leaves]
        found.append(splits(tips, [tips[a:b] for a, b in zip(tree.start, tree.stop, strict=True)]))
    return found


def nodes(tree):
    return [] if isinstance(tree, str) else [tree, *(node for child in tree for node in nodes(child))]


def plain_splits(tree):
    def tips(node):
        return [leaf.split("|")[0] for leaf in leaves(node)]

    return splits(tips(tree), map(tips, nodes(tree)))


def rootings(tree):
    """The tree with a root on each of its edges."""

    def under(node, rest):
        yield node, rest
        for i, child in enumerate(() if isinstance(node, str) else node):
            yield from under(child, (*node[:i], *node[i + 1 :], rest))

    for i, child in enumerate(tree):
        others = (*tree[:i], *tree[i + 1 :])
        yield from under(child, others if len(others) > 1 else others[0])


def is_duplication(node):
    return any(species(a) & species(b) for a, b in itertools.combinations(node, 2))


def cost(tree):
    return sum(1 + sum(species(c) != species(node) for c in node) for node in nodes(tree) if is_duplication(node))


def cuts(node):
    """What is left, and the parts that were cut off, for each way to break the ties."""
    if isinstance(node, str):
        yield node, []
        return
    for done in itertools.product(*map(cuts, node)):
        size = [(len(species(child)), len(leaves(left))) for child, (left, _) in zip(node, done, strict=True)]
        orders = itertools.permutations(range(len(node))) if is_duplication(node) else [range(len(node))]
        for order in orders:
            if is_duplication(node) and [size[i] for i in order] != sorted(size, reverse=True):
                continue
            stay, parts, seen = [], [part for _, below in done for part in below], set()
            for i in order:
                (parts if species(node[i]) & seen else stay).append(done[i][0])
                seen |= set() if species(node[i]) & seen else species(node[i])
            yield tuple(stay), parts


def outcomes(family):
    least = min(map(cost, rootings(family)))
    return {
        tuple(sorted(plain_splits(gene) for gene in (left, *parts) if len(leaves(gene)) >= 4))
        for rooted in rootings(family)
        if cost(rooted) == least
        for left, parts in cuts(rooted)
    }


def random_family(rng, size):
    """Copies of one species tree, with losses, some wrong leaves and some polytomies."""
    taxa, number = names(size), itertools.count()

    def evolved(node):
        if rng.random() < 0.13:
            children = [evolved(node), evolved(node)]
        elif isinstance(node, str):
            return f"{rng.choice(taxa) if rng.random() < 0.08 else node}|{next(number)}" * (rng.random() < 0.9)
        else:
            children = [*map(evolved, node)]
        children = [child for child in children if child]
        if len(children) == 2 and not isinstance(children[0], str) and len(children[0]) == 2 and rng.random() < 0.15:
            children = [*children[0], children[1]]
        return tuple(children) if len(children) > 1 else children[0] if children else ""

    while not 5 <= len(leaves(family := evolved(random_tree(rng, taxa, "binary")) or "")) <= 16:
        pass
    return family


def written(rng, tree, edges=None, whole=None):
    """With its children in any order. ``edges`` keeps each split's label and length for the next time."""
    whole = whole or frozenset(leaves(tree))
    if not isinstance(tree, str):
        children = [written(rng, child, edges, whole) for child in tree]
        text = f"({','.join(rng.sample(children, len(children)))})"
    own = frozenset(leaves(tree))
    if edges is None or own == whole:
        return tree if isinstance(tree, str) else text + ";" * (own == whole)
    support, length = edges.setdefault(frozenset([own, whole - own]), (rng.randint(0, 9), rng.randint(1, 3)))
    return f"{tree}:{length}" if isinstance(tree, str) else f"{text}{support}:{length}"


ALL_SPECIES = f"({','.join(f'{name}|x' for name in names(7))});"


@pytest.mark.parametrize("seed", range(6))
def test_families_are_cut_as_the_definition_says(seed, parse):
    rng = random.Random(seed)
    for _ in range(25):
        family = random_family(rng, 7)
        info, parsed = parse(written(rng, family), ALL_SPECIES + "(t000|1,t000|2);", **PARALOGS)
        assert tuple(sorted(read_splits(info, parsed.trees)[:-1])) in outcomes(family), family
        assert "copies" not in parsed.details


@pytest.mark.parametrize("seed", range(4))
def test_genes_do_not_depend_on_how_a_family_is_written(seed, parse):
    rng = random.Random(seed)
    families, edges, results = [random_family(rng, 7) for _ in range(40)], [{} for _ in range(40)], []
    for _ in range(3):
        # From any inner node, since a root on an edge would double its length.
        turned = [rng.choice([(*a, b) for a, b in rootings(family) if not isinstance(a, str)]) for family in families]
        text = "".join(written(rng, *pair) for pair in zip(turned, edges, strict=True))
        info, parsed = parse(text, ALL_SPECIES, min_support=4, **PARALOGS)
        lengths = [sorted(own.tolist()) for _, own in parsed.trees.with_values(parsed.details["length"])]
        results.append((read_splits(info, parsed.trees), lengths))
    assert results[0] == results[1] == results[2]


def test_a_gene_keeps_its_familys_place_weight_lengths_and_supports(cli, here):
    gene = "((A|{0}:1,B|{0}:1)90/{1}:2,((C|{0}:1,C|x{0}:1)n3:1,(D|{0}:1,E|{0}:1)9/99:1)90/{1}:3)n1:1"
    (here / "in").write_text(f"OG1: (A|1,B|1);\nOG2: [&W 2] ({gene.format(1, 80)},{gene.format(2, 20)})n0;\n")
    options = ("--copies", "paralogs", "--taxon-pattern", "^(.)", "--min-support", 50, "--support-field", 2)
    status, out, said = cli("build", "in", *options, "-m", "greedy", "--support", "count")
    assert (status, out) == (0, "(A:1,B:1,(C:2,(D:1,E:1)4:1)2:5);\n"), said
    assert "2 gene families at 3 duplications into 2 genes" in said
    assert cli("compare", "in", *options, "--measures", "trees", "-o", "out")[0] == 0
    rows = csv.DictReader((here / "out/trees.tsv").read_text().splitlines(), delimiter="\t")
    assert [(row["file"], row["number"], row["name"], row["taxa"]) for row in rows] == [("in", "2", "OG2", "5")] * 2


def test_excluded_species_are_cut_before_the_family_is(parse):
    info, parsed = parse("(((A,X),(B,C)),((D,X),E));((A,A),(B,C),D);", **PARALOGS, exclude="X")
    assert [len(tree.leaves) for tree in parsed.trees] == [5, 4]
    assert info.pruned == ["X"]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("((A,B),(C,D));((A,E),(A,B));", PARALOGS, "no leaf is left of the species 'E'"),
        ("((A,B,C),(A,B,C));", PARALOGS, "no gene is left"),
        ("((A,A),B,(C,D));", PARALOGS | {"rooting": "rooted"}, "roots each family anew"),
        ("((A,A),B,(C,D));((A,E),B,(C,D));", {"copies": "paralogs"}, "tree 2.*genes of families differ"),
        ("((A,B),(A,C));", {"species_tree": True}, "at least four species, but the trees have 3"),
        ("((A,B),(A,C),D);", {"species_tree": True, "exclude": "D"}, "3 after exclude"),
        ("((A,B),(A,C),D);", {"missing_taxa": "keep"}, "'A' more than once"),
    ],
)
def test_what_gives_no_species_tree(text, options, message, parse):
    with pytest.raises(InputError, match=message):
        parse(text, **options)


def test_what_is_not_used_is_named(parse, here):
    assert "copies is not used" in parse("((A,B),(C,D));", copies="paralogs")[0].warnings[0]
    (here / "map").write_text("a A\nb B\nc C\nd D\ne E\n")
    assert "map: 'E'" in parse("((a,b),(c,d));", taxon_map="map", species_tree=True)[0].warnings[0]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("options", [PER_GENE, {"species_tree": True}])
def test_copies_have_every_leaf(options, seed, parse):
    rng = random.Random(seed)
    families = [*(random_family(rng, 7) for _ in range(20)), (("t000|1", "t001|1"), ("t000|2", "t001|2"))]
    texts = [written(rng, family) for family in families]
    if "species_tree" in options:
        texts = ["".join(part.lstrip("0123456789") for part in text.split("|")) for text in texts]
    info, parsed = parse("".join(texts), "(t000,t001,t002);", **options)
    expected = [*families, ("t000", "t001", "t002")]
    assert read_splits(info, parsed.details["copies"]) == [*map(plain_splits, expected)]
    assert all(len(set(tree.leaves)) == len(tree.leaves) for tree in parsed.trees)
    assert "copies" not in parse("((A,B),(C,D));", **options)[1].details


def orthofinder_folder(here):
    """Its leaves have the species in front, and perhaps a FASTA header's other words. Inner nodes are numbered."""
    rng = random.Random(1)
    (here / "Gene_Trees").mkdir()
    copy = "((Aa_a_g{0} type_cds:1,Bb_b_g{0}:1)n2:1,(Cc_c_g{0}|x:1,(Dd_d_g{0}:1,Ee_e_g{0}.1:1)n4:1)n3:1)n1:1"
    for i in range(6):
        family = "(Aa_a_g:1,Aa_a_h:1)n1:1"
        for j in range(rng.randint(1, 3)):
            family = f"({family},{copy.format(j)})n0:1"
        (here / f"Gene_Trees/OG000000{i}_tree.txt").write_text(family + ";")
    return "Gene_Trees", "--copies", "paralogs", "--taxon-pattern", "^([^_]+_[^_]+)_"


def test_a_species_tree_from_orthofinders_folder(cli, here):
    status, out, said = cli("species", *orthofinder_folder(here), "--support", "quartet", "--lengths", "none")
    assert (status, out) == (0, "(Aa_a,Bb_b,(Cc_c,(Dd_d,Ee_e)100)100);\n"), said


@pytest.mark.slow
def test_the_workflow_cuts_families_as_the_command_does(cli, here):
    folder, *flags = orthofinder_folder(here)
    assert cli("species", folder, *flags, "-o", "fresh")[0] == 0
    datasets = {"a": f"{folder}/*", "c": {"trees": f"{folder}/*", "chunk_size": 5}}
    run(datasets=datasets, species_tree=True, copies="paralogs", taxon_pattern=flags[-1])
    assert results("results/a") == results("results/c") == results("fresh")


@pytest.mark.parametrize("copies", ["individuals", "paralogs"])
def test_the_report_cites_disco_where_it_ran(copies, cli, here):
    (here / "in.nwk").write_text("(((a,b),(c,d)),((a,b),(c,d)));")
    assert cli("species", "in.nwk", "--copies", copies, "-o", "out")[0] == 0
    assert ("Willson" in (here / "out/report.html").read_text()) == (copies == "paralogs")
