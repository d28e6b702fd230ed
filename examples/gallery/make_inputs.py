"""Write the inputs of the gallery in docs/figures.md into this folder, and the tutorial's into ../study.

All of it is simulated. The carnivores and primates are real and stand in their accepted order, but their branch
lengths and supports are made up, as are the outbreak and the isolates.
"""

import datetime
import gzip
import random
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

FAMILIES = {
    "Felidae": "(((Panthera_leo,Panthera_pardus),Panthera_tigris),(Lynx_lynx,((Puma_concolor,Acinonyx_jubatus),Felis_catus)))",  # noqa: E501
    "Hyaenidae": "((Crocuta_crocuta,Hyaena_hyaena),Proteles_cristatus)",
    "Canidae": "((((Canis_lupus,Canis_latrans),Canis_sp._MV204),Lycaon_pictus),(Vulpes_vulpes,Vulpes_lagopus))",
    "Ursidae": "(((Ursus_arctos,Ursus_maritimus),Tremarctos_ornatus),Ailuropoda_melanoleuca)",
    "Phocidae": "((Phoca_vitulina,Halichoerus_grypus),Mirounga_leonina)",
    "Mustelidae": "((((Lutra_lutra,Enhydra_lutris),Mustela_erminea),(Gulo_gulo,Martes_martes)),Meles_meles)",
}
CARNIVORES = "(({Felidae},{Hyaenidae}),({Canidae},({Ursidae},({Phocidae},{Mustelidae}))))".format(**FAMILIES)
# In coalescent units.
PRIMATES = """((Lemur_catta,Microcebus_murinus):2.2,(Carlito_syrichta,(((Callithrix_jacchus,Aotus_nancymaae):0.15,
(Saimiri_boliviensis,Cebus_imitator):0.7):2.4,((Colobus_angolensis,((Macaca_mulatta,Papio_anubis):0.6,
Chlorocebus_sabaeus):1.2):1.8,(Nomascus_leucogenys,(Pongo_abelii,(Gorilla_gorilla,(Homo_sapiens,
Pan_troglodytes):0.6):2):1):1.4):1.5):2.5):0.4)"""
REGIONS = ("Coast", "Highlands", "Islands", "Plains")


@dataclass
class Node:
    name: str = ""
    children: list["Node"] = field(default_factory=list)
    length: float = 0.0
    height: float = 0.0
    region: str = ""

    def walk(self) -> Iterator["Node"]:
        """In preorder."""
        yield self
        for child in self.children:
            yield from child.walk()

    def tips(self) -> list["Node"]:
        return [node for node in self.walk() if not node.children]

    def newick(self, digits: int) -> str:
        inner = f"({','.join(child.newick(digits) for child in self.children)})" if self.children else self.name
        return f"{inner}{f'[&region={self.region}]' if self.region else ''}:{self.length:.{digits}f}"


def parsed(text: str) -> Node:
    stack = [Node()]
    for token in re.findall(r"[()]|:[\d.]+|[\w.]+", text):
        if token == ")":
            stack.pop()
        elif token[0] == ":":
            stack[-1].children[-1].length = float(token[1:])
        else:
            stack[-1].children.append(node := Node(token.strip("(")))
            stack += [node] * (token == "(")
    return stack[0].children[0]


def joined(nodes: list[Node], rng: random.Random) -> Node:
    """Takes two of the nodes at random, and puts their parent in their place."""
    nodes.append(Node(children=[nodes.pop(rng.randrange(len(nodes))) for _ in range(2)]))
    return nodes[-1]


def replicate(node: Node, sites: int, rng: random.Random) -> Node:
    """As from resampled sites: lengths vary, and a branch that keeps too few changes is rearranged."""
    copy = Node(node.name, [replicate(child, sites, rng) for child in node.children])
    copy.length = rng.gammavariate(node.length * sites + 0.1, 1 / sites)
    for i, child in enumerate(copy.children):
        if child.children and child.length * sites < 1 and (j := rng.randrange(3)) < 2:
            child.children[j], copy.children[1 - i] = copy.children[1 - i], child.children[j]
            break
    return copy


def lineages(species: Node, rng: random.Random) -> list[Node]:
    """Those of one gene that leave the top of a species' branch, under the coalescent."""
    here = [gene for child in species.children for gene in lineages(child, rng)] or [Node(species.name)]
    time = species.length
    while len(here) > 1 and (time := time - rng.expovariate(len(here) * (len(here) - 1) / 2)) > 0:
        joined(here, rng)
    return here


def without(node: Node, names: list[str]) -> list[Node]:
    """The tree less those tips; empty if none is left."""
    if not node.children:
        return [] if node.name in names else [node]
    children = [kept for child in node.children for kept in without(child, names)]
    return [Node(children=children)] if len(children) > 1 else children


def outbreak(rng: random.Random) -> Node:
    """A coalescent of 36 cases over five years, which move between regions."""
    waiting, here, height = [0.0, *sorted(rng.uniform(0, 5) for _ in range(35))], list[Node](), 0.0
    while waiting or len(here) > 1:
        height += rng.expovariate(len(here) * (len(here) - 1) / 2 / 2) if len(here) > 1 else 1e9
        if waiting and waiting[0] < height:
            height = waiting.pop(0)
            day = datetime.date(2021, 9, 14) - datetime.timedelta(round(height * 365.25))
            here.append(Node(f"C{len(waiting) + 1:02}_{day}", height=height))
        else:
            joined(here, rng).height = height
    here[0].region = REGIONS[0]
    for node in here[0].walk():
        for child in node.children:
            child.region = rng.choice(REGIONS) if rng.random() < 0.22 else node.region
    return here[0]


def sampled(node: Node, rng: random.Random) -> Node:
    """As from a posterior: heights vary, and so do the regions where children differ and the order of close nodes."""
    copy = Node(node.name, [sampled(child, rng) for child in node.children], height=node.height, region=node.region)
    if copy.children:
        wait = node.height - max(child.height for child in node.children)
        copy.height = max(child.height for child in copy.children) + wait * rng.lognormvariate(0, 0.3)
        copy.height += rng.expovariate(10)
        copy.region = rng.choice([node.region, *(child.region for child in copy.children)])
        older, other = sorted(copy.children, key=lambda child: -child.height)
        if older.children and other.height < older.height and copy.height - older.height < 0.08:
            j = rng.randrange(2)
            copy.children, older.children[j] = [older, older.children[j]], other
        for parent in (copy, older):
            for child in parent.children:
                child.length = parent.height - child.height
    return copy


def isolates(rng: random.Random) -> tuple[Node, dict[str, str]]:
    """A tree of six lineages, and each isolate's."""
    numbers, roots, lineage = iter(rng.sample(range(1000, 10000), 200)), [], dict[str, str]()
    for name, size in zip("ABCDEF", (52, 18, 41, 27, 38, 24), strict=True):
        here = [Node(f"IS{next(numbers)}") for _ in range(size)]
        lineage |= {node.name: f"Lineage {name}" for node in here}
        height = 0.0
        while len(here) > 1:
            joined(here, rng).height = height = height + rng.gammavariate(2, 0.004 / len(here) ** 0.8)
        roots += here
    while len(roots) > 1:
        root = joined(roots, rng)
        root.height = max(child.height for child in root.children) + rng.uniform(0.005, 0.015)
    for node in roots[0].walk():
        for child in node.children:
            child.length = (node.height - child.height + 0.004 * (not child.children)) * rng.lognormvariate(0, 0.25)
    return roots[0], lineage


def write(name: str, lines: Iterable[str]) -> None:
    data = "".join(f"{line}\n" for line in lines).encode()
    (Path(__file__).parent / name).write_bytes(gzip.compress(data, mtime=0) if name.endswith(".gz") else data)


def main() -> None:
    rng, carnivores = random.Random(4), parsed(CARNIVORES)
    for node in carnivores.walk():
        node.length = rng.gammavariate(1.5, 0.008) if node.children else rng.uniform(0.008, 0.03)
    write("carnivores.nwk.gz", (replicate(carnivores, 250, rng).newick(3) + ";" for _ in range(100)))
    rows = (f"{tip.name},{family}" for family, text in FAMILIES.items() for tip in parsed(text).tips())
    write("carnivores.csv", ["taxon,family", *rows])

    rng, primates = random.Random(1), parsed(PRIMATES)
    primates.length = float("inf")
    genes = [re.sub(":0", "", lineages(primates, rng)[0].newick(0)) + ";" for _ in range(200)]
    write("primates.nwk.gz", genes[:60])  # so few that a short branch is in doubt

    for number in range(1, 41):
        absent = [tip.name for tip in rng.sample(primates.tips()[2:], rng.randrange(3))]
        (gene,) = without(lineages(primates, rng)[0], absent)
        for node in gene.walk():
            node.length = rng.gammavariate(1.5, 0.008)
        write(f"../study/gene{number:02}.nwk.gz", (replicate(gene, 250, rng).newick(3) + ";" for _ in range(100)))

    cases = outbreak(rng := random.Random(5))
    write("outbreak.trees.gz", (f"[&R]{sampled(cases, rng).newick(4)};" for _ in range(100)))

    tree, lineage = isolates(rng := random.Random(2))
    write("isolates.nwk.gz", (replicate(tree, 1500, rng).newick(4) + ";" for _ in range(25)))
    write("isolates.csv", ["taxon,lineage", *map(",".join, sorted(lineage.items()))])


if __name__ == "__main__":
    main()
