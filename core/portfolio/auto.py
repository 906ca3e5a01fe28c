"""The default: a short try in this process, and then the plan's workers."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing, suppress
from functools import partial
from itertools import islice
from math import inf

from ..engines.catalogue import engine
from ..formula.group_formula import is_boolean
from ..runtime.children import CAN_FORK
from ..runtime.errors import KernelError
from ..search import Search, run
from . import preparation
from .coordinator import Coordinator
from .exchange.protocol import Transport
from .features import Features
from .plan import ANNEALING, LATER_ANNEALING, plan, spares
from .supervision import supervised
from .workers import Worker


def solve(search: Search) -> None:
    if not search.options.scheduler:
        _solve(search, None)
        return
    from .exchange.cluster import Cluster

    with closing(Cluster(search.options.scheduler)) as cluster:
        cluster.connect()
        _solve(search, cluster)


def _solve(search: Search, cluster: Transport | None) -> None:
    if search.parameters.is_search_fixed and search.source.strategies:
        search.note("plan: descent, by the model's own search alone")
        search.parameters = search.parameters.changed([("strategy_share", inf)])
        Worker("descent", must_finish=True).solve(search)
    elif search.source.is_model or not is_boolean(search.formula):
        _solve_whole(search, cluster)
    else:
        preparation.simplified(search, partial(_solve_whole, cluster=cluster))


def _solve_whole(search: Search, cluster: Transport | None) -> None:
    is_small, options = search.source.size <= search.parameters.small_model, search.options
    features = _after_first_try(search) if is_small or not search.source.is_model else None
    if cluster:
        with suppress(OSError):  # The scheduler has been lost, which the answer says.
            _run(search, cluster, features or _after_first_try(search))
        return
    if options.jobs > 1 and not search.parameters.simulates_cores:
        from .exchange.processes import Processes

        forks = CAN_FORK and not search.parameters.spawns
        if not forks:  # A spawned worker is sent the formula, so that has to be made first.
            features = features or _after_first_try(search)
        with suppress(OSError):  # The machine has no process to spare.
            _run(search, Processes(options.jobs, forks), features)
            return
    supervised(search, "auto", lambda search: _in_turns(search, features))


def _in_turns(search: Search, features: Features | None) -> None:
    from .exchange.threads import Threads

    try:
        _run(search, Threads(search.options.jobs if search.parameters.simulates_cores else 1), features)
    except OSError:  # Nor has it a thread.
        first = plan(features or Features(search))[0].worker if search.source.has_formula else ANNEALING
        first._replace(must_finish=True).solve(search)


def _run(search: Search, transport: Transport, features: Features | None) -> None:
    """A model's annealing needs no formula, so it has begun by the time that there is one."""
    more: list[Iterator[Worker]] = []

    def planned() -> Iterator[Worker]:
        if (found := features or _after_first_try(search)) is None:
            search.note("plan: only anneal, since the sequences are too long for a proof")
            more.append(ANNEALING._replace(seed=seed) for seed in range(1, search.parameters.most_spares))
            return
        more.append(islice(spares(found), search.parameters.most_spares))
        for row in plan(found):
            search.note(f"plan: {row.worker.name} for {row.conditions}")
            yield row.worker

    with closing(Coordinator(search, transport)) as coordinator:
        if search.source.is_model and search.switches.anneal:
            search.note("plan: anneal for is_model")
            coordinator.add(LATER_ANNEALING if search.source.branched else ANNEALING)
            if not features and search.source.size > search.parameters.vast_model:
                coordinator.wait_for_solution(search.parameters.vast_model_wait * search.source.size)
        coordinator.add_later(planned, 0 if features else search.parameters.head_start * search.source.size)
        coordinator.run(*more)


def _after_first_try(search: Search) -> Features | None:
    """It takes about as long as starting two processes would. A kernel that it loads is kept for the workers."""
    if not search.source.has_formula:
        return None
    features, parameters = Features(search), search.parameters
    if features.is_knapsack and parameters.knapsack:
        Worker("knapsack").solve(search)
    if features.is_file and features.size <= parameters.small_file:
        name = "bnb" if features.has_weak_relaxation else "cuts" if features.has_rows else "oll"
        run(search, Worker(name).solve, parameters.file_first_try)
    elif features.is_model and features.size <= parameters.small_file and features.lowers_at_once:
        run(search, Worker("oll").solve, parameters.model_first_try)
    loads_soon = features.size <= parameters.largest_first_try
    if features.is_model and features.suits_kernel and loads_soon and not search.is_solved:
        search.solver, search.encoding = "boosted", None
        try:
            run(search, engine("first_descent"), parameters.kernel_first_try)
        except KernelError as error:
            search.note(f"kernel: {error}, so the integers become Booleans")
            features = Features(search)
            features.suits_kernel, search.source.spare_oracle = False, None
    if search.is_solved:
        if features.is_model:  # A file's other parts may still need workers.
            search.note("plan: nothing more, since a short first try has ended the search")
        search.exhausted()
    return features
