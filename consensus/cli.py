"""The command line. Results go to standard output, messages to standard error."""

import argparse
import os
import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NoReturn

from consensus.bundle import snakefile
from consensus.errors import InputError, describe
from consensus.options import DEFINITIONS, METHODS, Options, resolve
from consensus.pipeline.progress import Progress
from consensus.version import __version__

if TYPE_CHECKING:
    from consensus.trees.evidence import SetInfo

BUILD_METHOD = "frequency_difference"
FORMATS = ("newick", "nexus", "phyloxml", "nexml")
ENDINGS = {".nex": "nexus", ".nexus": "nexus", ".xml": "phyloxml", ".phyloxml": "phyloxml", ".nexml": "nexml"}
SWITCHES = [f"--{name.replace('_', '-')}" for name, entry in DEFINITIONS.items() if entry.get("type") == "boolean"]


def main(argv: Sequence[str] | None = None) -> int:
    argv = list(sys.argv[1:] if argv is None else argv)
    if argv[:1] == ["workflow"]:
        os.execv(sys.executable, [sys.executable, "-m", "snakemake", "--snakefile", snakefile(), *argv[1:]])
    progress = Progress(sys.stderr)
    try:
        arguments = _arguments(argv)
        given = {name: value for name, value in vars(arguments).items() if name in DEFINITIONS}
        run = _build if arguments.command == "build" else _compare
        output = run(arguments, resolve(given), progress)
        sys.stdout.buffer.write(output.encode())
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


def _build(arguments: argparse.Namespace, options: Options, progress: Progress) -> str:
    from consensus.pipeline.local import LocalRun
    from consensus.result import Result
    from consensus.writing.files import write_all
    from consensus.writing.results import lay_out
    from consensus.writing.trees import Labelled

    method, *more = options["methods"] if arguments.methods else [BUILD_METHOD]
    if more:
        raise InputError("build makes one tree; `phylo-consensus compare` makes several")
    path = None if arguments.output == "-" else arguments.output
    form = arguments.format or ENDINGS.get(os.path.splitext(path or "")[1].lower(), "newick")
    only = None if form == "nexus" else method
    run = LocalRun(options["trees"], options, arguments.threads, only=only, progress=progress)
    evidence, warnings = lay_out(run.consensus(method, options["threshold"]), run.info, options["outgroup"], method)
    result = Result(method, Labelled.consensus(evidence, run.info), options["support"])
    text = getattr(result, f"to_{form}")(lengths=options["lengths"]).rstrip("\n") + "\n"
    progress.clear()
    if path:
        write_all({path: text}, [item["path"] for item in run.info.inputs])
    _tell(arguments, run.info, [*run.info.warnings, *warnings])
    return "" if path else text


def _compare(arguments: argparse.Namespace, options: Options, progress: Progress) -> str:
    from consensus.jobs.datasets import name_after
    from consensus.pipeline.folder import write_folder
    from consensus.pipeline.local import LocalRun
    from consensus.writing.tables import terminal_table

    if os.path.exists(arguments.output) and not os.path.isdir(arguments.output):
        raise InputError(f"{arguments.output}: this is a file, but -o needs a folder")
    trees, reference = options["trees"], options["reference"]
    run = LocalRun(trees, options, arguments.threads, reference=reference, checksums=True, progress=progress)
    comparison = write_folder(run, name_after(run.info.inputs[0]["path"]), options, arguments.output)
    progress.clear()
    _tell(arguments, run.info, comparison.warnings, f"The results are in {arguments.output}")
    return terminal_table(comparison.figures)


def _tell(arguments: argparse.Namespace, info: "SetInfo", warnings: Iterable[str], *more: str) -> None:
    from consensus.writing.results import headline

    notes = [] if arguments.quiet else [headline(info), *info.notes, *more]
    for line in [*notes, *(f"warning: {warning}" for warning in warnings)]:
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
            ("build", "Build one consensus tree."),
            ("compare", "Build several, and write their trees, tables and report to a folder."),
            ("support", "Score a reference tree against the set, and write the results to a folder."),
        )
    }
    commands.add_parser("workflow", help="Run the Snakemake workflow here. All arguments go to Snakemake.")
    for name, command in parsers.items():
        _add_options(command, name)
    if not argv:
        parser.print_help(sys.stderr)
        parser.exit(2)
    if argv[0] not in parsers:
        return parser.parse_args(argv)
    command = parsers[argv[0]]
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
    add("trees", nargs="+", metavar="TREES", help="tree files or globs; - reads standard input")
    if name == "build":
        add(
            "-m",
            "--method",
            "--methods",
            dest="methods",
            metavar="METHOD",
            help=f"{', '.join(METHODS)} (default: {BUILD_METHOD})",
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
            help=f"{', '.join(METHODS)} (default: all)",
        )
        add("-o", "--output", metavar="DIR", required=True, help="the folder for the results")
    add("--threads", type=int, metavar="N", help="default: the cores that the process may use")
    add("-q", "--quiet", action="store_true", help="print only warnings and errors")
    for option, entry in DEFINITIONS.items():
        if option in ("trees", "methods") or (name == "build" and option in ("reference", "report")):
            continue
        flag, text = f"--{option.replace('_', '-')}", entry["description"].replace("`", "").replace("%", "%%")
        if entry["default"] is not None:
            text += f" (default: {str(entry['default']).lower()})"
        if flag in SWITCHES:
            add(flag, action=argparse.BooleanOptionalAction, help=text)
        elif option == "outgroup":
            add(flag, action="append", metavar="TAXON,...", help=text)
        elif option == "reference":
            add(flag, metavar="FILE", required=name == "support", help=text)
        else:
            add(flag, metavar="{" + ",".join(filter(None, entry["enum"])) + "}" if "enum" in entry else "N", help=text)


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
