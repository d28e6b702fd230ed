"""Compiles the kernels and puts the workflow inside the wheel."""

import os
import shutil
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_py import build_py

# Fused multiply-adds would make the sums of lengths depend on the processor.
FLAGS = ["-O3", "-g0", "-ffp-contract=off"]
LINK_FLAGS: list[str] = []
if os.environ.get("CONSENSUS_SANITIZE"):
    LINK_FLAGS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    FLAGS = ["-O1", "-g1", "-ffp-contract=off", *LINK_FLAGS]

DIRECTIVES = {"language_level": 3, "cdivision": True, "auto_pickle": False, "annotation_typing": False}


class BuildWithWorkflow(build_py):
    def run(self) -> None:
        super().run()
        for folder in () if self.editable_mode else ("workflow", "scripts"):
            target = Path(self.build_lib, "consensus", "bundled", folder)
            shutil.copytree(folder, target, dirs_exist_ok=True, ignore=shutil.ignore_patterns("__pycache__"))


def kernel(path: Path) -> Extension:
    """It may include the C headers beside it."""
    return Extension(
        ".".join(path.with_suffix("").parts),
        [str(path)],
        include_dirs=[str(path.parent)],
        depends=[str(header) for header in path.parent.glob("*.h") if header.name in path.read_text("utf-8")],
        extra_compile_args=FLAGS,
        extra_link_args=LINK_FLAGS,
    )


kernels = [kernel(path) for path in sorted(Path("consensus").rglob("*.pyx"))]
setup(
    ext_modules=cythonize(kernels, build_dir="build/cython", compiler_directives=DIRECTIVES),
    cmdclass={"build_py": BuildWithWorkflow},
    options={"build_ext": {"parallel": os.cpu_count()}},
)
