"""`gmaxsat explain FILE [RULE]`"""

from __future__ import annotations

from argparse import Namespace

from ..api.assumptions import demands, model_of
from ..api.explaining import explain, explain_from
from ..api.question import Question
from ..api.result import Result
from ..api.session import Session
from ..core.runtime.errors import Error
from ..modelers.model.ground_rule import GroundRule
from ..reports import terminal
from ..reports.findings import Entry
from ..reports.json_text import exact_json
from .arguments import Parser, read_problem, search_options, warn
from .stopping import stoppable


def add_arguments(parser: Parser) -> None:
    parser.add_source("FILE [RULE]")
    parser.add_argument("rule", nargs="?", metavar="RULE", help="a broken rule, as the answer names it")
    parser.add_argument(
        "--assume", action="append", default=[], metavar="CONDITION", help="take this as a hard rule"
    )
    parser.add_argument(
        "--from", dest="plan", metavar="ANSWER", help="start from this plan, with no proof needed"
    )
    parser.add_search()
    parser.add_json()


def run(options: Namespace) -> int:
    if options.plan and options.rule is None:
        raise Error("--from needs a RULE to keep; 'gmaxsat check' lists those that a plan breaks")
    with stoppable(options.time_limit, options.memory_limit):
        choices = search_options(options)
        model = model_of(read_problem(options), "explain")
        warned = len(model.warnings)
        for rule, condition in demands(model, options.assume):
            model.add_rule(GroundRule("hard", rule.name, None, condition))
        session = Session(model, choices)
        if options.plan:
            answer: Entry | Result = explain_from(session, options.rule, options.plan)
        else:
            answer = session.solve(Question()) if options.rule is None else explain(session, options.rule)
    if isinstance(answer, Result):
        warn(model.file, answer.warnings[warned:])
    if options.json:
        print(answer.to_json() if isinstance(answer, Result) else exact_json(answer))
    elif isinstance(answer, Result):
        terminal.print_outcome(answer)
    else:
        terminal.print_explanation(answer, model, bool(options.plan))
    return 0
