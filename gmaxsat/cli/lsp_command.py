"""`gmaxsat lsp`"""

from __future__ import annotations

from argparse import Namespace
from importlib.util import find_spec

from ..core.runtime.errors import Error
from ..core.runtime.switches import Switches
from .arguments import Parser, settings


def add_arguments(parser: Parser) -> None:
    parser.add_argument("--stdio", action="store_true", help="as always; some editors say so")
    parser.add_switches()


def run(options: Namespace) -> int:
    if find_spec("pygls") is None:
        raise Error("the language server needs pygls: pip install 'gmaxsat[editor]'")
    from ..editor.server import serve

    return serve(Switches(settings(options)))
