"""Builds the compiled modules. All else about the package is in pyproject.toml."""

import shutil
from pathlib import Path

from setuptools import Extension, setup

TOPS = (Path("core"), Path("modelers"))
DECLARATIONS = Path("build", "declarations")
# These are the inner loops of the searches. The other modules gain nothing from more than -O2, and build sooner.
SEARCHES = {
    "annealer",
    "clause_search",
    "domain_search",
    "kernel",
    "propagators",
    "relaxation",
    "walk",
    "weighting",
}


def files(pattern: str) -> list[Path]:
    return sorted(path for top in TOPS for path in top.rglob(pattern))


def extension(source: Path) -> Extension:
    return Extension(
        ".".join(("gmaxsat", *source.with_suffix("").parts)),
        [source.as_posix()],
        include_dirs=[str(DECLARATIONS)],
        extra_compile_args=["-g0"] if source.stem in SEARCHES else ["-g0", "-O2"],
    )


# The top folders install inside `gmaxsat`, so Cython has to find their declarations under that name.
for declaration in files("*.pxd"):
    (DECLARATIONS / "gmaxsat" / declaration).parent.mkdir(parents=True, exist_ok=True)
    shutil.copy2(declaration, DECLARATIONS / "gmaxsat" / declaration)

setup(ext_modules=list(map(extension, files("*.pyx"))))
