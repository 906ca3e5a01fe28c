"""`gmaxsat FILE`"""

from __future__ import annotations

import os
import shlex
import sys
from argparse import Namespace
from itertools import combinations
from time import monotonic

from ..api.question import Question
from ..api.result import Result
from ..api.run import Run
from ..api.whole_run import Wish, solve_once
from ..core.runtime.errors import Error
from ..modelers.data import files
from ..modelers.problem import Problem
from ..reports import competition
from ..reports.findings import origin_of
from ..reports.saving import ANSWER_SUFFIXES, save, would_lose_plan
from .arguments import Parser, read_problem, search_options, share, warn, weight
from .standard_flags import Stream, add_standard_flags, with_standard_flags
from .stopping import stoppable

_SAVE_SECONDS = 0.3  # between two writes of the best answer so far


def add_arguments(parser: Parser) -> None:
    parser.add_source()
    parser.add_search()
    parser.add_argument("--solutions", type=int, metavar="N", help="the N best")
    parser.add_argument(
        "--assume", action="append", default=[], metavar="CONDITION", help="what if this held?"
    )
    parser.add_argument("--hint", metavar="ANSWER", help="start from an earlier answer")
    parser.add_argument("--replan", metavar="ANSWER", help="stay close to an earlier answer")
    parser.add_argument("--change-cost", type=weight, metavar="W", help="of each change from it (default: 1)")
    parser.add_argument("--pareto", action="store_true", help="every best trade-off among the priorities")
    parser.add_argument("--gap", type=share, metavar="G", help="stop this close to the bound: 0.01, or 1%%")
    parser.add_json()
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="keep the best answer in a .json, .csv or .xlsx file"
    )
    parser.add_argument("--report", metavar="FILE.html", help="write a page about the answer")
    parser.add_argument(
        "--competition", action="store_true", help="exit 30 optimal, 20 infeasible, 10 feasible"
    )
    parser.add_argument("--verbose", action="store_true", help="say why each engine and encoding was chosen")
    parser.add_argument(
        "--profile", action="store_true", help="say where the time went, statement by statement"
    )
    parser.add_argument("--proof", metavar="FILE", help="write a VeriPB proof of the status and the bounds")
    add_standard_flags(parser)


def run(options: Namespace) -> int:
    _check_outputs(options)
    choices = with_standard_flags(search_options(options), options)._replace(
        profiles=options.profile, proof=options.proof
    )
    watcher, stream, warned = _Watcher(options), Stream(options), 0

    def read() -> Problem:
        nonlocal warned
        problem = read_problem(options)
        warned = len(problem.warnings)
        return problem

    try:
        with stoppable(options.time_limit, options.memory_limit):
            question = Question(options.assume, options.hint, watch=watcher.watch, gap=options.gap)
            wish = Wish(options.solutions, options.pareto, options.replan, options.change_cost)
            result = solve_once(read, choices, question, wish, stream.adjust)
    finally:
        watcher.close()
    origin = origin_of(result)
    keeps_plan = options.output and would_lose_plan(result, options.output, files.suffix(options.output))
    warn(files.display_name(options.file), result.warnings[warned if origin.problem else 0 :])
    for note in origin.notes if options.verbose else ():
        print(note, file=sys.stderr)
    if proof := result.stats.get("proof"):
        print(f"to check the proof: veripb {shlex.join([proof['formula'], proof['file']])}", file=sys.stderr)
    if options.profile:
        from ..reports.terminal import print_profile

        print_profile(result)
    try:
        _print(result, options, stream, watcher.last_cost)
    finally:
        if options.output and not keeps_plan:
            save(result, options.output, files.suffix(options.output))
    if options.report:
        save(result, options.report, "html")
        if files.suffix(options.report) == "pdf":
            print(f"{options.report}: this is HTML; for a PDF, print it from a browser", file=sys.stderr)
    return competition.exit_code(result) if options.competition else 0


def _check_outputs(options: Namespace) -> None:
    if options.output and files.suffix(options.output) not in ANSWER_SUFFIXES:
        raise Error("-o takes a .json, a .csv or an .xlsx file", options.output)
    outputs = {"answer": options.output, "report": options.report, "proof": options.proof}
    for (one, path), (other, same) in combinations(outputs.items(), 2):
        if path and same and os.path.realpath(path) == os.path.realpath(same):
            raise Error(f"cannot hold both the {one} and the {other}", path)
    inputs = [options.file, *options.data, *(text.partition("=")[2] for text in options.data)]
    for path in filter(None, outputs.values()):
        if not os.path.isdir(os.path.dirname(path) or "."):
            raise Error("cannot be written: there is no such folder", path)
        if any(
            os.path.exists(source) and os.path.exists(path) and os.path.samefile(source, path)
            for source in inputs
        ):
            raise Error("is an input of this run, so it is not overwritten", path)


def _print(result: Result, options: Namespace, stream: Stream, last_cost: object) -> None:
    problem = origin_of(result).problem
    format = problem.format if problem else options.format or files.suffix(options.file)
    if options.json:
        print(result.to_json())
    elif format == "fzn":
        stream.finish(result)
    elif _has_competition_lines(options, format):
        print(competition.lines(result, last_cost))
    else:
        from ..reports import terminal

        terminal.print_result(result)
    sys.stdout.flush()


def _has_competition_lines(options: Namespace, format: str) -> bool:
    return not options.json and format != "fzn" and (options.competition or competition.suits(format))


class _Watcher:
    """Keeps the `o` lines, the live line and the output file up to date while the search runs."""

    def __init__(self, options: Namespace) -> None:
        self.options, self.output = options, options.output
        self.last_cost: object = None
        self.saved: object = None
        self.next_save = monotonic() + _SAVE_SECONDS
        self.live = None
        if sys.stderr.isatty() and os.environ.get("TERM") != "dumb":
            from .progress import LiveLine

            self.live = LiveLine()

    def watch(self, run: Run) -> None:
        if self.live:
            self.live.run = run
        problem, options = run.problem, self.options
        is_streamed = not options.pareto and not getattr(problem, "is_decision", False)
        if is_streamed and _has_competition_lines(options, problem.format):
            run.on_solution = lambda: self._print_cost(run)
        if self.output:
            run.search.on_tick = lambda work: self._save_if_due(run)

    def close(self) -> None:
        if self.live:
            self.live.close()

    def _print_cost(self, run: Run) -> None:
        self.last_cost = run.problem.source_cost(run.search.upper)
        if self.live:
            self.live.clear()
        print(competition.cost_line(self.last_cost), flush=True)

    def _save_if_due(self, run: Run) -> None:
        if run.search.solution is not self.saved and (start := monotonic()) >= self.next_save:
            self.saved = run.search.solution
            save(run.result(), self.output, files.suffix(self.output))
            self.next_save = monotonic() + max(_SAVE_SECONDS, 10 * (monotonic() - start))
