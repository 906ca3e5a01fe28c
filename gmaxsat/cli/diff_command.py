"""`gmaxsat diff FILE A B`"""

from __future__ import annotations

from argparse import Namespace

from ..api.differences import difference_of
from ..core.runtime.switches import Switches
from ..reports import terminal
from ..reports.json_text import exact_json
from .arguments import Parser, read_problem, settings


def add_arguments(parser: Parser) -> None:
    parser.add_source("FILE A B")
    parser.add_argument(
        "first", metavar="A", help="an answer: our JSON, CSV or workbook, or a solver's v lines"
    )
    parser.add_argument("second", metavar="B", help="another")
    parser.add_json()


def run(options: Namespace) -> int:
    difference = difference_of(
        read_problem(options), options.first, options.second, Switches(settings(options))
    )
    if options.json:
        print(exact_json(difference))
    else:
        terminal.print_difference(difference)
    return 0
