"""The default for a model: annealing on the user's variables, beside engines that prove on its formula."""

from __future__ import annotations

from functools import partial
from math import inf
from time import monotonic

from ..engines.catalogue import engine
from ..runtime.deadline import heartbeat, seconds_left
from ..runtime.workers import CAN_FORK
from ..search import Engine, Search, Waited, run
from ..value_search import ValueSearch
from . import solvers
from .shares import Entry
from .supervision import run_lane

_SMALL = 3000  # in size, up to which a model gets a try before any process is started
_LARGE = 20_000  # from which making the formula would hold the annealing up for too long
_FIRST_TRY = 50_000  # work: about what starting two processes takes
_LITERALS_PER_UNIT = 10  # roughly
_FIRST_LOOK = 50_000  # work, before which a prover's lower bound says nothing
_OUTDONE = 5  # times the gap that the best lower bound leaves; a prover that far behind gets the least share
_PROOF_WORK = 500_000  # most proofs that come at all take less
_WIDE_GAP = 0.4  # of the span of costs that is left; a prover that stays behind by more loses its share
_STRIDE, _MOVING = 0.1, 3  # of its gap, by which a bound has to move to earn that many times the share
_LEAST_PROMISE = 0.1
_BEAT = 10_000  # work, or microseconds
_CORES_SHARE = 2  # they prove most of what is proved, and their bound often moves late
_CORES_FLOOR = 0.7  # a wide gap may only mean that the others are far from an optimum that is easy for these
_ONE_TURN = 20_000  # by which ilp is late, since HiGHS is slow to load
_LATE = 500_000  # work that the helpers wait, so that easy proofs have had their time


def solve(search: ValueSearch) -> None:
    jobs, size = search.options.jobs, search.source.size
    if size <= _SMALL:
        first_try = partial(search.on_formula, solvers.run, jobs=1, engines=("oll", "boosted"))
        run(search, partial(_with_beats, jobs, lambda _: first_try()), _FIRST_TRY)
    if search.is_solved:
        return
    lanes = _plan(search)
    search.note(_described(lanes))
    if jobs > 1 and CAN_FORK:
        from .processes import run_in_parallel

        search.end = monotonic() + seconds_left()
        lanes = _spread(lanes, jobs)
        run_in_parallel(search, lanes + [[_annealing(search, seed)] for seed in range(len(lanes), jobs)])
    else:
        entries = {entry.name: entry for lane in lanes for entry in lane}
        lane = sorted(entries.values(), key=lambda entry: entry.name != "anneal")
        run_lane(search, lane, size=_LITERALS_PER_UNIT * size)


def _plan(search: ValueSearch) -> list[list[Entry]]:
    """HiGHS can go seconds without handing over, so it never shares a lane with the first annealing."""

    def proving(name: str, solve: Engine, *engines: str, delay: int = 0) -> Entry:
        return Entry(name, lambda _: _prove(search, solve, engines), 1, delay)

    cores = proving("oll", solvers.run, "oll", "boosted")._replace(share=_CORES_SHARE)
    ilp = proving("ilp", lambda inner: engine("ilp_on_model")(inner, solvers.run), "ilp", delay=_ONE_TURN)
    bnb = proving("bnb", solvers.run, "bnb", *(["descent"] if search.options.jobs > 1 else []))
    lns = [Entry("lns", engine("live_lns"), 0.5, _LATE)] if search.switches.lns else []
    second = _annealing(search, 1)._replace(share=0.5, delay=2 * _LATE)
    if search.source.size > _LARGE:
        return [[cores, ilp, *lns, second], [_annealing(search, 0)]]
    return [[cores, ilp, second], [_annealing(search, 0), bnb, *lns]]


def _spread(lanes: list[list[Entry]], jobs: int) -> list[list[Entry]]:
    """With more processes than lanes, the engines with the largest shares get their own."""
    lanes = [lane[:] for lane in lanes]
    while len(lanes) < jobs and (waiting := [(entry, lane) for lane in lanes for entry in lane[1:]]):
        entry, lane = max(waiting, key=lambda pair: pair[0].share)
        lane.remove(entry)
        lanes.append([entry])
    return lanes


def _described(lanes: list[list[Entry]]) -> str:
    return "portfolio: " + " beside ".join("+".join(entry.name for entry in lane) for lane in lanes)


def _annealing(search: ValueSearch, seed: int) -> Entry:
    return Entry("anneal", lambda _: engine("anneal")(search, seed))


def _prove(search: ValueSearch, solve: Engine, engines: tuple[str, ...]) -> None:
    def judged(inner: Search) -> None:
        outer_tick, record = inner.on_tick, _Record(search, inner)

        def tick(work: int) -> None:
            search.promise = max(_LEAST_PROMISE, inner.promise * record.promise(work))
            outer_tick(work)

        inner.on_tick = tick
        _with_beats(search.options.jobs, solve, inner)

    search.on_formula(judged, jobs=1, engines=engines)


def _with_beats(jobs: int, solve: Engine, search: Search) -> None:
    """Lowering can take seconds, in which other engines would wait. But the clock would not let one job repeat."""
    with heartbeat(lambda: search.tick(_BEAT), _BEAT / 1e6 if jobs > 1 else inf):
        solve(search)


class _Record:
    """Of a prover. Its share of the time follows the gap that its own lower bound leaves, and whether that moves."""

    def __init__(self, search: ValueSearch, own: Search) -> None:
        self._search, self._own = search, own
        self._floor = _CORES_FLOOR if own.options.allows("oll") else 0
        self._spent, self._lower, self._moved_at = 0, own.lower, 0

    def promise(self, work: int) -> float:
        search, lower = self._search, self._own.lower
        self._spent += 0 if type(work) is Waited else work
        gap = search.upper - lower
        if lower - self._lower > _STRIDE * gap:
            self._lower, self._moved_at = lower, self._spent
        if self._spent < _FIRST_LOOK or search.best is None:
            return 1
        if gap > _OUTDONE * (search.upper - search.lower):
            return 0
        if 2 * self._moved_at > self._spent:
            return _MOVING
        if self._spent > _PROOF_WORK and gap > _WIDE_GAP * (search.upper - search.source.least_cost):
            return max(self._floor, (_PROOF_WORK / self._spent) ** 2)
        return 1
