"""`gmaxsat check FILE ANSWER`"""

from __future__ import annotations

from argparse import Namespace
from itertools import chain, repeat
from typing import Any

from ..api.verdicts import partial_verdict_on, verdict_on
from ..core.runtime.errors import Error
from ..core.runtime.switches import Switches
from ..modelers import answers
from ..modelers.data import files
from ..modelers.formats import answer_files
from ..modelers.formats.comments import read_map
from ..reports.findings import Entry
from ..reports.json_text import exact_json
from .arguments import Parser, read_problem, settings

_MOST_LISTED = 20  # half a screen


def add_arguments(parser: Parser) -> None:
    parser.add_source("FILE ANSWER")
    parser.add_argument(
        "answer",
        metavar="ANSWER",
        help="our JSON, CSV or workbook, or any solver's v lines; - for standard input",
    )
    parser.add_argument("--map", metavar="FILE", help="the converted file that the solver was given")
    parser.add_argument("--partial", action="store_true", help="judge only the rules that its values decide")
    parser.add_json()


def run(options: Namespace) -> int:
    problem, switches = read_problem(options), Switches(settings(options))
    name_map = read_map(files.read_text(options.map, switches), options.map) if options.map else None
    answer = answer_files.read(options.answer, problem, switches, name_map)
    if answer.values is None:
        advice = ": in CSV, its header is 'variable,value'" * (files.suffix(options.answer) == "csv")
        raise Error(f"this answer has no solution to check{advice}", files.display_name(options.answer))
    verdict = (
        partial_verdict_on(problem, answer.values)
        if options.partial
        else verdict_on(problem, answer, answer.values)
    )
    if answer.is_of_converted_file:
        verdict["decoded"] = answer.values
    elif problem.format in ("wcnf", "gcnf", "opb", "wbo") and options.file != "-" and not verdict["faults"]:
        own_map = read_map(files.read_text(options.file, switches), options.file)
        verdict |= {"decoded": answers.decoded(answer.values, own_map)} if own_map else {}
    print(exact_json(verdict) if options.json else _text(verdict))
    return 0 if verdict["valid"] else 1


def _text(verdict: dict[str, Any]) -> str:
    from ..reports.rules import in_words
    from ..reports.tables import printable

    def told(text: str, rule: Entry) -> str:
        return f"{text}; {words}" if (words := in_words(rule)) else text

    lines = [f"valid, cost {exact_json(verdict['cost'])}" if verdict["valid"] else "not valid"]
    if undecided := verdict.get("undecided"):
        lines[0] += (
            f"{' so far' * verdict['valid']}; {undecided:,} rule{'s are' if undecided > 1 else ' is'} not decided"
        )
    faults = [told(*pair) for pair in zip(verdict["faults"], chain(verdict["broken"], repeat(Entry())))]
    if edit := verdict.get("edit"):
        changed = sorted([*edit.changed, *edit.mended], key=lambda rule: -rule.weight)
        violated = [
            told(f"{x.name} now costs {exact_json(x.weight)}, not {exact_json(x.before)}", x) for x in changed
        ]
        violated = violated or ([] if faults else ["every rule costs what the workbook lists"])
    else:
        violated = [told(f"{x.name} costs {exact_json(x.weight)}", x) for x in verdict["violated"]]
    decoded = [
        f"{name} = {exact_json(value, escaped=False)}" for name, value in verdict.get("decoded", {}).items()
    ]
    for part in (faults, violated, decoded):
        lines += [f"  {printable(text)}" for text in part[:_MOST_LISTED]]
        if len(part) > _MOST_LISTED:
            lines.append(f"  ... and {len(part) - _MOST_LISTED} more; --json has them all")
    return "\n".join(lines)
