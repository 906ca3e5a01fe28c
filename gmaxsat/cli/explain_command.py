"""`gmaxsat explain FILE [RULE]`"""

from __future__ import annotations

from argparse import Namespace

from ..api.assumptions import demands, model_of
from ..api.result import Result, exact_json
from ..modelers.model.ground_model import GroundRule
from ..reports import terminal
from .arguments import Parser
from .solve_command import open_solver
from .stopping import stoppable


def add_arguments(parser: Parser) -> None:
    parser.add_source("FILE [RULE]")
    parser.add_argument("rule", nargs="?", metavar="RULE", help="a broken rule, as the answer names it")
    parser.add_argument(
        "--assume", action="append", default=[], metavar="CONDITION", help="take this as a hard rule"
    )
    parser.add_search()
    parser.add_json()


def run(options: Namespace) -> int:
    with stoppable(options.time_limit, options.memory_limit):
        solver = open_solver(options)
        model = model_of(solver._problem, "explain")
        for rule, condition in demands(model, options.assume):
            model.add_rule(GroundRule("hard", rule.name, None, condition))
        answer = solver.solve() if options.rule is None else solver.explain(options.rule)
    if options.json:
        print(answer.to_json() if isinstance(answer, Result) else exact_json(answer))
    elif isinstance(answer, Result):
        terminal.print_outcome(answer)
    else:
        terminal.print_explanation(answer, model)
    return 0
