"""The flags that MiniZinc gives its solvers, and the stream of solutions that they ask for."""

from __future__ import annotations

from argparse import SUPPRESS, Namespace
from functools import partial

from ..api.question import Question
from ..api.result import Result
from ..api.whole_run import Wish
from ..core.runtime.errors import Error
from ..core.runtime.options import Options
from ..modelers.problem import Problem
from ..reports import minizinc
from .arguments import Parser, amount

FLAGS = ("-a", "-f", "-i", "-n", "-p", "-r", "-s", "-t", "-v")


def add_standard_flags(parser: Parser) -> None:
    parser.epilog = "MiniZinc's flags work too: -a, -i, -n N, -f, -s, -t MILLISECONDS, -p JOBS, -r SEED, -v."
    add = partial(parser.add_argument, help=SUPPRESS)
    add("-a", dest="wants_all", action="store_true")
    add("-i", dest="wants_better", action="store_true")
    add("-n", dest="most", type=int, default=0)
    add("-f", dest="is_free", action="store_true")
    add("-s", dest="wants_statistics", action="store_true")
    add("-t", dest="time_limit", type=_seconds)
    add("-p", dest="threads", type=int)
    add("-r", dest="seed", type=int, default=0)
    add("-v", dest="verbose", action="store_true")


def with_standard_flags(choices: Options, options: Namespace) -> Options:
    """One thread without `-f` is how MiniZinc asks for the model's own search alone."""
    if options.threads is None:
        return choices
    is_fixed = options.threads == 1 and not options.is_free
    parameters = choices.parameters.changed([("is_search_fixed", is_fixed)])
    return choices._replace(jobs=options.threads, parameters=parameters).checked()


def _seconds(milliseconds: str) -> float | None:
    return amount(milliseconds) / 1000 or None


class Stream:
    """Prints solutions as they come, and then what is still to be said."""

    def __init__(self, options: Namespace) -> None:
        self._options, self._most = options, max(0, options.most)
        self._is_wanted = bool(options.wants_all or options.wants_better or self._most)
        self._count, self._last_cost, self._is_complete = 0, object(), False

    def adjust(self, problem: Problem, question: Question, wish: Wish) -> tuple[Question, Wish]:
        question = question._replace(wants_conflict=problem.format != "fzn")
        if not self._is_wanted:
            return question, wish
        if problem.format != "fzn" or self._options.json:
            raise Error("-a, -i and -n print FlatZinc's solutions; for any other answer, use --solutions")
        if not getattr(problem, "is_decision", False):
            return question._replace(on_solution=self._print_if_better), wish
        if self._options.wants_all or self._most > 1:
            return question, wish._replace(on_each=self._print_next)
        return question, wish

    def finish(self, result: Result) -> None:
        if not self._has_enough():
            self._print_if_better(result)
        is_best_printed = result.cost is None or result.cost == self._last_cost
        lines = minizinc.status_lines(result) if is_best_printed else []
        if self._is_complete and self._count:
            lines = [minizinc.COMPLETE]
        # MiniZinc takes the last for the best, so the next best are comments.
        lines += [
            f"% {x}"
            for each in (result.solutions or [])[1:]
            for x in minizinc.solution_lines(result, each["values"])
        ]
        if self._options.wants_statistics:
            lines += minizinc.statistics_lines(result, self._count)
        print("".join(f"{line}\n" for line in lines), end="")

    def _print_if_better(self, result: Result) -> bool:
        return result.cost not in (None, self._last_cost) and self._print_next(result)

    def _print_next(self, result: Result | None) -> bool:
        """Whether that was the last that is wanted. None says that there are no more."""
        self._is_complete = result is None
        if result is not None:
            print("\n".join(minizinc.solution_lines(result)), flush=True)
            self._count, self._last_cost = self._count + 1, result.cost
        return self._has_enough()

    def _has_enough(self) -> bool:
        return bool(0 < self._most <= self._count)
