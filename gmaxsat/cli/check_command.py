"""`gmaxsat check FILE ANSWER`"""

from __future__ import annotations

from argparse import Namespace
from typing import Any

from ..core.runtime.errors import Error
from ..core.runtime.switches import Switches
from ..modelers import answers
from ..modelers.data import files
from ..modelers.formats import answer_files
from ..modelers.formats.comments import read_map
from ..modelers.instances.boolean_view import in_booleans
from ..modelers.problem import Problem
from ..reports.findings import entry
from ..reports.json_text import exact_json
from .arguments import Parser, read_problem, settings

_MOST_LISTED = 20  # half a screen


def add_arguments(parser: Parser) -> None:
    parser.add_source("FILE ANSWER")
    parser.add_argument(
        "answer", metavar="ANSWER", help="our JSON or CSV, or any solver's v lines; - for standard input"
    )
    parser.add_argument("--map", metavar="FILE", help="the converted file that the solver was given")
    parser.add_json()


def run(options: Namespace) -> int:
    problem, switches = read_problem(options), Switches(settings(options))
    name_map = read_map(files.read_text(options.map, switches), options.map) if options.map else None
    answer = answer_files.read(options.answer, problem, switches, name_map)
    if answer.values is None:
        raise Error("this answer has no solution to check", files.display_name(options.answer))
    verdict = _verdict(problem, answer, answer.values)
    if answer.is_of_converted_file:
        verdict["decoded"] = answer.values
    elif problem.format in ("wcnf", "gcnf", "opb", "wbo") and options.file != "-" and not verdict["faults"]:
        own_map = read_map(files.read_text(options.file, switches), options.file)
        verdict |= {"decoded": answers.decoded(answer.values, own_map)} if own_map else {}
    print(exact_json(verdict) if options.json else _text(verdict))
    return 0 if verdict["valid"] else 1


def _verdict(problem: Problem, answer: answer_files.Answer, values: dict[str, Any]) -> dict[str, Any]:
    verdict: dict[str, Any] = {
        "valid": False,
        "cost": None,
        "claimed": answer.cost,
        "violated": [],
        "broken": [],
    }
    if faults := answers.faults(problem, values):
        return verdict | {"faults": faults}
    cost, violated, broken = problem.price(values)
    verdict |= {"violated": list(map(entry, violated)), "broken": list(map(entry, broken))}
    faults = [f"it breaks {rule.name}" + (f" (line {rule.line})" if rule.line else "") for rule in broken]
    if not broken:
        verdict["cost"] = problem.source_cost(cost)
        as_converted = []
        if answer.is_of_converted_file:
            as_converted = [cost, cost - min(in_booleans(problem, Switches()).formula.offset, 0)]
        if answer.cost not in (None, verdict["cost"], *as_converted):
            faults.append(
                f"it claims the cost {exact_json(answer.cost)}, but costs {exact_json(verdict['cost'])}"
            )
    return verdict | {"valid": not faults, "faults": faults}


def _text(verdict: dict[str, Any]) -> str:
    from ..reports.tables import printable

    lines = [f"valid, cost {exact_json(verdict['cost'])}" if verdict["valid"] else "not valid"]
    violated = [f"{violation.name} costs {exact_json(violation.weight)}" for violation in verdict["violated"]]
    decoded = [
        f"{name} = {exact_json(value, escaped=False)}" for name, value in verdict.get("decoded", {}).items()
    ]
    for part in (verdict["faults"], violated, decoded):
        lines += [f"  {printable(text)}" for text in part[:_MOST_LISTED]]
        if len(part) > _MOST_LISTED:
            lines.append(f"  ... and {len(part) - _MOST_LISTED} more; --json has them all")
    return "\n".join(lines)
