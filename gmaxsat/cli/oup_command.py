"""`gmaxsat oup FILE`"""

from __future__ import annotations

from argparse import Namespace
from contextlib import suppress
from typing import Any

from ..core.engines.core_guided import oup_ladder
from ..core.runtime.deadline import Stopped
from ..core.runtime.switches import Switches
from ..modelers.instances.boolean_view import in_booleans
from ..reports.json_text import exact_json
from .arguments import Parser, read_problem, settings
from .stopping import stoppable


def add_arguments(parser: Parser) -> None:
    parser.add_source()
    parser.add_argument("--exact", action="store_true", help="decide it, whatever that takes")
    parser.add_time_limit()
    parser.add_json()


def run(options: Namespace) -> int:
    answer: dict[str, Any] = {"oup": "unknown", "reason": "the check was stopped", "encoding": "top"}
    with suppress(Stopped), stoppable(options.time_limit):
        problem = in_booleans(read_problem(options), Switches(settings(options)))
        verdict = oup_ladder.of_formula(problem.formula, Switches(settings(options)), options.exact)
        answer = {"oup": verdict.oup, "reason": verdict.reason, "encoding": verdict.encoding}
        if verdict.group is not None:
            answer["group"] = problem.group_name(verdict.group)
        if verdict.witness is not None:
            answer["witness"] = dict(problem.decode(verdict.witness).items())
    if options.json:
        print(exact_json(answer))
        return 0
    print(f"{answer['oup']}: {answer['reason']}" + ("; try --exact" if "exact" in answer["reason"] else ""))
    for key in ("group", "witness", "encoding"):
        if key in answer:
            text = answer[key] if isinstance(answer[key], str) else exact_json(answer[key])
            print(f"{key}: {text if len(text) < 1000 else text[:1000] + ' ... (--json has it all)'}")
    return 0
