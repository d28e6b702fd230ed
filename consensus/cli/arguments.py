"""The commands' flags and help, from the schema and the records."""

import argparse
import sys
from typing import Any, NamedTuple, NoReturn

from consensus.catalogue.methods import DEFAULT, METHOD, NESTING
from consensus.catalogue.options import SPECIES_DEFAULTS
from consensus.catalogue.products import FIGURES
from consensus.catalogue.schema import DEFAULTS, DEFINITIONS, INPUTS, of_stage
from consensus.catalogue.values import choices_of
from consensus.errors import did_you_mean
from consensus.version import __version__


class Command(NamedTuple):
    purpose: str
    examples: tuple[str, ...]
    common: tuple[str, ...]  # the options that come first
    lacks: tuple[str, ...] = ()
    needs: str = ""  # for the line of usage


COMMANDS = {
    "build": Command(
        "Build one tree, as text or as a figure.",
        (
            "boot.ufboot > consensus.nwk",
            "beast.trees --burnin 10%% -m hipstr --lengths median_height -o dated.nex",
            "boot.ufboot --outgroup Mouse --style paper -o figure.pdf",
        ),
        ("burnin", "outgroup", "support", "lengths"),
        ("reference", "report", "figures"),
    ),
    "compare": Command(
        "Build several, and write their trees, tables and report to a folder.",
        ("boot.ufboot -o out", "run1.t run2.t --burnin 25%% --measures convergence --figures pdf -o out"),
        ("burnin", "outgroup", "measures", "figures"),
        needs=" -o DIR",
    ),
    "support": Command(
        "Score a reference tree against the set, and write the results to a folder.",
        (
            "boot.ufboot --reference best.treefile --support transfer -o out",
            "genes/ --reference species.nwk --missing-taxa keep --measures quartets -o out",
        ),
        ("reference", "support", "missing_taxa", "figures"),
        ("species_tree",),
        " --reference FILE -o DIR",
    ),
    "species": Command(
        "Estimate the species tree from gene trees, by their quartets.",
        ("genes.nwk > species.nwk", "genes/ --min-support 10 --outgroup Mouse --figures pdf -o out"),
        ("min_support", "taxon_map", "copies", "outgroup"),
        ("reference", "species_tree"),
    ),
}
# As in config/README.md.
GROUPS = {
    "reading": ("reading",),
    "computing": ("measuring",),
    "showing": ("showing", "listing"),
    "figures": ("drawing",),
}
PLACEHOLDERS = dict.fromkeys(INPUTS, "FILE") | {"taxon_pattern": "REGEX", "support_field": "N|KEY", "discrete": "KEY"}
PLACEHOLDERS |= {"outgroup": "TAXON", "exclude": "TAXON", "youngest_date": "DATE", "figure_width": "MM"}
SWITCHES = [f"--{name.replace('_', '-')}" for name, entry in DEFINITIONS.items() if entry.get("type") == "boolean"]


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message} (see --help)\n")


def parse(argv: list[str]) -> argparse.Namespace:
    if not argv or argv[0] not in COMMANDS:
        _without_command(argv)
    name, command = argv[0], COMMANDS[argv[0]]
    parser = _Parser(
        prog=f"phylo-consensus {name}",
        usage=f"%(prog)s TREES...{command.needs} [options]",
        description=command.purpose,
        epilog="examples:" + "".join(f"\n  %(prog)s {example}" for example in command.examples),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
        add_help=False,
    )
    parser.set_defaults(command=name, format=None, species_tree=name == "species" or None)
    _add_flags(parser, name)
    arguments, unknown = parser.parse_known_intermixed_args(_with_switch_values(argv[1:]))
    if unknown:
        flags = [flag for action in parser._actions for flag in action.option_strings]
        parser.error(f"unknown option {unknown[0]!r}{did_you_mean(unknown[0].split('=')[0], flags)}")
    if arguments.threads is not None and arguments.threads < 1:
        parser.error("--threads must be at least 1")
    return arguments


def _without_command(argv: list[str]) -> NoReturn:
    """The help, the version or an error."""
    parser = _Parser(prog="phylo-consensus", description="Exact summaries of bootstrap, posterior and gene trees.")
    parser.add_argument("--version", action="version", version=f"phylo-consensus {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, command in COMMANDS.items():
        commands.add_parser(name, help=command.purpose)
    commands.add_parser("workflow", help="Run the Snakemake workflow here. All arguments go to Snakemake.")
    if argv:
        parser.parse_args(argv)
    parser.print_help(sys.stderr)
    parser.exit(2)


def _add_flags(parser: argparse.ArgumentParser, name: str) -> None:
    command, common = COMMANDS[name], parser.add_argument_group("common")
    add = common.add_argument
    add("trees", nargs="+", metavar="TREES", help="tree files, folders or globs; - reads standard input")
    if name == "build":
        add("-o", "--output", metavar="FILE", help="write the tree here, not to standard output")
    elif name == "species":
        add(
            "-o",
            "--output",
            metavar="DIR",
            help="write the tree, its tables and the report here, not the tree to standard output; "
            "a name with an ending such as .nwk, .nex or .pdf gets the tree alone",
        )
    else:
        add("-o", "--output", metavar="DIR", required=True, help="the folder for the results")
    if name in ("build", "species"):
        forms = ("newick", "nexus", "phyloxml", "nexml", *FIGURES)
        add("--format", choices=forms, help="of a lone tree; by default from the file's ending, else newick")
    defaults = DEFAULTS | (SPECIES_DEFAULTS if name == "species" else {})
    groups = {title: parser.add_argument_group(title) for title in GROUPS}
    many, default = ("", DEFAULT) if name == "build" else (",...", f"the first {len(NESTING)}")
    (groups["computing"] if name == "species" else common).add_argument(
        "-m",
        "--methods",
        "--method",
        dest="methods",
        action="append",
        metavar=f"METHOD{many}",
        help=f"{', '.join(METHOD)} (default: {default})",
    )
    for option in command.common:
        _add_option(common, option, defaults[option], required=(name, option) == ("support", "reference"))
    add("--threads", type=int, metavar="N", help="default: the cores that the process may use")
    add("-q", "--quiet", action="store_true", help="print only warnings and errors")
    add("-h", "--help", action="help", help="show this help")
    for title, stages in GROUPS.items():
        for option in of_stage(*stages):
            if option not in ("trees", "methods", *command.common, *command.lacks):
                _add_option(groups[title], option, defaults[option])


def _add_option(group: Any, option: str, default: Any, required: bool = False) -> None:
    entry, choices = DEFINITIONS[option], list(filter(None, choices_of(option)))
    flags = [f"--{name.replace('_', '-')}" for name in (option, entry.get("x-alias")) if name]
    text = entry["description"].replace("`", "").replace("%", "%%")
    if choices and not all(f"`{choice}`" in entry["description"] for choice in choices):
        text += f" Choices: {', '.join(choices)}."
    if default is not None:
        text += f" (default: {str(default).lower()})"
    value = PLACEHOLDERS.get(option) or ("N" if {"minimum", "anyOf"} & entry.keys() else "NAME")
    if flags[0] in SWITCHES:
        group.add_argument(*flags, action=argparse.BooleanOptionalAction, help=text)
    elif "items" in entry:
        group.add_argument(*flags, action="append", metavar=f"{value},...", help=text)
    else:
        group.add_argument(*flags, metavar=value, required=required, help=text)


def _with_switch_values(argv: list[str]) -> list[str]:
    """Let ``--report false``, as a config would say it, stand for ``--no-report``."""
    result: list[str] = []
    for word in argv:
        flag, _, value = word.partition("=")
        if word.lower() in ("true", "false") and result and result[-1] in SWITCHES:
            flag, value = result.pop(), word
        if flag in SWITCHES and value.lower() in ("true", "false"):
            word = flag if value.lower() == "true" else f"--no-{flag[2:]}"
        result.append(word)
    return result
