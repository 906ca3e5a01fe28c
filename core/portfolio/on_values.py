"""The default for a model: annealing on the user's variables, beside engines that prove on its formula."""

from __future__ import annotations

from functools import partial
from math import inf
from time import monotonic

from ..engines.catalogue import engine
from ..runtime.deadline import heartbeat, seconds_left
from ..runtime.workers import CAN_FORK
from ..search import Engine, Search, run
from ..value_search import ValueSearch
from . import solvers
from .shares import Entry
from .supervision import run_lane

_SMALL = 3000  # in size, up to which a model gets a try before any process is started
_LARGE = 20_000  # from which making the formula would hold the annealing up for too long
_FIRST_TRY = 50_000  # work: about what starting two processes takes
_LITERALS_PER_UNIT = 10  # roughly
_BEAT = 10_000  # work, or microseconds
_PATIENCE = 500_000  # work; most proofs that come at all take less
_CORES_SHARE = 2  # they prove most of what is proved, and their bound often moves late
_CORES_LEAST = 0.7  # a wide gap may only mean that the others are far from an optimum that is easy for these
_LEAST = 0.15  # of its share, that an engine keeps; it competes only within its lane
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

        if search.source.invariants is None:  # They are made here, once, so that all workers share them.
            search.note("anneal: the numbers do not fit machine words")
        search.end = monotonic() + seconds_left()
        lanes = _spread(lanes, jobs)
        run_in_parallel(search, lanes + [[_annealing(search, seed)] for seed in range(len(lanes), jobs)])
    else:
        entries = {entry.name: entry for lane in lanes for entry in lane}
        lane = sorted(entries.values(), key=lambda entry: entry.name != "anneal")
        run_lane(search, lane, size=_LITERALS_PER_UNIT * size)


def _plan(search: ValueSearch) -> list[list[Entry]]:
    """HiGHS can go seconds without handing over, so it never shares a lane with the first annealing."""

    def judged(name: str, solve: Engine, share: float = 1, delay: int = 0, least: float = _LEAST) -> Entry:
        return Entry(
            name,
            solve,
            share,
            delay,
            _PATIENCE,
            needs_solution=name == "lns",
            finds_cores=name == "oll",
            least=least,
        )

    def proving(solve: Engine, *engines: str) -> Engine:
        beating = partial(_with_beats, search.options.jobs, solve)
        return lambda _: search.on_formula(beating, jobs=1, engines=engines)

    by_highs = proving(lambda inner: engine("ilp_on_model")(inner, solvers.run), "ilp")
    cores = judged("oll", proving(solvers.run, "oll", "boosted"), _CORES_SHARE, least=_CORES_LEAST)
    ilp = judged("ilp", by_highs, delay=_ONE_TURN)
    bnb = judged("bnb", proving(solvers.run, "bnb", *(["descent"] if search.options.jobs > 1 else [])))
    lns = [judged("lns", engine("live_lns"), 0.5, _LATE, 2 * _LEAST)] if search.switches.lns else []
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


def _with_beats(jobs: int, solve: Engine, search: Search) -> None:
    """Lowering can take seconds, in which other engines would wait. But the clock would not let one job repeat."""
    with heartbeat(lambda: search.tick(_BEAT), _BEAT / 1e6 if jobs > 1 else inf):
        solve(search)
