"""`gmaxsat convert IN OUT`"""

from __future__ import annotations

import sys
from argparse import Namespace

from ..api.sources import as_options
from ..modelers import formats
from .arguments import Parser, read_problem, settings
from .stopping import stoppable


def add_arguments(parser: Parser) -> None:
    parser.add_source("IN OUT")
    parser.add_argument("output", metavar="OUT", help="may end in .gz, .xz or .bz2; - for standard output")
    parser.add_argument(
        "--to", metavar="FORMAT", help="wcnf, gcnf, opb, wbo, wcsp, pls, old-wcnf, old-opb or old-wbo"
    )
    parser.add_encoding()


def run(options: Namespace) -> int:
    warnings: list[str] = []
    with stoppable(None):
        problem = read_problem(options)
        choices = as_options("auto", options.encoding, settings(options), 1, 0)
        note = formats.write(problem, options.output, options.to, choices, warnings.append)
    for warning in warnings:
        print(f"{options.output}: warning: {warning}", file=sys.stderr)
    if note:
        print(f"{options.output}: {note}", file=sys.stderr)
    return 0
