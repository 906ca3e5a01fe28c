"""`Solver`: a problem that can be solved again and again."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from ..core.runtime.deadline import time_limit as limited
from ..core.runtime.phases import timed_run
from ..reports.findings import Entry
from .question import Question
from .result import Result
from .session import Session
from .sources import as_options, as_problem, checked_limit
from .watching import in_thread, watched
from .whole_run import Wish, solve_once, with_account

if TYPE_CHECKING:
    from .possibilities import Possibilities


class Solver:
    """Keeps what it learns, also when rules are added to its model or formula, or weights change."""

    def __init__(
        self,
        source: Any,
        *,
        data: Any = None,
        format: str | None = None,
        solver: str = "auto",
        encoding: str = "auto",
        set: Mapping[str, object] | None = None,
        jobs: int | None = None,
        seed: int = 0,
        scheduler: str | None = None,
    ) -> None:
        options = as_options(solver, encoding, set, jobs, seed, scheduler)
        self._session = Session(as_problem(source, options.switches, data, format), options)
        self._possibilities: Possibilities | None = None

    def solve(
        self,
        *,
        assume: Any = (),
        hint: Any = None,
        time_limit: float | None = None,
        memory_limit: float | None = None,
        on_solution: Callable[[Result], object] | None = None,
        gap: float | None = None,
        replan: Any = None,
        change_cost: Any = None,
        stop: Any = None,
        on_progress: Callable[[Entry], object] | None = None,
    ) -> Result:
        """`on_solution` sees each better solution, and stops the run by returning `True`."""
        session = self._session
        with watched(time_limit, memory_limit, stop, on_progress) as watch, timed_run():
            question = Question(assume, hint, on_solution, watch, checked_limit("gap", gap))
            if replan is None and change_cost is None:
                return with_account(session.solve(question), session.problem, session.sightings, False)
            wish = Wish(replan=replan, change_cost=change_cost)
            return solve_once(lambda: session.problem, session.options, question, wish)

    async def solve_async(self, **options: Any) -> Result:
        """`solve`, in a thread of its own. Cancelling it ends the search."""
        return await in_thread(lambda stop: self.solve(**options | {"stop": stop}), options.get("stop"))

    def possible(self, *, assume: Any = (), time_limit: float | None = None) -> dict[Any, list[Any]]:
        """For each variable, the values that some solution gives it."""
        from .possibilities import Possibilities

        self._possibilities = self._possibilities or Possibilities(
            self._session.problem, self._session.options
        )
        with limited(checked_limit("time limit", time_limit)):
            return self._possibilities.under(assume)

    def solutions(self, *, assume: Any = (), time_limit: float | None = None) -> Iterator[Result]:
        """All solutions, cheapest first, each different on the user's variables. The limit is for each."""
        return self._session.following(self.solve(assume=assume, time_limit=time_limit), assume, time_limit)

    def explain(self, rule: str, *, time_limit: float | None = None, answer: Any = None) -> Entry:
        """Why a model's soft rule is broken, and what keeping it costs: in the optimum, or else in that answer."""
        from .explaining import explain, explain_from

        with limited(checked_limit("time limit", time_limit)):
            return (
                explain(self._session, rule) if answer is None else explain_from(self._session, rule, answer)
            )
