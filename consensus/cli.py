"""The command line. Results go to standard output, messages to standard error."""

import argparse
import os
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NoReturn

from consensus.catalogue import measures
from consensus.catalogue.options import ALL_METHODS, DEFINITIONS, HEIGHTS, METHODS, Options, resolve
from consensus.errors import InputError, describe
from consensus.pipeline.progress import Progress
from consensus.version import __version__

if TYPE_CHECKING:
    from consensus.summary.comparison import Comparison

BUILD_METHOD = "frequency_difference"
FORMATS = ("newick", "nexus", "phyloxml", "nexml", "svg", "pdf", "png")
ENDINGS = {".nex": "nexus", ".nexus": "nexus", ".xml": "phyloxml", ".phyloxml": "phyloxml", ".nexml": "nexml"}
ENDINGS |= {".svg": "svg", ".pdf": "pdf", ".png": "png"}
FOREIGN_ENDINGS = ".jpg .jpeg .gif .tif .tiff .bmp .webp .eps .ps .emf .svgz .html .htm .json .csv .tsv .xlsx .gz .zip"
PLACEHOLDERS = {"reference": "FILE", "taxon_map": "FILE", "taxon_pattern": "REGEX", "support_field": "N|KEY"}
SWITCHES = [f"--{name.replace('_', '-')}" for name, entry in DEFINITIONS.items() if entry.get("type") == "boolean"]


def main(argv: Sequence[str] | None = None) -> int:
    argv = list(sys.argv[1:] if argv is None else argv)
    if argv[:1] == ["workflow"]:
        from consensus.jobs.launch import launch

        return launch(argv[1:])
    progress = Progress(sys.stderr)
    try:
        arguments = _arguments(argv)
        given = {name: value for name, value in vars(arguments).items() if name in DEFINITIONS}
        if arguments.command == "build" and not arguments.methods and str(arguments.missing_taxa).lower() != "keep":
            given["methods"] = BUILD_METHOD
        elif arguments.command == "build" and arguments.methods:
            given["methods"] = arguments.methods[-1]
        run = _build if arguments.command == "build" else _compare
        output = run(arguments, resolve(given), progress)
        sys.stdout.buffer.write(output)
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        progress.clear()
        return 130
    except (InputError, OSError, MemoryError, ImportError) as error:
        progress.clear()
        print(f"phylo-consensus: error: {describe(error)}", file=sys.stderr)
        return 1
    return 0


def _build(arguments: argparse.Namespace, options: Options, progress: Progress) -> bytes:
    from consensus.output.files import write_all
    from consensus.output.folder import FIGURES, figure, inputs_of
    from consensus.pipeline.local import start
    from consensus.result import Result

    if options["missing_taxa"] == "keep" and arguments.methods:
        raise InputError("with missing_taxa 'keep' there is no consensus: build prints an estimate, so leave -m out")
    if len(options["methods"]) > 1:
        raise InputError("build makes one tree; `phylo-consensus compare` makes several")
    (method,) = options["methods"] or ["reference"]
    if len(arguments.methods or ()) > 1:
        options["unused"].append(f"build makes one tree, so only the last -m counts: {method}.")
    path = None if arguments.output == "-" else arguments.output
    form = _format(arguments.format, path, options)
    if options["methods"] and form not in ("nexus", *FIGURES):
        options["only"] = method
    run = start(options["trees"], options, arguments.threads, progress=progress)
    comparison = run.compare("", options, of=("set",))
    if form in FIGURES:
        content = figure(comparison, method, form)
    else:
        content = (getattr(Result(comparison, method), f"to_{form}")().rstrip("\n") + "\n").encode()
    progress.clear()
    if path:
        write_all({path: content}, inputs_of(comparison))
    _tell(arguments, comparison)
    return b"" if path else content


def _format(chosen: str | None, path: str | None, options: Options) -> str:
    """The format that build writes. What it cannot hold is added to the unused options."""
    ending = os.path.splitext(path or "")[1].lower()
    form = chosen or ENDINGS.get(ending, "newick")
    if not chosen and ending in FOREIGN_ENDINGS.split():
        options["unused"].append(
            f"{path} holds Newick text: {ending} is not a format that build writes. A figure ends in .svg, .pdf or "
            ".png, and `phylo-consensus compare` writes the report and the tables."
        )
    for measure in measures.chosen(options, "result", *(() if form == "nexus" else ("clusters", "reference"))):
        asked = measure.name in options["measures"] and measure.name != options["support"]
        if asked and not (measure.name == "heights" and options["lengths"] in HEIGHTS):
            options["unused"].append(f"The measure {measure.name} is not shown in this file; `compare` writes it.")
    return form


def _compare(arguments: argparse.Namespace, options: Options, progress: Progress) -> bytes:
    from consensus.catalogue.products import name_after
    from consensus.output.folder import write_folder
    from consensus.output.text.tables import terminal_table
    from consensus.pipeline.local import start

    if os.path.exists(arguments.output) and not os.path.isdir(arguments.output):
        raise InputError(f"{arguments.output}: this is a file, but -o needs a folder")
    trees, reference = options["trees"], options["reference"]
    run = start(trees, options, arguments.threads, reference=reference, checksums=True, progress=progress)
    comparison = run.compare(name_after(run.info.inputs[0]["path"]), options)
    write_folder(comparison, arguments.output)
    progress.clear()
    _tell(arguments, comparison, f"The results are in {arguments.output}")
    figures = {"estimate": comparison.scores["reference"]} if comparison.estimated else comparison.scores
    return terminal_table(figures).encode()


def _tell(arguments: argparse.Namespace, comparison: "Comparison", *more: str) -> None:
    from consensus.summary.comparison import headline

    notes = [] if arguments.quiet else [headline(comparison.info), *comparison.notes, *more]
    for line in [*notes, *(f"warning: {warning}" for warning in comparison.warnings)]:
        print(line, file=sys.stderr)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message} (see --help)\n")


def _arguments(argv: list[str]) -> argparse.Namespace:
    parser = _Parser(
        prog="phylo-consensus", description="Exact consensus trees of bootstrap, posterior and gene trees."
    )
    parser.add_argument("--version", action="version", version=f"phylo-consensus {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    parsers = {
        name: commands.add_parser(name, help=text, description=text, allow_abbrev=False)
        for name, text in (
            ("build", "Build one tree, as text or as a figure."),
            ("compare", "Build several, and write their trees, tables and report to a folder."),
            ("support", "Score a reference tree against the set, and write the results to a folder."),
        )
    }
    commands.add_parser("workflow", help="Run the Snakemake workflow here. All arguments go to Snakemake.")
    if not argv:
        parser.print_help(sys.stderr)
        parser.exit(2)
    if argv[0] not in parsers:
        return parser.parse_args(argv)
    command = parsers[argv[0]]
    _add_options(command, argv[0])
    arguments, unknown = command.parse_known_intermixed_args(_with_switch_values(argv[1:]))
    if unknown:
        from consensus.errors import did_you_mean

        flags = [flag for action in command._actions for flag in action.option_strings]
        command.error(f"unknown option {unknown[0]!r}{did_you_mean(unknown[0].split('=')[0], flags)}")
    if arguments.threads is not None and arguments.threads < 1:
        command.error("--threads must be at least 1")
    arguments.command = argv[0]
    return arguments


def _add_options(command: argparse.ArgumentParser, name: str) -> None:
    add = command.add_argument
    add("trees", nargs="+", metavar="TREES", help="tree files, folders or globs; - reads standard input")
    if name == "build":
        add(
            "-m",
            "--method",
            "--methods",
            dest="methods",
            action="append",
            metavar="METHOD",
            help=f"{', '.join(ALL_METHODS)} (default: {BUILD_METHOD})",
        )
        add("-o", "--output", metavar="FILE", help="write the tree here, not to standard output")
        add("--format", choices=FORMATS, help="by default from the ending of FILE, else newick")
    else:
        add(
            "-m",
            "--methods",
            "--method",
            action="append",
            metavar="METHOD,...",
            help=f"{', '.join(ALL_METHODS)} (default: the first {len(METHODS)})",
        )
        add("-o", "--output", metavar="DIR", required=True, help="the folder for the results")
    add("--threads", type=int, metavar="N", help="default: the cores that the process may use")
    add("-q", "--quiet", action="store_true", help="print only warnings and errors")
    for option, entry in DEFINITIONS.items():
        if option in ("trees", "methods") or (name == "build" and option in ("reference", "report", "figures")):
            continue
        flag, text = f"--{option.replace('_', '-')}", entry["description"].replace("`", "").replace("%", "%%")
        if entry["default"] is not None:
            text += f" (default: {str(entry['default']).lower()})"
        if flag in SWITCHES:
            add(flag, action=argparse.BooleanOptionalAction, help=text)
        elif "items" in entry:
            add(flag, action="append", metavar=f"{_choices(entry['items']) or 'TAXON'},...", help=text)
        else:
            required = (name, option) == ("support", "reference")
            add(flag, metavar=_choices(entry) or PLACEHOLDERS.get(option, "N"), required=required, help=text)


def _choices(entry: dict[str, Any]) -> str:
    return "{" + ",".join(filter(None, entry["enum"])) + "}" if "enum" in entry else ""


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
