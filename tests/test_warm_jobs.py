"""A job that starts warm is still a process of its own, and a run needs no such start."""

import os
import signal
from pathlib import Path

import pytest
from running import command, execute, made, patched
from samples import PLAIN

from consensus.jobs.warm import Starter


def test_each_job_has_its_own_process_files_and_status(here):
    Path("job.py").write_text(
        "import atexit, os, signal\n"
        "atexit.register(lambda: open(snakemake.output[0], 'w').write(f'{os.getpid()} {snakemake.params.fate}'))\n"
        "exec(snakemake.params.fate)"
    )

    class Files(list):
        def items(self):
            return {}

    starter, fates = Starter(), {"pass": 0, "1 / 0": 1, "os.kill(os.getpid(), signal.SIGKILL)": -signal.SIGKILL, "": 0}
    for i, (fate, status) in enumerate(fates.items()):
        job = {"output": Files([f"out{i}"]), "params": {"fate": fate}, "resources": {}}
        assert starter.run("job.py", job) == status
    written = [path.read_text().partition(" ") for path in sorted(here.glob("out*"))]
    assert [fate for _, _, fate in written] == ["pass", "1 / 0", ""]
    assert len({os.getpid(), *(int(pid) for pid, _, _ in written)}) == 4


NOTE_STARTS = """
import os, sys
if "consensus.jobs.warm" in sys.orig_argv and os.path.exists("broken"):
    os._exit(1)
open("starts", "a").write(sys.orig_argv[-1] + "\\n")
"""


@pytest.mark.slow
@pytest.mark.parametrize("broken", [False, True])
def test_scripts_start_cold_only_if_the_server_is_gone(broken, here):
    Path("t.nwk").write_text(PLAIN)
    if broken:
        Path("broken").touch()
    config = {"datasets": {"a": "t.nwk", "c": {"trees": "t.nwk", "chunk_size": 3}}, "methods": "strict"}
    assert made(execute(command(**config), env=patched(NOTE_STARTS))) == ["a", "c"]
    assert Path("results/strict.nwk").read_text() == "(ant,bee,(cat,dog,eel)100);\n" * 2
    assert any(line.endswith(".py") for line in Path("starts").read_text().splitlines()) == broken
