"""`--report`: one page that needs nothing else, and runs no script."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import suppress
from html import escape
from importlib.resources import files

from ..core.encoding import oup
from ..core.encoding.encodings import relaxed
from ..core.encoding.lowering import lower
from ..core.engines.core_guided import oup_ladder
from ..core.formula import flat
from ..core.runtime.deadline import Stopped, time_limit
from ..core.runtime.errors import Error
from ..core.runtime.switches import Switches
from ..modelers.instances.boolean_view import in_booleans
from ..modelers.problem import Problem
from . import drawings, rules, tables
from .findings import Findings, origin_of
from .infeasibility import conflict_tables
from .markup import html_solution, html_table, html_views
from .pictures import front_picture, solution_pictures
from .tables import Table, text_of
from .views import views_of

_FOR_SCREEN = ("Variables", "Bounds over time", "Encodings", "Constraint graph")  # Nobody hands these out.
_OUP_SECONDS = 1  # a report should not take much longer than its answer
_MOST_MEMBERS = 15  # of one rule; the whole list is folded below
_MOST_VARIABLES_DRAWN = 40  # more labels overlap
_MOST_RULES_DRAWN = 150  # more lines hide each other


def page(result: Findings) -> str:
    problem = origin_of(result).problem
    title = escape(os.path.basename(problem.file) if problem and problem.file else "gmaxsat")
    style = files(__package__).joinpath("page.css").read_text("utf-8")
    facts = f"solver {result.solver}, encoding {result.encoding or 'none'}, {result.stats['seconds']} s"
    sections = (
        "".join(_section(heading, body) for heading, body in _sections(result, problem) if body)
        if problem
        else ""
    )
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        """<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">"""
        f"<title>{title}</title><style>{style}</style></head><body><h1>{title}</h1>"
        f'<p class="status {result.status}">{escape(tables.headline(result))}</p>'
        + "".join(f'<p class="aside">{escape(text)}</p>' for text in (facts, *result.warnings))
        + f"{sections}</body></html>\n"
    )


def _section(heading: str, body: str) -> str:
    kind = ' class="for-screen"' if heading in _FOR_SCREEN else ' class="views"' if heading == "Views" else ""
    return f"<section{kind}><h2>{heading}</h2>{body}</section>"


def _sections(result: Findings, problem: Problem) -> Iterator[tuple[str, str]]:
    yield "Views", html_views(result)
    yield "Conflict" if result.status == "infeasible" else "Nearest", _with_sources(conflict_tables(result))
    yield "Front", front_picture(result)
    yield "Changes", "".join(map(html_table, rules.change_tables(result)))
    if any(view.name for view in views_of(result)) and (pictures := solution_pictures(result).html):
        yield "Pictures", pictures
    if any(view.name for view in views_of(result)):
        yield (
            "Variables",
            f"<details><summary>all values</summary>{html_solution(result, has_pictures=False)}</details>",
        )
    else:
        yield "Solution", html_solution(result)
    for short, whole in zip(
        *(rules.rule_tables(result, most, has_sources=True) for most in (_MOST_MEMBERS, None))
    ):
        first, rest = (_with_sources([table._replace(title="")]) for table in (short, whole))
        yield (
            short.title.capitalize(),
            first + ("" if short == whole else f"<details><summary>all of them</summary>{rest}</details>"),
        )
    for number, solution in enumerate((result.solutions or [])[1:], 2):
        yield (
            f"Solution {number}, cost {escape(text_of(solution.cost))}",
            html_solution(result, solution["values"]),
        )
    if origin_of(result).history and result.status != "infeasible":
        seconds = result.stats["seconds"]
        yield (
            "Bounds over time",
            drawings.bounds_over_time(
                origin_of(result).history, seconds, lambda c: text_of(problem.source_cost(c))
            ),
        )
    yield "Encodings", _encodings(problem)
    if (
        len(problem.possible_values()) <= _MOST_VARIABLES_DRAWN
        and 0 < len(scopes := problem.scopes()) <= _MOST_RULES_DRAWN
    ):
        broken = {rule.name for rule in (*result.violated, *(result.conflict or []))}
        legend = '<p class="aside">Circles are variables, squares are rules. Red rules cost, or conflict.</p>'
        yield (
            "Constraint graph",
            legend + drawings.constraint_graph(scopes, broken) if any(scopes.values()) else "",
        )


def _with_sources(parts: list[Table]) -> str:
    return "".join(f'<div class="sources">{html_table(table)}</div>' for table in parts)


def _encodings(problem: Problem) -> str:
    verdict, rows = oup.Verdict("unknown", "the formula is too large to check here"), []
    with suppress(Stopped, Error), time_limit(_OUP_SECONDS):
        problem = in_booleans(problem, Switches())
        lowered = oup.without_repeats(lower(problem.formula, Switches()))
        relax = bytes(not literal for literal in flat.sole_literals(lowered))
        for name, marks in (("straight", bytes(len(relax))), ("top", relax), ("double", relax)):
            wcnf = relaxed(lowered, marks, double=name == "double")
            rows.append([name, *(f"{size:,}" for size in (wcnf.variables, len(wcnf.hard), len(wcnf.soft)))])
        verdict = oup_ladder.check(lowered, problem.formula.domains)
    if not rows:
        return ""
    sound = (
        "All three encodings are sound."
        if verdict.oup == "holds"
        else "The straight encoding must not be used."
    )
    sizes = html_table(Table("", ["encoding", "variables", "hard clauses", "soft clauses"], rows))
    return (
        f"<p>The one unsat property (OUP): <b>{verdict.oup}</b>; {escape(verdict.reason)}. {sound}</p>{sizes}"
    )
