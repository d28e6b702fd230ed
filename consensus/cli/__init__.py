"""The command line. Results go to standard output, messages to standard error."""

import os
import sys
from collections.abc import Sequence

from consensus.cli.arguments import parse
from consensus.errors import InputError, describe
from consensus.pipeline.progress import Progress


def main(argv: Sequence[str] | None = None) -> int:
    argv = list(sys.argv[1:] if argv is None else argv)
    if argv[:1] == ["workflow"]:
        from consensus.jobs.launch import launch

        return launch(argv[1:])
    progress = Progress(sys.stderr)
    try:
        arguments = parse(argv)
        # After --help, which needs no NumPy. Loaded from deep in other imports, it takes up to 14 ms longer.
        import numpy  # noqa: F401

        from consensus.cli.commands import run

        sys.stdout.buffer.write(run(arguments, progress))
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
