"""Builds the compiled modules. All else about the package is in pyproject.toml."""

import compileall
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

TOPS = (Path("core"), Path("modelers"))
DECLARATIONS = Path("build", "declarations")
# These are the inner loops of the searches. The other modules gain nothing from more than -O2, and build sooner.
SEARCHES = {
    "annealer",
    "clause_search",
    "domain_search",
    "kernel",
    "min_cost_flow",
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
        extra_compile_args=["-g0"] if source.stem in SEARCHES else ["-g0", "-O2"],
    )


class Build(build_ext):
    command_name = (
        "build_ext"  # An editable install looks its options up by this, and would else build serially.
    )

    def run(self) -> None:
        # The top folders install inside `gmaxsat`, so Cython has to find their declarations under that name.
        for declaration in files("*.pxd"):
            (DECLARATIONS / "gmaxsat" / declaration).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(declaration, DECLARATIONS / "gmaxsat" / declaration)
        super().run()
        # pip makes no bytecode for an editable install, and where Python may not either, starts take twice as long.
        for top in (*TOPS, "grammar", "gmaxsat") if self.inplace else ():
            compileall.compile_dir(top, quiet=1)

    def build_extension(self, extension: Extension) -> None:
        """Cython runs in a process of its own, so that several modules are translated at once."""
        (source,), translated = extension.sources, Path(self.build_temp, f"{extension.name}.c")
        translated.parent.mkdir(parents=True, exist_ok=True)
        options = ["-I", DECLARATIONS, "--module-name", extension.name, "-o", translated]
        subprocess.run([sys.executable, "-m", "cython", *options, source], check=True)
        extension.sources = [str(translated)]
        super().build_extension(extension)


setup(ext_modules=list(map(extension, files("*.pyx"))), cmdclass={"build_ext": Build})
