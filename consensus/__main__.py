"""The program's entry: settings for the whole process, made before NumPy loads."""

import gc
import os


def run() -> int:
    # Imports make many objects and no garbage. Searching them, on the way and at exit, is a tenth of a short run.
    gc.set_threshold(200_000)
    # Hardly any linear algebra is done here, and its idle threads would take time from ours.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from consensus.cli import main

    status = main()
    gc.freeze()
    return status


if __name__ == "__main__":
    raise SystemExit(run())
