"""`gmaxsat convert IN OUT`"""

from __future__ import annotations

import sys
from argparse import Namespace

from ..api import write
from .arguments import Parser, read_problem, settings
from .stopping import stoppable


def add_arguments(parser: Parser) -> None:
    parser.add_source("IN OUT")
    parser.add_argument("output", metavar="OUT", help="may end in .gz, .xz or .bz2; - for standard output")
    parser.add_argument("--to", metavar="FORMAT", help="wcnf, old-wcnf, gcnf, opb, wbo, wcsp or pls")
    parser.add_encoding()


def run(options: Namespace) -> int:
    with stoppable(None):
        problem = read_problem(options)
        note = write(
            problem, options.output, format=options.to, encoding=options.encoding, set=settings(options)
        )
    if note:
        print(f"{options.output}: {note}", file=sys.stderr)
    return 0
