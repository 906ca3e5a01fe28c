"""`gmaxsat minizinc [FOLDER]`"""

from __future__ import annotations

import json
import os
import shlex
import sys
from argparse import Namespace
from importlib.resources import files as package_files

from ..modelers import flatzinc
from ..modelers.data import files
from ..version import __version__
from .arguments import Parser
from .standard_flags import FLAGS

_LIBRARY, _LAUNCHER = "gmaxsat-library", "gmaxsat-solver"


def add_arguments(parser: Parser) -> None:
    parser.add_argument(
        "folder", nargs="?", metavar="FOLDER", help="default: your own MiniZinc solver folder"
    )


def run(options: Namespace) -> int:
    folder = options.folder or _users_folder()
    files.make_folder(os.path.join(folder, _LIBRARY))
    for source in (package_files(flatzinc) / "library").iterdir():
        with files.writing(os.path.join(folder, _LIBRARY, source.name)) as stream:
            stream.write(source.read_bytes())
    configuration = {
        "id": "org.gmaxsat.gmaxsat",
        "name": "gmaxsat",
        "description": "Group MaxSAT, lazy clause generation and local search",
        "version": __version__,
        "executable": _launcher(folder),
        "mznlib": _LIBRARY,
        "tags": ["cp", "lcg", "int"],
        "stdFlags": FLAGS,
        "extraFlags": [["--set", "A switch of gmaxsat, as NAME=VALUE", "string", ""]],
        "supportsMzn": False,
        "supportsFzn": True,
        "needsSolns2Out": True,
    }
    path = os.path.join(folder, "gmaxsat.msc")
    with files.writing(path) as stream:
        stream.write(json.dumps(configuration, indent=2, ensure_ascii=False).encode(errors="surrogateescape"))
    advice = "put its folder in MZN_SOLVER_PATH, and " if options.folder else ""
    print(f"wrote {path}: {advice}run 'minizinc --solver gmaxsat MODEL.mzn'")
    return 0


def _users_folder() -> str:
    home = os.path.expanduser("~")
    if sys.platform == "win32":
        return os.path.join(
            os.environ.get("APPDATA") or os.path.join(home, "AppData", "Roaming"), "MiniZinc", "solvers"
        )
    return os.path.join(home, ".minizinc", "solvers")


def _launcher(folder: str) -> str | list[str]:
    """MiniZinc follows symbolic links, which would lead it out of a virtual environment."""
    command, path = [sys.executable, "-P", "-m", "gmaxsat"], os.path.join(folder, _LAUNCHER)
    if os.name != "posix":
        return command
    with files.writing(path) as stream:
        stream.write(os.fsencode(f'#!/bin/sh\nexec {shlex.join(command)} "$@"\n'))
    os.chmod(path, 0o755)
    return _LAUNCHER
