"""The one path from a problem and options to results. `solve`, `Solver` and the commands all take it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from math import inf
from time import monotonic
from typing import TYPE_CHECKING, Any

from ..core.formula.group_formula import is_boolean
from ..core.portfolio import solvers
from ..core.runtime.deadline import Stopped, time_limit
from ..core.runtime.errors import Error
from ..core.runtime.options import Options
from ..core.runtime.phases import phase
from ..core.runtime.sightings import Sightings
from ..core.search import Search, Solved
from ..core.search import run as run_engine
from ..modelers.problem import Problem
from .question import Question
from .result import Result
from .run import Run, reason_of, unknown

if TYPE_CHECKING:
    from ..core.engines.core_guided.warm import Warm
    from ..modelers.model.model_source import ModelSource


class Session:
    """A problem, and what has been learnt from earlier questions about it."""

    def __init__(self, problem: Problem, options: Options, asks_again: bool = True) -> None:
        self.problem, self.options = problem, options
        self._widest = problem  # `problem` may be a narrower one that was enough.
        can_keep_state = options.solver in ("auto", "oll") and options.encoding in ("auto", "top")
        self._asks_again = asks_again
        self.stopped_by: str | None = None  # of the last answer
        self._unproved: Mapping[str, Any] | None = None  # the last values, if they may still be improved
        self._keeps_state = asks_again and can_keep_state
        self._warm: Warm | None = None
        self._floor: tuple[object, int] | None = None  # a bound, with the costs that it is of
        self.sightings = Sightings()  # of the last answer

    def solve(self, question: Question, started: float | None = None) -> Result:
        """An answer that, for a model with no solution, also says why."""
        if limit := self._widest.limit:
            from .widening import widening

            started = started or monotonic()
            result = widening(
                self._widest, limit, partial(self._answer_within, started=started), question, started
            )
        else:
            result = self.answer(question, started)
        result.warnings += self.problem.idle_variables()
        if result.cost is None and self.problem.is_model and question.wants_conflict:
            from .failure import Failure

            Failure(self.problem, question.assume, self.sightings, self._answer_aside).explain(result)
        return result

    def _answer_aside(self, problem: Problem, hint: Any) -> Result:
        """Of a problem that was made from this one, with the engines of our own choice."""
        options = self.options._replace(solver="auto", encoding="auto", profiles=False, proof=None)
        return Session(problem, options, asks_again=False).answer(Question(hint=hint))

    def following(self, result: Result, assume: Any, seconds: float | None = None) -> Iterator[Result]:
        """This result, and then the next best ones."""
        excluded: list[list[int]] = []
        may_list = self.options.solver == self.options.encoding == "auto" and not self._widest.limit
        last_cost = None
        while result.cost is not None:
            yield result
            if result.status != "optimal":
                return
            try:
                if not excluded and (source := self._source_of_values(assume)) and source.is_enumerated:
                    from . import enumerated

                    yield from enumerated.after(result, source, self.options, seconds)
                    return
                excluded.append(self.problem.exclusion(result.values))
                # Loading a kernel pays only where there are ties.
                if may_list and (result.cost == last_cost or not any(self.problem.formula.weights)):
                    from .ties import Ties

                    ties = Ties(self.problem, self.options, self._literals(assume), excluded)
                    yield from ties.with_cost_of(result, seconds)
                    if ties.are_all:
                        return
                    may_list = not ties.were_hard
                    excluded += ties.exclusions()
            except Stopped as stop:
                self.stopped_by = reason_of(stop)
                return
            last_cost = result.cost
            with time_limit(seconds):
                result = self.answer(Question(assume), excluded=excluded)

    def answer(
        self, question: Question, started: float | None = None, excluded: Sequence[list[int]] = ()
    ) -> Result:
        self.sightings = Sightings()
        if self.options.proof:
            from .proofs import proved_answer

            return proved_answer(self.problem, self.options, question, started or monotonic())
        started, run, hinted, source, has_formula = started or monotonic(), None, None, None, True
        try:
            hint = self._hint_values(self.problem.hint if question.hint is None else question.hint)
            with phase("compile"):
                source = None if excluded else self._source_of_values(question.assume, hint)
            has_formula = source is None or source.has_formula
            assumptions = self._literals(question.assume) if has_formula else []
            if hint is not None:
                hinted = list(source.hinted) if source and not has_formula else self.problem.literals_of(hint)
            with phase("compile"):
                run = Run(self.problem, self._new_search(source, assumptions, excluded), started)
            run.is_restricted = bool(excluded or assumptions)
            question.follow(run)
            if source:
                source.watch_for_shortage(run.search)
            with suppress(Solved):
                if source and source.is_enumerated:
                    from . import enumerated

                    enumerated.solve(run.search, source)
                if has_formula:
                    self._prepare(run.search, assumptions, hinted, excluded)
                solvers.run(run.search)
        except (Stopped, MemoryError) as stop:
            self._warm = None  # it may have been cut off in the middle of a definition
            if run is None:
                self.stopped_by = reason_of(stop)
                return unknown(started, stop)
            run.stopped_by = reason_of(stop)
        except BaseException as error:
            self._warm = None
            if isinstance(error, Error) and error.line and not error.file:  # lowering knows only lines
                self.problem.placed(error)
            raise
        else:
            if run.search.stats["workers_lost"]:
                run.stopped_by = "lost workers"
            if self._asks_again and has_formula and not assumptions and not excluded:
                self._floor = (_costs_of(self.problem), run.search.lower)
        if source:
            source.release()
        result, self.stopped_by = run.result(), run.stopped_by
        self.sightings = run.search.sightings
        self._unproved = dict(result.values) if self._asks_again and result.status == "feasible" else None
        if result.status == "unknown" and source and not has_formula:
            result.warnings.append(
                "no plan that was tried keeps all hard rules, and sequences this long are never shown to be "
                "infeasible: make the doubtful rules soft, to see which give way"
            )
        if hinted == []:
            result.warnings.append("the hint gives no variable a value that it can take, so it is not used")
        return result

    def _answer_within(self, problem: Problem, question: Question, started: float) -> Result:
        self.problem, self._warm, self._floor, self._unproved = problem, None, None, None
        return self.answer(question, started)

    def _source_of_values(self, assume: Any, hint: Mapping[str, Any] | None = None) -> ModelSource | None:
        """None unless this is a model, and the choice of engines is ours."""
        options = self.options
        if not self.problem.is_model or not options.solver == options.encoding == "auto":
            return None
        from ..modelers.model.model_source import ModelSource
        from .assumptions import demands, model_of

        model = model_of(self.problem, "annealing")
        return ModelSource(model, [condition for _, condition in demands(model, assume)], hint)

    def _new_search(
        self, source: ModelSource | None, assumptions: list[int], excluded: Sequence[list[int]]
    ) -> Search:
        if source is None:
            formula = self.problem.formula.copy() if assumptions or excluded else self.problem.formula
            for clause in (*([literal] for literal in assumptions), *excluded):
                formula.add_clause(clause)
            return Search(formula, self.options)
        search = Search(source, self.options)
        if self._unproved and (kept := source.priced(self._unproved)):
            with suppress(Solved):
                search.offer_values(*kept)
        return search

    def _prepare(
        self, search: Search, assumptions: list[int], hinted: list[int] | None, excluded: Sequence[list[int]]
    ) -> None:
        """It starts from the hint, and from what earlier questions have taught."""
        problem = self.problem
        if self._floor and self._floor[0] == _costs_of(problem):
            search.raise_lower(self._floor[1])  # more rules cannot lower it
        if hinted:
            from ..core.engines.core_guided.hint import start_from

            start_from(search, hinted)
        if self._keeps_state:
            from ..core.engines.core_guided.warm import Warm

            if not self._warm or not self._warm.suits(search, problem.formula):
                self._warm = Warm(search, problem.formula)
            is_the_solver = self.options.solver == "oll" and is_boolean(search.formula)
            work = inf if is_the_solver else search.parameters.warm_work
            run_engine(search, partial(self._warm.solve, assumptions=assumptions, excluded=excluded), work)

    def _literals(self, assume: Any) -> list[int]:
        if isinstance(assume, list | tuple) and not assume:
            return []
        from .assumptions import literals

        return literals(self.problem, assume)

    def _hint_values(self, hint: Any) -> Mapping[str, Any] | None:
        if hint is None:
            return None
        from ..modelers.formats import answer_files

        return answer_files.values_in(hint, self.problem, self.options.switches, "a hint")


def _costs_of(problem: Problem) -> object:
    """A model from which a rule is removed has another formula."""
    return problem.formula, problem.formula.weights[:], problem.formula.offset
